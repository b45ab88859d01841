"""The best partition of a few rows, by plain search. With many columns, that far outruns a MIP solver."""

import numpy as np

from cpop_engine.columns.mip import Answer
from cpop_engine.jit import kernel
from cpop_engine.network.columns import Columns, Floats, Longs

MOST_ROWS = 63  # a column's rows are the bits of one number


def best_partition(columns: Columns, duals: Floats, below: float, steps: int) -> Answer:
    """The cheapest columns that hold each row once, if they cost less than `below`. Good duals make it quick."""
    reduced = columns.costs - columns.rows.sums(duals[columns.rows.items])
    masks = np.zeros(columns.size, np.int64)
    np.bitwise_or.at(masks, columns.rows.owners, 1 << columns.rows.items.astype(np.int64))
    order = np.argsort(reduced)
    gain = float(reduced.clip(max=0).sum())
    rows = np.argsort(np.bincount(columns.rows.items, minlength=len(duals)))  # the hardest to cover first
    chosen, best, whole = _search(masks[order], reduced[order], rows, below - duals.sum(), gain, steps)
    return Answer(order[chosen] if len(chosen) else None, duals.sum() + best if whole else -np.inf)


@kernel
def _search(
    masks: Longs, reduced: Floats, rows: Longs, best: float, gain: float, steps: int
) -> tuple[Longs, float, bool]:
    """Each level keeps the columns that still fit, by reduced cost, and tries those on its first open row."""
    depths = len(rows) + 1
    fitting = np.empty((depths, len(masks)), np.int32)
    counts = np.zeros(depths, np.int64)
    tried = np.zeros(depths, np.int64)
    held = np.zeros(depths, np.int64)
    spent = np.zeros(depths)
    path = np.zeros(depths, np.int64)
    chosen = np.zeros(0, np.int64)
    fitting[0] = np.arange(len(masks))
    counts[0] = len(masks)
    depth = 0
    everything = (1 << len(rows)) - 1
    while depth >= 0 and steps > 0:
        wanted = 0
        for row in rows[::-1]:
            wanted = wanted if held[depth] >> row & 1 else 1 << row
        while tried[depth] < counts[depth] and not masks[fitting[depth, tried[depth]]] & wanted:
            tried[depth] += 1
        if tried[depth] == counts[depth]:
            depth -= 1
            continue
        column = path[depth] = fitting[depth, tried[depth]]
        tried[depth] += 1
        total = spent[depth] + reduced[column]
        covered = held[depth] | masks[column]
        if covered == everything and total < best:
            best = total
            chosen = path[: depth + 1].copy()
        count = 0
        reach = covered
        for other in fitting[depth, : counts[depth]]:
            steps -= 1
            if total + reduced[other] + gain >= best:
                break
            if not masks[other] & covered:
                fitting[depth + 1, count] = other
                count = count + 1
                reach = reach | masks[other]
        if count and reach == everything:
            depth += 1
            counts[depth] = count
            tried[depth] = 0
            held[depth] = covered
            spent[depth] = total
    return chosen, best, depth < 0
