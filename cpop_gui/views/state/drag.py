"""What the planner has picked up on the timeline, by mouse or by key, and where it can legally go."""

from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, Signal

from cpop_engine import CpopError
from cpop_engine.model.plan import Leg
from cpop_engine.workbench import Draft, Edit, Option, edits, tail_swaps, targets, ways_to_cover
from cpop_engine.workbench.plans import BUSY, Plans
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.breaches import new_breach
from cpop_gui.widgets.text import change, count

Part = Literal["leg", "duty", "tail", "pairing", "open flight"]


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
    """`over` is the pairing that the timeline shows as the target, and a drop always goes to that one."""

    began = Signal()
    changed = Signal()
    dropped = Signal(object)  # the Edit
    refused = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.dragged: DraggedLegs | None = None
        self.options: dict[str, Option] | None = None  # None while they are being found
        self.over: str | None = None
        self._draft: Draft | None = None
        self._drop_pending = False  # the planner let go before the options were known
        self._jobs = JobSlot(self)

    def pick(self, plans: Plans, part: Part, source: str, place: int) -> None:
        """Pick up a part of a pairing of the shown plan."""
        if (draft := plans.draft) and source in draft.locked:
            self.refused.emit(f"{source} is locked. Unlock it to change it.")
        elif draft:
            self._begin(plans, draft, DraggedLegs.of(draft, part, source, place))

    def pick_open(self, plans: Plans, flight_id: str) -> None:
        """Pick up a flight that has no crew."""
        if draft := plans.draft:
            self._begin(
                plans, draft, DraggedLegs("open flight", "", range(0), (Leg(draft.problem.rideable[flight_id]),))
            )

    def hover(self, name: str | None) -> None:
        name = None if self.dragged is None or name == self.dragged.source else name
        if name != self.over and not self._drop_pending:
            self.over = name
            self.changed.emit()

    def drop(self) -> None:
        """On a legal target it is the legal edit, with any deadheads that it needs. Elsewhere it is just as asked."""
        if self.over and self.options is None:
            self._drop_pending = True
            return
        edit = self._edit()
        self.cancel()
        if edit:
            self.dropped.emit(edit)

    def cancel(self) -> None:
        if self.dragged:
            self._jobs.cancel()
            self.dragged = None
            self.options = None
            self.over = None
            self._draft = None
            self._drop_pending = False
            self.changed.emit()

    def _edit(self) -> Edit | None:
        if not (self.dragged and self.over and self._draft) or self.options is None:
            return None
        option = self.options.get(self.over)
        return option.edit if option else self.dragged.as_asked(self._draft, self.over)

    def advice(self) -> str:
        """What letting go would do, or else where to go."""
        dragged = self.dragged
        options = self.options
        draft = self._draft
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

    def _begin(self, plans: Plans, draft: Draft, dragged: DraggedLegs) -> None:
        self.cancel()
        if not plans.editable:
            self.refused.emit(BUSY)
            return
        self.dragged = dragged
        self._draft = draft
        self._jobs.start(lambda _: dragged.legal(draft), self._show_options, failed=self._give_up)
        self.began.emit()
        self.changed.emit()

    def _show_options(self, options: dict[str, Option]) -> None:
        self.options = options
        self.changed.emit()
        if self._drop_pending:
            self.drop()

    def _give_up(self, error: CpopError) -> None:
        self.cancel()
        self.refused.emit(str(error))


def _outcome(draft: Draft, edit: Edit) -> str:
    try:
        after = draft.apply(edit).report
    except CpopError as error:
        return str(error)
    broken = new_breach(draft.report, after)
    return f"cost {change(after.cost - draft.report.cost)}" + (f", not legal. {broken}" if broken else "")
