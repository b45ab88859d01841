"""A whole solution at once, by greed."""

import heapq

import numpy as np

from cpop_engine.columns.master import Master
from cpop_engine.columns.source import Solution, solution
from cpop_engine.jit import kernel
from cpop_engine.network.columns import Bools, Columns, Floats, Ints, Longs


def rounded(master: Master) -> Solution:
    """Cover what is open, always by the column that costs least for each open row. The LP's mix gets a discount."""
    source = master.source
    cover = master.source.cover_rows
    columns = Columns.joined([master.columns, source.first])
    discount = np.append(0.5 * master.shares.clip(max=1), np.zeros(source.first.size))
    wanted = master.scope.open & (source.rows.high[:cover] > 0)
    costs = (columns.costs + 1e-6) * (1 - discount)
    chosen = _greedy(*columns.rows, costs, wanted.astype(float), -source.rows.low[:cover], master.scope.open.copy())
    return solution(source, source.mended(Columns.joined([master.fixed, columns.take(chosen)])))


@kernel
def _greedy(starts: Longs, rows: Ints, costs: Floats, wanted: Floats, surplus: Floats, free: Bools) -> Longs:
    queue = [(0.0, column) for column in range(len(costs))]
    chosen = np.empty(len(wanted), np.int64)
    count = 0
    while queue:
        score, column = heapq.heappop(queue)
        cost = costs[column]
        gain = 0.0
        for place in range(starts[column], starts[column + 1]):
            gain += wanted[rows[place]]
            cost += 0.0 if free[rows[place]] else surplus[rows[place]]
        if gain and cost / gain > score:
            heapq.heappush(queue, (cost / gain, column))
        elif gain:
            chosen[count] = column
            count = count + 1
            for place in range(starts[column], starts[column + 1]):
                wanted[rows[place]] = 0.0
                free[rows[place]] = False
    return chosen[:count]
