"""Check and price given pairings, compiled."""

import numpy as np

from cpop_engine.jit import inner, lean
from cpop_engine.network.columns import Floats, Ints, Longs, Ragged
from cpop_engine.network.fatigue import mix
from cpop_engine.network.graph import Graph
from cpop_engine.network.partial_pairing import (
    FIRST,
    REST,
    PartialPairing,
    advance,
    close_duty,
    cost_and_credit,
    new_partial,
    repeats,
)

_NO_LINK = -9  # neither the number of a sit nor one of the other ways to reach a leg


def costs_and_credits(graph: Graph, legs: Ragged) -> tuple[Floats, Floats]:
    """Each coded pairing's cost, infinite if it is illegal, and its minutes of credit."""
    costs = np.full(legs.size, np.inf)
    credits = np.zeros(legs.size)
    _assess(graph, new_partial(graph), legs.starts, legs.items, costs, credits)
    return costs, credits


def hashes(legs: Ragged) -> Longs:
    """A 64-bit name for each coded pairing: the one that a search gives it."""
    names = np.zeros(legs.size, np.int64)
    _hash(legs.starts, legs.items, names)
    return names


@lean
def _hash(starts: Longs, codes: Ints, names: Longs) -> None:
    for pairing in range(len(names)):
        for place in range(starts[pairing], starts[pairing + 1]):
            names[pairing] = mix(names[pairing], codes[place])


@inner
def _link(graph: Graph, before: int, after: int) -> int:
    node = graph.nodes[before]
    if node.first_rest <= graph.nodes[after].place < node.last_rest:
        return REST
    for link in range(node.first_sit, node.last_sit):
        if graph.sits[link].to == after:
            return link
    return _NO_LINK


@lean
def _assess(graph: Graph, partial: PartialPairing, starts: Longs, codes: Ints, costs: Floats, credits: Floats) -> None:
    for pairing in range(len(costs)):
        first = starts[pairing]
        last = starts[pairing + 1] - starts[pairing] - 1
        base = graph.nodes[codes[first] >> 1].home_from
        legal = base >= 0 and last < len(partial.steps) and graph.nodes[codes[first + last] >> 1].home_to == base
        depth = 0
        while legal and depth <= last:
            code = codes[first + depth]
            link = _link(graph, codes[first + depth - 1] >> 1, code >> 1) if depth else FIRST
            legal = link != _NO_LINK and advance(graph, partial, depth, code >> 1, code & 1, link, base)
            legal = legal and not repeats(graph, partial, depth)
            depth += 1
        if legal and close_duty(graph, partial, last) >= 0:
            costs[pairing], credits[pairing] = cost_and_credit(graph, partial, last, base)
