"""What the planner is working on. Views read it, listen to its signals, and change it only through its methods."""

from dataclasses import dataclass, field
from functools import lru_cache

from PySide6.QtCore import QObject, Signal

from cpop_engine.model.problem import Problem
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.model.schedule import Schedule
from cpop_engine.run.events import Event, Finished, Improved, Progress, Result, gap_percent
from cpop_engine.run.settings import Settings


@lru_cache(maxsize=2)
def crews_of(report: Report) -> dict[str, PairingReport]:
    """The pairing that operates each flight, by id."""
    return {leg.flight.id: pairing for pairing in report.pairings for leg in pairing.pairing.legs if leg.operated}


@dataclass(eq=False)
class Run:
    """One run, or a plan from a file: the problem that it answers, its curves and its best plan."""

    label: str
    problem: Problem
    history: list[Progress] = field(default_factory=list)
    report: Report | None = None
    lower_bound: float | None = None
    reasons: dict[str, str] = field(default_factory=dict)
    result: Result | None = None

    @property
    def gap(self) -> float | None:
        """How far the plan can be above the best possible. One that still leaves flights open proves nothing."""
        if self.result:
            return self.result.gap
        whole_cost = self.history[-1].best_cost if self.history else None
        if self.report is None or self.lower_bound is None or whole_cost is None:
            return None
        return gap_percent(self.report.cost, self.lower_bound) if self.report.cost > whole_cost - 0.01 else None


class Session(QObject):
    schedule_changed = Signal()
    rules_changed = Signal()
    runs_changed = Signal()  # one began, ended or was forgotten
    progressed = Signal()
    plan_changed = Signal()  # another plan is on screen
    selection_changed = Signal()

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
        self._started = 0

    @property
    def report(self) -> Report | None:
        return self.shown.report if self.shown else None

    @property
    def outdated(self) -> bool:
        """Whether the rules have changed since the plan on screen was made."""
        if self.shown is None or self.problem is None:
            return False
        then, now = self.shown.problem, self.problem
        return (then.rules, then.carry_in, then.hook) != (now.rules, now.carry_in, now.hook)

    def reason(self, flight_id: str) -> str:
        """Why a flight has no crew in the plan on screen."""
        if self.shown and flight_id in self.shown.reasons:
            return self.shown.reasons[flight_id]
        if self.report and flight_id not in self.report.problem.required:
            return "It needs no crew from this plan."
        return "The reason comes when the run ends." if self.shown is self.running else "No pairing operates it."

    def open(self, schedule: Schedule) -> None:
        self.schedule, self.runs, self.running, self._started = schedule, [], None, 0
        self.problem = self.pairing = self.flight_id = None
        self.show(None)
        self.schedule_changed.emit()
        self.runs_changed.emit()

    def set_problem(self, problem: Problem) -> None:
        self.problem = problem
        self.rules_changed.emit()

    def next_label(self, settings: Settings) -> str:
        self._started += 1
        return f"Run {self._started}: {settings.label}"

    def begin_run(self, label: str, problem: Problem) -> None:
        self.running = Run(label, problem)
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
                run.result, run.report, run.history = result, result.report, list(result.history)
                run.lower_bound, run.reasons = result.lower_bound, result.reasons
        if watched and run.report and isinstance(event, Improved | Finished):
            self.show(run)
        self.progressed.emit()

    def end_run(self) -> None:
        """However it ended, a run that has a plan is kept."""
        if self.running and self.running.report is None:
            self.runs.remove(self.running)
        self.running = None
        self.runs_changed.emit()

    def forget_others(self) -> None:
        self.runs = [run for run in self.runs if run in (self.shown, self.running)]
        self.runs_changed.emit()

    def show(self, run: Run | None) -> None:
        """Put a run's plan on screen. Pairings have no lasting names, so the selection follows a flight."""
        self.shown = run
        self.crews = crews_of(self.report) if self.report else {}
        legs = self.pairing.pairing.legs if self.pairing else ()
        followed = self.flight_id or next((leg.flight.id for leg in legs if leg.operated), "")
        self.pairing = self.crews.get(followed)
        self.plan_changed.emit()

    def select(self, pairing: PairingReport | None, flight_id: str | None = None) -> None:
        if pairing is not self.pairing or flight_id != self.flight_id:
            self.pairing, self.flight_id = pairing, flight_id
            self.selection_changed.emit()

    def select_flight(self, flight_id: str) -> None:
        self.select(self.crews.get(flight_id), flight_id)
