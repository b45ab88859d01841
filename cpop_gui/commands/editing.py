"""What each Edit command does to the selection. The engine makes, checks and prices every edit."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Signal

from cpop_engine.errors import CpopError
from cpop_engine.model.schedule import Flight
from cpop_engine.workbench import Draft, Edit, History, edits
from cpop_gui.views.common.breaches import new_breach
from cpop_gui.views.dialogs.flight_chooser import FlightChooser, arriving_before, leaving_after
from cpop_gui.views.state.drag import BUSY, Part
from cpop_gui.views.state.query import FEW
from cpop_gui.views.state.session import Session
from cpop_gui.views.timeline.view import TimelineView
from cpop_gui.widgets.text import change, count


class Editor(QObject):
    told = Signal(str)
    refused = Signal(str)

    def __init__(self, session: Session, view: TimelineView) -> None:
        super().__init__(view)
        self.session, self.view = session, view
        self.chooser: FlightChooser | None = None
        view.drag.dropped.connect(self.apply)
        view.drag.refused.connect(self.refused)

    @property
    def place(self) -> int | None:
        """Of the chosen leg in its pairing."""
        session = self.session
        legs = session.pairing.pairing.legs if session.pairing and session.chosen else ()
        return next((place for place, leg in enumerate(legs) if leg.flight.id == session.flight_id), None)

    def apply(self, edit: Edit) -> None:
        self._edit(lambda draft: edit)

    def undo(self) -> None:
        if (history := self.session.history) and history.undo_label:
            self.told.emit(f"Undone: {history.undo_label}")
            self._travel(history, self.session.undo)

    def redo(self) -> None:
        if (history := self.session.history) and history.redo_label:
            self.told.emit(f"Redone: {history.redo_label}")
            self._travel(history, self.session.redo)

    def _travel(self, history: History, step: Callable[[], None]) -> None:
        """Bring what comes back into view: the planner may have scrolled far from it since."""
        before = history.draft.by_name
        step()
        back = [priced for name, priced in history.draft.by_name.items() if before.get(name) is not priced]
        if 0 < len(back) <= FEW and not any(priced is self.session.pairing for priced in back):
            self.session.select(back[0])
        self.view.reveal_selection()

    def pick_up(self, part: Part) -> None:
        self.view.setFocus()
        self.view.drag.pick(part, self.session.chosen[0], self.place or 0)

    def pick_up_open(self, flight_id: str) -> None:
        self.view.setFocus()
        self.view.drag.pick_open(flight_id)

    def join(self) -> None:
        """Two chosen pairings are joined at once. One is picked up, to be put down on the other."""
        if len(names := self.session.chosen) == 2:
            self._edit(lambda draft: edits.join(draft, *sorted(names)))
        else:
            self.pick_up("pairing")

    def split(self) -> None:
        self._on_leg(edits.split)

    def remove_leg(self) -> None:
        self._on_leg(lambda draft, name, place: edits.remove(draft, name, [place]))

    def change_role(self) -> None:
        self._on_leg(edits.change_role)

    def delete(self) -> None:
        self._edit(lambda draft: edits.delete(draft, self.session.chosen))

    def build(self, flight_ids: Sequence[str]) -> None:
        self._edit(lambda draft: edits.build(draft, flight_ids))

    def add_deadhead(self) -> None:
        """Before or after the chosen leg, or else at either end of the pairing."""
        assert self.session.draft is not None
        name, place, problem = self.session.chosen[0], self.place, self.session.draft.problem
        legs = self.session.draft.legs(name)
        first, last = (legs[0], legs[-1]) if place is None else (legs[place], legs[place])
        flights = [*arriving_before(problem, first.flight), *leaving_after(problem, last.flight)]

        def ride(flight: Flight) -> None:
            self._edit(lambda draft: edits.add(draft, name, flight.id, operated=False))

        self._choose("Add the deadhead", f"Which flight is the crew of {name} to ride?", flights, ride)

    def toggle_lock(self) -> None:
        names, draft = self.session.chosen, self.session.draft
        which = names[0] if len(names) == 1 else count(len(names), "pairing")
        if draft and draft.locked.issuperset(names):
            self._step(lambda draft: (f"Unlock {which}", draft.unlock(names)))
        else:
            self._step(lambda draft: (f"Lock {which}", draft.lock(names)))

    def lock_listed(self) -> None:
        marks = self.view.marks()
        names = list(filter(None, map(marks.name_of, self.view.chart.rows)))
        self._step(lambda draft: (f"Lock {count(len(names), 'pairing')}", draft.lock(names)))

    def unlock_all(self) -> None:
        self._step(lambda draft: ("Unlock all", draft.unlock(draft.locked)))

    def restrict(self, forced: bool) -> None:
        """Force or forbid a connection from the chosen leg. The one that its crew makes now is offered first."""
        assert self.session.draft is not None
        legs, place = self.session.draft.legs(self.session.chosen[0]), self.place or 0
        flight, onward = legs[place].flight, [leg.flight.id for leg in legs[place + 1 : place + 2]]
        verb, must = ("Force", "must") if forced else ("Forbid", "must not")
        question = f"Which flight {must} a crew take next, after {flight.number} lands at {flight.destination}?"
        flights = leaving_after(self.session.draft.problem, flight)

        def connect(after: Flight) -> None:
            self.set_connection(flight.id, after.id, forced)

        self._choose(f"{verb} the connection", question, flights, connect, *onward)

    def set_connection(self, before: str, after: str, forced: bool | None) -> None:
        verb = {True: "Force", False: "Forbid", None: "Free"}[forced]
        self._step(lambda draft: (f"{verb} a connection", draft.connect(before, after, forced)))

    def _choose(
        self, deed: str, question: str, flights: list[Flight], then: Callable[[Flight], None], first: str = ""
    ) -> None:
        if not flights:
            self.refused.emit("No flight connects there within the longest rest.")
            return
        self.chooser = FlightChooser(deed, question, flights, first, self.view)
        self.chooser.chosen.connect(then)
        self.chooser.open()

    def _on_leg(self, make: Callable[[Draft, str, int], Edit]) -> None:
        if (place := self.place) is not None:
            self._edit(lambda draft: make(draft, self.session.chosen[0], place))

    def _edit(self, make: Callable[[Draft], Edit]) -> None:
        def step(draft: Draft) -> tuple[str, Draft]:
            edit = make(draft)
            return edit.label, draft.apply(edit)

        self._step(step)

    def _step(self, take: Callable[[Draft], tuple[str, Draft]]) -> None:
        before = self.session.draft
        if before is None or not self.session.editable:
            self.refused.emit(BUSY)
            return
        try:
            label, after = take(before)
        except CpopError as error:
            self.refused.emit(str(error))
            return
        self.session.work(label, after)
        self.view.reveal_selection()
        self.told.emit(_outcome(label, before, after))


def _outcome(label: str, before: Draft, after: Draft) -> str:
    if after.report.pairings == before.report.pairings:
        return label
    broken = new_breach(before.report, after.report)
    opened = len(after.report.uncovered) - len(before.report.uncovered)
    uncovered = f", {count(opened, 'more flight')} uncovered" if opened > 0 else ""
    return f"{label}: cost {change(after.report.cost - before.report.cost)}{uncovered}." + (
        broken and f" Not legal. {broken}."
    )
