"""A yardstick: list every pairing, sift the LP on HiGHS, and give its MIP the columns that could still be chosen.

Run it as `python benchmarks/plain_highs.py SCHEDULE RULES`. It borrows the product's compiled listing.
"""

import sys
from pathlib import Path

import highspy
import numpy as np

from cpop_engine import Problem, read_rules, read_schedule
from cpop_engine.network.columns import Ragged
from cpop_engine.network.enumeration import count_pairings, list_pairings
from cpop_engine.network.network import Network


def covering_model(schedule: Path, rules: Path) -> tuple[Ragged, np.ndarray, float]:
    """Each pairing's rows and cost, and a constant. Each cover pays the deadhead penalty; the first gets it back."""
    network = Network(Problem(read_schedule(schedule), read_rules(rules)))
    columns = list_pairings(network, count_pairings(network, 10**7))
    covered, rows = np.unique(columns.rows.items, return_inverse=True)
    costs = columns.costs + network.surplus * columns.rows.sizes
    return Ragged(columns.rows.starts, rows.astype(np.int32)), costs, -network.surplus * len(covered)


def solver_for(row_count: int, partition: bool = False) -> highspy.Highs:
    highs = highspy.Highs()
    nothing = np.empty(0, np.int32)
    highs.setOptionValue("output_flag", False)
    upper = np.full(row_count, 1.0 if partition else np.inf)
    highs.addRows(row_count, np.ones(row_count), upper, 0, nothing, nothing, np.empty(0))
    return highs


def add(highs: highspy.Highs, rows: Ragged, costs: np.ndarray, whole: bool) -> None:
    count = len(costs)
    entries = len(rows.items)
    upper = np.full(count, 1.0 if whole else np.inf)
    highs.addCols(count, costs, np.zeros(count), upper, entries, rows.starts[:-1], rows.items, np.ones(entries))
    if whole:
        highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))


def main() -> None:
    rows, costs, constant = covering_model(Path(sys.argv[1]), Path(sys.argv[2]))
    row_count = int(rows.items.max()) + 1
    lp = solver_for(row_count)
    entering = np.unique(rows.owners[np.unique(rows.items, return_index=True)[1]])
    while len(entering):
        add(lp, rows.take(entering), costs[entering], whole=False)
        lp.run()
        reduced = costs - rows.sums(np.array(lp.getSolution().row_dual)[rows.items])
        entering = np.argpartition(reduced, 2000)[:2000]
        entering = entering[reduced[entering] < -1e-6]
    bound = lp.getObjectiveValue() + constant
    cutoff = 1e-6
    while True:
        mip = solver_for(row_count)
        kept = np.flatnonzero(reduced <= cutoff)
        add(mip, rows.take(kept), costs[kept], whole=True)
        mip.changeObjectiveOffset(constant)
        mip.run()
        cost = mip.getObjectiveValue() if mip.getInfo().primal_solution_status == 2 else np.inf
        if cost - bound <= max(cutoff, 1e-4 * bound):
            print(f"{cost:,.2f}, above a bound of {bound:,.2f}")
            return
        cutoff = min(cost - bound, max(4 * cutoff, 1e-4 * bound))


if __name__ == "__main__":
    main()
