"""Compiled ways to choose among many columns, which the master problem does at every step."""

import numpy as np

from cpop_engine.columns.augmented_lagrangian import Matrix
from cpop_engine.jit import lean
from cpop_engine.network.columns import Bools, Columns, Floats, Ints, Longs, Ragged


def taken(columns: Columns, indices: Longs) -> Columns:
    """The same as `columns.take`, several times sooner."""
    legs = _lists(columns.legs, indices)
    return Columns(legs, _lists(columns.rows, indices), columns.costs[indices], columns.credits[indices])


def taken_sides(matrix: Matrix, indices: Longs) -> tuple[Ragged, Floats]:
    """The side rows of these columns, and their weights."""
    sides = _lists(Ragged(matrix.side_starts, matrix.sides), indices)
    weights = np.empty(len(sides.items))
    if len(weights):
        _copy(matrix.side_starts[indices], matrix.weights, sides.starts, weights)
    return sides, weights


def marked_rows(columns: Columns, marked: Bools) -> Longs:
    """How many of each column's rows are marked."""
    counts = np.zeros(columns.size, np.int64)
    _count(columns.rows.starts, columns.rows.items, marked, counts)
    return counts


def _lists(lists: Ragged, indices: Longs) -> Ragged:
    sizes = lists.starts[indices + 1] - lists.starts[indices]
    chosen = Ragged.from_sizes(sizes, np.empty(sizes.sum(), np.int32))
    _copy(lists.starts[indices], lists.items, chosen.starts, chosen.items)
    return chosen


@lean
def _copy(sources: Longs, items: Ints | Floats, starts: Longs, copies: Ints | Floats) -> None:
    for index in range(len(sources)):
        for offset in range(starts[index + 1] - starts[index]):
            copies[starts[index] + offset] = items[sources[index] + offset]


@lean
def _count(starts: Longs, rows: Ints, marked: Bools, counts: Longs) -> None:
    for column in range(len(counts)):
        for place in range(starts[column], starts[column + 1]):
            counts[column] += marked[rows[place]]
