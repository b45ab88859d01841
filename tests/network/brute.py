"""Every legal pairing, the coverable flights and the best plan, from the plain model alone."""

import functools
from collections import Counter
from typing import NamedTuple

import highspy

from cpop_engine.model.capacity import crew_days, crews_carried_in
from cpop_engine.model.duty import duties_of
from cpop_engine.model.legality import measures
from cpop_engine.model.plan import Leg, Pairing
from cpop_engine.model.report import assemble, check_pairing
from tests.network.cases import case


class Truth(NamedTuple):
    legal: dict  # each legal pairing's report, by its legs
    illegal: list  # the legs of pairings that break a rule
    binding: Counter  # how many chains of legs this rule alone forbids


def _flights(problem):
    cycle = problem.rules.period.cycle
    flights = problem.rideable.values()
    rounds = range(problem.rules.max_time_away // cycle + 3) if cycle else [0]
    return [flight.shifted(n * cycle) for n in rounds for flight in flights]


def _roles(problem, flight):
    return [Leg(flight, False), Leg(flight)] if flight.id in problem.operable else [Leg(flight, False)]


def _following(problem, flights, last, longest_gap):
    onward = (f for f in flights if f.origin == last.destination and 0 <= f.departure - last.arrival <= longest_gap)
    return [leg for flight in onward for leg in _roles(problem, flight)]


def search(problem):
    """Grow every chain of legs until it breaks a rule that no further leg could mend."""
    truth = Truth({}, [], Counter())
    flights = _flights(problem)
    chains = [(leg,) for f in problem.rideable.values() if f.origin in problem.home for leg in _roles(problem, f)]
    longest = problem.rules.max_rest + 120  # a little past any rest with its brief and debrief
    while chains:
        legs = chains.pop()
        broken = [measure for measure in measures(problem, Pairing("", legs)) if measure.broken]
        if not broken:
            truth.legal[legs] = check_pairing(problem, Pairing("", legs))
        elif problem.base_of(legs[-1].flight.destination) == problem.base_of(legs[0].flight.origin):
            truth.illegal.append(legs)
        unfinished = "Does not start and end", f"Does not go on from {legs[-1].flight.id} "
        broken = [measure for measure in broken if not measure.label.startswith(unfinished)]
        if len(rules := {measure.rule for measure in broken}) == 1:
            truth.binding.update(rules)
        if rules <= {"hook", "capacity", "landing_pilot_rest", "monitoring_pilot_rest", "contract"}:
            chains += [(*legs, leg) for leg in _following(problem, flights, legs[-1].flight, longest)]
    return truth


@functools.cache
def solved(seed):
    problem = case(seed)
    return problem, search(problem)


def duties(problem):
    """The legs of every duty that keeps the limits on one duty, from any airport."""
    own = {"min_sit", "max_duty", "max_block", "max_legs", "max_deadheads_per_duty", "max_aircraft_changes"}
    flights = _flights(problem)
    chains = [(leg,) for f in problem.rideable.values() for leg in _roles(problem, f)]
    while chains:
        legs = chains.pop()
        if not any(measure.broken and measure.rule in own for measure in measures(problem, Pairing("", legs))):
            yield legs
            chains += [(*legs, leg) for leg in _following(problem, flights, legs[-1].flight, problem.rules.max_sit)]


def operated(legs):
    return {leg.flight.id for leg in legs if leg.operated}


def ridden(legs):
    return [leg.flight.id for leg in legs if not leg.operated and leg.flight.kind == "own"]


def usable(problem, legal):
    """The coverable flights, and the pairings that ride none but those and flights with a crew from elsewhere."""
    pairings = [legs for legs in legal if problem.rules.max_deadheads_per_flight != 0 or not ridden(legs)]
    while True:
        coverable = problem.required & {name for legs in pairings for name in operated(legs)}
        sound = [legs for legs in pairings if problem.required.intersection(ridden(legs)) <= coverable]
        if len(sound) == len(pairings):
            return coverable, sound
        pairings = sound


def optimum(problem, legal):
    """The least cost of a plan that covers every coverable flight and keeps every hard limit; None if there is none."""
    coverable, pairings = usable(problem, legal)
    if not coverable:
        return 0.0
    highs = highspy.Highs()
    capacity = problem.rules.capacity
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("threads", 1)
    flown = [(legal[legs], highs.addBinary(obj=legal[legs].cost)) for legs in pairings if operated(legs)]

    def at_most(limit, weight, penalty=None):
        over = highs.addVariable(ub=0) if penalty is None or capacity.hard else highs.addVariable(obj=penalty)
        highs.addConstr(highs.qsum([w * x for p, x in flown if (w := weight(p))], -over) <= limit)

    for name in problem.schedule.by_id:
        at_most(1, lambda p, name=name: 1 * (name in operated(p.pairing.legs)))
        if name in coverable:
            at_most(-1, lambda p, name=name: -1 * (name in operated(p.pairing.legs)))
        if problem.rules.max_deadheads_per_flight:
            at_most(problem.rules.max_deadheads_per_flight, lambda p, name=name: ridden(p.pairing.legs).count(name))
    for limit in capacity.bases:
        _limit_base(problem, limit, [p for p, _ in flown], at_most)
    tallies = {p.pairing: assemble(problem, (p,)).contract for p, _ in flown if problem.rules.contract}
    for index, rule in enumerate(problem.rules.contract):
        _limit_matches(rule, {pairing: each[index] for pairing, each in tallies.items()}, at_most)
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def _limit_matches(rule, tallies, at_most):
    if rule.max_count is not None:
        at_most(rule.max_count, lambda p: tallies[p.pairing].matches)
    if rule.max_percent is not None:
        at_most(0, lambda p: 100 * tallies[p.pairing].matches - rule.max_percent * tallies[p.pairing].among)
    if rule.min_percent is not None:
        at_most(0, lambda p: rule.min_percent * tallies[p.pairing].among - 100 * tallies[p.pairing].matches)


def _limit_base(problem, limit, pairings, at_most):
    capacity = problem.rules.capacity
    carried = crews_carried_in(problem)
    for sign, share in (-1, limit.min_share), (1, limit.max_share):
        if share is not None:

            def hours(p, sign=sign, share=share):
                return sign * ((p.base in limit.bases) - share / 100) * p.credit / 60

            at_most(0, hours, capacity.share_penalty)
    if limit.max_crews is not None:
        out = {p.pairing: crew_days(problem, duties_of(p.pairing, problem.rules)) for p in pairings}
        for day in {day for days in out.values() for day in days}:
            free = max(0, limit.max_crews - sum(carried[base, day] for base in limit.bases))
            at_most(free, lambda p, day=day: (p.base in limit.bases) * out[p.pairing].count(day), capacity.crew_penalty)


def legs_of(network, columns):
    codes = (columns.legs.at(index).tolist() for index in range(columns.size))
    return [tuple(Leg(network.flights[code >> 1], not code & 1) for code in trip) for trip in codes]
