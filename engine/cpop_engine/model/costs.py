"""What one pairing earns and costs."""

import math
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.model.contract.matching import Verdict, verdict_on
from cpop_engine.model.crew import extra_pilot_minutes
from cpop_engine.model.delays import stays_aboard
from cpop_engine.model.duty import Duty
from cpop_engine.model.pay_days import days_out as days_out
from cpop_engine.model.pay_days import pay_days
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


def duty_credit(duty: Duty, costs: Costs, offset: int = 0) -> float:
    """`offset` is that of the clock where the pairing starts, in minutes ahead of UTC. The night rig follows it."""
    flown = sum(leg.flight.block * (1.0 if leg.operated else costs.deadhead_credit) for leg in duty.legs)
    rigged = costs.duty_rig * duty.length
    if night := costs.night_duty_rig:
        rigged += (night.share - costs.duty_rig) * night.minutes_in(duty.report + offset, duty.release + offset)
    return max(flown, rigged, costs.min_duty_credit)


def pairing_credit(problem: Problem, duties: tuple[Duty, ...]) -> float:
    costs = problem.rules.costs
    guarantee = costs.average_daily_credit and costs.average_daily_credit * pay_days(problem, duties)
    away = duties[-1].release - duties[0].report
    offset = duties[0].legs[0].flight.origin_offset
    return max(sum(duty_credit(duty, costs, offset) for duty in duties), costs.trip_rig * away, guarantee)


def fragility(problem: Problem, before: Flight, after: Flight) -> float:
    """The penalty on the delay that a sit can be expected to pass on. Ground transfers keep no timetable to miss."""
    model = problem.rules.delays
    if not model.per_minute or stays_aboard(before, after) or "ground" in (before.kind, after.kind):
        return 0.0
    return model.per_minute * model.passed_on(before, after.departure - before.arrival - problem.min_sit(before, after))


def pairing_cost(
    problem: Problem, pairing: Pairing, duties: tuple[Duty, ...], verdict: Verdict | None = None
) -> CostParts:
    """`verdict` is the contract's on this pairing, for a caller that has it already."""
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
        contract=(verdict or verdict_on(problem, duties)).charged if problem.rules.contract else 0.0,
        extra_pilots=costs.extra_pilot and costs.extra_pilot * extra_pilot_minutes(problem, duties) / 60,
    )
