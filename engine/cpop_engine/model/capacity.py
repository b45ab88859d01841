"""Limits on what each base can staff."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from cpop_engine.model.clocks import DAY
from cpop_engine.model.costs import pairing_credit
from cpop_engine.model.duty import Duty, duties_of
from cpop_engine.model.measure import Measure
from cpop_engine.model.pay_days import days_out
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import date_of

Trip = tuple[str, tuple[Duty, ...], float]  # a pairing's base, duties and minutes of credit


@lru_cache(maxsize=1)
def locked_trips(problem: Problem) -> list[Trip]:
    trips = [duties_of(pairing, problem.rules) for pairing in problem.locked.pairings]
    return [(problem.base_of(duties[0].origin), duties, pairing_credit(problem, duties)) for duties in trips]


def crew_days(problem: Problem, duties: tuple[Duty, ...]) -> list[int]:
    """The days on which a pairing takes a crew from its base. In a repeating timetable they wrap around."""
    days = days_out(problem, duties)
    cycle = problem.rules.period.cycle // DAY
    return [day % cycle for day in days] if cycle else list(days)


def crews_carried_in(problem: Problem) -> Counter[tuple[str, int]]:
    """Crews that the last period's pairings keep busy, by base and day."""
    trips = [duties_of(pairing, problem.rules) for pairing in problem.carry_in.pairings]
    return Counter((problem.base_of(duties[0].origin), day) for duties in trips for day in crew_days(problem, duties))


def capacity_measures(problem: Problem, trips: list[Trip]) -> Iterator[Measure]:
    """Each base limit against a plan, with the problem's locked pairings."""
    if not problem.rules.capacity.bases:
        return
    trips = [*trips, *locked_trips(problem)] if problem.locked.pairings else trips
    hours = sum(credit for _, _, credit in trips) / 60
    carried = crews_carried_in(problem)
    for limit in problem.rules.capacity.bases:
        own = [(duties, credit) for base, duties, credit in trips if base in limit.bases]
        held = sum(credit for _, credit in own) / 60
        for rule, share in ("min_share", limit.min_share), ("max_share", limit.max_share):
            if share is not None:
                where = f"at {limit.name} ({100 * held / (hours or 1):.1f}% against {share:g}%)"
                yield Measure(rule, "Credit", where, held, hours * share / 100, "h", at_least=rule == "min_share")
        if limit.max_crews is not None:
            for day, crews in sorted(Counter(day for duties, _ in own for day in crew_days(problem, duties)).items()):
                when = {"none": f"on {date_of(day)}", "daily": "each day", "weekly": f"on {date_of(day):%A}s"}
                free = max(0, limit.max_crews - sum(carried[base, day] for base in limit.bases))
                where = f"from {limit.name} {when[problem.rules.period.repeat]}"
                yield Measure("max_crews", "Crews out", where, crews, free, "crews")


def capacity_penalty(problem: Problem, measured: list[Measure]) -> float:
    capacity = problem.rules.capacity
    if capacity.hard:
        return 0.0
    return sum(
        -measure.slack * (capacity.crew_penalty if measure.rule == "max_crews" else capacity.share_penalty)
        for measure in measured
        if measure.broken
    )
