"""Estimates of the way home from every leg, by dynamic programming backward in time over the table of duties."""

import numpy as np

from cpop_engine.jit import inner, vectorised
from cpop_engine.network.charges import gap_charge
from cpop_engine.network.contract import REST_KIND
from cpop_engine.network.duties.table import GROUP, UNREACHABLE, DutyPrices, DutyTable, Estimates
from cpop_engine.network.graph import Graph


@inner
def rest_charge(graph: Graph, prices: DutyPrices, number: int, to: int) -> float:
    """What the contract charges for a rest between two nodes, if both are operated."""
    rules = graph.limits.scalars[0]
    before = graph.nodes[number]
    after = graph.nodes[to]
    charge = prices.rests[after.departure - before.arrival, 0]
    if graph.contract.layout[0].rests_by_legs and charge < UNREACHABLE:
        length = after.departure - rules.brief - before.arrival - rules.debrief
        charge = gap_charge(graph.contract, REST_KIND, before, 0, after, 0, length, -1)
    return float(min(charge, UNREACHABLE))


@vectorised
def estimate_after(graph: Graph, prices: DutyPrices, estimates: Estimates, first: int, last: int, end: int) -> None:
    """Fill `after` for the nodes in [first, last), from the duties that start before node `end`."""
    nodes = graph.nodes
    departures = graph.departures
    before = estimates.before
    groups = estimates.groups
    bases = len(prices.opens)
    states = len(prices.pay)
    for number in range(first, last):
        node = nodes[number]
        after = estimates.after[number]
        for state in range(states):
            after[state] = UNREACHABLE
        place = np.int64(node.first_rest)
        while place < node.last_rest and departures[place] < end:
            whole_group = place % GROUP == 0 and place + GROUP <= node.last_rest
            charge = np.float32(0.0)
            if len(prices.rests):
                charge = np.float32(rest_charge(graph, prices, number, departures[place]))
                if whole_group:
                    latest = departures[place + GROUP - 1]
                    whole_group = charge == np.float32(rest_charge(graph, prices, number, latest))
            onward = groups[place // GROUP] if whole_group else before[place]
            for state in range(states):
                after[state] = min(after[state], onward[state] + charge)
            place += GROUP if whole_group else 1
        hotel = np.float32(node.hotel)
        for state in range(states - 1, bases - 1, -1):
            after[state] = after[state - bases] + hotel
        for state in range(bases):
            after[state] = UNREACHABLE
        if node.home_to >= 0:
            for state in range(node.home_to, states, bases):
                after[state] = prices.closes[node.home_to, number] + prices.endings[state]


@vectorised
def estimate_before(graph: Graph, table: DutyTable, prices: DutyPrices, estimates: Estimates, number: int) -> None:
    """Fill `before` for one node, from its duties in the table."""
    before = estimates.before[graph.nodes[number].place]
    leg_prices = prices.legs
    pay = prices.pay
    base_bits = prices.base_bits
    for state in range(len(pay)):
        before[state] = UNREACHABLE
    for slot in range(table.counts[number]):
        duty = table.duties[number, slot]
        total = np.float64(duty.sits)
        for index in range(duty.size):
            total += leg_prices[table.legs[number, slot, index]]
        price = np.float32(total)
        credit = duty.credit
        barred = duty.barred
        after = estimates.after[duty.last]
        for state in range(len(pay)):
            value = UNREACHABLE if barred & base_bits[state] else price + pay[state] * credit + after[state]
            before[state] = min(before[state], value)


@vectorised
def add_to_groups(graph: Graph, estimates: Estimates, first: int, last: int) -> None:
    """Take the `before` of the nodes in [first, last) into their groups."""
    for number in range(first, last):
        place = graph.nodes[number].place
        before = estimates.before[place]
        group = estimates.groups[place // GROUP]
        for state in range(len(group)):
            group[state] = min(group[state], before[state])
