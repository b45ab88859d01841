"""The augmented Lagrangian of `descend`, for an LP in which a pattern pays its price on its copies' largest share.

That is the strong form of a fixed charge. A pass takes a pattern at a time, and moves all of its copies at once.
"""

import numpy as np

from cpop_engine.columns.augmented_lagrangian import Matrix, Rows, begin_descent, end_descent, end_pass, reduced_cost
from cpop_engine.jit import inner, kernel
from cpop_engine.network.columns import Floats, Longs


@inner
def _add_weights(matrix: Matrix, column: int, sign: float, loads: Floats) -> None:
    for place in range(matrix.starts[column], matrix.starts[column + 1]):
        loads[matrix.rows[place]] += sign
    for place in range(matrix.side_starts[column], matrix.side_starts[column + 1]):
        loads[matrix.sides[place]] += sign * abs(matrix.weights[place])


@inner
def _fill_curvatures(matrix: Matrix, blocks: Longs, penalties: Floats, loads: Floats, curvatures: Floats) -> None:
    """Copies that share a row move together, so each allows for the weight of all of them there."""
    for block in range(len(blocks) - 1):
        for column in range(blocks[block], blocks[block + 1]):
            _add_weights(matrix, column, 1.0, loads)
        for column in range(blocks[block], blocks[block + 1]):
            curvature = 1e-12
            for place in range(matrix.starts[column], matrix.starts[column + 1]):
                curvature += penalties[matrix.rows[place]] * loads[matrix.rows[place]]
            for place in range(matrix.side_starts[column], matrix.side_starts[column + 1]):
                curvature += penalties[matrix.sides[place]] * abs(matrix.weights[place]) * loads[matrix.sides[place]]
            curvatures[column] = curvature
        for column in range(blocks[block], blocks[block + 1]):
            _add_weights(matrix, column, -1.0, loads)


@inner
def _ceiling(wanted: Floats, curvatures: Floats, first: int, last: int, price: float) -> float:
    """The share at which the pull of the copies that want more just pays the pattern's price, by Newton's method."""
    ceiling = 0.0
    while True:
        pull = -price
        stiffness = 0.0
        for column in range(first, last):
            if wanted[column] > ceiling:
                pull += curvatures[column] * (wanted[column] - ceiling)
                stiffness += curvatures[column]
        if pull <= 1e-9 * stiffness:
            return ceiling
        ceiling += pull / stiffness


@kernel
def descend_by_pattern(
    matrix: Matrix,
    blocks: Longs,
    prices: Floats,
    rows: Rows,
    penalties: Floats,
    shares: Floats,
    duals: Floats,
    mean: Floats,
    passes: int,
) -> Floats:
    """Pattern i costs `prices[i]`, and has the columns from `blocks[i]` up to `blocks[i + 1]`."""
    low = rows.low
    high = rows.high
    short = rows.demand.copy()
    for column in range(len(shares)):
        for place in range(matrix.starts[column], matrix.starts[column + 1]):
            short[matrix.rows[place]] -= shares[column]
        for place in range(matrix.side_starts[column], matrix.side_starts[column + 1]):
            short[matrix.sides[place]] -= matrix.weights[place] * shares[column]
    curvatures = np.empty(len(shares))
    _fill_curvatures(matrix, blocks, penalties, np.zeros(len(duals)), curvatures)
    wanted = np.empty(len(shares))
    centre = np.empty(len(duals))
    free = np.empty(len(duals))
    begin_descent(rows, penalties, short, centre, free, duals, mean)
    live = np.flatnonzero(low < high)
    symmetric = len(matrix.sides) > 0  # on dense side rows, passes that all go one way can circle for ever
    for done in range(passes + passes % 2 if symmetric else passes):
        backward = symmetric and done % 2 == 1
        for index in range(len(prices)):
            block = len(prices) - 1 - index if backward else index
            first = blocks[block]
            last = blocks[block + 1]
            for column in range(first, last):
                wanted[column] = shares[column] - reduced_cost(matrix, duals, column) / curvatures[column]
            ceiling = _ceiling(wanted, curvatures, first, last, prices[block]) if prices[block] else np.inf
            for column in range(first, last):
                change = min(max(wanted[column], 0.0), ceiling) - shares[column]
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
