"""A run as the window keeps it."""

from dataclasses import dataclass, field

from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.run.events import Progress, Result, gap_percent
from cpop_engine.workbench import Draft, SavedRun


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
    bound_of: str = ""  # the plans that `lower_bound` holds for, if not for all
    current: bool = False  # it is the airline's own plan, on which savings are shown
    revises: Draft | None = None  # the working plan that it re-optimises
    hook: str = ""  # the name of the airline's own rule that it was made with, if that is no longer at hand
    notes: str = ""

    @classmethod
    def of(cls, saved: SavedRun) -> "Run":
        run = cls(saved.label, saved.problem, report=saved.report, current=saved.current)
        run.hook, run.notes = saved.hook, saved.notes
        if result := saved.result:
            run.finish(result)
        return run

    def saved(self) -> SavedRun:
        assert self.report is not None
        return SavedRun.of(self.label, self.report, self.result, current=self.current, hook=self.hook, notes=self.notes)

    def draft(self) -> Draft | None:
        """Its plan as edits take it, with the locks that it kept."""
        if self.report is None:
            return None
        return self.revises.after(self.report) if self.revises else Draft(self.report)

    def finish(self, result: Result) -> None:
        self.result, self.report, self.history = result, result.report, list(result.history)
        self.lower_bound, self.bound_of, self.reasons = result.bound, result.bound_of, dict(result.reasons)

    @property
    def gap(self) -> float | None:
        """How far the plan can be above the best possible. One that still leaves flights open proves nothing."""
        if self.result:
            return self.result.gap
        whole_cost = self.history[-1].best_cost if self.history else None
        if self.report is None or self.lower_bound is None or whole_cost is None:
            return None
        return gap_percent(self.report.cost, self.lower_bound) if self.report.cost > whole_cost - 0.01 else None
