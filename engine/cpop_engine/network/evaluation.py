"""Check and price given pairings, compiled."""

import numpy as np

from cpop_engine.jit import inner, lean
from cpop_engine.network.charges import class_row, gap_matches, work_matches
from cpop_engine.network.columns import Floats, Ints, Longs, Ragged
from cpop_engine.network.contract import BASES, BITS, DUTY_KIND, LEG, PAIRING, REST_KIND, SIT, Contract
from cpop_engine.network.fatigue import mix
from cpop_engine.network.graph import Graph
from cpop_engine.network.partial_pairing import (
    FIRST,
    REST,
    PartialPairing,
    advance,
    close_duty,
    cost_and_credit,
    duty_facts,
    gap_length,
    new_partial,
    pairing_facts,
    repeats,
)
from cpop_engine.network.tariff import keeping

_NO_LINK = -9  # neither the number of a sit nor one of the other ways to reach a leg


def costs_and_credits(graph: Graph, legs: Ragged) -> tuple[Floats, Floats]:
    """Each coded pairing's cost, infinite if it is illegal, and its minutes of credit."""
    costs = np.full(legs.size, np.inf)
    credits = np.zeros(legs.size)
    _assess(graph, new_partial(graph), legs.starts, legs.items, costs, credits)
    return costs, credits


def match_counts(graph: Graph, contract: Contract, legs: Ragged, slots: Longs) -> Ints:
    """[pairing, slot]: the matches of legal pairings. `slots` has each counter's slot, or -1 if it is not wanted."""
    counts = np.zeros((legs.size, slots.max(initial=-1) + 1), np.int32)
    unpriced = graph._replace(contract=keeping(graph.contract, np.zeros(len(slots), bool)))
    _count(unpriced, keeping(contract, slots >= 0), new_partial(graph), legs.starts, legs.items, slots, counts)
    return counts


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


@inner
def _fly(graph: Graph, partial: PartialPairing, codes: Ints) -> int:
    """Put a coded pairing into `partial`. This gives its base, or -1 if it breaks a limit."""
    base = graph.nodes[codes[0] >> 1].home_from
    if base < 0 or len(codes) > len(partial.steps) or graph.nodes[codes[-1] >> 1].home_to != base:
        return -1
    for depth in range(len(codes)):
        link = _link(graph, codes[depth - 1] >> 1, codes[depth] >> 1) if depth else FIRST
        if link == _NO_LINK or not advance(graph, partial, depth, codes[depth] >> 1, codes[depth] & 1, link, base):
            return -1
        if repeats(graph, partial, depth):
            return -1
    return int(base) if close_duty(graph, partial, len(codes) - 1) >= 0 else -1


@lean
def _assess(graph: Graph, partial: PartialPairing, starts: Longs, codes: Ints, costs: Floats, credits: Floats) -> None:
    for pairing in range(len(costs)):
        own = codes[starts[pairing] : starts[pairing + 1]]
        base = _fly(graph, partial, own)
        if base >= 0:
            costs[pairing], credits[pairing] = cost_and_credit(graph, partial, len(own) - 1, base)


@lean
def _count(
    graph: Graph, contract: Contract, partial: PartialPairing, starts: Longs, codes: Ints, slots: Longs, counts: Ints
) -> None:
    words = contract.layout[0].words
    for pairing in range(len(counts)):
        last = starts[pairing + 1] - starts[pairing] - 1
        base = _fly(graph, partial, codes[starts[pairing] : starts[pairing + 1]])
        for kind in range(len(words) - 1 if base >= 0 else 0):
            for word in range(words[kind], words[kind + 1]):
                wanted = contract.masks[word, BASES + base]
                for depth in range(last + 1 if wanted else 0):
                    if _ends_at(partial, kind, depth, last):
                        matched = wanted & _matches(graph, contract, partial, kind, word, depth, base)
                        place = word * BITS
                        while matched:
                            if matched & 1:
                                counts[pairing, slots[place]] += 1
                            matched >>= 1
                            place += 1


@inner
def _ends_at(partial: PartialPairing, kind: int, depth: int, last: int) -> bool:
    """Whether a thing of this kind ends at this step."""
    steps = partial.steps
    if kind == PAIRING:
        return depth == last
    if kind == DUTY_KIND:
        return bool(depth == last or steps[depth + 1].day != steps[depth].day)
    return kind == LEG or (depth > 0 and kind == (SIT if steps[depth - 1].day == steps[depth].day else REST_KIND))


@inner
def _matches(
    graph: Graph, contract: Contract, partial: PartialPairing, kind: int, word: int, depth: int, base: int
) -> int:
    """The counters of a word that are matched by the thing of its kind which ends at this step."""
    steps = partial.steps
    step = steps[depth]
    node = graph.nodes[step.node]
    if kind == LEG:
        return int(contract.masks[word, class_row(contract, node, step.rides)])
    if kind in (SIT, REST_KIND):
        before = steps[depth - 1]
        length = gap_length(graph, partial, depth)
        return gap_matches(contract, word, graph.nodes[before.node], before.rides, node, step.rides, length)
    if kind == DUTY_KIND:
        first = partial.days[step.day].first
        return work_matches(contract, word, graph.nodes, steps, first, depth, duty_facts(graph, partial, depth, base))
    return work_matches(contract, word, graph.nodes, steps, 0, depth, pairing_facts(graph, partial, depth, base))
