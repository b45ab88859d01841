"""Make pairings of negative reduced cost out of the table's duties.

The search follows the estimates, and corrects each one that it finds too hopeful, so that later searches are not
misled the same way. The estimates know nothing of guarantees, so each choice also allows for those. Under each pairing
that it finds it lowers the duals, which steers it to other flights.
"""

from typing import Any, NamedTuple

import numpy as np

from cpop_engine.jit import inner, lean
from cpop_engine.model.clocks import DAY
from cpop_engine.network.columns import Floats
from cpop_engine.network.duties.estimates import add_to_groups, estimate_after, estimate_before, rest_charge
from cpop_engine.network.duties.table import UNREACHABLE, DutyPrices, DutyTable, Estimates
from cpop_engine.network.graph import Graph, Records, record
from cpop_engine.network.partial_pairing import (
    FIRST,
    REST,
    PartialPairing,
    advance,
    close_duty,
    cost_and_credit,
    repeats,
)
from cpop_engine.network.pricing_pass import Found, keep

# One record a duty of the pairing being made. `depth`, `value` and `credit` are those before it, and `end_depth` and
# `end_value` those after it. `refused` has a bit for each slot whose duty cannot be used here. `rest` is the rest due.
LEVEL = record("start depth end_depth slot refused rest", "value end_value credit")
_FULL_DUTY = 0.9  # of the limit on block time: few duties earn more


class PairingLimits(NamedTuple):
    cutoff: float  # a pairing is wanted if its reduced cost is below this
    ceiling: float  # no leg's price is raised above this, which is what a second cover of it costs
    steps: int  # for all searches from one first leg
    per_start: int  # pairings from one first leg
    least_rest: float  # no rest is charged less by the contract
    claims: bool  # a flight that a found pairing operates goes to the ceiling at once


class Path(NamedTuple):
    """The arrays that one thread makes pairings in."""

    partial: PartialPairing
    levels: Records
    times_found: Floats  # by node: 1, plus the pairings found on it so far


@lean
def find_pairings(
    graph: Graph,
    table: DutyTable,
    prices: DutyPrices,
    estimates: Estimates,
    path: Path,
    found: Found,
    limits: PairingLimits,
    first: int,
    last_start: int,
    last: int,
) -> None:
    """Find pairings that start with a node in [first, last_start), and hold none from `last` on."""
    first_duties = len(prices.pay) - len(prices.opens)
    for number in range(last, len(graph.nodes)):
        if graph.nodes[number].departure > graph.nodes[last - 1].departure + graph.limits.scalars[0].max_duty:
            break
        for state in range(len(prices.pay)):
            estimates.after[number, state] = UNREACHABLE
    for number in range(last - 1, first - 1, -1):
        node = graph.nodes[number]
        estimate_after(graph, prices, estimates, number, number + 1, last)
        estimate_before(graph, table, prices, estimates, number)
        base = node.home_from
        if number < last_start and base >= 0 and node.starts:
            estimate = prices.opens[base, 2 * number] + estimates.before[node.place, first_duties + base]
            if estimate < limits.cutoff:
                _search(graph, table, prices, estimates, path, found, limits, number, last)
        add_to_groups(graph, estimates, number, number + 1)


@inner
def _search(
    graph: Graph,
    table: DutyTable,
    prices: DutyPrices,
    estimates: Estimates,
    path: Path,
    found: Found,
    limits: PairingLimits,
    start: int,
    end: int,
) -> None:
    nodes = graph.nodes
    levels = path.levels
    rules = graph.limits.scalars[0]
    base = nodes[start].home_from
    bases = len(prices.opens)
    levels[0].start = start
    levels[0].depth = levels[0].refused = 0
    levels[0].value = prices.opens[base, 2 * start]
    levels[0].credit = 0.0
    day = 0
    resting = False
    wanted = limits.per_start
    for _ in range(limits.steps):
        level = levels[day]
        state = (rules.max_duties - 1 - day) * bases + base
        if resting:
            resting = False
            if _choose_rest(graph, table, prices, estimates, levels, limits, day, state, end):
                day += 1
            else:
                level.refused |= 1 << level.slot
            continue

        least = best = np.float64(
            UNREACHABLE
        )  # the least estimate, and the same with what guarantees are likely to add
        own = 0.0
        pay = np.float64(prices.pay[state])
        for slot in range(table.counts[level.start]):
            duty = table.duties[level.start, slot]
            if level.refused >> slot & 1 or duty.barred & prices.base_bits[state]:
                continue
            price = duty.sits + pay * duty.credit
            for index in range(duty.size):
                price += prices.legs[table.legs[level.start, slot, index]]
            estimate = price + estimates.after[duty.last, state]
            if estimate < best:
                least = min(least, estimate)
                last = nodes[duty.last]
                to_come = 0 if last.home_to == base else rules.max_duties - 1 - day
                release = last.arrival + rules.debrief
                estimate += _top_up(rules, nodes[start], release, level.credit + duty.credit, to_come, pay)
                if estimate < best:
                    best = estimate
                    own = price
                    level.slot = slot
        if level.value + best >= limits.cutoff:
            if day == 0:
                return
            # Just enough that this start is not tried again from here, and no more than its duties show.
            needed = limits.cutoff - level.value
            estimates.before[nodes[level.start].place, state] = _raised(needed if level.refused else max(least, needed))
            day -= 1
            resting = True
            continue
        duty = table.duties[level.start, level.slot]
        level.rest = _fly(graph, table, prices, path.partial, level.start, level.slot, level.depth, base)
        level.end_depth = level.depth + duty.size - 1
        level.end_value = level.value + own
        if level.rest < 0:
            level.refused |= 1 << level.slot
        elif nodes[duty.last].home_to != base:
            resting = True
        else:
            value = _reduced_cost(graph, prices, path.partial, level.end_depth, base)
            level.refused |= 1 << level.slot
            if value < limits.cutoff and _lower_duals(prices, path, level.end_depth, -value, limits):
                keep(graph, path.partial, level.end_depth, base, found)
                wanted -= 1
                if not wanted:
                    return
                day = 0
                levels[0].refused = 0


@inner
def _choose_rest(
    graph: Graph,
    table: DutyTable,
    prices: DutyPrices,
    estimates: Estimates,
    levels: Records,
    limits: PairingLimits,
    day: int,
    state: int,
    end: int,
) -> bool:
    """Set up the next level with the best start after this level's duty. False if none promises enough."""
    nodes = graph.nodes
    rules = graph.limits.scalars[0]
    level = levels[day]
    duty = table.duties[level.start, level.slot]
    last = nodes[duty.last]
    first = nodes[levels[0].start]
    earliest = last.arrival + rules.debrief + level.rest + rules.shortest_brief
    credit = level.credit + duty.credit
    full_duty = _FULL_DUTY * rules.max_block
    onward_state = state - len(prices.opens)
    least = best = np.float64(UNREACHABLE)
    following = -1
    charge = 0.0
    for place in range(last.first_rest, last.last_rest):
        to = graph.departures[place]
        if to >= end:
            break
        onward = np.float64(estimates.before[place, onward_state])
        if onward + limits.least_rest >= best or nodes[to].departure < earliest:
            continue
        if nodes[to].departure >= first.departure + rules.max_time_away:
            break
        own_charge = 0.0
        if len(prices.rests):
            if onward + prices.rests[nodes[to].departure - last.arrival, 0] >= best:
                continue
            own_charge = rest_charge(graph, prices, duty.last, to)
        onward += own_charge
        least = min(least, onward)
        to_come = rules.max_duties - 2 - day
        onward += _top_up(rules, first, nodes[to].arrival, credit + full_duty, to_come, prices.pay[state])
        if onward < best:
            best = onward
            charge = own_charge
            following = to
    if not level.rest:
        estimates.after[duty.last, state] = least + last.hotel
    next_level = levels[day + 1]
    next_level.start = following
    next_level.depth = level.end_depth + 1
    next_level.value = level.end_value + last.hotel + charge
    next_level.credit = credit
    next_level.refused = 0
    return bool(level.end_value + last.hotel + best < limits.cutoff)


@inner
def _top_up(rules: Any, first: Any, moment: int, credit: float, to_come: int, pay: float) -> float:
    """About the least that the trip rig or the daily guarantee adds to the pay of a pairing with this first node.

    It has this credit at that moment, and may have so many more duties, each a day later. Past the limit on time away
    the answer is prohibitive.
    """
    report = first.departure - rules.brief
    if moment - report > rules.max_time_away + rules.brief - rules.shortest_brief:
        return float(UNREACHABLE)
    full_duty = _FULL_DUTY * rules.max_block
    short = rules.trip_rig * (moment - report) - to_come * max(0.0, full_duty - rules.trip_rig * DAY)
    if rules.average_daily_credit:
        days = (moment + first.origin_offset - rules.pay_day_ends) // DAY - (report + first.origin_offset) // DAY + 1
        daily = rules.average_daily_credit
        short = max(short, daily * days - to_come * max(0.0, full_duty - daily))
    return float(max(0.0, pay) * max(0.0, short - credit))


@inner
def _reduced_cost(graph: Graph, prices: DutyPrices, partial: PartialPairing, depth: int, base: int) -> float:
    """Of the finished pairing, exactly."""
    rules = graph.limits.scalars[0]
    steps = partial.steps
    cost, credit = cost_and_credit(graph, partial, depth, base)
    away = graph.nodes[steps[depth].node].arrival + rules.debrief - partial.days[0].report
    value = cost + prices.pay[base] * credit - (rules.pay_per_hour * credit + rules.per_diem_per_hour * away) / 60
    value += prices.opens[base, 2 * steps[0].node + steps[0].rides] + prices.closes[base, steps[depth].node]
    for index in range(depth + 1):
        code = 2 * steps[index].node + steps[index].rides
        value += prices.legs[code] - prices.charges[code]
    return float(value)


@inner
def _raised(value: float) -> float:
    """A value that is still no lower once it is stored in single precision."""
    return value + 1e-6 * abs(value) + 1e-9


@inner
def _fly(
    graph: Graph,
    table: DutyTable,
    prices: DutyPrices,
    partial: PartialPairing,
    start: int,
    slot: int,
    depth: int,
    base: int,
) -> int:
    """Add a duty's legs to the pairing, and give the rest that it earns. That is negative if it breaks a rule."""
    size = table.duties[start, slot].size
    link = REST if depth else FIRST
    for index in range(size):
        code = table.legs[start, slot, index]
        if index:
            link = graph.nodes[table.legs[start, slot, index - 1] >> 1].first_sit
            while graph.sits[link].to != code >> 1:
                link += 1
        rides = code & 1 | prices.ridden[code >> 1]
        if not advance(graph, partial, depth + index, code >> 1, rides, link, base):
            return -1
        if repeats(graph, partial, depth + index):
            return -1
    return close_duty(graph, partial, depth + size - 1)


@inner
def _height(prices: DutyPrices, limits: PairingLimits, number: int) -> float:
    """How far the dual of a node's flight can still fall."""
    return float(max(limits.ceiling + prices.charges[2 * number] - prices.legs[2 * number], 0.0))


@inner
def _lower_duals(prices: DutyPrices, path: Path, depth: int, excess: float, limits: PairingLimits) -> bool:
    """Take `excess` off the duals of the pairing's flights. False if none of them can fall.

    A flight that keeps turning up in attractive pairings is their likely cause, so it gives most.
    """
    steps = path.partial.steps
    total = 0.0
    for index in range(depth + 1):
        number = steps[index].node
        if not steps[index].rides:
            total += _height(prices, limits, number) * path.times_found[number] ** 3
    if total == 0:
        return False
    for index in range(depth + 1):
        number = steps[index].node
        if not steps[index].rides:
            height = _height(prices, limits, number)
            fall = height if limits.claims else excess * height * path.times_found[number] ** 3 / total
            prices.legs[2 * number] += min(height, fall)
            path.times_found[number] += 1
    return True
