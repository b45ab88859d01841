"""A plain covering or partitioning problem, all of whose columns are given, as a source of columns."""

import numpy as np

from cpop_engine.columns.augmented_lagrangian import Rows
from cpop_engine.columns.master import matrix_of, reduced_costs
from cpop_engine.columns.source import Pricing, ProofEffort, Proven, Scope
from cpop_engine.formats.orlib import CoverFile
from cpop_engine.network.columns import Bools, Columns, Floats, Longs, Ragged
from cpop_engine.network.threads import ONE_THREAD


class ListedSource:
    """A column's only leg is its number in the file, from 0."""

    threads = ONE_THREAD

    def __init__(self, file: CoverFile, partition: bool) -> None:
        count = len(file.costs)
        self.cover_rows = file.row_count
        self.strict = partition
        numbers = Ragged.from_sizes(np.ones(count, np.int64), np.arange(count))
        columns = Columns(numbers, Ragged.from_sizes(file.sizes, file.rows), file.costs, np.zeros(count))
        self._all = columns.take(np.flatnonzero(file.sizes > 0))
        self._matrix = matrix_of(self, self._all)
        self._sizes = self._all.rows.sizes
        self._cheapest = self._least_by_row(self._all.costs / self._sizes)
        self.first = self._all.take(np.unique(self._cheapest))
        self.unit = max(float(np.sqrt(self.guess().mean() * np.mean(self._all.costs / self._sizes))), 1e-9)
        self.floor = float(self.guess().sum())
        self.cost_step = 1.0 if np.all(file.costs % 1 == 0) else 0.0
        dear = np.full(self.cover_rows, 1 + file.costs.max() * (self.cover_rows if partition else 2))
        self.rows = Rows(np.ones(self.cover_rows), -dear * partition, dear)
        self.hard = np.ones(self.cover_rows, bool)

    def _least_by_row(self, scores: Floats, among: Longs | None = None) -> Longs:
        """For each row that these columns cover, the one with the least score."""
        among = np.arange(len(scores)) if among is None else among
        ranked = among[np.argsort(-scores[among], kind="stable")]
        rows = self._all.rows.take(ranked)
        least = np.full(self.cover_rows, -1)
        np.maximum.at(least, rows.items, rows.owners)
        return np.take(ranked, least[least >= 0])

    def guess(self) -> Floats:
        return self._all.costs[self._cheapest] / self._sizes[self._cheapest]

    def sides(self, columns: Columns) -> tuple[Ragged, Floats]:
        return Ragged(np.zeros(columns.size + 1, np.int64), np.empty(0, np.int32)), np.empty(0)

    def price(self, duals: Floats, scope: Scope, level: int) -> Columns:
        reduced = reduced_costs(self._matrix, duals)
        attractive = np.flatnonzero(reduced < 0)
        room = 20 * self.cover_rows
        if len(attractive) > room:
            attractive = attractive[np.argpartition(reduced[attractive], room)[:room]]
        best = attractive[np.argsort(reduced[attractive])[: self.cover_rows // 2 + 50]]
        return self._all.take(np.union1d(best, self._least_by_row(reduced, attractive)))

    def pricing(self, rng: np.random.Generator, scope: Scope) -> Pricing:
        return self.price

    def prove(self, duals: Floats, effort: ProofEffort) -> Proven:
        """The Lagrangian bound: no solution takes a column twice."""
        duals = np.maximum(duals, self.rows.low)
        bound = duals.sum() + reduced_costs(self._matrix, duals).clip(max=0).sum()
        everywhere = np.ones(self.cover_rows, bool)
        return Proven(float(bound), duals, self.price(duals, Scope(everywhere, everywhere), effort.level))

    def within(self, duals: Floats, cutoff: float, limit: int) -> Columns | None:
        near = np.flatnonzero(reduced_costs(self._matrix, duals) < cutoff)
        return self._all.take(near) if len(near) <= limit else None

    def settle(self, columns: Columns) -> Columns:
        """Drop each column, dearest first, whose rows are all covered without it."""
        covers = np.bincount(columns.rows.items, minlength=self.cover_rows)
        kept = np.ones(columns.size, bool)
        spare = np.flatnonzero(columns.rows.sums(covers[columns.rows.items] == 1) == 0)
        for column in spare[np.argsort(-columns.costs[spare], kind="stable")].tolist():
            rows = columns.rows.at(column)
            if (covers[rows] > 1).all():
                covers[rows] -= 1
                kept[column] = False
        return columns.take(np.flatnonzero(kept))

    def plan_cost(self, columns: Columns) -> float:
        return 0.0

    def mended(self, columns: Columns) -> Columns:
        return columns

    def closing(self, columns: Columns, closed: Bools) -> Columns:
        clashes = self.strict & (columns.rows.sums(closed[columns.rows.items]) > 0)
        return columns._replace(costs=np.where(clashes, np.inf, columns.costs))

    def opening(self, columns: Columns, opened: Bools) -> Columns:
        return columns
