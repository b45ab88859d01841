"""One run of a study, and what came of it as plain data."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cpop_engine.methods import Settings
from cpop_engine.model.plan import Leg, Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report, check
from cpop_engine.model.rules import Rules
from cpop_engine.run.differences import gap_in_money
from cpop_engine.run.events import Progress, Result, gap_percent
from cpop_engine.studies.kept import NOTHING_KEPT, Kept

_MOST_HISTORY = 200  # points of a run's curve: more than a chart can show, and few enough to store for every run


class Job(NamedTuple):
    """A run to be made. Two studies with the same inputs mean the same run by the same name."""

    name: str
    rules: Rules
    settings: Settings
    timed: bool = False  # its clock is held against other runs', so it must not pay for a worker's start
    kept: Kept = NOTHING_KEPT


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A run's result as plain data, with figures under its own job's rules. `cost` is None if it has no plan."""

    cost: float | None = None
    deadheads: int = 0
    hotel_nights: int = 0
    pairings: int = 0
    patterns: int = 0
    uncovered: int = 0
    plan: list[Any] = field(default_factory=list)  # each pairing's name and its legs: id, operated, minutes shifted
    whole: bool = False
    lower_bound: float | None = None
    bound_of: str = ""  # the plans that the bound holds for, if locks or connections restrict them
    seconds: float = 0.0
    generations: int = 0
    stopped_by: str = "done"
    reasons: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    history: list[list[float]] = field(default_factory=list)  # seconds, cost and deadheads, at each better plan
    extra: dict[str, Any] = field(default_factory=dict)  # what the study itself has found out about the plan

    @property
    def total(self) -> float:
        """The cost of an outcome that is known to have a plan."""
        assert self.cost is not None
        return self.cost

    @property
    def gap(self) -> float | None:
        return gap_percent(self.total, self.lower_bound) if self.whole and self.lower_bound is not None else None

    @property
    def gap_in_money(self) -> float | None:
        return gap_in_money(self.total, self.lower_bound) if self.whole else None

    @classmethod
    def of_plan(cls, report: Report) -> "Outcome":
        rideable = report.problem.rideable
        return cls(
            cost=float(report.cost),
            deadheads=report.deadheads,
            hotel_nights=report.hotel_nights,
            pairings=len(report.pairings),
            patterns=report.patterns,
            uncovered=len(report.uncovered),
            plan=[
                [
                    pairing.name,
                    [[f.id, operated, f.departure - rideable[f.id].departure] for f, operated in pairing.legs],
                ]
                for pairing in report.plan.pairings
            ],
            whole=not report.violations,
        )

    @classmethod
    def of_run(cls, result: Result) -> "Outcome":
        planned = cls.of_plan(result.report) if result.report else cls()
        return dataclasses.replace(
            planned,
            whole=planned.whole and result.whole,
            lower_bound=result.bound,
            bound_of=result.bound_of,
            seconds=result.seconds,
            generations=result.generations,
            stopped_by=result.stopped_by,
            reasons=dict(result.reasons),
            notes=list(result.notes),
            history=_improvements(result.history),
        )

    def plan_in(self, problem: Problem) -> Plan:
        rideable = problem.rideable
        return Plan(
            tuple(
                Pairing(name, tuple(Leg(rideable[flight].shifted(shift), operated) for flight, operated, shift in legs))
                for name, legs in self.plan
            )
        )

    def result(self, problem: Problem, settings: Settings) -> Result:
        """The run again, with its plan priced under this problem's rules."""
        return Result(
            report=None if self.cost is None else check(problem, self.plan_in(problem)),
            lower_bound=None if self.bound_of else self.lower_bound,
            reasons=self.reasons,
            settings=settings,
            seconds=self.seconds,
            generations=self.generations,
            stopped_by=self.stopped_by,
            notes=tuple(self.notes),
            history=(),
            whole=self.whole,
            restricted_bound=self.lower_bound if self.bound_of else None,
            bound_of=self.bound_of,
        )


def under(problem: Problem, rules: Rules) -> Problem:
    """The problem under these rules: the very same object, with its caches, if they are its own."""
    return problem if rules == problem.rules else dataclasses.replace(problem, rules=rules)


def _improvements(history: Sequence[Progress]) -> list[list[float]]:
    """The seconds, cost and deadheads at each cheaper plan, thinned out if they are many. The last is always kept."""
    gains: list[list[float]] = []
    for point in history:
        if point.best_cost is not None and (not gains or point.best_cost < gains[-1][1]):
            gains.append([round(point.seconds, 3), float(point.best_cost), int(point.deadheads or 0)])
    return gains[: -1 : len(gains) // _MOST_HISTORY + 1] + gains[-1:]
