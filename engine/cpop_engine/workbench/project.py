"""Everything that a planner keeps from one day to the next."""

import dataclasses
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.methods import Settings
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report, check
from cpop_engine.model.rules import Rules
from cpop_engine.run.events import Result
from cpop_engine.workbench.draft import Draft


@dataclass(frozen=True, eq=False)
class SavedRun:
    """A run, or a plan from elsewhere, with the problem that it answers. Its plan is checked when first asked for.

    `outcome` is a run's result less its report. `hook` names the airline's own rule, if one was used.
    """

    label: str
    problem: Problem
    plan: Plan
    outcome: Result | None = None
    hook: str = ""
    notes: str = ""
    current: bool = False  # it is the airline's current plan, against which savings are shown
    locked: frozenset[str] = frozenset()  # the names of its locked pairings

    @classmethod
    def of(cls, label: str, report: Report, result: Result | None = None, **more: Any) -> "SavedRun":
        outcome = result and dataclasses.replace(result, report=None)
        named: dict[str, Any] = {"hook": report.problem.hook.path.name} if report.problem.hook else {}
        run = cls(label, report.problem, report.plan, outcome, **(more | named))
        vars(run)["report"] = report
        return run

    @cached_property
    def report(self) -> Report:
        return check(self.problem, self.plan)

    @property
    def result(self) -> Result | None:
        return self.outcome and dataclasses.replace(self.outcome, report=self.report)


@dataclass(frozen=True, eq=False)
class Project:
    """`problem` holds the schedule, rules and carry-in as they are now; each run and the draft have their own.

    A hook is never stored: `hook` is only the name of one that was in use. `studies` is plain JSON data.
    `unfit_rules` are rules that the planner has set and that do not fit the schedule; `problem` then has the defaults.
    """

    problem: Problem
    settings: Settings = field(default_factory=Settings)
    runs: tuple[SavedRun, ...] = ()
    draft: Draft | None = None
    notes: str = ""
    studies: dict[str, Any] = field(default_factory=dict)
    hook: str = ""
    import_options: ImportOptions | None = None
    unfit_rules: Rules | None = None

    @property
    def hooks(self) -> list[str]:
        """The names of the airline's own rules that any of this was made with."""
        problems = [self.problem, *([self.draft.problem] if self.draft else [])]
        live = [problem.hook.path.name for problem in problems if problem.hook]
        return sorted({self.hook, *live, *(run.hook for run in self.runs)} - {""})

    @property
    def warning(self) -> str | None:
        """What the planner must know on opening it."""
        warnings = []
        if self.hooks:
            warnings.append(
                f"This project was made with the airline's own rule in {', '.join(self.hooks)}, which a project never "
                "stores. Plans are checked and priced without it until you name it again."
            )
        if self.unfit_rules:
            warnings.append("This project was saved with rules that do not fit its schedule. Mend them before a run.")
        return " ".join(warnings) or None
