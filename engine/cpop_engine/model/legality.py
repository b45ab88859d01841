"""Every rule that one pairing must keep."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from cpop_engine.model.contract.matching import Verdict, verdict_on
from cpop_engine.model.duty import Duty, duties_of
from cpop_engine.model.fatigue import fatigue_measures
from cpop_engine.model.measure import Measure, fault
from cpop_engine.model.plan import Pairing
from cpop_engine.model.problem import Problem


def measures(problem: Problem, pairing: Pairing, verdict: Verdict | None = None) -> Iterator[Measure]:
    """Each rule's value and limit, wherever it applies in the pairing. The pairing is legal if none is broken.

    `verdict` is the contract's on this pairing, for a caller that has it already.
    """
    rules = problem.rules
    duties = duties_of(pairing, rules)
    yield from _route(problem, pairing)
    if problem.connections:
        yield from _connections(problem, pairing)
    for number, duty in enumerate(duties, 1):
        yield from _duty(problem, duty, f"in duty {number}")
    for before, after in pairwise(duties):
        yield from _rest(problem, problem.base_of(duties[0].origin), before, after)
    yield Measure("max_duties", "Duties", "in the pairing", len(duties), rules.max_duties, "duties")
    yield Measure("max_time_away", "Time away", "from base", duties[-1].release - duties[0].report, rules.max_time_away)
    if rules.regulation.active:
        yield from fatigue_measures(problem, duties)
    if rules.keeps_fleets_apart:
        yield from _families(problem, pairing)
    if rules.contract:
        yield from (verdict or verdict_on(problem, duties)).forbidden
    if problem.hook and math.isinf(problem.hook.extra_cost(pairing)):
        yield fault("hook", "Forbidden", f"by {problem.hook.path.name}")


def _route(problem: Problem, pairing: Pairing) -> Iterator[Measure]:
    start = pairing.legs[0].flight.origin
    end = pairing.legs[-1].flight.destination
    if start not in problem.home or problem.home.get(end) != problem.home[start]:
        yield fault("bases", "Does not start and end at one base:", f"runs from {start} to {end}")
    for (before, _), (after, _) in pairwise(pairing.legs):
        if before.destination != after.origin:
            yield fault("route", f"Lands at {before.destination}", f"but leaves from {after.origin}")
    operated = Counter(leg.flight.id for leg in pairing.legs if leg.operated)
    for name, times in operated.items():
        if name not in problem.operable:
            yield fault("role", f"Operates {name},", "which these crews can only ride")
        if times > 1:
            yield fault("role", f"Operates {name}", "more than once")
    if not operated and problem.rules.limits_shares:
        yield fault("capacity", "Operates nothing,", "and so only pads a share")


def _families(problem: Problem, pairing: Pairing) -> Iterator[Measure]:
    families = sorted({problem.family_of(leg.flight) for leg in pairing.legs if leg.operated})
    if len(families) > 1:
        names = " and ".join(family or "an unknown fleet" for family in families)
        yield fault("by_fleet", f"Operates {names},", "but a crew keeps to one fleet or family")


def _connections(problem: Problem, pairing: Pairing) -> Iterator[Measure]:
    follows, leads = problem.forced
    for before, after in pairwise(["", *(leg.flight.id for leg in pairing.legs), ""]):
        if (before, after) in problem.forbidden:
            yield fault("connection", f"Connects {before} to {after},", "which is forbidden")
        if follows.get(before, after) != after:
            yield fault("connection", f"Does not go on from {before} to {follows[before]},", "which is forced")
        if leads.get(after, before) != before:
            yield fault("connection", f"Does not come to {after} from {leads[after]},", "which is forced")


def _duty(problem: Problem, duty: Duty, where: str) -> Iterator[Measure]:
    rules = problem.rules
    for (before, _), (after, _) in pairwise(duty.legs):
        gap = after.departure - before.arrival
        least = problem.min_sit(before, after)
        yield Measure("min_sit", "Sit", f"at {after.origin} {where}", gap, least, at_least=True)
        yield Measure("max_sit", "Sit", f"at {after.origin} {where}", gap, rules.max_sit)
    counted = [leg.flight for leg in duty.legs if leg.operated or rules.deadheads_count]
    yield Measure("max_duty", "Duty time", where, duty.length, rules.max_duty)
    yield Measure("max_block", "Flying time", where, sum(flight.block for flight in counted), rules.max_block)
    yield Measure("max_legs", "Legs", where, len(counted), rules.max_legs, "legs")
    if (cap := rules.max_deadheads_per_duty) is not None:
        yield Measure("max_deadheads_per_duty", "Deadheads", where, len(duty.ridden), cap, "legs")
    if (cap := rules.max_aircraft_changes) is not None:
        yield Measure("max_aircraft_changes", "Aircraft changes", where, duty.aircraft_changes, cap, "changes")


def _rest(problem: Problem, base: str, before: Duty, after: Duty) -> Iterator[Measure]:
    rules = problem.rules
    rest = after.report - before.release
    where = f"at {after.origin}"
    yield Measure("min_rest", "Rest", where, rest, rules.min_rest, at_least=True)
    yield Measure("max_rest", "Rest", where, rest, rules.max_rest)
    if problem.base_of(after.origin) == base:
        yield fault("bases", "Rests at its own base,", after.origin)
    if after.origin in rules.no_layover:
        yield fault("no_layover", "Rests", where)
