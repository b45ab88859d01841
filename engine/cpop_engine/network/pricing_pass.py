"""One search from every start of a base: to price pairings, or to list them."""

from typing import NamedTuple

import numpy as np

from cpop_engine.jit import inner, lean
from cpop_engine.network.columns import Floats, Ints, Longs
from cpop_engine.network.graph import Graph
from cpop_engine.network.partial_pairing import FIRST, PartialPairing, cost_and_credit
from cpop_engine.network.search import ANY, EVERY, begin, search, unexplored, write_legs
from cpop_engine.network.search_state import CompletionBounds, Prices, SearchState


class Found(NamedTuple):
    """Room for the pairings that a pass finds. It counts them all, and keeps as many as fit."""

    counts: Longs  # pairings found, their legs, pairings kept
    starts: Longs
    codes: Ints
    costs: Floats
    credits: Floats


@inner
def keep(graph: Graph, partial: PartialPairing, depth: int, base: int, found: Found) -> None:
    counts = found.counts
    counts[0] += 1
    counts[1] += depth + 1
    if counts[0] <= len(found.costs) and counts[1] <= len(found.codes):
        write_legs(partial, depth, found.codes, found.starts[counts[2]])
        found.costs[counts[2]], found.credits[counts[2]] = cost_and_credit(graph, partial, depth, base)
        counts[2] += 1
        found.starts[counts[2]] = counts[1]


@inner
def _start_bound(graph: Graph, prices: Prices, completion: CompletionBounds, base: int, start: int) -> float:
    """A bound on the reduced cost of any pairing that starts here."""
    node = graph.nodes[start]
    lanes = graph.limits.scalars[0].max_duties
    if node.home_from != base or not node.starts:
        return np.inf
    bound = -np.inf
    for term in range(len(prices.weights)):
        opening = min(prices.opens[term, 2 * start], prices.opens[term, 2 * start + 1])
        bound = max(bound, opening + completion.fresh[node.place, term * lanes + lanes - 1])
    return bound


@inner
def _lower_duals(
    graph: Graph, prices: Prices, partial: PartialPairing, depth: int, excess: float, floor: float
) -> None:
    """Take `excess` off the duals of the pairing's flights, none below the floor.

    Only the duals of shares can make a pairing attractive with every flight at the floor. Then they go below it.

    A flight that keeps turning up in attractive pairings is their likely cause, so it gives most: that mends many
    pairings at once, and costs the bound least.
    """
    duals = prices.duals
    times_found = prices.times_found
    room = 0.0
    total = 0.0
    operated = 0
    for taking in range(2):
        for index in range(depth + 1):
            if partial.steps[index].rides:
                continue
            row = graph.nodes[partial.steps[index].node].row
            height = max(duals[row] - floor, 0.0)
            weight = height * times_found[row] ** 3
            if not taking:
                room = room + height
                total = total + weight
                operated += 1
            else:
                duals[row] -= height if excess >= room else min(height, excess * weight / total)
                if excess > room and graph.limits.scalars[0].must_operate:
                    duals[row] -= (excess - room) / operated
                times_found[row] += 1


@lean
def price_starts(
    graph: Graph,
    prices: Prices,
    completion: CompletionBounds,
    partial: PartialPairing,
    search_state: SearchState,
    found: Found,
    cutoff: float,
    floor: float,
    budget: int,
    per_start: int,
    step_limit: float,
    start_bounds: Floats,
) -> int:
    """Find pairings of negative reduced cost, and lower the duals under each until it has none.

    That steers the next search to other flights. It also leaves duals under which no pairing of this query is below the
    cutoff, except at starts whose search was cut short: there, `start_bounds` says how low one could be.

    The completion bounds grow loose as duals fall. After `step_limit` steps the pass stops to have them made anew, and
    returns the new `last_start`.
    """
    query = search_state.query[0]
    rests = graph.limits.scalars[0].max_duties - 1
    query.visits = 0.0
    for start in range(query.last_start - 1, query.first - 1, -1):
        start_bound = _start_bound(graph, prices, completion, query.base, start)
        start_bounds[start] = 0.0
        if start_bound >= cutoff:
            continue
        fresh = start == query.last_start - 1
        query.cutoff = cutoff
        query.budget = budget if fresh else int(min(budget, step_limit))
        start_bounds[start] = start_bound
        for _ in range(per_start):
            begin(graph, prices, search_state, start, FIRST)
            if not search(graph, prices, completion, partial, search_state, ANY, rests):
                start_bounds[start] = min(0.0, max(start_bound, unexplored(search_state)))
                break
            keep(graph, partial, query.depth, query.base, found)
            _lower_duals(graph, prices, partial, query.depth, -query.value, floor)
            for index in range(query.depth + 1 if query.claims else 0):
                if not partial.steps[index].rides:
                    prices.duals[graph.nodes[partial.steps[index].node].row] = -np.inf
            fresh = False
        if query.visits >= step_limit or (start_bounds[start] < 0 and step_limit < np.inf):
            return start if fresh or start_bounds[start] == 0 else start + 1
    return int(query.first)


@lean
def list_starts(
    graph: Graph,
    prices: Prices,
    completion: CompletionBounds,
    partial: PartialPairing,
    search_state: SearchState,
    found: Found,
    cutoff: float,
    part: int,
    parts: int,
    limit: int,
    step_limit: float,
) -> bool:
    """Find every pairing under the cutoff from one part of the starts. False past `limit`, or `step_limit` steps."""
    query = search_state.query[0]
    rests = graph.limits.scalars[0].max_duties - 1
    query.cutoff = cutoff
    query.visits = 0.0
    for start in range(query.first + part, query.last_start, parts):
        if _start_bound(graph, prices, completion, query.base, start) >= cutoff:
            continue
        begin(graph, prices, search_state, start, FIRST)
        while True:
            query.budget = 1_000_000
            if search(graph, prices, completion, partial, search_state, EVERY, rests):
                keep(graph, partial, query.depth, query.base, found)
            elif query.top == 0:
                break
            if found.counts[0] > limit or query.visits > step_limit:
                return False
    return True
