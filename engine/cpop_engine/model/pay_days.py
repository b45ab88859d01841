"""The calendar days of a pairing, on its base's clock."""

from cpop_engine.model.clocks import DAY
from cpop_engine.model.duty import Duty
from cpop_engine.model.problem import Problem


def days_out(problem: Problem, duties: tuple[Duty, ...], day_ends: int = 0) -> range:
    """The days that hold a minute of the pairing. A release up to `day_ends` after midnight adds no day."""
    base = problem.base_of(duties[0].origin)
    clocks = problem.schedule.clocks
    first = clocks.day(base, duties[0].report)
    last_minute = duties[-1].release - 1
    last = (last_minute + clocks.offset(base, last_minute) - day_ends) // DAY
    return range(first, max(first, last) + 1)


def pay_days(problem: Problem, duties: tuple[Duty, ...]) -> int:
    """The days that the daily guarantee pays for, which are also a contract's `days`."""
    return len(days_out(problem, duties, problem.rules.costs.pay_day_ends))
