"""Two parents make one child, as long as the longer of them."""

from collections.abc import Callable

import numpy as np

from cpop_engine.genetic import guided
from cpop_engine.genetic.chance import Stream, shuffle, uniform
from cpop_engine.genetic.chromosome import Chromosome, Genes, cover, overlap
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.stock import Stock
from cpop_engine.jit import kernel
from cpop_engine.network.columns import Ints, Longs


def fusion(first: Chromosome, second: Chromosome, rng: Stream) -> Genes:
    """Crossover1 (Beasley and Chu): where the parents differ, the first one's gene with probability f2 / (f1 + f2)."""
    total = first.cost + second.cost
    return _fuse(first.genes, second.genes, second.cost / total if total else 0.5, rng)


def greedy(first: Chromosome, second: Chromosome, pairings: Pairings, rng: Stream) -> Genes:
    """Crossover2: express a random set of the parents' pairings that shares no flight.

    The rest fill the unexpressed part, those with the most flights outside the expressed part first.
    """
    pooled = np.sort(np.concatenate((first.genes, second.genes)) >> 1)
    distinct = pooled[np.append(True, pooled[1:] != pooled[:-1])]
    outside = _express_apart(distinct, pairings.starts, pairings.rows, len(pairings.needed), rng)
    order = np.lexsort((-outside, 1 - (distinct & 1)))
    length = max(len(first.genes), len(second.genes))
    # Parents that are much alike hold too few different pairings to fill a child, so some come twice.
    return np.concatenate((distinct[order], pooled[:length] << 1))[:length]


@kernel
def _fuse(first: Genes, second: Genes, chance_of_first: float, rng: Stream) -> Genes:
    child = (first if len(first) >= len(second) else second).copy()
    for place in range(min(len(first), len(second))):
        if first[place] != second[place]:
            child[place] = first[place] if uniform(rng) < chance_of_first else second[place]
    return child


@kernel
def _express_apart(pooled: Ints, starts: Longs, rows: Ints, flights: int, rng: Stream) -> Ints:
    """Turn pairings into genes in random order, and count each one's flights outside the expressed part."""
    covers, outside = np.zeros(flights, np.int32), np.empty(len(pooled), np.int32)
    shuffle(pooled, rng)
    for place, pairing in enumerate(pooled):
        expressed = overlap(starts, rows, pairing, covers) == 0
        cover(starts, rows, pairing, covers, int(expressed))
        pooled[place] = 2 * pairing + expressed
    for place, gene in enumerate(pooled):
        pairing = gene >> 1
        outside[place] = starts[pairing + 1] - starts[pairing] - overlap(starts, rows, pairing, covers)
    return outside


CROSSOVERS: dict[str, Callable[[Chromosome, Chromosome, Stock, Stream], Genes]] = {
    "fusion": lambda first, second, stock, rng: fusion(first, second, rng),
    "greedy": lambda first, second, stock, rng: greedy(first, second, stock.pairings, rng),
    "splice": lambda first, second, stock, rng: guided.splice(first.genes, second.genes, *stock.guided, rng),
}
