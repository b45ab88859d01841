"""The check of a whole plan: its legality, its cost and its figures."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, filterfalse
from typing import NamedTuple

from cpop_engine.model.capacity import capacity_measures, capacity_penalty
from cpop_engine.model.costs import CostParts, pairing_cost, pairing_credit
from cpop_engine.model.duty import Duty, duties_of
from cpop_engine.model.legality import measures
from cpop_engine.model.measure import Measure, fault
from cpop_engine.model.plan import Pairing, Plan
from cpop_engine.model.problem import Problem


class Violation(NamedTuple):
    pairing: str  # empty when the fault is the whole plan's
    measure: Measure

    def __str__(self) -> str:
        return f"{self.pairing}: {self.measure}" if self.pairing else str(self.measure)


@dataclass(frozen=True, slots=True)
class PairingReport:
    """One pairing, priced and checked. Times are minutes."""

    pairing: Pairing
    base: str
    duties: tuple[Duty, ...]
    parts: CostParts
    block: int
    credit: float
    deadheads: int
    broken: tuple[Measure, ...]
    operates: tuple[str, ...]  # the ids of the airline's own flights that it operates
    rides: tuple[str, ...]  # and of those that it rides

    @property
    def cost(self) -> float:
        return self.parts.total

    @property
    def hotel_nights(self) -> int:
        return len(self.duties) - 1

    @property
    def time_away(self) -> int:
        return self.duties[-1].release - self.duties[0].report


@dataclass(frozen=True, slots=True, eq=False)
class Report:
    """A plan, priced and checked. `uncovered` holds the ids of flights that need a crew and have none."""

    problem: Problem
    plan: Plan
    pairings: tuple[PairingReport, ...]
    parts: CostParts
    covered: int
    uncovered: tuple[str, ...]
    capacity: tuple[Measure, ...]
    violations: tuple[Violation, ...]

    @property
    def cost(self) -> float:
        return self.parts.total

    @property
    def deadheads(self) -> int:
        return sum(pairing.deadheads for pairing in self.pairings)

    @property
    def hotel_nights(self) -> int:
        return sum(pairing.hotel_nights for pairing in self.pairings)

    @property
    def duties(self) -> int:
        return sum(len(pairing.duties) for pairing in self.pairings)

    @property
    def block_hours(self) -> float:
        return sum(pairing.block for pairing in self.pairings) / 60

    @property
    def credit_hours(self) -> float:
        return sum(pairing.credit for pairing in self.pairings) / 60


def check_pairing(problem: Problem, pairing: Pairing) -> PairingReport:
    duties = duties_of(pairing, problem.rules)
    return PairingReport(
        pairing=pairing,
        base=problem.base_of(duties[0].origin),
        duties=duties,
        parts=pairing_cost(problem, pairing, duties),
        block=sum(leg.flight.block for leg in pairing.legs if leg.operated),
        credit=pairing_credit(problem, duties),
        deadheads=sum(not leg.operated for leg in pairing.legs),
        broken=tuple(measure for measure in measures(problem, pairing) if measure.broken),
        operates=tuple(leg.flight.id for leg in pairing.legs if leg.operated and leg.flight.kind == "own"),
        rides=tuple(leg.flight.id for leg in pairing.legs if not leg.operated and leg.flight.kind == "own"),
    )


def check(problem: Problem, plan: Plan) -> Report:
    """Price a plan and list every rule that it breaks. A flight with no crew is listed, but breaks no rule."""
    return assemble(problem, tuple(check_pairing(problem, pairing) for pairing in plan.pairings))


def assemble(problem: Problem, pairings: tuple[PairingReport, ...]) -> Report:
    """The report of a plan whose pairings are checked already, so that an edit need check only those it changes."""
    crews = Counter(chain.from_iterable(pairing.operates for pairing in pairings))
    rides = list(chain.from_iterable(pairing.rides for pairing in pairings))
    uncovered = tuple(filterfalse(crews.__contains__, problem.required_in_order))
    stranded = dict.fromkeys(filter(set(uncovered).__contains__, rides))
    capacity = list(capacity_measures(problem, [(p.base, p.duties, p.credit) for p in pairings]))
    of_plan = [*_crewing(problem, crews, rides, stranded), *(capacity if problem.rules.capacity.hard else ())]
    parts = CostParts(*map(sum, zip(*(pairing.parts for pairing in pairings), strict=True)))
    return Report(
        problem=problem,
        plan=Plan(tuple(pairing.pairing for pairing in pairings)),
        pairings=pairings,
        parts=parts._replace(capacity=capacity_penalty(problem, capacity)),
        covered=len(crews) + len(stranded),
        uncovered=uncovered,
        capacity=tuple(capacity),
        violations=(
            *(Violation("", measure) for measure in of_plan if measure.broken),
            *(Violation(p.pairing.name, measure) for p in pairings for measure in p.broken),
        ),
    )


def _crewing(problem: Problem, crews: Counter[str], rides: list[str], stranded: Iterable[str]) -> Iterator[Measure]:
    if crews.total() > len(crews):
        yield from (fault("role", name, f"is operated by {count} crews") for name, count in crews.items() if count > 1)
    for name in stranded:
        yield fault("role", name, "carries a deadhead but is operated by no crew")
    if (cap := problem.rules.max_deadheads_per_flight) is not None:
        for name, count in Counter(rides).items():
            if (riding := count + problem.seats_taken[name]) > cap:
                yield Measure("max_deadheads_per_flight", "Crews riding", f"on {name}", riding, cap, "crews")
