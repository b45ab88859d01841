"""What the planner is working on. Views read it, listen to its signals, and change it only through its methods."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QObject, Signal

from cpop_engine.model.problem import Problem
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.model.schedule import Flight, Schedule
from cpop_engine.run.events import Event, Finished, Improved, Progress
from cpop_engine.workbench import Draft, History, Revision, same_rules
from cpop_gui.views.state.filters import PlanFilter
from cpop_gui.views.state.runs import Run

WORKING = "Working plan"


class Session(QObject):
    schedule_changed = Signal()
    rules_changed = Signal()
    runs_changed = Signal()  # one began, ended or was forgotten
    progressed = Signal()
    plan_changed = Signal()  # another plan is on screen
    selection_changed = Signal()
    filter_changed = Signal()
    reasons_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.schedule: Schedule | None = None
        self.problem: Problem | None = None  # the schedule under the last sound rules
        self.runs: list[Run] = []
        self.running: Run | None = None
        self.shown: Run | None = None
        self.crews: dict[str, PairingReport] = {}  # who operates each flight, in the plan on screen
        self.pairing: PairingReport | None = None  # the selection
        self.flight_id: str | None = None
        self.others: frozenset[str] = frozenset()  # the names of more pairings, chosen with it
        self.filter: PlanFilter | None = None
        self.history: History | None = None  # of the working plan, which takes every edit and lock
        self.working: Run | None = None
        self.origin: Run | None = None  # the run that the working plan last came from
        self.draft: Draft | None = None  # the plan on screen, as edits take it
        self.revision: Revision | None = None

    @property
    def report(self) -> Report | None:
        return self.shown.report if self.shown else None

    @property
    def flights(self) -> Sequence[Flight]:
        """Those of the plan on screen, which may be for an earlier issue of the schedule."""
        schedule = self.report.problem.schedule if self.report else self.schedule
        return schedule.flights if schedule else ()

    @property
    def outdated(self) -> bool:
        """Whether the rules have changed since the plan on screen was made."""
        return self.shown is not None and self.under_other_rules(self.shown)

    @property
    def current(self) -> Run | None:
        return next((run for run in self.runs if run.current and run.report), None)

    @property
    def editable(self) -> bool:
        """A plan that a run is about to replace takes no edits."""
        running = self.running
        return self.draft is not None and not (running and (running is self.shown or running.revises))

    @property
    def chosen(self) -> list[str]:
        """The names of the selected pairings that are in the plan on screen."""
        if self.draft is None:
            return []
        known, first = self.draft.by_name, self.pairing
        names = [first.pairing.name] if first and known.get(first.pairing.name) is first else []
        return [*names, *sorted(self.others.intersection(known).difference(names))]

    @property
    def proven(self) -> Run | None:
        """The run whose bound speaks for the plan on screen: its own, unless that plan has been edited since."""
        if self.shown is None or self.shown is not self.working:
            return self.shown
        origin, report = self.origin, self.report
        if not (origin and origin.report and report and origin.report.cost == report.cost and not report.violations):
            return None
        same = origin.report.pairings == report.pairings and same_rules(origin.problem, report.problem)
        return origin if same else None

    def under_other_rules(self, run: Run) -> bool:
        return self.problem is not None and not same_rules(run.problem, self.problem)

    def reason(self, flight_id: str) -> str:
        """Why a flight has no crew in the plan on screen."""
        if self.shown and flight_id in self.shown.reasons:
            return self.shown.reasons[flight_id]
        if self.report and flight_id not in self.report.problem.required:
            return "It needs no crew from this plan."
        return "The reason comes when the run ends." if self.shown is self.running else "Finding the reason…"

    def open(self, schedule: Schedule) -> None:
        self.schedule, self.runs, self.running = schedule, [], None
        self.problem = self.pairing = self.flight_id = self.filter = None
        self.history = self.working = self.origin = self.revision = None
        self.show(None)
        self.schedule_changed.emit()
        self.runs_changed.emit()

    def revise(self, schedule: Schedule) -> None:
        """Go on to a new issue of the schedule. The runs stay, each with the schedule that it was made for."""
        self.schedule, self.problem, self.revision = schedule, None, None
        self.schedule_changed.emit()

    def restore(self, runs: Sequence[Run], draft: Draft | None) -> None:
        self.runs = list(runs)
        self.origin = runs[-1] if runs else None
        if draft:
            self.history = History(draft)
            self._show_work()
        else:
            self.show(self.origin)
        self.runs_changed.emit()

    def set_problem(self, problem: Problem) -> None:
        self.problem = problem
        self.rules_changed.emit()

    def begin_run(self, run: Run) -> None:
        self.running = run
        self.runs.append(self.running)
        self.runs_changed.emit()

    def record(self, event: Event) -> None:
        """Take in what the run under way has found. Its first plan replaces the one on screen."""
        run = self.running
        assert run is not None
        watched = run.report is None or self.shown is run
        match event:
            case Progress():
                run.history.append(event)
                run.lower_bound = event.lower_bound
            case Improved(report=report):
                run.report = report
            case Finished(result=result):
                run.finish(result)
        if watched and run.report and not (self.shown is run and self.draft and self.draft.report is run.report):
            self.show(run)
        elif isinstance(event, Finished):
            self.reasons_changed.emit()
        self.progressed.emit()

    def end_run(self) -> None:
        """However it ended, a run that has a plan is kept. One that re-optimised becomes the working plan too."""
        run, self.running = self.running, None
        if run and run.report and run.current:
            self.mark_current(run)
        if run and run.report is None:
            self.runs.remove(run)
        elif run and run.revises and self.history and (draft := run.draft()):
            self.origin = run
            self.history.push(run.label, draft)
            self._show_work()
        self.runs_changed.emit()

    def mark_current(self, chosen: Run | None) -> None:
        for run in self.runs:
            run.current = run is chosen
        self.runs_changed.emit()

    def add(self, label: str, report: Report) -> None:
        """Show a plan that was made and priced elsewhere."""
        if not any(run.report is report for run in self.runs):
            self.runs.append(Run(self.free_label(label), report.problem, report=report))
        self.show(next(run for run in self.runs if run.report is report))
        self.runs_changed.emit()

    def rename(self, run: Run, label: str) -> None:
        run.label = self.free_label(label)
        self.runs_changed.emit()

    def forget(self, runs: Iterable[Run]) -> None:
        gone = set(runs) - {self.running}
        self.runs = [run for run in self.runs if run not in gone]
        if self.working and self.working in gone:
            self.working = self.history = self.revision = None
        if self.origin in gone:
            self.origin = None
        if self.shown in gone:
            self.show(next((run for run in reversed(self.runs) if run.report), None))
        self.runs_changed.emit()

    def work_on_shown(self) -> History:
        """Make the plan on screen the working plan. The one that was is kept among the runs."""
        history = self._history_from_shown()
        if self.shown is not self.working:
            self._show_work()
        return history

    def _history_from_shown(self) -> History:
        assert self.draft is not None
        assert self.shown is not None
        if self.history and self.shown is self.working:
            return self.history
        if self.working and self.working.report:
            earlier = self.free_label("Earlier working plan")
            self.runs.insert(self.runs.index(self.working), Run(earlier, self.working.problem, [], self.working.report))
        self.origin = self.shown
        if self.history:
            self.history.push(f"Start from {self.shown.label}", self.draft)
        else:
            self.history = History(self.draft)
        return self.history

    def work(self, label: str, draft: Draft) -> None:
        """One step from the plan on screen, which Undo takes back."""
        self._history_from_shown().push(label, draft)
        self._show_work()

    def take_revision(self, revision: Revision) -> None:
        self.revision = revision
        self.work("Carry over to the revised schedule", revision.draft)

    def undo(self) -> None:
        if self.history:
            self.history.undo()
            self._show_work()

    def redo(self) -> None:
        if self.history:
            self.history.redo()
            self._show_work()

    def free_label(self, label: str) -> str:
        taken = {run.label for run in self.runs}
        labels = (f"{label} ({number})" if number > 1 else label for number in range(1, len(taken) + 2))
        return next(each for each in labels if each not in taken)

    def _show_work(self) -> None:
        assert self.history is not None
        draft, first = self.history.draft, self.shown is not self.working
        if self.working is None:
            self.working, first = Run(WORKING, draft.problem), True
            self.runs.append(self.working)
        if self.working.problem is not draft.problem:
            self.working.reasons = {}
        self.working.problem, self.working.report = draft.problem, draft.report
        self.show(self.working)
        if first:
            self.runs_changed.emit()

    def show(self, run: Run | None) -> None:
        """Put a run's plan on screen. Names mean little from one run to the next, so the selection follows a flight."""
        self.shown, shown_before, was = run, self.shown, self.pairing
        report, working = self.report, self.history if run is self.working else None
        self.draft = working.draft if working else run.draft() if run else None
        self.crews = report.crewing.crews if report else {}
        legs = was.pairing.legs if was else ()
        self.pairing = self.crews.get(self.flight_id or next((leg.flight.id for leg in legs if leg.operated), ""))
        namesake = working.draft.by_name.get(was.pairing.name) if working and was else None
        if namesake and self.flight_id in (None, *(leg.flight.id for leg in namesake.pairing.legs)):
            self.pairing = namesake
        if not working and run is not shown_before:
            self.others = frozenset()
        self.plan_changed.emit()

    def set_filter(self, plan_filter: PlanFilter | None) -> None:
        self.filter = plan_filter
        self.filter_changed.emit()

    def select(self, pairing: PairingReport | None, flight_id: str | None = None, others: Iterable[str] = ()) -> None:
        others = frozenset(others)
        if pairing is not self.pairing or (flight_id, others) != (self.flight_id, self.others):
            self.pairing, self.flight_id, self.others = pairing, flight_id, others
            self.selection_changed.emit()

    def select_flight(self, flight_id: str) -> None:
        self.select(self.crews.get(flight_id), flight_id)
