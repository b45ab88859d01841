"""What the timeline says of the thing under the mouse."""

from cpop_engine.model.report import PairingReport
from cpop_gui.views.breaches import breach
from cpop_gui.views.state.layout import Piece
from cpop_gui.views.timeline.bars import NAMES
from cpop_gui.views.wording import flight_title, when
from cpop_gui.widgets.text import count, hours, money, tooltip

HEADINGS = {"pairing": "Click for the earliest pairings first", "cost": "Click for the dearest pairings first"}


def tip(pairing: PairingReport, piece: Piece | None) -> str:
    if piece is None:
        return tooltip(
            f"{pairing.pairing.name}, base {pairing.base}",
            f"Cost {money(pairing.cost)}",
            f"{count(len(pairing.duties), 'duty', 'duties')}, {count(pairing.deadheads, 'deadhead')}",
            f"Block {hours(pairing.block)}, credit {hours(pairing.credit)}, away {hours(pairing.time_away)}",
            *map(breach, pairing.broken),
        )
    length = hours(piece.end - piece.start)
    if piece.leg:
        flight = piece.leg.flight
        return tooltip(
            flight_title(flight),
            f"{NAMES[piece.kind]}, {length}",
            f"Leaves {when(flight.departure, flight.origin_offset)}, local time",
            f"Arrives {when(flight.arrival, flight.destination_offset)}, local time",
            flight.tail and f"Aircraft {flight.tail}",
        )
    if piece.kind == "duty":
        legs = count(len(pairing.duties[piece.duty].legs), "leg")
        return tooltip(f"Duty {piece.duty + 1} of {len(pairing.duties)}", f"{length} with brief and debrief, {legs}")
    return tooltip(f"{NAMES[piece.kind]} at {piece.airport}", length)
