"""Two parents make one child, as long as the longer of them."""

from collections.abc import Callable

import numpy as np

from cpop_engine.genetic import guided_operators
from cpop_engine.genetic.chromosome import Chromosome, Genes, cover, overlap
from cpop_engine.genetic.pairing_pool import PairingPool
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.randomness import Stream, shuffle, uniform
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Ints, Longs


def fusion(first: Chromosome, second: Chromosome, rng: Stream) -> Genes:
    """Crossover1 (Beasley and Chu): where the parents differ, the first one's gene with probability f2 / (f1 + f2)."""
    total = first.cost + second.cost
    return _fuse(first.genes, second.genes, second.cost / total if total else 0.5, rng)


@kernel
def _fuse(first: Genes, second: Genes, probability_of_first: float, rng: Stream) -> Genes:
    child = (first if len(first) >= len(second) else second).copy()
    for place in range(min(len(first), len(second))):
        if first[place] != second[place]:
            child[place] = first[place] if uniform(rng) < probability_of_first else second[place]
    return child


def greedy(first: Chromosome, second: Chromosome, pairings: Pairings, rng: Stream) -> Genes:
    """Crossover2: express a random set of the parents' pairings that shares no flight.

    The rest fill the unexpressed part, those with the most flights outside the expressed part first.
    """
    pooled = np.concatenate((first.genes, second.genes))
    return _greedy(pooled, max(len(first.genes), len(second.genes)), pairings, rng)


@kernel
def _greedy(pooled: Genes, length: int, pairings: Pairings, rng: Stream) -> Genes:
    covers = np.zeros(len(pairings.needed), np.int32)
    placed = np.zeros(len(pairings.costs) // 64 + 1, np.int64)  # a bit for each pairing
    child = np.empty(len(pooled), np.int32)
    size = 0
    for expressed in range(1, -1, -1):  # the parents' plans are drawn from first, and then their reserves
        for pairing in _drawn_by_leg(pooled, expressed, covers, pairings, rng):
            if _shares_nothing(pairing, covers, pairings):
                cover(pairings.starts, pairings.rows, pairing, covers, 1)
                _set_bit(placed, pairing)
                child[size] = 2 * pairing + 1
                size += 1
    length = max(length, size)
    for pairing in _most_open_first(pooled, placed, covers, pairings):
        child[size] = 2 * pairing
        size += 1
    # Parents that are much alike hold too few different pairings to fill a child, so some come twice.
    for place in range(size, length):
        child[place] = pooled[place] & ~1
    return child[:length]


@kernel
def _drawn_by_leg(pooled: Genes, expressed: int, covers: Ints, pairings: Pairings, rng: Stream) -> Ints:
    """The pairings of the genes with this bit that share no covered flight, once for each leg, in random order.

    Drawing legs gives each flight the same say. Drawing pairings would favour the short ones, which clash less often.
    """
    legs = 0
    for gene in pooled:
        legs += pairings.starts[(gene >> 1) + 1] - pairings.starts[gene >> 1]
    draws = np.empty(legs, np.int32)
    count = 0
    for gene in pooled:
        pairing = np.int32(gene >> 1)
        if gene & 1 == expressed and _shares_nothing(pairing, covers, pairings):
            for _ in range(pairings.starts[pairing], pairings.starts[pairing + 1]):
                draws[count] = pairing
                count += 1
    shuffle(draws[:count], rng)
    return draws[:count]


@lean
def _shares_nothing(pairing: np.int32, covers: Ints, pairings: Pairings) -> bool:
    place = pairings.starts[pairing]
    while place < pairings.starts[pairing + 1] and not covers[pairings.rows[place]]:
        place += 1
    return bool(place == pairings.starts[pairing + 1])


@kernel
def _most_open_first(pooled: Genes, placed: Longs, covers: Ints, pairings: Pairings) -> Ints:
    """The pairings that are not `placed`, once each, those with the most open flights first."""
    rest = np.empty(len(pooled), np.int32)
    open_counts = np.empty(len(pooled), np.int64)
    count = 0
    most = 0
    for gene in pooled:
        pairing = np.int32(gene >> 1)
        if _set_bit(placed, pairing):
            legs = pairings.starts[pairing + 1] - pairings.starts[pairing]
            rest[count] = pairing
            open_counts[count] = legs - overlap(pairings.starts, pairings.rows, pairing, covers)
            most = max(most, open_counts[count])
            count += 1
    ordered = np.empty(count, np.int32)
    size = 0
    for wanted in range(most, -1, -1):
        for place in range(count):
            if open_counts[place] == wanted:
                ordered[size] = rest[place]
                size += 1
    return ordered


@lean
def _set_bit(words: Longs, bit: np.int32) -> bool:
    """Also says whether it was clear."""
    was_set = words[bit >> 6] >> (bit & 63) & 1
    words[bit >> 6] |= 1 << (bit & 63)
    return not was_set


CROSSOVERS: dict[str, Callable[[Chromosome, Chromosome, PairingPool, Stream], Genes]] = {
    "fusion": lambda first, second, pool, rng: fusion(first, second, rng),
    "greedy": lambda first, second, pool, rng: greedy(first, second, pool.pairings, rng),
    "splice": lambda first, second, pool, rng: guided_operators.splice(first.genes, second.genes, *pool.guided, rng),
}
