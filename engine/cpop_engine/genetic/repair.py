"""Repair, after Beasley and Chu (1996): cover every open flight from all the pairings, then drop the redundant ones."""

from collections.abc import Callable

import numpy as np

from cpop_engine.genetic.chance import Stream, shuffle
from cpop_engine.genetic.chromosome import Chromosome, Genes, covers_of, fitness
from cpop_engine.genetic.guided_repair import repaired_by_price
from cpop_engine.genetic.machine import lowest_bit
from cpop_engine.genetic.pairings import BLOCK, Pairings
from cpop_engine.genetic.stock import Stock
from cpop_engine.genetic.tidying import drop_redundant, fold_in
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Ints, Longs

_UP, _DOWN = np.int64(0), np.int64(-1)  # a carry goes on from a digit that was 1, and a borrow from one that was 0


def repaired(genes: Genes, pairings: Pairings, rng: Stream) -> Chromosome:
    """A whole plan with no redundant pairing, and its cost."""
    return Chromosome(*_repaired(genes, pairings, rng))


@kernel
def _repaired(genes: Genes, pairings: Pairings, rng: Stream) -> tuple[Genes, float]:
    covers = covers_of(genes, pairings)
    mended = _with_open_flights_covered(genes, covers, pairings, rng)
    drop_redundant(mended, covers, pairings)
    mended = mended[: fold_in(mended, len(genes), rng)].copy()
    return mended, fitness(mended, covers, pairings)


@kernel
def _with_open_flights_covered(genes: Genes, covers: Ints, pairings: Pairings, rng: Stream) -> Genes:
    """The genes, followed by the pairings that the open flights bring in, taken in random order.

    `tally` counts each pairing's open flights in binary, with one word for each digit of a block's 64 counts.
    """
    tally = np.zeros((len(pairings.members) // BLOCK + 1, pairings.digits), np.int64)
    opened, count = np.empty(len(covers), np.int32), 0
    for row in range(len(covers)):
        if pairings.needed[row] and covers[row] == 0:
            opened[count] = row
            _count(opened[count], tally, pairings, _UP)
            count += 1
    shuffle(opened[:count], rng)
    mended, size = np.empty(len(genes) + count, np.int32), len(genes)
    for place in range(size):
        mended[place] = genes[place]
    for row in opened[:count]:
        if covers[row] == 0:
            pairing = _best_cover(row, tally, pairings)
            mended[size] = 2 * pairing + 1
            size += 1
            for other in pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]:
                if pairings.needed[other] and covers[other] == 0:
                    _count(other, tally, pairings, _DOWN)
                covers[other] += 1
    return mended[:size]


@lean
def _count(row: int, tally: Longs, pairings: Pairings, way: np.int64) -> None:
    """Add 1 to the count of every pairing that holds this flight, or take 1 off it."""
    first, last = pairings.row_starts[row], pairings.row_starts[row + 1]
    blocks, words = pairings.row_blocks[first:last], pairings.row_words[first:last]
    for entry in range(len(blocks)):
        block, carry = np.uint32(blocks[entry]), words[entry]  # unsigned, or numba tests for an index from the end
        for digit in range(tally.shape[1]):
            held = tally[block, digit]
            tally[block, digit] = held ^ carry
            carry &= held ^ way


@lean
def _best_cover(row: int, tally: Longs, pairings: Pairings) -> int:
    """Of all the pairings that hold this open flight, the one with the least cost ÷ open flights that it covers."""
    first, last = pairings.row_starts[row], pairings.row_starts[row + 1]
    blocks, words, least = (
        pairings.row_blocks[first:last],
        pairings.row_words[first:last],
        pairings.row_costs[first:last],
    )
    best, best_cost, best_count = -1, np.inf, 1
    for entry in range(len(blocks)):
        block, left = np.uint32(blocks[entry]), words[entry]
        while left:
            leaders, count = left, 0
            for down in range(tally.shape[1]):
                ahead = leaders & tally[block, np.uint32(tally.shape[1] - 1 - down)]
                leaders, count = ahead if ahead else leaders, 2 * count + (ahead != 0)
            if least[entry] * best_count >= best_cost * count:
                break
            bit = lowest_bit(leaders)
            pairing = pairings.members[BLOCK * block + bit]
            if pairings.costs[pairing] * best_count < best_cost * count:
                best, best_cost, best_count = pairing, pairings.costs[pairing], count
            left &= (1 << bit) - 1  # a member that covers fewer can win only by being cheaper
    return best


REPAIRS: dict[str, Callable[[Genes, Stock, Stream], Chromosome]] = {
    "cheapest": lambda genes, stock, rng: repaired(genes, stock.pairings, rng),
    "priced": lambda genes, stock, rng: repaired_by_price(genes, *stock.guided, rng),
}
