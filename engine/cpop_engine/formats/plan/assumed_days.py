"""The days outside a schedule that a plan file assumes, for checking it under rules that do not say."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from cpop_engine.formats.plan.rows import read_rows, readings
from cpop_engine.model.clocks import DAY
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import MONTH
from cpop_engine.model.schedule import date_of


def assuming_as_planned(problem: Problem, path: str | Path) -> Problem:
    """The problem, with the days of the plan's assumed legs assumed, on each side of which its rules say nothing."""
    period = problem.rules.period
    if period.cycle or None not in (period.assume_before, period.assume_after):
        return problem
    dates = [when.date() for row in read_rows(path) if row.is_assumed for when in readings(row.departure)]
    if not dates:
        return problem
    days = problem.schedule.edges.whole_days
    before = _days_between(min(dates), date_of(days[0])) if period.assume_before is None else period.assume_before
    after = _days_between(date_of(days[-1]), max(dates)) if period.assume_after is None else period.assume_after
    period = replace(period, assume_before=before, assume_after=after)
    return replace(problem, rules=replace(problem.rules, period=period))


def _days_between(earlier: date, later: date) -> int | None:
    """A file that is cut in the middle of a day lacks a part of that day, which counts as one."""
    return min(max(1, (later - earlier).days), MONTH // DAY) if earlier <= later else None
