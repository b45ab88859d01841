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
    one word for each flight: the bits of the members that cover it. Repair then tests 64 pairings at a stroke.
    """

    starts: Longs
    rows: Ints
    costs: Floats
    needed: Bools  # the flights that need a cover, and that some pairing here can give one
    penalty: float  # for each cover of any flight beyond its first
    members: Ints  # bit i of block b is pairing `members[64 * b + i]`, the cheapest first
    least_costs: Floats  # of each block
    block_starts: Longs  # block b's words, and their flights, are at `block_starts[b]:block_starts[b + 1]`
    word_rows: Ints
    words: Longs
    row_starts: Longs  # flight f's words, and their blocks, are at `row_starts[f]:row_starts[f + 1]`
    row_blocks: Ints
    row_words: Longs

    @classmethod
    def of(cls, columns: Columns, needed: Bools, penalty: float) -> "Pairings":
        starts, rows = columns.rows
        costs = np.ascontiguousarray(columns.costs, np.float64)
        padded = np.append(costs, np.full(-len(costs) % BLOCK, np.inf)).reshape(-1, BLOCK)
        order = np.argsort(padded, axis=1, kind="stable") + BLOCK * np.arange(len(padded))[:, None]
        members = order.ravel()[: len(costs)].astype(np.int32)
        block_starts, word_rows, words = _words_of_blocks(starts, rows, members, len(needed))
        counts = np.bincount(word_rows, minlength=len(needed))
        by_row = np.argsort(word_rows, kind="stable")
        blocks = np.repeat(np.arange(len(padded), dtype=np.int32), np.diff(block_starts))
        return cls(
            starts=starts,
            rows=rows,
            costs=costs,
            needed=needed & (counts > 0),
            penalty=float(penalty),
            members=members,
            least_costs=costs[members[::BLOCK]],
            block_starts=block_starts,
            word_rows=word_rows,
            words=words,
            row_starts=np.concatenate([[0], np.cumsum(counts)]).astype(np.int64),
            row_blocks=blocks[by_row],
            row_words=words[by_row],
        )


@kernel
def _words_of_blocks(starts: Longs, rows: Ints, members: Ints, flights: int) -> tuple[Longs, Ints, Longs]:
    blocks = (len(members) + BLOCK - 1) // BLOCK
    block_starts = np.zeros(blocks + 1, np.int64)
    word_rows, words = np.empty(len(rows), np.int32), np.empty(len(rows), np.int64)  # only the pages in use take memory
    places = np.full(flights, -1, np.int64)
    used = 0
    for block in range(blocks):
        for bit in range(min(BLOCK, len(members) - BLOCK * block)):
            pairing = members[BLOCK * block + bit]
            for row in rows[starts[pairing] : starts[pairing + 1]]:
                if places[row] < block_starts[block]:
                    places[row], word_rows[used], words[used] = used, row, 0
                    used += 1
                words[places[row]] |= 1 << bit
        block_starts[block + 1] = used
    return block_starts, word_rows[:used].copy(), words[:used].copy()
