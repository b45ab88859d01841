"""The check of a whole plan: its legality, its cost and its figures."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, filterfalse
from operator import attrgetter, itemgetter
from typing import TYPE_CHECKING, NamedTuple

from cpop_engine.model.capacity import capacity_measures, capacity_penalty
from cpop_engine.model.contract.matching import RuleMatches, verdict_on
from cpop_engine.model.contract.tally import ContractTotals, RuleTally, limit_measures, locked_totals
from cpop_engine.model.costs import CostParts, pairing_cost, pairing_credit
from cpop_engine.model.duty import Duty, duties_of
from cpop_engine.model.exact_sums import ONE, exact
from cpop_engine.model.law import law_warnings
from cpop_engine.model.legality import measures
from cpop_engine.model.measure import Measure, fault
from cpop_engine.model.pattern_counts import PatternCounts
from cpop_engine.model.patterns import PatternKey, pattern_of
from cpop_engine.model.plan import Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import SEARCHED
from cpop_engine.system.cancellation import cancellation_point

if TYPE_CHECKING:
    import pandas as pd


class Violation(NamedTuple):
    """A broken rule, with the name of the pairing that breaks it."""

    pairing: str  # empty when the fault is the whole plan's
    measure: Measure

    def __str__(self) -> str:
        return f"{self.pairing}: {self.measure}" if self.pairing else str(self.measure)


@dataclass(frozen=True)
class PairingReport:
    """One pairing, priced and checked. Times are minutes. An edit of other pairings leaves it valid."""

    pairing: Pairing
    base: str
    duties: tuple[Duty, ...]
    start: int  # the first report
    end: int  # the last release
    parts: CostParts
    block: int
    credit: float
    deadheads: int
    broken: tuple[Measure, ...]
    operates: tuple[str, ...]  # the ids of the airline's own flights that it operates
    rides: tuple[str, ...]  # and of those that it rides
    matched: tuple[RuleMatches, ...] = ()  # the contract's rules that it matches

    @property
    def cost(self) -> float:
        return self.parts.total

    @property
    def hotel_nights(self) -> int:
        return len(self.duties) - 1

    @property
    def time_away(self) -> int:
        return self.end - self.start

    @cached_property
    def pattern(self) -> PatternKey:
        return pattern_of(self.pairing)

    @cached_property
    def route(self) -> str:
        """Its airports, with a bar at each rest."""
        stops = ([duty.origin, *(leg.flight.destination for leg in duty.legs)] for duty in self.duties)
        return " | ".join(map("–".join, stops))

    @cached_property
    def keywords(self) -> str:
        """The text that the window's search looks in: its name, and its flights' numbers, airports, tails and ids."""
        words = chain.from_iterable(map(SEARCHED, map(itemgetter(0), self.pairing.legs)))
        return f"{self.pairing.name} {' '.join(words)}".upper()


class Crewing(NamedTuple):
    """Who is aboard each flight, by id. Of several crews that operate one, `crews` has the first by name.

    `doubled` counts the crews of each flight that has more than one, and `riders` counts the crews that deadhead.
    """

    crews: dict[str, PairingReport]
    doubled: dict[str, int]
    riders: Counter[str]

    def after(self, removed: Sequence[PairingReport], added: Sequence[PairingReport]) -> "Crewing":
        """With these pairings taken out and put in. No flight may be doubled yet."""
        crews = self.crews.copy()
        doubled = dict[str, int]()
        riders = self.riders.copy()
        for flight in chain.from_iterable(priced.operates for priced in removed):
            del crews[flight]
        for priced in added:
            for flight in priced.operates:
                if flight in crews:
                    doubled[flight] = doubled.get(flight, 1) + 1
                    crews[flight] = min(crews[flight], priced, key=lambda each: each.pairing.name)
                else:
                    crews[flight] = priced
        riders.update(flight for priced in added for flight in priced.rides)
        for flight in chain.from_iterable(priced.rides for priced in removed):
            riders[flight] -= 1
            if not riders[flight]:
                del riders[flight]
        return Crewing(crews, doubled, riders)

    def faults(self, problem: Problem, ridden_uncrewed: Iterable[str]) -> Iterator[Measure]:
        """The faults in who is aboard. `ridden_uncrewed` are the flights that are ridden and have no crew."""
        for name, count in sorted(self.doubled.items()):
            yield fault("role", name, f"is operated by {count} crews")
        for name in ridden_uncrewed:
            yield fault("role", name, "carries a deadhead but is operated by no crew")
        if (cap := problem.rules.max_deadheads_per_flight) is not None:
            aboard = ((name, count + problem.seats_taken[name]) for name, count in self.riders.items())
            for name, riding in sorted(each for each in aboard if each[1] > cap):
                yield Measure("max_deadheads_per_flight", "Crews riding", f"on {name}", riding, cap, "crews")


class Totals(NamedTuple):
    """Sums over pairings, in whole numbers of 2 ** -80, so that taking a pairing out leaves no rounding behind."""

    duties: int = 0
    deadheads: int = 0
    block: int = 0
    credit: int = 0
    parts: tuple[int, ...] = (0,) * len(CostParts._fields)
    base_credit: tuple[tuple[str, int], ...] = ()  # of each base that has any

    def after(self, removed: Sequence[PairingReport], added: Sequence[PairingReport]) -> "Totals":
        sums = [self.duties, self.deadheads, self.block, self.credit, *self.parts]
        by_base = defaultdict(int, self.base_credit)
        for sign, pairings in (-1, removed), (1, added):
            for p in pairings:
                by_base[p.base] += sign * exact(p.credit)
                for place, figure in enumerate((len(p.duties), p.deadheads, p.block, p.credit, *p.parts)):
                    if figure:
                        sums[place] += sign * exact(figure)
        base_credit = tuple(sorted(filter(itemgetter(1), by_base.items())))
        return Totals(sums[0], sums[1], sums[2], sums[3], tuple(sums[4:]), base_credit)

    def capacity(self, problem: Problem, pairings: Iterable[PairingReport]) -> list[Measure]:
        """Each base limit against the plan that these are the sums of. Only a limit on crews needs its pairings."""
        if any(limit.max_crews is not None for limit in problem.rules.capacity.bases):
            return list(capacity_measures(problem, [(p.base, p.duties, p.credit) for p in pairings]))
        return list(capacity_measures(problem, [(base, (), credit / ONE) for base, credit in self.base_credit]))


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Report:
    """A plan, priced and checked. `uncovered` holds the ids of flights that need a crew and have none.

    `contract` has a row for each of the contract's rules, in their order.
    """

    problem: Problem
    plan: Plan
    pairings: tuple[PairingReport, ...]
    parts: CostParts
    covered: int
    uncovered: tuple[str, ...]
    capacity: tuple[Measure, ...]
    violations: tuple[Violation, ...]
    crewing: Crewing
    totals: Totals
    pattern_counts: PatternCounts
    contract: tuple[RuleTally, ...] = ()
    contract_totals: ContractTotals | None = None  # None if there is no contract

    @property
    def cost(self) -> float:
        return self.parts.total

    @property
    def law_warnings(self) -> tuple[str, ...]:
        """A sentence for each rule that is looser than the law. With any, no violation does not mean a lawful plan."""
        return law_warnings(self.problem.rules)

    @property
    def deadheads(self) -> int:
        return self.totals.deadheads // ONE

    @property
    def hotel_nights(self) -> int:
        return self.duties - len(self.pairings)

    @property
    def duties(self) -> int:
        return self.totals.duties // ONE

    @property
    def block_hours(self) -> float:
        return self.totals.block / ONE / 60

    @property
    def credit_hours(self) -> float:
        return self.totals.credit / ONE / 60

    @property
    def credit(self) -> dict[str, float]:
        """Minutes of credit, by each base that has a pairing."""
        by_base = defaultdict(list)
        for priced in self.pairings:
            by_base[priced.base].append(priced.credit)
        return {base: math.fsum(by_base[base]) for base in sorted(by_base)}

    @property
    def patterns(self) -> int:
        """The number of different patterns among the pairings."""
        return len(self.pattern_counts.counts)

    def to_frame(self) -> "pd.DataFrame":
        """The legs as a pandas frame, with the columns of the plan CSV. Times are in UTC."""
        from cpop_engine.model.report_frames import legs_frame  # pandas is slow to load

        return legs_frame(self)

    def pairings_frame(self) -> "pd.DataFrame":
        """The pairings as a pandas frame, each with its base, its counts, its minutes and its cost."""
        from cpop_engine.model.report_frames import pairings_frame

        return pairings_frame(self)

    def __repr__(self) -> str:
        """Short, since a notebook prints it, and a month's pairings would fill megabytes."""
        figures = f"{len(self.pairings):,} pairings, cost {self.cost:,.2f}, {len(self.uncovered):,} flights uncovered"
        return f"<Report: {figures}, {len(self.violations):,} violations>"


def check_pairing(problem: Problem, pairing: Pairing) -> PairingReport:
    """Price one pairing and find the rules that it breaks by itself."""
    cancellation_point()
    duties = duties_of(pairing, problem.rules)
    verdict = verdict_on(problem, duties)
    return PairingReport(
        pairing=pairing,
        base=problem.base_of(duties[0].origin),
        duties=duties,
        start=duties[0].report,
        end=duties[-1].release,
        parts=pairing_cost(problem, pairing, duties, verdict),
        block=sum(leg.flight.block for leg in pairing.legs if leg.operated),
        credit=pairing_credit(problem, duties),
        deadheads=sum(not leg.operated for leg in pairing.legs),
        broken=tuple(measure for measure in measures(problem, pairing, verdict) if measure.broken),
        operates=tuple(leg.flight.id for leg in pairing.legs if leg.operated and leg.flight.kind == "own"),
        rides=tuple(leg.flight.id for leg in pairing.legs if not leg.operated and leg.flight.kind == "own"),
        matched=verdict.matched,
    )


def check(problem: Problem, plan: Plan) -> Report:
    """Price a plan and list every rule that it breaks. A flight with no crew is listed, but breaks no rule."""
    return assemble(problem, tuple(check_pairing(problem, pairing) for pairing in plan.pairings))


def assemble(problem: Problem, pairings: tuple[PairingReport, ...]) -> Report:
    """The report of a plan whose pairings are checked already."""
    crewing = Crewing({}, {}, Counter()).after((), pairings)
    counts = locked_totals(problem).after((), pairings) if problem.rules.contract else None
    return _report(problem, pairings, crewing, Totals().after((), pairings), counts, PatternCounts(pairings))


def amend(
    before: Report,
    problem: Problem,
    pairings: tuple[PairingReport, ...],
    removed: Sequence[PairingReport],
    added: Sequence[PairingReport],
) -> Report:
    """What `assemble` gives, from the report before an edit and the pairings that it took out and put in."""
    if before.crewing.doubled or len(removed) > len(pairings) - len(added):
        return assemble(problem, pairings)
    counts = before.contract_totals and before.contract_totals.after(removed, added)
    crewing = before.crewing.after(removed, added)
    patterns = before.pattern_counts.after(pairings, removed, added)
    return _report(problem, pairings, crewing, before.totals.after(removed, added), counts, patterns)


def _pattern_cost(problem: Problem, patterns: PatternCounts) -> float:
    """A pattern that a locked pairing flies is paid for already."""
    if not (price := problem.rules.costs.pattern):
        return 0.0
    paid = patterns.counts.keys() & set(map(pattern_of, problem.locked.pairings))
    return price * (len(patterns.counts) - len(paid))


def _report(
    problem: Problem,
    pairings: tuple[PairingReport, ...],
    crewing: Crewing,
    totals: Totals,
    counts: ContractTotals | None,
    patterns: PatternCounts,
) -> Report:
    uncovered = tuple(filterfalse(crewing.crews.__contains__, problem.required_in_order))
    ridden_uncrewed = list(filter(crewing.riders.__contains__, uncovered))
    capacity = totals.capacity(problem, pairings)
    tallies = counts.tallies(problem.rules.contract) if counts else ()
    of_plan = [
        *crewing.faults(problem, ridden_uncrewed),
        *(capacity if problem.rules.capacity.hard else ()),
        *limit_measures(tallies),
    ]
    parts = CostParts._make(part / ONE for part in totals.parts)
    return Report(
        problem=problem,
        plan=Plan(tuple(map(attrgetter("pairing"), pairings))),
        pairings=pairings,
        parts=parts._replace(capacity=capacity_penalty(problem, capacity), patterns=_pattern_cost(problem, patterns)),
        covered=len(crewing.crews) - sum(map(crewing.crews.__contains__, problem.assumed)),
        uncovered=uncovered,
        capacity=tuple(capacity),
        violations=(
            *(Violation("", measure) for measure in of_plan if measure.broken),
            *(Violation(p.pairing.name, measure) for p in pairings if p.broken for measure in p.broken),
        ),
        crewing=crewing,
        totals=totals,
        pattern_counts=patterns,
        contract=tallies,
        contract_totals=counts,
    )
