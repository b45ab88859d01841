"""The pairings of a plan that can be learned from, with their bases and the line between a sit and a rest."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.learning.figures import counted, some_of
from cpop_engine.model.clocks import DAY
from cpop_engine.model.plan import Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.regulation import Regulation
from cpop_engine.model.report import Report, check
from cpop_engine.model.rules import Capacity, Rules
from cpop_engine.system.cancellation import cancellation_point

_SMALL_BASE = 0.05  # of the pairings: a base with fewer, all at the schedule's edges, may be only pieces of cut trips
_CUT = "cut off by the schedule's beginning or end"
_OPEN = "ending at another airport than the one where it starts (if both serve one base, name them as co_terminals)"
_BROKEN = "with a leg that does not leave from where the last one landed, or leaves before it"
_RESTS_AT_BASE = "with a rest at its own base"


class Evidence(NamedTuple):
    """`report` holds the pairings to learn from, under the given prices and the plan's own bases and sits.

    `left_out` has the names of the others, by what no rule could make legal in them.
    """

    report: Report
    left_out: dict[str, list[str]]

    @property
    def notes(self) -> list[str]:
        return [
            f"Left out, and illegal under any rules: {counted(len(names), 'pairing')} {fault}. See {some_of(names)}."
            for fault, names in self.left_out.items()
        ]


def evidence_of(problem: Problem, plan: Plan) -> Evidence:
    faults = {pairing: fault for pairing in plan.pairings if (fault := _route_fault(problem, pairing))}
    closed = [pairing for pairing in plan.pairings if pairing not in faults]
    if _CUT in faults.values():
        faults |= dict.fromkeys(_pieces(problem, closed), _CUT)
        closed = [pairing for pairing in closed if pairing not in faults]
    max_sit = _longest_possible_sit(problem, closed)
    faults |= {each: _RESTS_AT_BASE for each in closed if max(_gaps_at_base(problem, each), default=0) > max_sit}
    left_out = defaultdict(list)
    for pairing, fault in faults.items():
        left_out[fault].append(pairing.name)
    sound = tuple(pairing for pairing in closed if pairing not in faults)
    if not sound:
        raise CpopError(
            "The plan has no pairing that runs from a base and back, so nothing can be learned from it. "
            "Check that it was made for this schedule.",
            "plan",
        )
    rules = replace(
        problem.rules,
        bases=tuple(sorted({_base(problem, pairing) for pairing in sound})),
        min_sit=min(problem.rules.min_sit, max_sit),
        max_sit=max_sit,
        capacity=Capacity(),
        regulation=Regulation(),
    )
    return Evidence(check(replace(problem, rules=rules, hook=None, connections=()), Plan(sound)), dict(left_out))


def _base(problem: Problem, pairing: Pairing) -> str:
    return problem.base_of(pairing.legs[0].flight.origin)


def _route_fault(problem: Problem, pairing: Pairing) -> str:
    cancellation_point()
    flights = [leg.flight for leg in pairing.legs]
    if any(a.destination != b.origin or b.departure < a.arrival for a, b in pairwise(flights)):
        return _BROKEN
    if problem.base_of(flights[-1].destination) != _base(problem, pairing):
        return _CUT if _at_an_edge(problem, pairing) else _OPEN
    return ""


def _at_an_edge(problem: Problem, pairing: Pairing) -> bool:
    flights = problem.schedule.flights
    starts_early = pairing.legs[0].flight.departure < flights[0].departure + DAY
    return starts_early or pairing.legs[-1].flight.departure > flights[-1].departure - DAY


def _pieces(problem: Problem, closed: list[Pairing]) -> list[Pairing]:
    """Pieces of cut trips that happen to end where they start, and would make a base of that airport."""
    sizes = Counter(_base(problem, pairing) for pairing in closed)
    real = {_base(problem, pairing) for pairing in closed if not _at_an_edge(problem, pairing)}
    real.update(base for base, size in sizes.items() if size >= _SMALL_BASE * len(closed))
    return [pairing for pairing in closed if _base(problem, pairing) not in real]


def _gaps(pairing: Pairing) -> list[tuple[str, int]]:
    return [(after.origin, after.departure - before.arrival) for (before, _), (after, _) in pairwise(pairing.legs)]


def _gaps_at_base(problem: Problem, pairing: Pairing) -> list[int]:
    return [gap for airport, gap in _gaps(pairing) if problem.base_of(airport) == _base(problem, pairing)]


def _longest_possible_sit(problem: Problem, pairings: list[Pairing]) -> int:
    """The gap up to which the plan's gaps are sits.

    The given rules settle each gap that they allow as a sit, or that is as long as their shortest rest. Between the
    two, the line falls in the widest stretch with no gap in it. A gap at the crew's own base is a sit if it can be.
    """
    rules = problem.rules
    night = _shortest_night(rules)
    gaps = {gap for pairing in pairings for _, gap in _gaps(pairing)}
    at_base = {gap for pairing in pairings for gap in _gaps_at_base(problem, pairing)}
    too_short_for_a_rest = {gap for gap in gaps if gap < rules.longest_brief + rules.debrief}
    sit = max([rules.max_sit, *too_short_for_a_rest, *(gap for gap in at_base if gap < night)])
    doubtful = [sit, *sorted(gap for gap in gaps if sit < gap < night), max(sit, night)]
    return max(pairwise(doubtful), key=lambda stretch: stretch[1] - stretch[0])[0]


def _shortest_night(rules: Rules) -> int:
    return rules.debrief + rules.min_rest + rules.shortest_brief
