"""The pairings that a genetic algorithm can choose from, laid out for repair."""

from typing import NamedTuple

import numpy as np

from cpop_engine.jit import kernel
from cpop_engine.network.columns import Bools, Columns, Floats, Ints, Longs

BLOCK = 64


class Pairings(NamedTuple):
    """Pairing p covers the flights `rows[starts[p]:starts[p + 1]]`. Chromosomes name pairings by this number, so a
    population stays valid when the pairings are rebuilt from the same columns with more joined on.

    Pairings that are listed side by side share most of their flights, so each 64 in a row form a block that has
    one word for each flight: the bits of the members that cover it. Repair then counts for 64 pairings at a stroke.
    """

    starts: Longs
    rows: Ints
    costs: Floats
    needed: Bools  # the flights that need a cover, and that some pairing here can give one
    penalty: float  # for each cover of any flight beyond its first
    members: Ints  # bit i of block b is pairing `members[64 * b + i]`, the cheapest first
    row_starts: Longs  # flight f's words, with their blocks, are at `row_starts[f]:row_starts[f + 1]`
    row_blocks: Ints
    row_words: Longs
    row_costs: Floats  # of each word's cheapest member
    digits: int  # the binary digits in the most flights that a pairing covers

    @classmethod
    def of(cls, columns: Columns, needed: Bools, penalty: float) -> "Pairings":
        starts, rows = columns.rows
        costs = np.ascontiguousarray(columns.costs, np.float64)
        padded = np.append(costs, np.full(-len(costs) % BLOCK, np.inf)).reshape(-1, BLOCK)
        order = np.argsort(padded, axis=1, kind="stable") + BLOCK * np.arange(len(padded))[:, None]
        members = order.ravel()[: len(costs)].astype(np.int32)
        blocks, word_rows, words, least = _words_of_blocks(starts, rows, members, len(needed))
        counts = np.bincount(word_rows, minlength=len(needed))
        by_row = np.argsort(word_rows.astype(np.min_scalar_type(len(needed))), kind="stable")  # short keys sort faster
        return cls(
            starts=starts,
            rows=rows,
            costs=costs,
            needed=needed & (counts > 0),
            penalty=float(penalty),
            members=members,
            row_starts=np.concatenate([[0], np.cumsum(counts)]).astype(np.int64),
            row_blocks=blocks[by_row],
            row_words=words[by_row],
            row_costs=costs[least[by_row]],
            digits=int(columns.rows.sizes.max(initial=1)).bit_length(),
        )


@kernel
def _words_of_blocks(starts: Longs, rows: Ints, members: Ints, flights: int) -> tuple[Ints, Ints, Longs, Ints]:
    """Each word's block, flight, bits and cheapest member."""
    most = len(rows)  # only the pages in use take memory
    blocks, word_rows, least = np.empty(most, np.int32), np.empty(most, np.int32), np.empty(most, np.int32)
    words, places, used = np.empty(most, np.int64), np.full(flights, -1, np.int64), 0
    for place, pairing in enumerate(members):
        block = place // BLOCK
        for row in rows[starts[pairing] : starts[pairing + 1]]:
            if places[row] < 0 or blocks[places[row]] != block:
                places[row], blocks[used], word_rows[used], words[used], least[used] = used, block, row, 0, pairing
                used += 1
            words[places[row]] |= 1 << (place % BLOCK)
    return blocks[:used], word_rows[:used], words[:used], least[:used]
