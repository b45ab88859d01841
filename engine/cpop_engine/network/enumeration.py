"""Count and list every legal pairing, by walking the duty network from each base. Parts can run side by side."""

from typing import NamedTuple

import numpy as np

from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Columns, Floats
from cpop_engine.network.completion_bounds import fill_completion_bounds
from cpop_engine.network.graph import Graph
from cpop_engine.network.network import Network, legal
from cpop_engine.network.partial_pairing import ALONE, FIRST, REST, PartialPairing, advance, close_duty, new_partial
from cpop_engine.network.pricing_pass import Found, list_starts
from cpop_engine.network.workspace import free_prices, kept, room_for, whole, workspace

_STEPS_A_PAIRING = 50  # a walk that needs more than this for each pairing of its limit is past that limit too
_PROBES = 20_000  # random walks for an estimate, which then takes well under a second
_FIRST_PROBES = 500  # these tell the order of magnitude, in a fraction of a second even on a month
_FAR_TOO_MANY = 1e10  # pairings: a thousand times what can be listed, so a closer estimate would change nothing


class Count(NamedTuple):
    """If `complete` is false the walk stopped at its limit, and there are more than this."""

    pairings: int
    legs: int
    complete: bool


def count_pairings(network: Network, limit: int, part: int = 0, parts: int = 1) -> Count:
    """Count one part of the pairings, allocating nothing for them."""
    found = room_for(0, 0)
    complete = _walk(network, found, limit, part, parts, _STEPS_A_PAIRING * (limit + 100_000.0))
    return Count(int(found.counts[0]), int(found.counts[1]), complete)


def list_pairings(network: Network, count: Count, part: int = 0, parts: int = 1) -> Columns:
    """The pairings of a part that has been counted in full. Their order depends on `parts`, and on nothing else."""
    found = room_for(count.pairings, count.legs)
    _walk(network, found, count.pairings, part, parts, np.inf)
    columns = kept(network, found)
    return legal(network.judged(columns)) if network.problem.hook else columns


def _walk(network: Network, found: Found, limit: int, part: int, parts: int, step_limit: float) -> bool:
    duals = np.where(network.operable, 0.0, -np.inf)
    rides = network.ride_prices(network.operable)
    for base in range(len(network.problem.rules.bases)):
        prices = free_prices(network, duals, rides, base)
        space = workspace(network, whole(network, base), len(prices.weights), 0.0)
        fill_completion_bounds(network.graph, prices, *space, 0)
        if not list_starts(network.graph, prices, *space, found, 0.5, part, parts, limit, step_limit):
            return False
    return True


def _roles(network: Network) -> Floats:
    """By node: 1 if it can be operated, and 1 if it can be ridden."""
    return np.stack([network.by_node(network.operable, 0.0), network.ride_prices(network.operable) < np.inf], axis=1)


def count_duties(network: Network, limit: int, part: int = 0, parts: int = 1) -> int:
    """The legal duties from any airport in one part of the schedule, or a number just past `limit`."""
    partial = new_partial(network.graph)
    return _count_duties(
        network.graph, partial, _roles(network), np.zeros(len(partial.steps), np.int64), limit, part, parts
    )


@lean
def _count_duties(
    graph: Graph, partial: PartialPairing, roles: Floats, tried: Floats, limit: int, part: int, parts: int
) -> int:
    count = 0
    for choice in range(2 * len(graph.nodes)):
        start = choice >> 1
        if start % parts != part or not graph.nodes[start].starts or not roles[start, choice & 1]:
            continue
        if not advance(graph, partial, 0, start, choice & 1, ALONE, 0):
            continue
        count = count + 1
        depth = 0
        tried[0] = 2 * graph.nodes[start].first_sit
        while depth >= 0 and count <= limit:
            link = int(tried[depth]) >> 1
            rides = int(tried[depth]) & 1
            tried[depth] += 1
            if link >= graph.nodes[partial.steps[depth].node].last_sit:
                depth -= 1
                continue
            to = graph.sits[link].to
            if roles[to, rides] and advance(graph, partial, depth + 1, to, rides, link, 0):
                count = count + 1
                depth = depth + 1
                tried[depth] = 2 * graph.nodes[to].first_sit
    return count


def estimate_pairings(network: Network) -> float:
    """Roughly how many pairings there are, by Knuth's (1975) random probes of the walk. It is no bound."""
    nodes = network.graph.nodes
    starts = np.flatnonzero((nodes["home_from"] >= 0) & (nodes["starts"] > 0))
    if not len(starts):
        return 0.0
    rng = np.random.default_rng(0)
    partial = new_partial(network.graph)
    picks = rng.choice(starts, _PROBES)
    roles = _roles(network)
    total = _probe(network.graph, partial, roles, picks[:_FIRST_PROBES], rng)
    if (rough := len(starts) * total / _FIRST_PROBES) > _FAR_TOO_MANY:
        return rough
    return len(starts) * (total + _probe(network.graph, partial, roles, picks[_FIRST_PROBES:], rng)) / _PROBES


@kernel
def _probe(graph: Graph, partial: PartialPairing, roles: Floats, starts: Floats, rng: np.random.Generator) -> float:
    total = 0.0
    for start in starts:
        base = graph.nodes[start].home_from
        depth = 0
        weight = 1.0
        while True:
            node = graph.nodes[partial.steps[depth - 1].node if depth else start]
            sits = node.last_sit - node.first_sit
            options = 0
            chosen = (0, 0, 0)
            for option in range(2 * (sits + max(0, node.last_rest - node.first_rest)) if depth else 2):
                index = option >> 1
                rides = option & 1
                if depth == 0:
                    to = start
                    link = FIRST
                elif index < sits:
                    to = graph.sits[node.first_sit + index].to
                    link = node.first_sit + index
                else:
                    to = graph.departures[node.first_rest + index - sits]
                    link = REST
                if roles[to, rides] and advance(graph, partial, depth, to, rides, link, base):
                    options += 1
                    if rng.random() * options < 1:
                        chosen = to, rides, link
            if options == 0:
                break
            advance(graph, partial, depth, chosen[0], chosen[1], chosen[2], base)
            weight *= options
            if graph.nodes[chosen[0]].home_to == base and close_duty(graph, partial, depth) >= 0:
                total += weight
            depth += 1
    return total
