"""One search from every start of a base: to price pairings, or to list them."""

from typing import NamedTuple

import numpy as np

from cpop_engine.jit import inner, lean
from cpop_engine.network.columns import Floats, Ints, Longs
from cpop_engine.network.graph import Graph
from cpop_engine.network.scratch import Outlook, Prices, Scratch
from cpop_engine.network.search import ANY, EVERY, begin, search, unexplored, write_trail
from cpop_engine.network.trail import FIRST, Trail, cost_and_credit


class Found(NamedTuple):
    """Room for the pairings that a sweep finds. It counts them all, and keeps as many as fit."""

    counts: Longs  # pairings found, their legs, pairings kept
    starts: Longs
    codes: Ints
    costs: Floats
    credits: Floats


@inner
def _keep(graph: Graph, trail: Trail, depth: int, base: int, found: Found) -> None:
    counts = found.counts
    counts[0] += 1
    counts[1] += depth + 1
    if counts[0] <= len(found.costs) and counts[1] <= len(found.codes):
        write_trail(trail, depth, found.codes, found.starts[counts[2]])
        found.costs[counts[2]], found.credits[counts[2]] = cost_and_credit(graph, trail, depth, base)
        counts[2] += 1
        found.starts[counts[2]] = counts[1]


@inner
def _promise(graph: Graph, prices: Prices, outlook: Outlook, base: int, start: int) -> float:
    """A bound on the reduced cost of any pairing that starts here."""
    node, lanes = graph.nodes[start], graph.limits.scalars[0].max_duties
    if node.home_from != base or not node.starts:
        return np.inf
    bound = -np.inf
    for term in range(len(prices.weights)):
        bound = max(bound, prices.opens[term, start] + outlook.fresh[node.place, term * lanes + lanes - 1])
    return bound


@inner
def _lower_duals(graph: Graph, prices: Prices, trail: Trail, depth: int, excess: float, floor: float) -> None:
    """Take `excess` off the duals of the trail's flights, none below the floor.

    A flight that keeps turning up in attractive pairings is their likely cause, so it gives most: that mends many
    pairings at once, and costs the bound least.
    """
    duals, blame, room, total = prices.duals, prices.blame, 0.0, 0.0
    for taking in range(2):
        for index in range(depth + 1):
            if trail.steps[index].rides:
                continue
            row = graph.nodes[trail.steps[index].node].row
            height = max(duals[row] - floor, 0.0)
            weight = height * blame[row] ** 3
            if not taking:
                room, total = room + height, total + weight
            else:
                duals[row] -= height if excess >= room else min(height, excess * weight / total)
                blame[row] += 1


@lean
def price_starts(
    graph: Graph,
    prices: Prices,
    outlook: Outlook,
    trail: Trail,
    scratch: Scratch,
    found: Found,
    cutoff: float,
    floor: float,
    budget: int,
    per_start: int,
    patience: float,
    doubts: Floats,
) -> int:
    """Find pairings of negative reduced cost, and lower the duals under each until it has none.

    That steers the next search to other flights. It also leaves duals under which no pairing of this job is below the
    cutoff, except at starts whose search was cut short: there, `doubts` says how low one could be.

    The outlook grows stale as duals fall. After `patience` steps the sweep stops to have it made anew, and returns the
    new `last_start`.
    """
    job, rests = scratch.job[0], graph.limits.scalars[0].max_duties - 1
    job.visits = 0.0
    for start in range(job.last_start - 1, job.first - 1, -1):
        promise = _promise(graph, prices, outlook, job.base, start)
        doubts[start] = 0.0
        if promise >= cutoff:
            continue
        fresh = start == job.last_start - 1
        job.cutoff, job.budget, doubts[start] = cutoff, budget if fresh else int(min(budget, patience)), promise
        for _ in range(per_start):
            begin(graph, prices, scratch, start, FIRST)
            if not search(graph, prices, outlook, trail, scratch, ANY, rests):
                doubts[start] = min(0.0, max(promise, unexplored(scratch)))
                break
            _keep(graph, trail, job.depth, job.base, found)
            _lower_duals(graph, prices, trail, job.depth, -job.value, floor)
            for index in range(job.depth + 1 if job.claims else 0):
                if not trail.steps[index].rides:
                    prices.duals[graph.nodes[trail.steps[index].node].row] = -np.inf
            fresh = False
        if job.visits >= patience or (doubts[start] < 0 and patience < np.inf):
            return start if fresh or doubts[start] == 0 else start + 1
    return int(job.first)


@lean
def list_starts(
    graph: Graph,
    prices: Prices,
    outlook: Outlook,
    trail: Trail,
    scratch: Scratch,
    found: Found,
    cutoff: float,
    part: int,
    parts: int,
    limit: int,
    patience: float,
) -> bool:
    """Find every pairing under the cutoff from one part of the starts. False past `limit`, or `patience` steps."""
    job, rests = scratch.job[0], graph.limits.scalars[0].max_duties - 1
    job.cutoff, job.visits = cutoff, 0.0
    for start in range(job.first + part, job.last_start, parts):
        if _promise(graph, prices, outlook, job.base, start) >= cutoff:
            continue
        begin(graph, prices, scratch, start, FIRST)
        while True:
            job.budget = 1_000_000
            if search(graph, prices, outlook, trail, scratch, EVERY, rests):
                _keep(graph, trail, job.depth, job.base, found)
            elif job.top == 0:
                break
            if found.counts[0] > limit or job.visits > patience:
                return False
    return True
