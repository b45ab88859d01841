"""Completion bounds: lower bounds on the way home from every leg, by one pass backward in time.

Inside a duty the bound keeps only a coarse deadline. Where a duty starts, a short search then finds the truly
cheapest duty, so that what the bound overlooks does not add up from one duty to the next.

When that search is cut short, a bound must fall back on its loosest branch, and one loose duty then misleads every
search that could rest before it. So pricing that proves nothing takes the cheapest duty found instead.
"""

import numpy as np

from cpop_engine.jit import inner, lean
from cpop_engine.network.graph import Graph
from cpop_engine.network.partial_pairing import ALONE, FIRST, PartialPairing
from cpop_engine.network.search import DUTY, begin, deadline_step, leg_price, search, unexplored
from cpop_engine.network.search_state import DEADLINE_STEPS, CompletionBounds, Prices, SearchState


@lean
def fill_completion_bounds(
    graph: Graph,
    prices: Prices,
    completion: CompletionBounds,
    partial: PartialPairing,
    search_state: SearchState,
    budget: int,
) -> None:
    """Fill the bounds for the query's nodes. `budget` limits the steps of each search for a cheapest duty."""
    query = search_state.query[0]
    rules = graph.limits.scalars[0]
    terms = len(prices.weights)
    lanes = rules.max_duties
    for number in range(query.last - 1, query.first - 1, -1):
        node = graph.nodes[number]
        if min(leg_price(graph, prices, number, 0), leg_price(graph, prices, number, 1)) == np.inf:
            for lane in range(terms * lanes):
                completion.fresh[node.place, lane] = np.inf
            continue
        _rest(graph, completion, search_state, number)
        _go_on(graph, prices, completion, search_state, number)
        deadline = node.departure - rules.brief + rules.max_duty - rules.debrief
        step = deadline_step(deadline, node.arrival, query.width)
        for term in range(terms):
            price = _cheapest_role(graph, prices, number, term)
            for rests in range(lanes):
                completion.fresh[node.place, term * lanes + rests] = (
                    price + completion.onward[number, term, step * lanes + rests]
                )
        # Only the first term is refined. The others ignore credit, and their bounds are close enough as they are.
        fresh = completion.fresh[node.place]
        first_duty = node.home_from == query.base
        for rests in range(lanes):
            if budget and first_duty == (rests == lanes - 1) and fresh[rests] < np.inf:
                query.cutoff = np.inf
                query.budget = budget
                begin(graph, prices, search_state, number, FIRST if first_duty else ALONE)
                search(graph, prices, completion, partial, search_state, DUTY, rests)
                least_open = np.inf if query.estimates and query.cutoff < np.inf else unexplored(search_state)
                fresh[rests] = max(fresh[rests], min(query.cutoff, least_open))


@inner
def _cheapest_role(graph: Graph, prices: Prices, number: int, term: int) -> float:
    pay = prices.weights[term] * (graph.nodes[number].arrival - graph.nodes[number].departure)
    riding = prices.rides[number] + pay * graph.limits.scalars[0].deadhead_credit
    return float(min(leg_price(graph, prices, number, 0) + pay, riding))


@inner
def _rest(graph: Graph, completion: CompletionBounds, search_state: SearchState, number: int) -> None:
    query = search_state.query[0]
    node = graph.nodes[number]
    lanes = graph.limits.scalars[0].max_duties
    resting = completion.resting[number]
    fresh = completion.fresh
    size = len(resting)
    for lane in range(size):
        resting[lane] = np.inf
    if node.home_to == query.base:
        return
    for place in range(node.first_rest, node.last_rest):
        if graph.departures[place] >= query.last:
            break
        for lane in range(1, size):
            resting[lane] = min(resting[lane], fresh[place, lane - 1])
    for lane in range(size):
        resting[lane] = resting[lane] + query.scale * node.hotel if lane % lanes else np.inf


@inner
def _go_on(graph: Graph, prices: Prices, completion: CompletionBounds, search_state: SearchState, number: int) -> None:
    query = search_state.query[0]
    node = graph.nodes[number]
    rules = graph.limits.scalars[0]
    lanes = rules.max_duties
    size = DEADLINE_STEPS * rules.max_duties
    for term in range(len(prices.weights)):
        here = completion.onward[number, term]
        for rests in range(lanes):
            home = node.home_to == query.base
            here[rests] = prices.closes[term, number] if home else completion.resting[number, term * lanes + rests]
        if rules.active:  # deadheads may follow the end of the flight duty
            for link in range(node.first_sit, node.last_sit):
                to = graph.sits[link].to
                if to < query.last and prices.rides[to] < np.inf:
                    flown = rules.deadhead_credit * (graph.nodes[to].arrival - graph.nodes[to].departure)
                    price = query.scale * graph.sits[link].cost + prices.rides[to] + prices.weights[term] * flown
                    for rests in range(lanes):
                        here[rests] = min(here[rests], price + completion.onward[to, term, rests])
        for lane in range(lanes, size):
            here[lane] = here[lane - lanes]
        for link in range(node.first_sit, node.last_sit):
            to = graph.sits[link].to
            if to >= query.last:
                break
            price = query.scale * graph.sits[link].cost + _cheapest_role(graph, prices, to, term)
            if price == np.inf:
                continue
            shift = (graph.nodes[to].arrival // query.width - node.arrival // query.width + 1) * lanes
            later = here[shift:]
            there = completion.onward[to, term, lanes:]
            for lane in range(len(later)):
                total = price + there[lane]
                later[lane] = total if total < later[lane] else later[lane]
