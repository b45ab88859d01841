"""The depth-first search over one base's duty network, lowest bound first.

Duties are never listed: they are made leg by leg as the search needs them, and a branch is dropped as soon as the
completion bounds show that no way home can bring its reduced cost under the cutoff.

A pairing's reduced cost is the largest of a few linear terms, one for each way that pay can be counted (by duties, by
trip rig, by daily guarantee). Each term is bounded by itself, and any of them can drop a branch. A mix of two
terms is never the largest, but it has the best bound for pairings near the point where one takes over from the other.
"""

from typing import Any

import numpy as np

from cpop_engine.jit import inner
from cpop_engine.network.columns import Ints
from cpop_engine.network.contract import DUTY_KIND, PAIRING
from cpop_engine.network.dominance import is_dominated, keep_label
from cpop_engine.network.fatigue import legs_hash
from cpop_engine.network.graph import Graph, Records
from cpop_engine.network.partial_pairing import (
    REST,
    PartialPairing,
    advance,
    close_duty,
    duty_cost,
    pairing_charge,
    repeats,
)
from cpop_engine.network.pay import duty_credit
from cpop_engine.network.search_state import CompletionBounds, Prices, SearchState

# What a search is after: the first pairing under the cutoff, each of them in turn, or the cheapest single duty.
ANY, EVERY, DUTY = range(3)


@inner
def leg_price(graph: Graph, prices: Prices, number: int, rides: int) -> float:
    if rides:
        return float(prices.rides[number])
    row = graph.nodes[number].row
    return float(prices.operating[number] - prices.duals[row]) if row >= 0 else np.inf


@inner
def scaled(cost: float, scale: float) -> float:
    """What is forbidden stays so, even where costs do not count."""
    return cost if cost == np.inf else scale * cost


@inner
def deadline_step(deadline: int, arrival: int, width: int) -> int:
    """0 means that only deadheads can follow."""
    return max(0, deadline // width - arrival // width + 1)


@inner
def begin(graph: Graph, prices: Prices, search_state: SearchState, start: int, link: int) -> None:
    """Set the search to stand before a first leg, in each role that is allowed."""
    query = search_state.query[0]
    query.depth = -1
    query.top = 0
    for rides in range(1, -1, -1):
        if leg_price(graph, prices, start, rides) < np.inf:
            _push(search_state.branches, query, start, rides, link, -np.inf)


@inner
def _push(branches: Records, query: Any, number: int, rides: int, link: int, bound: float) -> None:
    branch = branches[query.top]
    branch.node = number
    branch.rides = rides
    branch.link = link
    branch.bound = bound
    query.top += 1


@inner
def search(
    graph: Graph,
    prices: Prices,
    completion: CompletionBounds,
    partial: PartialPairing,
    search_state: SearchState,
    goal: int,
    rests: int,
) -> bool:
    """Go on from where the search stands, with so many rests allowed.

    True means that `partial` holds a pairing under the cutoff. On False, either `query.top` is 0 and nothing is left,
    or the budget ran out and `branches[:query.top]` are unexplored. With the goal DUTY, `query.cutoff` falls to the
    best duty's price plus its completion bound, by `query.term`, and the answer is always False.
    """
    query = search_state.query[0]
    branches = search_state.branches
    levels = search_state.levels
    nodes = graph.nodes
    sits = prices.sits
    steps = partial.steps
    rules = graph.limits.scalars[0]
    duals = prices.duals
    ride_prices = prices.rides
    operating = prices.operating
    weights = prices.weights
    opens = prices.opens
    onward = completion.onward
    first_term = query.term if goal == DUTY else 0
    terms = first_term + 1 if goal == DUTY else len(weights)
    lanes = rules.max_duties
    base = query.base
    width = query.width
    last = query.last
    scale = query.scale
    costly_duties = rules.costly_duties or graph.contract.layout[0].priced[DUTY_KIND]
    charges_pairings = graph.contract.layout[0].priced[PAIRING] and not query.relaxed
    while True:
        depth = query.depth + 1
        bottom = levels[depth - 1].bottom if depth else 0
        best = bottom
        if goal != EVERY:
            for index in range(bottom + 1, query.top):
                if branches[index].bound <= branches[best].bound:
                    best = index
        if query.top == bottom or branches[best].bound >= query.cutoff:
            query.top = bottom
            if depth == 0:
                return False
            query.depth -= 1
            if goal == ANY and not query.no_dominance and depth > 1 and steps[depth - 1].day != steps[depth - 2].day:
                keep_label(graph, prices, partial, search_state, depth - 1)
            continue
        if query.budget <= 0:
            return False
        query.budget -= 1
        query.visits += 1
        number = branches[best].node
        rides = branches[best].rides
        link = branches[best].link
        query.top -= 1
        branches[best] = branches[query.top]
        if not advance(graph, partial, depth, number, rides, link, base):
            continue
        if rules.cycle and not query.loose and repeats(graph, partial, depth):
            continue
        node = nodes[number]
        step = steps[depth]
        value = ride_prices[number] if rides else operating[number] - duals[node.row]
        if depth:
            value += levels[depth - 1].legs
        levels[depth].legs = value
        value += scale * step.spent
        levels[depth].value = value
        levels[depth].bottom = query.top
        if link == REST and goal == ANY and is_dominated(graph, prices, partial, search_state, depth):
            continue
        query.depth = depth
        first = 2 * steps[0].node + steps[0].rides
        left = rests - step.day
        report = partial.days[step.day].report
        cutoff = query.cutoff

        # The duty ends here, and the pairing with it or a rest follows.
        credit = step.earned + duty_credit(rules, step, partial.days[step.day], node.arrival)
        closed = value + scaled(duty_cost(graph, partial, depth, base), scale) if costly_duties else value
        found = False
        if goal == DUTY:
            if weights[0] < 0:
                credit = max(credit, rules.average_daily_credit)
            ending = completion.resting[number, first_term * lanes + left]
            query.cutoff = cutoff = min(cutoff, closed + weights[first_term] * credit + ending)
        elif node.home_to == base:
            if not step.day or weights[0] < 0:  # the daily term counts no day for a pairing that ends before a pay day
                credit = max(credit, rules.average_daily_credit)
            query.value = -np.inf
            for term in range(terms):
                ending = opens[term, first] + completion.resting[number, term * lanes + left]
                query.value = max(query.value, closed + weights[term] * credit + ending)
            if charges_pairings and query.value < cutoff:
                least = completion.resting[number, left] - prices.closes[0, number]
                query.value += scaled(pairing_charge(graph, partial, depth, base), scale) - least
            found = query.value < cutoff and (step.family >= 0 or not rules.must_operate)
            found = found and close_duty(graph, partial, depth) >= 0
            if found and len(prices.judged):
                query.value += _verdict(prices, legs_hash(steps, depth))
                found = query.value < cutoff
        elif left:
            _branch_on_rests(graph, prices, completion, search_state, number, first, left, closed, credit)

        # Or the duty goes on.
        credit = step.earned + step.flown
        latest = report + rules.max_duty - rules.debrief
        room = rules.max_block - step.block if step.legs < rules.max_legs else 0
        for link in range(node.first_sit, node.last_sit):
            to = sits[link].to
            after = nodes[to]
            if to >= last or after.departure >= latest:
                break
            if after.arrival > latest:
                continue
            block = after.arrival - after.departure
            so_far = value + scale * sits[link].cost
            lane = deadline_step(step.deadline, after.arrival, width) * lanes + left
            for role in range(2):
                if role:
                    price = ride_prices[to]
                    flown = credit + rules.deadhead_credit * block
                    if rules.deadheads_count and block > room:
                        continue
                elif after.row >= 0 and block <= room and after.arrival <= step.deadline:
                    price = operating[to] - duals[after.row]
                    flown = credit + block
                else:
                    continue
                if price == np.inf:
                    continue
                bound = -np.inf
                for term in range(first_term, terms):
                    opening = 0.0 if goal == DUTY else opens[term, first]
                    bound = max(bound, so_far + price + weights[term] * flown + opening + onward[to, term, lane])
                    if bound >= cutoff:
                        break
                if bound < cutoff:
                    _push(branches, query, to, role, link, bound)
        if found:
            return True


@inner
def _branch_on_rests(
    graph: Graph,
    prices: Prices,
    completion: CompletionBounds,
    search_state: SearchState,
    number: int,
    first: int,
    left: int,
    value: float,
    credit: float,
) -> None:
    query = search_state.query[0]
    node = graph.nodes[number]
    rules = graph.limits.scalars[0]
    terms = len(prices.weights)
    lanes = rules.max_duties
    weights = prices.weights
    opens = prices.opens
    for term in range(terms):
        if (
            value + weights[term] * credit + opens[term, first] + completion.resting[number, term * lanes + left]
            >= query.cutoff
        ):
            return
    value += query.scale * node.hotel
    latest = graph.nodes[first >> 1].departure + rules.max_time_away
    for place in range(node.first_rest, node.last_rest):
        to = graph.departures[place]
        if to >= query.last or graph.nodes[to].departure >= latest:
            break
        gap = graph.nodes[to].departure - node.arrival
        for rides in range(1, -1, -1):
            if leg_price(graph, prices, to, rides) == np.inf:
                continue
            fresh = completion.riding if rides else completion.fresh
            charge = prices.rests[gap, rides] if len(prices.rests) else 0.0
            bound = -np.inf
            for term in range(terms):
                so_far = value + charge + weights[term] * credit + opens[term, first]
                bound = max(bound, so_far + fresh[place, term * lanes + left - 1])
                if bound >= query.cutoff:
                    break
            if bound < query.cutoff:
                _push(search_state.branches, query, to, rides, REST, bound)


@inner
def _verdict(prices: Prices, name: int) -> float:
    low = 0
    high = len(prices.judged) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if prices.judged[middle] < name else (low, middle)
    return float(prices.verdicts[low]) if prices.judged[low] == name else 0.0


@inner
def unexplored(search_state: SearchState) -> float:
    """The least that a branch left by a spent budget could come to."""
    least = np.inf
    for index in range(search_state.query[0].top):
        least = min(least, search_state.branches[index].bound)
    return least


@inner
def write_legs(partial: PartialPairing, depth: int, codes: Ints, at: int) -> None:
    for index in range(depth + 1):
        codes[at + index] = 2 * partial.steps[index].node + partial.steps[index].rides
