"""Repair, after Beasley and Chu (1996): cover every open flight from all the pairings, then drop the redundant ones."""

import numpy as np

from cpop_engine.genetic.chance import Stream, below
from cpop_engine.genetic.chromosome import Chromosome, Genes, cover, covers_of, fitness
from cpop_engine.genetic.machine import lowest_bit
from cpop_engine.genetic.pairings import BLOCK, Pairings
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Bools, Ints, Longs


def repaired(genes: Genes, pairings: Pairings, rng: Stream) -> Chromosome:
    """A whole plan with no redundant pairing, and its cost."""
    return Chromosome(*_repaired(genes, pairings, rng))


@kernel
def _repaired(genes: Genes, pairings: Pairings, rng: Stream) -> tuple[Genes, float]:
    covers = covers_of(genes, pairings)
    mended = _with_open_flights_covered(genes, covers, pairings)
    drop_redundant(mended, covers, pairings)
    mended = mended[: _fold_in(mended, len(genes), rng)].copy()
    return mended, fitness(mended, covers, pairings)


@kernel
def _with_open_flights_covered(genes: Genes, covers: Ints, pairings: Pairings) -> Genes:
    """The genes, followed by the pairings that the open flights bring in, taken in order of flight."""
    is_open = np.empty(len(covers), np.bool_)
    for row in range(len(covers)):
        is_open[row] = pairings.needed[row] & (covers[row] == 0)
    mended, at_least = np.empty(len(genes) + len(covers), np.int32), np.empty(len(covers) + 2, np.int64)
    for size, gene in enumerate(genes):
        mended[size] = gene
    size = len(genes)
    for row in range(len(covers)):
        if is_open[row]:
            pairing = best_cover(row, is_open, pairings, at_least)
            mended[size] = 2 * pairing + 1
            size += 1
            for place in range(pairings.starts[pairing], pairings.starts[pairing + 1]):
                covers[pairings.rows[place]] += 1
                is_open[pairings.rows[place]] = False
    return mended[:size]


@lean
def best_cover(row: int, is_open: Bools, pairings: Pairings, at_least: Longs) -> int:
    """Of all the pairings that hold this open flight, the one with the least cost ÷ open flights that it covers.

    In each block, `at_least[k]` collects the bits of the members that cover k open flights or more.
    """
    best, best_cost, best_count = -1, np.inf, 1
    for entry in range(pairings.row_starts[row], pairings.row_starts[row + 1]):
        block, most = pairings.row_blocks[entry], 0
        at_least[0] = pairings.row_words[entry]
        for place in range(pairings.block_starts[block], pairings.block_starts[block + 1]):
            if is_open[pairings.word_rows[place]]:
                word = pairings.words[place]
                at_least[most + 1] = 0
                for count in range(most, -1, -1):
                    at_least[count + 1] |= at_least[count] & word
                most += at_least[most + 1] != 0
        for count in range(most, 0, -1):
            if pairings.least_costs[block] * best_count >= best_cost * count:
                break
            pairing = pairings.members[BLOCK * block + lowest_bit(at_least[count])]
            if pairings.costs[pairing] * best_count < best_cost * count:
                best, best_cost, best_count = pairing, pairings.costs[pairing], count
    return best


@kernel
def drop_redundant(genes: Genes, covers: Ints, pairings: Pairings) -> None:
    """Clear each expressed gene whose flights are all covered without it, the dearest first."""
    suspects, count = np.empty(len(genes), np.int32), 0
    for place, gene in enumerate(genes):
        if gene & 1 and _redundant(gene >> 1, covers, pairings):
            cost, rank = pairings.costs[gene >> 1], count
            while rank and pairings.costs[genes[suspects[rank - 1]] >> 1] < cost:  # there are few, so insertion sorts
                suspects[rank] = suspects[rank - 1]
                rank -= 1
            suspects[rank] = place
            count += 1
    for place in suspects[:count]:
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
def _fold_in(genes: Genes, length: int, rng: Stream) -> int:
    """Move each expressed gene past `length` into the place of a random unexpressed one, and give the new length.

    The chromosome grows only if it has no such place left.
    """
    free, count = np.empty(length, np.int32), 0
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
