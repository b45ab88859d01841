"""What the next run is to solve, and which of it carries over to another schedule."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any, TypeVar

from cpop_engine.errors import CpopError
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.hook import Hook
from cpop_engine.model.plan import Plan
from cpop_engine.model.practice import unfitted
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Period, Positioning, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.setting import Section, settings_of

S = TypeVar("S", bound=Section)
Contract = tuple[ContractRule, ...]


@dataclass(frozen=True)
class Inputs:
    """The parts of a problem. Unlike a `Problem`, they may lack a schedule or hold rules that do not fit it."""

    schedule: Schedule | None = None
    rules: Rules = field(default_factory=Rules)
    carry_in: Plan = field(default_factory=Plan)
    hook: Hook | None = None

    def __post_init__(self) -> None:
        if self.schedule and not self.rules.bases:
            object.__setattr__(self, "rules", replace(self.rules, bases=self.schedule.suggested_bases()))

    @classmethod
    def of(cls, problem: Problem) -> "Inputs":
        inputs = cls(problem.schedule, problem.rules, problem.carry_in, problem.hook)
        vars(inputs)["checked"] = problem.with_connections(())  # keeps what the problem has worked out already
        return inputs

    @cached_property
    def checked(self) -> Problem | CpopError:
        """The problem, or the error that says why these inputs make none."""
        if self.schedule is None:
            return CpopError("Open a schedule first.")
        try:
            return Problem(self.schedule, self.rules, carry_in=self.carry_in, hook=self.hook)
        except CpopError as error:
            return error

    def with_schedule(self, schedule: Schedule) -> "Inputs":
        """The same rules for another schedule. If it lacks a base that the old one served, its own hubs take over."""
        bases = set(self.rules.bases)
        served_before = self.schedule is not None and bases <= set(self.schedule.airports)
        if served_before and not bases <= set(schedule.airports):
            return replace(self, schedule=schedule, rules=replace(self.rules, bases=()))
        return replace(self, schedule=schedule)

    def for_next_schedule(self, schedule: Schedule) -> tuple["Inputs", list[str]]:
        """The inputs that a newly opened schedule starts with, and the names of what was left behind.

        Limits and costs serve any month. The period, the carry-in plan and other airlines' dated flights were chosen
        for the days of the old schedule, so they stay only if the new one has the same days. What fitting has changed
        was for the old schedule alone.
        """
        usual = unfitted(self.rules)
        inputs = replace(self, rules=usual, schedule=self.schedule if usual.bases else None).with_schedule(schedule)
        if self.schedule is None or _days(self.schedule) == _days(schedule):
            return inputs, []
        rules = inputs.rules
        positioning = tuple(flight for flight in rules.positioning if _flies_during(flight, schedule))
        left_behind = []
        undated = Period(assume_before=rules.period.assume_before, assume_after=rules.period.assume_after)
        if rules.period != undated:
            left_behind.append(f"the period ({describe_period(rules.period)})")
        if self.carry_in.pairings:
            left_behind.append("the carry-in plan")
        if len(positioning) < len(rules.positioning):
            left_behind.append("other airlines' flights on other days")
        rules = replace(rules, period=undated, positioning=positioning)
        return replace(inputs, rules=rules, carry_in=Plan()), left_behind

    def with_dated_parts_of(self, other: "Inputs") -> "Inputs":
        """These inputs, with all that `for_next_schedule` may have left behind taken from the other ones."""
        period = self.rules.period if other.rules.period == Period() else other.rules.period
        positioning = tuple(dict.fromkeys((*other.rules.positioning, *self.rules.positioning)))
        rules = replace(self.rules, period=period, positioning=positioning)
        return replace(self, rules=rules, carry_in=other.carry_in)


def with_same_changes(target: S, before: S, after: S) -> S:
    """The target, with each setting that differs between `before` and `after` set as it is in `after`."""
    changed: dict[str, Any] = {}
    kind: type = type(target)
    for name in (declared.name for declared in settings_of(kind)):
        old = getattr(before, name)
        new = getattr(after, name)
        if old != new and name == "contract":
            changed[name] = _with_same_rules(getattr(target, name), old, new)
        elif old != new:
            changed[name] = with_same_changes(getattr(target, name), old, new) if isinstance(new, Section) else new
    return replace(target, **changed)  # type: ignore[type-var]


def _with_same_rules(target: Contract, before: Contract, after: Contract) -> Contract:
    """Rule by rule, so that those which the planner has written or changed since stay."""
    if target == before:
        return after
    removed = {rule.name for rule in before} - {rule.name for rule in after}
    staying = {rule.name: rule for rule in target if rule.name not in removed}
    return tuple((staying | {rule.name: rule for rule in after if rule not in before}).values())


def describe_period(period: Period) -> str:
    if period.cycle:
        return f"a {period.repeat} timetable"
    ends = {"from": period.start, "to": period.end}
    return " ".join(f"{word} {day.day} {day:%b %Y}" for word, day in ends.items() if day)


def _days(schedule: Schedule) -> tuple[date, date]:
    return schedule.flights[0].date, schedule.flights[-1].date


def _flies_during(flight: Positioning, schedule: Schedule) -> bool:
    """Whether it flies on one of the schedule's days, or on the day before or after them."""
    first, last = _days(schedule)
    starts = flight.departure.date()
    ends = starts + timedelta(days=flight.days - 1)
    return (starts - last).days <= 1 and (first - ends).days <= 1
