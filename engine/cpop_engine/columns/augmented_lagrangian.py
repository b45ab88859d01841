"""The master LP's solver: an augmented Lagrangian, minimised a column at a time.

Each row's dual is its last value plus `penalties` times the row's shortfall, kept within the row's range. The pull
toward the last value is what stabilises column generation. A pass costs one look at each entry, needs no
factorisation, and goes on from where the last one stopped, however many columns have come or gone.

Side rows tie distant columns together, and passes in one direction then go round in circles. So with side rows the
passes go forward and backward in turn, and the duals move after each such pair (symmetric Gauss-Seidel).
"""

from typing import NamedTuple

import numpy as np

from cpop_engine.jit import inner, kernel, lean
from cpop_engine.network.columns import Bools, Floats, Ints, Longs


class Matrix(NamedTuple):
    """Columns: a 1 in each of their `rows`, and a weight in each of their `sides`."""

    starts: Longs
    rows: Ints
    side_starts: Longs
    sides: Ints
    weights: Floats
    costs: Floats


class Rows(NamedTuple):
    """A row wants `demand`. Each unit short costs `high`, and each unit over `-low`, so its dual lies between them."""

    demand: Floats
    low: Floats
    high: Floats


@inner
def reduced_cost(matrix: Matrix, duals: Floats, column: int) -> float:
    cost = matrix.costs[column]
    for place in range(np.uint64(matrix.starts[column]), np.uint64(matrix.starts[column + 1])):
        cost -= duals[np.uint32(matrix.rows[place])]
    if len(matrix.sides):
        for place in range(matrix.side_starts[column], matrix.side_starts[column + 1]):
            cost -= matrix.weights[place] * duals[matrix.sides[place]]
    return float(cost)


@lean
def fill_reduced_costs(matrix: Matrix, duals: Floats, reduced: Floats) -> None:
    for column in range(len(reduced)):
        reduced[column] = reduced_cost(matrix, duals, column)


@kernel
def gathered(matrix: Matrix, chosen: Longs, dropped: Bools) -> Matrix:
    """The chosen columns, side by side in memory, with no entries in the `dropped` side rows."""
    starts = np.zeros(len(chosen) + 1, np.int64)
    side_starts = np.zeros(len(chosen) + 1, np.int64)
    costs = np.empty(len(chosen))
    room = 1
    for index, column in enumerate(chosen):
        starts[index + 1] = starts[index] + matrix.starts[column + 1] - matrix.starts[column]
        room += matrix.side_starts[column + 1] - matrix.side_starts[column]
        costs[index] = matrix.costs[column]
    rows = np.empty(starts[-1], np.int32)
    sides = np.empty(room, np.int32)
    weights = np.empty(room)
    count = 0
    for index, column in enumerate(chosen):
        for place in range(starts[index + 1] - starts[index]):
            rows[starts[index] + place] = matrix.rows[matrix.starts[column] + place]
        for place in range(np.uint64(matrix.side_starts[column]), np.uint64(matrix.side_starts[column + 1])):
            if not dropped[np.uint32(matrix.sides[place])]:
                sides[count] = matrix.sides[place]
                weights[count] = matrix.weights[place]
                count += 1
        side_starts[index + 1] = count
    return Matrix(starts, rows, side_starts, sides[:count], weights[:count], costs)


@lean
def add_side_supply(matrix: Matrix, shares: Floats, supply: Floats) -> None:
    for column in range(len(shares)):
        if shares[column]:
            for place in range(matrix.side_starts[column], matrix.side_starts[column + 1]):
                supply[matrix.sides[place]] += matrix.weights[place] * shares[column]


@inner
def begin_descent(
    rows: Rows, penalties: Floats, short: Floats, centre: Floats, free: Floats, duals: Floats, mean: Floats
) -> None:
    """`centre` is the value that a dual is pulled toward, and `free` is the dual before it is kept in range."""
    for row in range(len(duals)):
        centre[row] = min(max(duals[row], rows.low[row]), rows.high[row])
        free[row] = centre[row] + penalties[row] * short[row]
        duals[row] = mean[row] = min(max(free[row], rows.low[row]), rows.high[row])


@inner
def end_pass(
    rows: Rows, live: Longs, centre: Floats, free: Floats, duals: Floats, mean: Floats, passes: int, moves: bool
) -> None:
    """Take the duals of the `live` rows into the mean of so many passes. If it `moves`, they become the centres."""
    for row in live:
        mean[row] += (duals[row] - mean[row]) / passes
        if moves:
            move = duals[row] - centre[row]
            centre[row] += move
            free[row] += move
            duals[row] = min(max(free[row], rows.low[row]), rows.high[row])


@inner
def end_descent(live: Longs, penalties: Floats, centre: Floats, free: Floats, duals: Floats, short: Floats) -> None:
    for row in live:
        short[row] = (free[row] - centre[row]) / penalties[row]
        duals[row] = centre[row]


@kernel
def descend(
    matrix: Matrix, rows: Rows, penalties: Floats, shares: Floats, duals: Floats, mean: Floats, passes: int
) -> Floats:
    """Improve the columns' `shares` and the `duals` in place. `mean` gets the duals' mean; returns the shortfalls."""
    low = rows.low
    high = rows.high
    short = rows.demand.copy()
    reach = np.empty(len(shares))
    for column in range(len(shares)):
        curvature = 1e-12
        for place in range(matrix.starts[column], matrix.starts[column + 1]):
            short[matrix.rows[place]] -= shares[column]
            curvature += penalties[matrix.rows[place]]
        for place in range(matrix.side_starts[column], matrix.side_starts[column + 1]):
            short[matrix.sides[place]] -= matrix.weights[place] * shares[column]
            curvature += penalties[matrix.sides[place]] * matrix.weights[place] ** 2
        reach[column] = 1 / curvature
    centre = np.empty(len(duals))
    free = np.empty(len(duals))
    begin_descent(rows, penalties, short, centre, free, duals, mean)
    live = np.flatnonzero(low < high)
    symmetric = len(matrix.sides) > 0
    for done in range(passes + passes % 2 if symmetric else passes):
        backward = symmetric and done % 2 == 1
        for index in range(len(shares)):
            column = len(shares) - 1 - index if backward else index
            change = max(-shares[column], -reduced_cost(matrix, duals, column) * reach[column])
            if change == 0:
                continue
            shares[column] += change
            for place in range(np.uint64(matrix.starts[column]), np.uint64(matrix.starts[column + 1])):
                at = np.uint32(matrix.rows[place])
                free[at] -= penalties[at] * change
                duals[at] = min(max(free[at], low[at]), high[at])
            for side in range(matrix.side_starts[column], matrix.side_starts[column + 1]):
                at = np.uint32(matrix.sides[side])
                free[at] -= penalties[at] * matrix.weights[side] * change
                duals[at] = min(max(free[at], low[at]), high[at])
        end_pass(rows, live, centre, free, duals, mean, done + 1, backward or not symmetric)
    end_descent(live, penalties, centre, free, duals, short)
    return short
