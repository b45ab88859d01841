"""Make pairings of negative reduced cost out of the table's duties.

The search follows the estimates, and corrects each one that it finds too hopeful, so that later searches are not
misled the same way. Under each pairing that it finds it lowers the duals, which steers it to other flights.
"""

from typing import NamedTuple

import numpy as np

from cpop_engine.jit import inner, lean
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

# One record a duty of the pairing being made. `depth` and `value` are those before it, and `end_depth` and `end_value`
# those after it. `refused` has a bit for each slot whose duty cannot be used here. `rest` is the rest due.
LEVEL = record("start depth end_depth slot refused rest", "value end_value")


class PairingLimits(NamedTuple):
    cutoff: float  # a pairing is wanted if its reduced cost is below this
    ceiling: float  # no leg's price is raised above this, which is what a second cover of it costs
    steps: int  # for all searches from one first leg
    per_start: int  # pairings from one first leg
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
    latest = nodes[start].departure + rules.max_time_away
    levels[0].start = start
    levels[0].depth = levels[0].refused = 0
    levels[0].value = prices.opens[base, 2 * start]
    day = 0
    resting = False
    wanted = limits.per_start
    for _ in range(limits.steps):
        level = levels[day]
        state = (rules.max_duties - 1 - day) * bases + base
        if resting:
            last = table.duties[level.start, level.slot].last
            earliest = nodes[last].arrival + rules.debrief + level.rest + rules.shortest_brief
            least = np.float64(UNREACHABLE)
            following = -1
            charge = 0.0
            for place in range(nodes[last].first_rest, nodes[last].last_rest):
                to = graph.departures[place]
                if to >= end:
                    break
                onward = np.float64(estimates.before[place, state - bases])
                at_least = prices.rests[nodes[to].departure - nodes[last].arrival, 0] if len(prices.rests) else 0.0
                if onward + at_least < least and earliest <= nodes[to].departure < latest:
                    own_charge = rest_charge(graph, prices, last, to) if len(prices.rests) else 0.0
                    if onward + own_charge < least:
                        least = onward + own_charge
                        charge = own_charge
                        following = to
            least += nodes[last].hotel
            resting = False
            if level.end_value + least >= limits.cutoff:
                level.refused |= 1 << level.slot
            if not level.rest:
                estimates.after[last, state] = least
            if level.end_value + least < limits.cutoff:
                day += 1
                levels[day].start = following
                levels[day].depth = level.end_depth + 1
                levels[day].value = level.end_value + nodes[last].hotel + charge
                levels[day].refused = 0
            continue

        least = np.float64(UNREACHABLE)
        own = 0.0
        for slot in range(table.counts[level.start]):
            duty = table.duties[level.start, slot]
            if level.refused >> slot & 1 or duty.barred & prices.base_bits[state]:
                continue
            price = duty.sits + np.float64(prices.pay[state]) * duty.credit
            for index in range(duty.size):
                price += prices.legs[table.legs[level.start, slot, index]]
            if price + estimates.after[duty.last, state] < least:
                least = price + estimates.after[duty.last, state]
                own = price
                level.slot = slot
        if level.value + least >= limits.cutoff:
            if day == 0:
                return
            # Just enough that this start is not tried again from here, and no more than its duties show.
            needed = limits.cutoff - level.value
            estimates.before[nodes[level.start].place, state] = _raised(needed if level.refused else least)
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
