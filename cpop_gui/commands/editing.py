"""What each Edit command does to the selection. The document makes, checks and prices every edit."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from cpop_engine import CpopError, Document
from cpop_engine.model.schedule import Flight
from cpop_engine.workbench import Draft, Edit, edits
from cpop_engine.workbench.connecting import arriving_before, leaving_after
from cpop_engine.workbench.pattern_index import on_same_patterns
from cpop_gui.commands.command import Commands, Notice
from cpop_gui.views.breaches import new_breach
from cpop_gui.views.dialogs.flight_chooser import FlightChooser
from cpop_gui.views.state.drag import Part
from cpop_gui.views.state.query import MOST_EDITED
from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import date_runs
from cpop_gui.widgets.text import change, count


class EditCommands(Commands):
    edited = Signal()

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(session, window)
        self.chooser: FlightChooser | None = None
        self._notice = ""
        session.drag.dropped.connect(self.apply)
        session.drag.refused.connect(self.failed)

    def apply(self, edit: Edit) -> None:
        self._edit_dates(lambda _: edit)

    def undo(self) -> None:
        if label := self.session.document.undo_label:
            self._step_through_history(self.session.document.undo, f"Undone: {label}")

    def redo(self) -> None:
        if label := self.session.document.redo_label:
            self._step_through_history(self.session.document.redo, f"Redone: {label}")

    def _step_through_history(self, step: Callable[[], None], message: str) -> None:
        """Bring what comes back into view: the planner may have scrolled far from it since."""
        history = self.session.plans.history
        assert history is not None
        before = history.draft.report
        step()
        after = history.draft.report
        known = set(map(id, before.pairings))
        back = [priced for priced in after.pairings if id(priced) not in known]
        if 0 < len(back) <= MOST_EDITED and not any(priced is self.session.pairing for priced in back):
            self.session.select(back[0])
        self._announce(message)

    def pick_up(self, part: Part) -> None:
        session = self.session
        session.drag.pick(session.plans, part, session.chosen[0], session.chosen_place or 0)

    def pick_up_open(self, flight_id: str) -> None:
        self.session.drag.pick_open(self.session.plans, flight_id)

    def join(self) -> None:
        """Two chosen pairings are joined at once. One is picked up, to be put down on the other."""
        if len(names := self.session.chosen) == 2:
            self._edit_dates(lambda draft: edits.join(draft, *sorted(names)))
        else:
            self.pick_up("pairing")

    def split(self) -> None:
        self._edit_leg(edits.split)

    def remove_leg(self) -> None:
        self._edit_leg(lambda draft, name, place: edits.remove(draft, name, [place]))

    def change_role(self) -> None:
        self._edit_leg(edits.change_role)

    def delete(self) -> None:
        self._edit_dates(lambda draft: edits.delete(draft, self.session.chosen))

    def add_pairing(self, flight_ids: Sequence[str]) -> None:
        self._edit(lambda document: document.add_pairing(flight_ids))

    def add_deadhead(self) -> None:
        """Offer the flights before and after the chosen leg, or else those at either end of the pairing."""
        draft = self.session.draft
        assert draft is not None
        name = self.session.chosen[0]
        place = self.session.chosen_place
        legs = draft.legs(name) if place is None else draft.legs(name)[place : place + 1]
        flights = [*arriving_before(draft.problem, legs[0].flight), *leaving_after(draft.problem, legs[-1].flight)]

        def ride(flight: Flight) -> None:
            self._edit_dates(lambda draft: edits.add(draft, name, flight.id, operated=False))

        self._choose("Add the deadhead", f"Which flight is the crew of {name} to ride?", flights, ride)

    def toggle_lock(self) -> None:
        names = self.session.chosen
        if self.session.all_dates and (draft := self.session.draft):
            names = on_same_patterns(draft.report, [draft.by_name[name] for name in names])
        toggle = Document.unlock if self.session.document.locked.issuperset(names) else Document.lock
        self._edit(lambda document: toggle(document, names))

    def lock_listed(self) -> None:
        names = list(filter(None, map(self.session.name_of, self.session.chart.listed)))
        self._edit(lambda document: document.lock(names))

    def unlock_all(self) -> None:
        self._edit(Document.unlock)

    def restrict(self, forced: bool) -> None:
        """Force or forbid a connection from the chosen leg. The one that its crew makes now is offered first."""
        draft = self.session.draft
        assert draft is not None
        leg, *later = draft.legs(self.session.chosen[0])[self.session.chosen_place or 0 :]
        flight = leg.flight
        action = "Force the connection" if forced else "Forbid the connection"
        must = "must" if forced else "must not"
        question = f"Which flight {must} a crew take next, after {flight.number} lands at {flight.destination}?"
        connect = Document.force_connection if forced else Document.forbid_connection

        def connect_to(after: Flight) -> None:
            self._edit(lambda document: connect(document, flight.id, after.id))

        onward = later[0].flight.id if later else ""
        self._choose(action, question, leaving_after(draft.problem, flight), connect_to, onward)

    def free_connection(self, before: str, after: str) -> None:
        self._edit(lambda document: document.free_connection(before, after))

    def _choose(
        self, action: str, question: str, flights: list[Flight], then: Callable[[Flight], None], first: str = ""
    ) -> None:
        if not flights:
            self.failed.emit("No flight connects there within the longest rest.")
            return
        self.chooser = FlightChooser(action, question, flights, first, self.window)
        self.chooser.chosen.connect(then)
        self.session.plan_changed.connect(self.chooser.reject)  # its question is about a pairing of this plan
        self.chooser.open()

    def _edit_leg(self, make: Callable[[Draft, str, int], Edit]) -> None:
        if (place := self.session.chosen_place) is not None:
            self._edit_dates(lambda draft: make(draft, self.session.chosen[0], place))

    def _edit_dates(self, make: Callable[[Draft], Edit]) -> None:
        """Make an edit on its own date, or on all those of its pattern if the planner has asked for that."""
        all_dates = self.session.all_dates
        self._edit(lambda document: document.apply(make(document.plans.editable_draft()), all_dates=all_dates))

    def _edit(self, make: Callable[[Document], Mapping[str, str] | None]) -> None:
        """`make` may give why each other date of a pattern did not take the edit."""
        document = self.session.document
        try:
            before = document.plans.editable_draft()
            skipped = make(document)
        except CpopError as error:
            self.fail(error)
            return
        outcome = _outcome(document.undo_label or "", before, document.plans.editable_draft())
        self._announce(outcome, _skipped_dates(skipped, before) if skipped else "")

    def _announce(self, message: str, notice: str = "") -> None:
        """A notice stays until the next edit."""
        if notice or self._notice:
            self.noted.emit(Notice(notice))
        self._notice = notice
        self.session.reveal_requested.emit()
        self.edited.emit()
        self.told.emit(message)


def _outcome(label: str, before: Draft, after: Draft) -> str:
    if after.report.pairings == before.report.pairings:
        return label
    broken = new_breach(before.report, after.report)
    opened = len(after.report.uncovered) - len(before.report.uncovered)
    uncovered = f", {count(opened, 'more flight')} uncovered" if opened > 0 else ""
    illegal = f" Not legal. {broken}." if broken else ""
    return f"{label}: cost {change(after.report.cost - before.report.cost)}{uncovered}.{illegal}"


def _skipped_dates(skipped: Mapping[str, str], before: Draft) -> str:
    dates = date_runs(before.legs(name)[0].flight.date for name in skipped)
    name, why = next(iter(skipped.items()))
    return f"The edit left {count(len(skipped), 'date')} of the pattern unchanged: {dates}. For {name}, {why}."
