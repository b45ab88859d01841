"""A pairing being built a leg at a time: the compiled twin of `model.legality` and `model.costs`.

Listing, pricing and checking all move by `advance`, so they cannot disagree on a rule.
"""

from typing import Any, NamedTuple

import numpy as np

from cpop_engine.jit import inner
from cpop_engine.model.clocks import DAY
from cpop_engine.network import fatigue
from cpop_engine.network.graph import Graph, Records, record

# How a leg is reached, when not by a sit, whose number is 0 or more.
FIRST = -1  # it opens the pairing
ALONE = -2  # it opens a duty with no known past
REST = -3  # it follows a rest

# One record a leg. The counts and `flown` (credit minutes) are the duty's so far; `earned` is the earlier duties'
# credit, `spent` every cost so far but pay and per diem, `deadline` the latest that one more operated leg could land.
STEP = record(
    "node rides day block legs operated flight_time ridden changes last_operated deadline", "flown earned spent"
)
# One record a duty. `row` selects from the regulation's tables; the fields after it are its history. `owed` is a
# rest that this duty cut short: it may then only ride, and that rest is still due after it.
WORKDAY = record(
    "first origin report release fdp_end row cut unknown settled visiting since rested nights night_legs owed"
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
    elif not _open_duty(graph, partial, depth, number, link, base):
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
        step.spent += node.ride
    else:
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
def _open_duty(graph: Graph, partial: PartialPairing, depth: int, number: int, link: int, base: int) -> bool:
    rules = graph.limits.scalars[0]
    node = graph.nodes[number]
    step = partial.steps[depth]
    step.day = 0
    step.earned = 0.0
    step.spent = 0.0
    owed = 0
    if link == FIRST and node.leads >= 0:
        return False
    if link == REST:
        before = partial.steps[depth - 1]
        if node.home_from == base or before.day + 1 >= rules.max_duties:
            return False
        if not _may_connect(graph, before.node, number):
            return False
        rest = _release(graph, partial, depth - 1)
        if node.departure - rules.brief - partial.days[before.day].release < rest:
            owed = rest
        if rest < 0 or (owed and not rules.position_before_rest):
            return False
        step.day = before.day + 1
        step.earned = before.earned + duty_credit(rules, before, partial.days[before.day].report, graph.nodes)
        step.spent = before.spent + graph.nodes[before.node].hotel
    step.block = step.legs = step.operated = step.flight_time = step.ridden = step.changes = 0
    step.flown = 0.0
    step.last_operated = -1
    day = partial.days[step.day]
    day.first = depth
    day.report = node.departure - rules.brief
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
    return -1 if graph.nodes[partial.steps[depth].node].follows >= 0 else _release(graph, partial, depth)


@inner
def _release(graph: Graph, partial: PartialPairing, depth: int) -> int:
    """End the duty at this step: the rest due before the next flight duty, or -1 if it may not end here."""
    rules = graph.limits.scalars[0]
    step = partial.steps[depth]
    partial.days[step.day].release = graph.nodes[step.node].arrival + rules.debrief
    return fatigue.release(graph.limits, graph.nodes, partial.steps, partial.days, depth) if rules.active else 0


@inner
def duty_credit(rules: Any, step: Any, report: int, nodes: Records) -> float:
    """The credit of a duty that ends at this step."""
    length = nodes[step.node].arrival + rules.debrief - report
    return float(max(step.flown, rules.duty_rig * length, rules.min_duty_credit))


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
def cost_and_credit(graph: Graph, partial: PartialPairing, depth: int, base: int) -> tuple[float, float]:
    """Of the pairing that ends at this step."""
    limits = graph.limits
    step = partial.steps[depth]
    rules = limits.scalars[0]
    start = partial.days[0].report
    end = graph.nodes[step.node].arrival + rules.debrief
    credit = step.earned + duty_credit(rules, step, partial.days[step.day].report, graph.nodes)
    credit = max(credit, rules.trip_rig * (end - start))
    if rules.average_daily_credit:
        airport = limits.base_airports[base]
        days = fatigue.local(limits, airport, end - 1) // DAY - fatigue.local(limits, airport, start) // DAY + 1
        credit = max(credit, rules.average_daily_credit * days)
    return (rules.pay_per_hour * credit + rules.per_diem_per_hour * (end - start)) / 60 + step.spent, credit
