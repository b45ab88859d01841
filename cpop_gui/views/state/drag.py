"""What the planner has picked up on the timeline, by mouse or by key, and where it can legally go."""

from concurrent.futures import Future
from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, Signal

from cpop_engine.errors import CpopError
from cpop_engine.model.plan import Leg
from cpop_engine.workbench import Draft, Edit, Option, edits, tail_swaps, targets, ways_to_cover
from cpop_gui.jobs.job import Background
from cpop_gui.views.common.breaches import new_breach
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.text import change, count

Part = Literal["leg", "duty", "tail", "pairing", "open flight"]
BUSY = "A run is working on this plan. Let it finish, or stop it, and then edit."


class DraggedLegs(NamedTuple):
    part: Part
    source: str  # the pairing that it comes from, unless it is an open flight
    places: range
    legs: tuple[Leg, ...]

    @classmethod
    def of(cls, draft: Draft, part: Part, source: str, place: int) -> "DraggedLegs":
        legs = draft.legs(source)
        places = {
            "leg": range(place, place + 1),
            "duty": edits.duty_places(draft, source, place),
            "tail": range(place, len(legs)),
            "pairing": range(len(legs)),
        }[part]
        return cls(part, source, places, legs[places.start : places.stop])

    def as_asked(self, draft: Draft, target: str) -> Edit:
        match self.part:
            case "open flight":
                return edits.add(draft, target, self.legs[0].flight.id)
            case "tail":
                return edits.swap_tails(draft, self.source, self.places.start, target)
            case "pairing":
                return edits.join(draft, target, self.source)
        return edits.move(draft, self.source, self.places, target)

    def legal(self, draft: Draft) -> dict[str, Option]:
        """By the pairing that would take it, the cheapest first."""
        if self.part == "open flight":
            options = ways_to_cover(draft, self.legs[0].flight.id, len(draft.by_name))
        elif self.part == "tail":
            options = list(tail_swaps(draft, self.source, self.places.start).values())
        else:
            options = list(targets(draft, self.source, self.places).values())
        options.sort(key=lambda option: option.cost_change)
        return {option.pairing: option for option in options if option.pairing in draft.by_name}


class Drag(QObject):
    changed = Signal()
    dropped = Signal(object)  # the Edit
    refused = Signal(str)

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.dragged: DraggedLegs | None = None
        self.options: dict[str, Option] | None = None  # None while they are being found
        self.over: str | None = None
        self._let_go = False
        self._background = Background(self)
        session.plan_changed.connect(self.cancel)

    def pick(self, part: Part, source: str, place: int) -> None:
        if (draft := self.session.draft) and source in draft.locked:
            self.refused.emit(f"{source} is locked. Unlock it to change it.")
        elif draft:
            self._take(draft, DraggedLegs.of(draft, part, source, place))

    def pick_open(self, flight_id: str) -> None:
        if draft := self.session.draft:
            self._take(draft, DraggedLegs("open flight", "", range(0), (Leg(draft.problem.rideable[flight_id]),)))

    def hover(self, name: str | None) -> None:
        name = None if self.dragged is None or name == self.dragged.source else name
        if name != self.over and not self._let_go:
            self.over = name
            self.changed.emit()

    def drop(self) -> None:
        """On a legal target it is the legal edit, with any deadheads that it needs. Elsewhere it is just as asked."""
        dragged, over, options, draft = self.dragged, self.over, self.options, self.session.draft
        if over and options is None:
            self._let_go = True
            return
        self.cancel()
        if dragged and over and draft and options is not None:
            self.dropped.emit(options[over].edit if over in options else dragged.as_asked(draft, over))

    def cancel(self) -> None:
        if self.dragged:
            self._background.cancel()
            self.dragged, self.options, self.over, self._let_go = None, None, None, False
            self.changed.emit()

    def advice(self) -> str:
        """What letting go would do, or else where to go."""
        dragged, options, draft = self.dragged, self.options, self.session.draft
        if dragged is None or draft is None:
            return ""
        if options is None:
            return f"Finding where this {dragged.part} can go…"
        if self.over in options:
            return f"Legal. {options[self.over].edit.label}: cost {change(options[self.over].cost_change)}."
        found = f"{count(len(options), 'legal place')} (press N to go there)" if options else "No legal place"
        if self.over:
            return f"{found}. Here: {_outcome(draft, dragged.as_asked(draft, self.over))}"
        return f"{found}. Drop the {dragged.part} on a pairing, or choose one and press Enter. Esc puts it back."

    def _take(self, draft: Draft, dragged: DraggedLegs) -> None:
        self.cancel()
        if not self.session.editable:
            self.refused.emit(BUSY)
            return
        self.dragged = dragged
        self._background.submit(lambda: dragged.legal(draft), self._light)
        self.changed.emit()

    def _light(self, outcome: "Future[dict[str, Option]]") -> None:
        try:
            self.options = outcome.result()
        except CpopError as error:
            self.cancel()
            self.refused.emit(str(error))
            return
        self.changed.emit()
        if self._let_go:
            self.drop()


def _outcome(draft: Draft, edit: Edit) -> str:
    try:
        after = draft.apply(edit).report
    except CpopError as error:
        return str(error)
    broken = new_breach(draft.report, after)
    return f"cost {change(after.cost - draft.report.cost)}" + (f", not legal. {broken}" if broken else "")
