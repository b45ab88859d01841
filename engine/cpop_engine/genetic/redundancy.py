"""The last step of every repair: clear the redundant genes, and fit the added ones into the chromosome."""

import numpy as np

from cpop_engine.genetic.chromosome import Genes, cover
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.randomness import Stream, below
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Ints


@kernel
def drop_redundant(genes: Genes, covers: Ints, pairings: Pairings) -> None:
    """Clear each expressed gene whose flights are all covered without it, the dearest first."""
    candidates = np.empty(len(genes), np.int32)
    count = 0
    for place, gene in enumerate(genes):
        if gene & 1 and _redundant(gene >> 1, covers, pairings):
            cost = pairings.costs[gene >> 1]
            rank = count
            while rank and pairings.costs[genes[candidates[rank - 1]] >> 1] < cost:  # there are few, so insertion sorts
                candidates[rank] = candidates[rank - 1]
                rank -= 1
            candidates[rank] = place
            count += 1
    for place in candidates[:count]:
        if _redundant(genes[place] >> 1, covers, pairings):
            genes[place] -= 1
            cover(pairings.starts, pairings.rows, genes[place] >> 1, covers, -1)


@lean
def _redundant(pairing: int, covers: Ints, pairings: Pairings) -> bool:
    flights = pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]
    for row in flights:
        if pairings.needed[row] and covers[row] == 1:
            return False
    for row in flights:  # in a repeating timetable, one pairing can hold the same flight on two days
        own = 0
        for other in flights:
            own += other == row
        if pairings.needed[row] and covers[row] == own:
            return False
    return True


@kernel
def place_added(genes: Genes, length: int, rng: Stream) -> int:
    """Move each expressed gene past `length` into the place of a random unexpressed one, and give the new length.

    The chromosome grows only if it has no such place left.
    """
    free = np.empty(length, np.int32)
    count = 0
    for place in range(length):
        free[count] = place
        count += 1 - (genes[place] & 1)
    for gene in genes[length:]:
        if gene & 1 and count:
            drawn = below(rng, count)
            genes[free[drawn]] = gene
            count -= 1
            free[drawn] = free[count]
        elif gene & 1:
            genes[length] = gene
            length += 1
    return length
