"""The first plans. An operator gives genes to be repaired; `with_reserve` then brings the plan to its full length."""

from collections.abc import Callable

import numpy as np

from cpop_engine.genetic import guided
from cpop_engine.genetic.chance import Stream, below
from cpop_engine.genetic.chromosome import SPARE_GENES, Genes, cover, overlap
from cpop_engine.genetic.machine import lowest_bit
from cpop_engine.genetic.pairings import BLOCK, Pairings
from cpop_engine.genetic.stock import Stock
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Ints, Longs


@kernel
def at_random(pairings: Pairings, rng: Stream) -> Genes:
    """Random genes and bits. The length is not known yet, so it is that of a plan of average pairings, and spares."""
    listed = len(pairings.costs)
    genes = np.empty(len(pairings.needed) * listed // max(len(pairings.rows), listed) + SPARE_GENES, np.int32)
    for place in range(len(genes)):
        genes[place] = below(rng, 2 * listed)
    return genes


def minimal_deadhead(pairings: Pairings, rng: Stream) -> Genes:
    """Pairings in random order while they share no flight; then, for each open flight, the fewest deadheads."""
    covers = np.zeros(len(pairings.needed), np.int32)
    return 2 * np.concatenate((_apart(pairings, covers, rng), _finish_cover(pairings, covers))) + 1


@kernel
def _finish_cover(pairings: Pairings, covers: Ints) -> Ints:
    """For each flight that `covers` leaves open, a pairing that brings the fewest deadheads."""
    added, size = np.empty(len(covers), np.int32), 0
    for row in range(len(covers)):
        if pairings.needed[row] and not covers[row]:
            added[size] = _fewest_deadheads(row, covers, pairings)
            cover(pairings.starts, pairings.rows, added[size], covers, 1)
            size += 1
    return added[:size]


@kernel
def _apart(pairings: Pairings, covers: Ints, rng: Stream) -> Ints:
    """Draw, again and again, one of the pairings that share no flight with those drawn so far.

    That is what going through all of them in random order gives, but the blocks rule out 64 at a time.
    """
    listed = len(pairings.costs)
    free = np.full(listed // BLOCK + 1, -1, np.int64)
    left = pairings.members.copy()
    for place in range(listed):
        left[place] = place
    drawn, size, misses = np.empty(len(covers), np.int32), 0, 0
    while listed:
        at = below(rng, listed)
        place, listed = left[at], listed - 1
        left[at] = left[listed]
        pairing = pairings.members[place]
        if _is_set(free, place) and pairings.starts[pairing] < pairings.starts[pairing + 1]:
            drawn[size] = pairing
            size += 1
            cover(pairings.starts, pairings.rows, pairing, covers, 1)
            _rule_out(pairing, free, pairings)
        else:
            free[place // BLOCK] &= ~(1 << (place % BLOCK))
            misses += 1
        if misses > len(free):
            listed, misses = _list_set(free, left, len(left)), 0
    return drawn[:size]


@lean
def _is_set(words: Longs, place: int) -> bool:
    return bool(words[place // BLOCK] >> (place % BLOCK) & 1)


@lean
def _rule_out(pairing: int, free: Longs, pairings: Pairings) -> None:
    for row in pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]:
        for entry in range(pairings.row_starts[row], pairings.row_starts[row + 1]):
            free[pairings.row_blocks[entry]] &= ~pairings.row_words[entry]


@lean
def _list_set(words: Longs, places: Ints, limit: int) -> int:
    count = 0
    for block, word in enumerate(words):
        while word and BLOCK * block + lowest_bit(word) < limit:
            places[count] = BLOCK * block + lowest_bit(word)
            count += 1
            word &= word - 1
    return count


@lean
def _fewest_deadheads(row: int, covers: Ints, pairings: Pairings) -> int:
    """Of the pairings that hold this flight and bring the fewest deadheads, the cheapest for each flight it adds."""
    best, best_deadheads, best_price = -1, len(pairings.rows), np.inf
    for entry in range(pairings.row_starts[row], pairings.row_starts[row + 1]):
        word = pairings.row_words[entry]
        while word:
            pairing = pairings.members[BLOCK * pairings.row_blocks[entry] + lowest_bit(word)]
            word &= word - 1
            deadheads = overlap(pairings.starts, pairings.rows, pairing, covers)
            if deadheads <= best_deadheads:
                price = pairings.costs[pairing] / (pairings.starts[pairing + 1] - pairings.starts[pairing] - deadheads)
                if deadheads < best_deadheads or price < best_price:
                    best, best_deadheads, best_price = pairing, deadheads, price
    return best


@kernel
def with_reserve(plan: Longs, length: int, listed: int, rng: Stream) -> Genes:
    """A chromosome that expresses this plan, with random unexpressed genes that repeat no pairing while any is left."""
    genes, taken = np.empty(length, np.int32), np.zeros(listed, np.bool_)
    for place in range(length):
        pairing = plan[place] if place < len(plan) else below(rng, listed)
        while taken[pairing] and len(plan) <= place < listed:
            pairing = below(rng, listed)
        taken[pairing] = True
        genes[place] = 2 * pairing + (place < len(plan))
    return genes


INITIALISATIONS: dict[str, Callable[[Stock, Stream], Genes]] = {
    "random": lambda stock, rng: at_random(stock.pairings, rng),
    "minimal-deadhead": lambda stock, rng: minimal_deadhead(stock.pairings, rng),
    "priced": lambda stock, rng: guided.by_shares(*stock.guided, rng),
}
