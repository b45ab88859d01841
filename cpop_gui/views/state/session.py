"""The open document as Qt signals, with all that a project does not store, such as the selection and the zoom."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from PySide6.QtCore import QObject, Signal

from cpop_engine import CpopError, Document, Rules
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.model.schedule import Flight, Schedule
from cpop_engine.workbench import Draft, Repair, Run
from cpop_engine.workbench.change_log import Change
from cpop_engine.workbench.plans import Plans
from cpop_gui.jobs.job import Job, JobSlot
from cpop_gui.views.state.drag import Drag
from cpop_gui.views.state.filters import FindSpans, Highlight, PlanFilter, changes_since, matching_spans
from cpop_gui.views.state.folding import Folding
from cpop_gui.views.state.layout import Layout
from cpop_gui.views.state.query import Query

Form = Literal["rules", "contract", "method", "repair"]


class StudyQuestion(NamedTuple):
    """What the planner asks of one kind of study. The document stores it with the study, once that has a run."""

    design: Any
    seconds: float | None  # None leaves the method's own time limit


class Session(QObject):
    """Views read `document`, listen to these signals, and change it only through its methods.

    Opening a file replaces the document, so a view keeps the session and never the document.
    """

    document_opened = Signal()  # the signals of all its parts follow
    work_changed = Signal()  # anything that a project holds, or whether it is saved
    schedule_changed = Signal()
    rules_changed = Signal()
    settings_changed = Signal()
    notes_changed = Signal()
    runs_changed = Signal()  # one began, ended, or was added, renamed or deleted
    queue_changed = Signal()
    progressed = Signal()
    plan_changed = Signal()  # another plan is on screen
    reasons_changed = Signal()

    selection_changed = Signal()
    reveal_requested = Signal()  # the selection should be scrolled into view
    filter_changed = Signal()
    timeline_wanted = Signal()  # the Plan page should come to the front
    commit_requested = Signal()  # each form should hand over the field that is being typed in
    input_refused = Signal(str)  # the form whose wrong field has stopped a command
    input_mended = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document()
        self.pairing: PairingReport | None = None  # the selection
        self.flight_id: str | None = None
        self.others: frozenset[str] = frozenset()  # the names of more pairings, chosen with it
        self.drag = Drag(self)
        self.folding = Folding(self)
        self.all_dates = False  # whether an edit is repeated on each date of its pattern
        self.query = Query()  # the timeline's own filters
        self.filter: PlanFilter | None = None  # one that another view has put on the timeline
        self.highlight = Highlight()  # what `filter` makes of the plan on screen
        self.chart = Layout()  # the timeline's rows, zoom and scroll position
        self.repair = Repair()
        self.questions: dict[str, StudyQuestion] = {}  # by the kind of study
        self.scheduler = ""  # the address of a Dask scheduler for studies, or nothing for this computer
        self.own_limits: Rules | None = None  # the last that matched no preset, which the planner can go back to
        self.rules_file: Path | None = None  # where the rules were read from or last saved
        self.carry_in_file: Path | None = None
        self._input_errors: dict[Form, CpopError | None] = {}
        self._last_shown: Run | None = None
        self._filter_jobs = JobSlot(self)
        self._signals = {
            Change.SCHEDULE: self.schedule_changed,
            Change.RULES: self.rules_changed,
            Change.SETTINGS: self.settings_changed,
            Change.NOTES: self.notes_changed,
            Change.SHOWN_PLAN: self.plan_changed,
            Change.RUNS: self.runs_changed,
            Change.QUEUE: self.queue_changed,
            Change.PROGRESS: self.progressed,
            Change.REASONS: self.reasons_changed,
        }
        self.document.subscribe(self._announce)

    def open(self, document: Document) -> None:
        """Put another document on screen."""
        self.document.unsubscribe(self._announce)
        self.document = document
        document.subscribe(self._announce)
        self.pairing = None
        self.flight_id = None
        self.filter = None
        self._filter_jobs.cancel()
        self._follow_plan()
        self.document_opened.emit()
        for signal in self._signals.values():
            signal.emit()
        self.work_changed.emit()

    def _announce(self, change: Change) -> None:
        if change is Change.SHOWN_PLAN:
            self._follow_plan()
        if change in self._signals:
            self._signals[change].emit()
        if change not in (Change.PROGRESS, Change.REASONS, Change.QUEUE):
            self.work_changed.emit()

    # Short ways to the parts of the document that nearly every view reads

    @property
    def plans(self) -> Plans:
        return self.document.plans

    @property
    def schedule(self) -> Schedule | None:
        return self.document.schedule

    @property
    def report(self) -> Report | None:
        """The plan on screen."""
        return self.document.report

    @property
    def draft(self) -> Draft | None:
        """The plan on screen, with its locks and its pairings by name."""
        return self.plans.draft

    @property
    def crews(self) -> dict[str, PairingReport]:
        """The pairing that operates each flight in the plan on screen, by the flight's id."""
        return self.draft.crews if self.draft else {}

    @property
    def flights(self) -> Sequence[Flight]:
        """Those of the plan on screen, which may be for an earlier issue of the schedule."""
        schedule = self.report.problem.schedule if self.report else self.schedule
        return schedule.flights if schedule else ()

    def reason(self, flight_id: str) -> str:
        """Why a flight has no crew in the plan on screen."""
        shown = self.plans.shown
        if shown and flight_id in shown.reasons:
            return shown.reasons[flight_id]
        if self.report and flight_id not in self.report.problem.required:
            return "It needs no crew from this plan."
        return "The reason comes when the run ends." if shown is self.plans.running else "Finding the reason…"

    # The forms

    def load_rules(self, rules: Rules, file: Path | None = None) -> None:
        """Replace the rules, and with them anything wrong that is typed in their form."""
        self.rules_file = file
        if rules == self.document.rules:
            self.rules_changed.emit()
        else:
            self.document.rules = rules

    def note_input_error(self, form: Form, error: CpopError | None) -> None:
        """For a form to say what is wrong in it, or with None that all is sound."""
        mended = error is None and self._input_errors.get(form) is not None
        self._input_errors[form] = error
        if mended:
            self.input_mended.emit()

    def require_sound_input(self, *forms: Form) -> None:
        """Bring the document up to date with what is typed, and raise the error of any wrong field in these forms."""
        self.commit_requested.emit()
        checked: tuple[Form, ...] = (*forms, "contract") if "rules" in forms else forms
        for form in checked:
            if error := self._input_errors.get(form):
                self.input_refused.emit(form)
                raise CpopError(str(error), error.field)

    # The selection and the filter

    @property
    def chosen(self) -> list[str]:
        """The names of the selected pairings that are in the plan on screen, the main one first."""
        if self.draft is None:
            return []
        first = self.name_of(self.pairing)
        names = [first] if first else []
        return [*names, *sorted(name for name in self.others if name in self.draft.by_name and name != first)]

    @property
    def chosen_place(self) -> int | None:
        """The place of the selected leg in its pairing."""
        legs = self.pairing.pairing.legs if self.pairing and self.name_of(self.pairing) else ()
        return next((place for place, leg in enumerate(legs) if leg.flight.id == self.flight_id), None)

    def name_of(self, pairing: PairingReport | None) -> str | None:
        """A pairing's name if it is in the plan on screen. A dropped pairing of another plan has none."""
        if pairing and self.draft and self.draft.by_name.get(pairing.pairing.name) is pairing:
            return pairing.pairing.name
        return None

    def select(self, pairing: PairingReport | None, flight_id: str | None = None, others: Iterable[str] = ()) -> None:
        others = frozenset(others)
        if pairing is not self.pairing or (flight_id, others) != (self.flight_id, self.others):
            self.pairing = pairing
            self.flight_id = flight_id
            self.others = others
            self.selection_changed.emit()

    def select_flight(self, flight_id: str) -> None:
        self.select(self.crews.get(flight_id), flight_id)

    def show_changes_since(self, label: str, old: Report) -> None:
        """Mark what is kept, dropped and new since another plan."""
        self._set_slow_filter(lambda: changes_since(label, old))

    def show_matches(self, title: str, find: FindSpans) -> None:
        """Turn to the timeline, list the pairings in which `find` gives any span, and mark those spans."""
        self._set_slow_filter(lambda: matching_spans(title, find))
        self.timeline_wanted.emit()

    def _set_slow_filter(self, make: Callable[[], PlanFilter]) -> None:
        """A job makes the filter and applies it for the first time. It then remembers its answer for each pairing."""
        report = self.report

        def prepare(job: Job) -> PlanFilter:
            plan_filter = make()
            if report:
                plan_filter.apply(report)
            return plan_filter

        self._filter_jobs.start(prepare, self.set_filter)

    def set_filter(self, plan_filter: PlanFilter | None) -> None:
        self._filter_jobs.cancel()
        self.filter = plan_filter
        self._apply_filter()
        self.filter_changed.emit()

    def _apply_filter(self) -> None:
        self.highlight = self.filter.apply(self.report) if self.filter and self.report else Highlight()

    def _follow_plan(self) -> None:
        """Names mean little from one run to the next, so the selection follows a flight, except through an edit."""
        self.drag.cancel()
        shown = self.plans.shown
        edited = self.draft if shown is self.plans.working else None
        was = self.pairing
        legs = was.pairing.legs if was else ()
        self.pairing = self.crews.get(self.flight_id or next((leg.flight.id for leg in legs if leg.operated), ""))
        namesake = edited.by_name.get(was.pairing.name) if edited and was else None
        if namesake and self.flight_id in (None, *(leg.flight.id for leg in namesake.pairing.legs)):
            self.pairing = namesake
        if edited is None and shown is not self._last_shown:
            self.others = frozenset()
        self._last_shown = shown
        self.folding.follow(self.report)
        self._apply_filter()
