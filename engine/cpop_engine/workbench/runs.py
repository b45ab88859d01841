"""One of a document's plans: a run that is waiting, under way or over, or a plan that was made elsewhere."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, field

from cpop_engine.methods import Settings
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.pool import Pool
from cpop_engine.run.coordinator import run
from cpop_engine.run.events import Event, Progress, Result, gap_percent
from cpop_engine.run.start import Start
from cpop_engine.workbench.draft import Draft
from cpop_engine.workbench.project import SavedRun

_CENT = 0.01  # money: two costs that differ by less are the same cost


@dataclass(frozen=True)
class RunRequest:
    """All that a run needs, as the document had it at one revision. It is safe to hand to another thread."""

    problem: Problem
    settings: Settings
    start: Start | None
    revision: int
    after: Result | None = None  # the run that gives it a warm start, chosen when its turn comes

    def events(
        self, pool: Pool | None, cancelled: Callable[[], bool] | None, spent: float = 0.0
    ) -> Generator[Event, None, None]:
        return run(
            self.problem, self.settings, pool=pool, cancelled=cancelled, spent=spent, start=self.start, after=self.after
        )


@dataclass(eq=False)
class Run:
    """A plan with the problem that it answers, and how it was found. Only its document changes it.

    `report` is its best plan, or None until it has one. `result` is None until it has ended, and for a plan that no
    run made.
    """

    label: str
    problem: Problem
    history: list[Progress] = field(default_factory=list, repr=False)
    report: Report | None = field(default=None, repr=False)
    lower_bound: float | None = None
    reasons: dict[str, str] = field(default_factory=dict, repr=False)
    result: Result | None = field(default=None, repr=False)
    bound_of: str = ""  # the plans that `lower_bound` holds for, if not for all
    current: bool = False  # it is the airline's own plan, on which savings are shown
    locked: frozenset[str] = frozenset()  # the names of its locked pairings
    request: RunRequest | None = field(default=None, repr=False)
    revises: Draft | None = field(default=None, repr=False)  # the working plan that it is to replace
    hook: str = ""  # the name of the airline's own rule that it was made with, if that is no longer at hand
    notes: str = ""

    @classmethod
    def of(cls, saved: SavedRun) -> "Run":
        made = cls(
            saved.label,
            saved.problem,
            report=saved.report,
            current=saved.current,
            locked=saved.locked,
            hook=saved.hook,
            notes=saved.notes,
        )
        if result := saved.result:
            made.finish(result)
        return made

    def saved(self) -> SavedRun:
        """An unchanging copy, as a project stores it."""
        assert self.report is not None
        return SavedRun.of(
            self.label,
            self.report,
            self.result,
            current=self.current,
            locked=self.locked,
            hook=self.hook,
            notes=self.notes,
        )

    def draft(self) -> Draft | None:
        """Its plan as edits take it, with its locks."""
        if self.report is None:
            return None
        return Draft(self.report).lock(self.locked) if self.locked else Draft(self.report)

    def finish(self, result: Result) -> None:
        self.result = result
        self.report = result.report
        self.history = list(result.history)
        self.lower_bound = result.bound
        self.bound_of = result.bound_of
        self.reasons = dict(result.reasons)

    @property
    def gap(self) -> float | None:
        """How far the plan can be above the best possible, in per cent. One that leaves flights open proves nothing."""
        if self.result:
            return self.result.gap
        whole_cost = self.history[-1].best_cost if self.history else None
        if self.report is None or self.lower_bound is None or whole_cost is None:
            return None
        return gap_percent(self.report.cost, self.lower_bound) if self.report.cost > whole_cost - _CENT else None
