"""What one pairing earns and costs."""

import math
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.model.delays import stays_aboard
from cpop_engine.model.duty import Duty
from cpop_engine.model.plan import Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Costs
from cpop_engine.model.schedule import Flight


class CostParts(NamedTuple):
    """A cost, split by what it pays for."""

    pay: float = 0.0
    per_diem: float = 0.0
    hotels: float = 0.0
    aircraft_changes: float = 0.0
    deadheads: float = 0.0
    fares: float = 0.0
    own_rule: float = 0.0
    fragility: float = 0.0
    capacity: float = 0.0  # penalties of soft base limits, which only a whole plan has
    contract: float = 0.0
    patterns: float = 0.0  # which only a whole plan has, too
    extra_pilots: float = 0.0

    @property
    def total(self) -> float:
        return sum(self)


COST_LABELS = {
    "pay": "Pay",
    "per_diem": "Per diem",
    "hotels": "Hotels",
    "aircraft_changes": "Aircraft changes",
    "deadheads": "Deadhead penalty",
    "fares": "Fares",
    "own_rule": "Own rule",
    "fragility": "Fragile connections",
    "capacity": "Base capacity penalty",
    "contract": "Contract prices",
    "patterns": "Patterns",
    "extra_pilots": "Extra pilots",
}
PLAN_PARTS = "capacity", "patterns"  # the parts that no single pairing has


def duty_credit(duty: Duty, costs: Costs) -> float:
    flown = sum(leg.flight.block * (1.0 if leg.operated else costs.deadhead_credit) for leg in duty.legs)
    return max(flown, costs.duty_rig * duty.length, costs.min_duty_credit)


def days_out(problem: Problem, duties: tuple[Duty, ...]) -> range:
    """The calendar days, on the base's clock, that hold a minute of the pairing."""
    base = problem.base_of(duties[0].origin)
    clocks = problem.schedule.clocks
    return range(clocks.day(base, duties[0].report), clocks.day(base, duties[-1].release - 1) + 1)


def pairing_credit(problem: Problem, duties: tuple[Duty, ...]) -> float:
    costs = problem.rules.costs
    guarantee = costs.average_daily_credit and costs.average_daily_credit * len(days_out(problem, duties))
    away = duties[-1].release - duties[0].report
    return max(sum(duty_credit(duty, costs) for duty in duties), costs.trip_rig * away, guarantee)


def fragility(problem: Problem, before: Flight, after: Flight) -> float:
    """The penalty on the delay that a sit can be expected to pass on. Ground transfers keep no timetable to miss."""
    model = problem.rules.delays
    if not model.per_minute or stays_aboard(before, after) or "ground" in (before.kind, after.kind):
        return 0.0
    return model.per_minute * model.passed_on(before, after.departure - before.arrival - problem.min_sit(before, after))


def pairing_cost(problem: Problem, pairing: Pairing, duties: tuple[Duty, ...]) -> CostParts:
    costs = problem.rules.costs
    ridden = [leg.flight for leg in pairing.legs if not leg.operated]
    extra = problem.hook.extra_cost(pairing) if problem.hook else 0.0
    return CostParts(
        pay=costs.pay_per_hour * pairing_credit(problem, duties) / 60,
        per_diem=costs.per_diem_per_hour * (duties[-1].release - duties[0].report) / 60,
        hotels=sum(problem.hotel_night(duty.origin) for duty in duties[1:]),
        aircraft_changes=costs.aircraft_change * sum(duty.aircraft_changes for duty in duties),
        deadheads=costs.deadhead * len(ridden),
        fares=sum(flight.fare for flight in ridden),
        own_rule=extra if math.isfinite(extra) else 0.0,
        fragility=sum(fragility(problem, a.flight, b.flight) for duty in duties for a, b in pairwise(duty.legs)),
    )
