"""What the timeline says of the thing under the mouse."""

from cpop_engine.model.report import PairingReport
from cpop_gui.views.breaches import breach
from cpop_gui.views.state.layout import Layout, Piece
from cpop_gui.views.timeline.bars import NAMES
from cpop_gui.views.timeline.marks import Marks
from cpop_gui.views.wording import date_runs, flight_title, pattern_name, role, when
from cpop_gui.widgets.text import count, hours, money, tooltip

HEADINGS = {"pairing": "Click for the earliest pairings first", "cost": "Click for the dearest pairings first"}


def tip_at(chart: Layout, marks: Marks, x: float, y: float) -> str:
    pairing, piece = chart.hit(x, y)
    if chart.group_at(y):
        return "Click to hide or show this base's rows"
    if pairing is None:
        return HEADINGS.get(chart.heading(x, y), "")
    dated = chart.date_at(x, y)
    if dated and chart.patterns and (pattern := chart.patterns.pattern(dated)):
        return tooltip(
            f"Pattern {pattern_name(pattern)}, {count(len(pattern.pairings), 'date')}",
            date_runs(pattern.dates),
            f"Click for {dated.pairing.name}, on {dated.pairing.legs[0].flight.date:%a %d %b}",
        )
    crews = marks.crews(pairing)
    return tip(pairing, piece, crews[piece.duty].remark if crews and piece else "")


def tip(pairing: PairingReport, piece: Piece | None, crew: str = "") -> str:
    """`crew` remarks on the pilots or the extension of the piece's duty."""
    remark = crew and f"This duty: {crew}"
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
            f"{role(piece.leg)}, {length}",
            f"Leaves {when(flight.departure, flight.origin_offset)}, local time",
            f"Arrives {when(flight.arrival, flight.destination_offset)}, local time",
            flight.tail and f"Aircraft {flight.tail}",
            remark,
            "The schedule does not reach this day, so the flight is copied from one that it has" * flight.assumed,
        )
    if piece.kind == "duty":
        legs = count(len(pairing.duties[piece.duty].legs), "leg")
        return tooltip(
            f"Duty {piece.duty + 1} of {len(pairing.duties)}", f"{length} with brief and debrief, {legs}", remark
        )
    return tooltip(f"{NAMES[piece.kind]} at {piece.airport}", length)
