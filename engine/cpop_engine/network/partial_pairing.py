"""A pairing being built a leg at a time: the compiled twin of `model.legality` and `model.costs`.

Listing, pricing and checking all move by `advance`, so they cannot disagree on a rule.
"""

from typing import NamedTuple

import numpy as np

from cpop_engine.jit import inner
from cpop_engine.model.clocks import DAY
from cpop_engine.network import fatigue
from cpop_engine.network.charges import Facts, gap_charge, leg_charge, work_charge, work_facts
from cpop_engine.network.contract import DUTY_KIND, LEG, PAIRING, REST_KIND, SIT
from cpop_engine.network.crew import least_crew_cost
from cpop_engine.network.graph import Graph, Records, record
from cpop_engine.network.limits import NONE
from cpop_engine.network.pay import days_out, duty_credit

# How a leg is reached, when not by a sit, whose number is 0 or more.
FIRST = -1  # it opens the pairing
ALONE = -2  # it opens a duty with no known past
REST = -3  # it follows a rest

# One record a leg. The counts and `flown` (credit minutes) are the duty's so far; `earned` is the earlier duties'
# credit, `fares` the legs' own costs so far, and `spent` those of the sits, rests and earlier duties, without pay and
# per diem. `deadline` is the latest that one more operated leg could land. `family` is -1 until a leg is operated.
STEP = record(
    "node rides day block legs operated flight_time ridden changes last_operated deadline family",
    "flown earned spent fares",
)
# One record a duty. `row` selects from the regulation's tables; the fields after it are its history. `owed` is a
# rest that this duty cut short: it may then only ride, and that rest is still due after it. The offset of the clock
# where the pairing starts is from `low_offset` to `high_offset`, which differ only for a duty with no known past.
# `added` is the part of a rest that an extension adds. The fields after it are set by `crew.assign_crew` and `fatigue`.
WORKDAY = record(
    "first origin report release fdp_end row cut unknown settled visiting since rested nights night_legs owed "
    "low_offset high_offset added extended rested_for_extension rest_due",
    "surcharge",
)


class PartialPairing(NamedTuple):
    steps: Records
    days: Records


def new_partial(graph: Graph) -> PartialPairing:
    rules = graph.limits.scalars[0]
    return PartialPairing(np.zeros(rules["longest_chain"] + 2, STEP), np.zeros(rules["max_duties"] + 1, WORKDAY))


@inner
def advance(graph: Graph, partial: PartialPairing, depth: int, number: int, rides: int, link: int, base: int) -> bool:
    """Make a node the leg at this depth, reached by a legal sit or rest. False if that breaks a limit."""
    limits = graph.limits
    steps = partial.steps
    days = partial.days
    rules = limits.scalars[0]
    node = graph.nodes[number]
    step = steps[depth]
    if link >= 0:
        steps[depth] = steps[depth - 1]
        step.changes += graph.sits[link].changes
        step.spent += graph.sits[link].cost
    elif not _open_duty(graph, partial, depth, number, rides, link, base):
        return False
    day = days[step.day]
    block = node.arrival - node.departure
    step.node = number
    step.rides = rides
    if rules.deadheads_count or not rides:
        step.block += block
        step.legs += 1
    if rides:
        step.ridden += 1
        step.flown += rules.deadhead_credit * block
        step.fares += node.ride
    else:
        if step.family >= 0 and step.family != node.family:
            return False
        step.family = node.family
        step.operated += 1
        step.flight_time += block
        step.flown += block
        step.last_operated = number
    step.deadline = min(day.report + rules.max_duty, days[0].report + rules.max_time_away) - rules.debrief
    if (
        node.arrival > step.deadline
        or step.block > rules.max_block
        or step.legs > rules.max_legs
        or step.ridden > rules.max_deadheads_per_duty
        or step.changes > rules.max_aircraft_changes
    ):
        return False
    if graph.contract.layout[0].active and not _charge_leg(graph, partial, depth, link, base):
        return False
    if rules.active:
        if day.owed:
            step.deadline = day.report
            return bool(rides)
        last = limits.fdp.shape[1] - 1
        start = day.report - day.cut
        if not rides and node.arrival > start + limits.fdp[day.row, min(step.operated, last)]:
            return False
        step.deadline = min(step.deadline, start + limits.fdp[day.row, min(step.operated + 1, last)])
        return bool(step.flight_time <= limits.flight_time[day.row])
    return True


@inner
def _charge_leg(graph: Graph, partial: PartialPairing, depth: int, link: int, base: int) -> bool:
    """Add the contract's charges for this step's leg and the gap before it. False if either is forbidden."""
    contract = graph.contract
    step = partial.steps[depth]
    node = graph.nodes[step.node]
    if contract.layout[0].priced[LEG]:
        step.fares += leg_charge(contract, node, step.rides, base)
    kind = SIT if link >= 0 else REST_KIND
    if depth and contract.layout[0].priced[kind]:
        before = partial.steps[depth - 1]
        length = gap_length(graph, partial, depth)
        step.spent += gap_charge(contract, kind, graph.nodes[before.node], before.rides, node, step.rides, length, base)
    return bool(step.fares + step.spent < np.inf)


@inner
def gap_length(graph: Graph, partial: PartialPairing, depth: int) -> int:
    """Of the sit or the rest before this step."""
    step = partial.steps[depth]
    before = partial.steps[depth - 1]
    if step.day == before.day:
        return int(graph.nodes[step.node].departure - graph.nodes[before.node].arrival)
    return int(partial.days[step.day].report - partial.days[before.day].release)


@inner
def _open_duty(
    graph: Graph, partial: PartialPairing, depth: int, number: int, rides: int, link: int, base: int
) -> bool:
    rules = graph.limits.scalars[0]
    node = graph.nodes[number]
    step = partial.steps[depth]
    step.day = 0
    step.earned = 0.0
    step.spent = step.fares = 0.0
    step.family = -1
    report = node.departure - (rules.brief_deadhead if rides else rules.brief)
    owed = 0
    if link == FIRST:
        partial.days[0].low_offset = partial.days[0].high_offset = node.origin_offset
    if link == FIRST and node.leads >= 0:
        return False
    if link == REST:
        before = partial.steps[depth - 1]
        if node.home_from == base or before.day + 1 >= rules.max_duties:
            return False
        if not _may_connect(graph, before.node, number):
            return False
        length = report - graph.nodes[before.node].arrival - rules.debrief
        rest = _release(graph, partial, depth - 1, length)
        last_day = partial.days[before.day]
        if length < rest:
            owed = rest
        if rest < 0 or (owed and not rules.position_before_rest) or not rules.min_rest <= length <= rules.max_rest:
            return False
        step.day = before.day + 1
        step.earned = before.earned + duty_credit(rules, before, last_day, graph.nodes[before.node].arrival)
        step.spent = before.spent + graph.nodes[before.node].hotel
        if rules.costly_duties or graph.contract.layout[0].active:
            step.spent += duty_cost(graph, partial, depth - 1, base) + last_day.surcharge
        step.fares = before.fares
        step.family = before.family
        partial.days[step.day].low_offset = last_day.low_offset
        partial.days[step.day].high_offset = last_day.high_offset
    step.block = step.legs = step.operated = step.flight_time = step.ridden = step.changes = 0
    step.flown = 0.0
    step.last_operated = -1
    day = partial.days[step.day]
    day.first = depth
    day.report = report
    day.owed = owed
    if rules.active:
        fatigue.report(graph.limits, partial.days, step.day, node.origin, base, link == ALONE)
    return True


@inner
def _may_connect(graph: Graph, before: int, after: int) -> bool:
    """Whether the planner allows this rest. The graph holds only the sits that are allowed."""
    one = graph.nodes[before]
    other = graph.nodes[after]
    allowed = (one.follows < 0 or one.follows == other.flight) and (other.leads < 0 or other.leads == one.flight)
    if one.bans:
        for index in range(len(graph.bans)):
            allowed &= graph.bans[index] != (np.int64(one.flight) << 32) + other.flight
    return bool(allowed)


@inner
def close_duty(graph: Graph, partial: PartialPairing, depth: int) -> int:
    """End the duty at this step, and the pairing with it: negative if it may not end here."""
    return -1 if graph.nodes[partial.steps[depth].node].follows >= 0 else _release(graph, partial, depth, NONE)


@inner
def _release(graph: Graph, partial: PartialPairing, depth: int, rest_after: int) -> int:
    """End the duty at this step: the rest due before the next flight duty, or -1 if it may not end here."""
    rules = graph.limits.scalars[0]
    step = partial.steps[depth]
    partial.days[step.day].release = graph.nodes[step.node].arrival + rules.debrief
    if not rules.active:
        return 0
    return fatigue.release(graph.limits, graph.nodes, partial.steps, partial.days, depth, rest_after)


@inner
def repeats(graph: Graph, partial: PartialPairing, depth: int) -> bool:
    """Whether this step operates a flight of a repeating timetable for the second time."""
    steps = partial.steps
    row = graph.nodes[partial.steps[depth].node].row
    if graph.limits.scalars[0].cycle and not steps[depth].rides:
        for index in range(depth):
            if not steps[index].rides and graph.nodes[steps[index].node].row == row:
                return True
    return False


@inner
def duty_facts(graph: Graph, partial: PartialPairing, depth: int, base: int) -> Facts:
    """Of the duty that ends at this step."""
    step = partial.steps[depth]
    day = partial.days[step.day]
    last = graph.nodes[step.node]
    release = last.arrival + graph.limits.scalars[0].debrief
    reports = (day.report + graph.nodes[partial.steps[day.first].node].origin_offset) % DAY
    releases = (release + last.destination_offset) % DAY
    ends = 1 if last.home_to == base else 0
    return release - day.report, step.flight_time + 0, step.operated + 0, step.ridden + 0, reports, releases, ends, 1


@inner
def pairing_facts(graph: Graph, partial: PartialPairing, depth: int, base: int) -> Facts:
    """Of the pairing that ends at this step."""
    report = partial.days[0].report
    release = graph.nodes[partial.steps[depth].node].arrival + graph.limits.scalars[0].debrief
    days = days_out(graph.limits, base, report, release)
    return work_facts(graph.nodes, partial.steps, depth, report, release, days)


@inner
def duty_cost(graph: Graph, partial: PartialPairing, depth: int, base: int) -> float:
    """What the duty that ends at this step costs beside its pay, its legs and its sits. Infinite if it is forbidden."""
    pilots = 0.0
    if graph.limits.scalars[0].costly_duties:
        pilots = least_crew_cost(graph.limits, graph.nodes, partial.steps, partial.days, depth)
    if not graph.contract.layout[0].priced[DUTY_KIND]:
        return pilots
    first = partial.days[partial.steps[depth].day].first
    facts = duty_facts(graph, partial, depth, base)
    return pilots + work_charge(graph.contract, DUTY_KIND, graph.nodes, partial.steps, first, depth, facts, base)


@inner
def pairing_charge(graph: Graph, partial: PartialPairing, depth: int, base: int) -> float:
    """What the contract's rules on whole pairings charge the one that ends at this step."""
    if not graph.contract.layout[0].priced[PAIRING]:
        return 0.0
    facts = pairing_facts(graph, partial, depth, base)
    return work_charge(graph.contract, PAIRING, graph.nodes, partial.steps, 0, depth, facts, base)


@inner
def cost_and_credit(graph: Graph, partial: PartialPairing, depth: int, base: int) -> tuple[float, float]:
    """Of the pairing that ends at this step. The cost is infinite if the contract forbids it or its last duty."""
    limits = graph.limits
    step = partial.steps[depth]
    rules = limits.scalars[0]
    start = partial.days[0].report
    landed = graph.nodes[step.node].arrival
    end = landed + rules.debrief
    credit = max(step.earned + duty_credit(rules, step, partial.days[step.day], landed), rules.trip_rig * (end - start))
    if rules.average_daily_credit:
        credit = max(credit, rules.average_daily_credit * days_out(limits, base, start, end))
    cost = (rules.pay_per_hour * credit + rules.per_diem_per_hour * (end - start)) / 60 + step.spent + step.fares
    if rules.must_operate and step.family < 0:
        return np.inf, credit
    return cost + duty_cost(graph, partial, depth, base) + pairing_charge(graph, partial, depth, base), credit
