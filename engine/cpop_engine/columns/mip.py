"""The best mix of whole columns among a few, by HiGHS."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from cpop_engine.columns.augmented_lagrangian import Rows
from cpop_engine.columns.source import Source
from cpop_engine.network.columns import Columns, Floats, Longs


class Budget(NamedTuple):
    seconds: float
    nodes: int
    stopped: Callable[[], bool]


class Answer(NamedTuple):
    """`bound` holds for solutions made of the columns that were given, and for no others."""

    chosen: Longs | None
    bound: float


def best_mix(
    source: Source,
    rows: Rows,
    columns: Columns,
    below: float,
    budget: Budget,
    found: Callable[[Longs], None] | None = None,
) -> Answer:
    """The cheapest columns for these rows, if they come to less than `below`. `found` hears of each better mix."""
    import highspy  # many runs reach their gap without it

    highs = highspy.Highs()
    options = {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": max(1e-7, 0.999 * source.cost_step),
    }
    options |= {"time_limit": max(budget.seconds, 0.01), "mip_max_nodes": budget.nodes, "objective_bound": below}
    options |= {"mip_pscost_minreliable": 0, "mip_detect_symmetry": False, "mip_heuristic_run_feasibility_jump": False}
    options |= {"mip_allow_cut_separation_at_nodes": False, "mip_allow_restart": False}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    _build(highs, source, rows, columns)

    def chosen(values: Floats) -> Longs:
        return np.flatnonzero(np.asarray(values)[: columns.size] > 0.5)

    def interrupt(event: Any) -> None:
        event.interrupt(budget.stopped())

    highs.cbMipInterrupt.subscribe(interrupt)
    if found:
        highs.cbMipImprovingSolution.subscribe(lambda event: found(chosen(event.data_out.mip_solution)))
    highs.run()
    status = highs.getModelStatus()
    info = highs.getInfo()
    known = highspy.HighsModelStatus
    mix = chosen(highs.getSolution().col_value) if info.primal_solution_status == 2 else None
    if status in (known.kInfeasible, known.kObjectiveBound):
        return Answer(mix, below)
    ran = status in (known.kOptimal, known.kTimeLimit, known.kSolutionLimit, known.kInterrupt)
    return Answer(mix, min(info.mip_dual_bound, below) if ran and columns.size else -np.inf)


def _build(highs: Any, source: Source, rows: Rows, columns: Columns) -> None:
    """Each row's shortfall and surplus get a column of their own, unless they are free or not allowed."""
    sides, weights = source.sides(columns)
    cover = np.arange(len(rows.demand)) < source.cover_rows
    # The price of a surplus goes into the columns' costs, which leaves a plain covering row.
    folded = np.where(cover & (rows.low < 0) & ((rows.high == rows.low) | (not source.strict)), rows.low, 0.0)
    costs = columns.costs - columns.rows.sums(folded[columns.rows.items])
    low = rows.low - folded
    high = rows.high - folded
    used = low < high
    number = np.cumsum(used) - 1
    lower = np.where(high > 0, rows.demand, -np.inf)[used]
    upper = np.where(low < 0, rows.demand, np.inf)[used]
    highs.addRows(len(lower), lower, upper, 0, np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))
    owners = np.append(columns.rows.owners, sides.owners)
    places = np.append(columns.rows.items, sides.items)
    values = np.append(np.ones(len(columns.rows.items)), weights)
    order = np.flatnonzero(used[places])
    order = order[np.argsort(owners[order], kind="stable")]
    starts = np.searchsorted(owners[order], np.arange(columns.size)).astype(np.int32)
    count = columns.size
    entries = number[places[order]].astype(np.int32)
    highs.addCols(count, costs, np.zeros(count), np.ones(count), len(order), starts, entries, values[order])
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    for sign, soft, prices in (1.0, (high > 0) & ~source.hard, high), (-1.0, (low < 0) & ~source.hard & ~cover, -low):
        at = np.flatnonzero(soft & used)
        size = len(at)
        first = np.arange(len(at), dtype=np.int32)
        entries = number[at].astype(np.int32)
        highs.addCols(
            size, prices[at], np.zeros(size), np.full(size, np.inf), size, first, entries, np.full(size, sign)
        )
    highs.changeObjectiveOffset(float((folded * rows.demand).sum()))
