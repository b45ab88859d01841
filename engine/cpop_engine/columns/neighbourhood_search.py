"""Better a solution by freeing some of its columns and solving for their rows again."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cpop_engine.columns.dive import DiveSettings, dive
from cpop_engine.columns.master import Master, matrix_of, reduced_costs
from cpop_engine.columns.mip import Budget, best_mix
from cpop_engine.columns.rounding import rounded
from cpop_engine.columns.source import Solution, solution, supplied
from cpop_engine.network.columns import Bools, Columns, Floats, Longs, Ragged
from cpop_engine.network.evaluation import hashes


class Change(NamedTuple):
    """Columns that leave a solution, by their hashes, and those that come in."""

    leaving: Longs
    coming: Columns

    def applied(self, columns: Columns) -> Columns | None:
        """None if some of the leaving columns have gone already."""
        staying = ~np.isin(hashes(columns.legs), self.leaving)
        if columns.size - staying.sum() < len(self.leaving):
            return None
        return Columns.joined([columns.take(np.flatnonzero(staying)), self.coming])


class Neighbourhood(NamedTuple):
    """Which columns to free, and how to choose anew."""

    size: int  # about how many rows they cover
    by_time: bool  # a window of rows, which for flights is one of time; or else columns that the LP's mix links
    by_mip: bool  # or else by a dive


class NeighbourhoodSearch:
    """Works from the root's LP, which it never changes, so that several threads can share it."""

    def __init__(self, root: Master, stopped: Callable[[], bool]) -> None:
        self._root = root
        self._source = root.source
        self._stopped = stopped
        self._mix = root.columns.take(np.flatnonzero(root.shares > 0.02))
        order = np.argsort(self._mix.rows.items, kind="stable")
        sizes = np.bincount(self._mix.rows.items, minlength=root.source.cover_rows)
        self._through = Ragged.from_sizes(sizes, self._mix.rows.owners[order])  # by row: the mix's columns on it

    def attempt(self, best: Solution, move: Neighbourhood, rng: np.random.Generator) -> Change | None:
        """What betters the solution by this move, if anything does."""
        source = self._source
        held = best.columns
        covers = np.bincount(held.rows.items, minlength=source.cover_rows)
        freed = self._choose(best, covers, move, rng)
        kept = held.take(np.flatnonzero(~freed))
        opened = np.bincount(kept.rows.items, minlength=source.cover_rows) == 0
        master = self._root.fork(rng)
        master.fix(source.opening(kept, opened))
        loose = held.take(np.flatnonzero(freed))
        master.add(loose)
        master.scope = master.scope._replace(spare=self._spare(master, move.size, rng), alone=True)
        found = self._resolve(master, best.value, move.by_mip and master.suits_mip)
        if found is None or found.value >= best.value - 1e-7:
            return None
        before = hashes(held.legs)
        after = hashes(found.columns.legs)
        return Change(np.setdiff1d(before, after), found.columns.take(np.flatnonzero(~np.isin(after, before))))

    def _resolve(self, master: Master, to_beat: float, by_mip: bool) -> Solution | None:
        source = self._source
        if not master.open_rows:
            return solution(source, master.fixed)
        master.solve(2)
        for _ in range(6):
            if not self._stopped():
                master.round(1, 3)
        hope = to_beat - max(source.cost_step * 0.9, 1e-3 * source.unit)
        if master.value > hope and master.infeasibility < 0.01:
            return None
        if by_mip:
            columns = master.columns.take(master.best(4 * master.open_rows + 100))
            below = hope - float(master.fixed.costs.sum())
            mix = best_mix(source, master.rows, columns, below, Budget(10.0, 50, self._stopped)).chosen
            return None if mix is None else solution(source, Columns.joined([master.fixed, columns.take(mix)]))
        for _ in dive(master, DiveSettings(0.06, 1, 2, 1)):
            if self._stopped() or (master.value > hope + 0.1 * source.unit and master.infeasibility < 0.01):
                return None
        return rounded(master)

    def _spare(self, master: Master, size: int, rng: np.random.Generator) -> Bools:
        """Rows near the open ones, favouring those whose second cover the LP finds cheap."""
        rows = np.flatnonzero(master.scope.open)
        spare = np.zeros(self._source.cover_rows, bool)
        if len(rows):
            near = np.arange(rows[0], rows[-1] + 1)
            price = self._root.duals[near] + rng.normal(0, self._source.unit / 3, len(near))
            spare[near[np.argsort(price)[: 2 * size]]] = True
        return spare

    def _choose(self, best: Solution, covers: Longs, move: Neighbourhood, rng: np.random.Generator) -> Bools:
        """Start where the solution wastes most against the LP. Spread in time, or along the LP's own columns."""
        held = best.columns
        size = move.size
        waste = self._waste(held, covers)
        row = int(rng.choice(len(waste), p=waste / waste.sum()))
        centres = held.rows.sums(held.rows.items) / np.maximum(held.rows.sizes, 1)
        order = np.argsort(np.abs(centres - row) * rng.uniform(1, 2, held.size))
        if not move.by_time:
            order = np.append(self._kin(held, row, size, rng), order)
            order = order[np.sort(np.unique(order, return_index=True)[1])]
        freed = np.zeros(held.size, bool)
        freed[order[: np.searchsorted(np.cumsum(held.rows.sizes[order]), size) + 1]] = True
        return freed

    def _waste(self, held: Columns, covers: Longs) -> Floats:
        """By row: its share of what the solution pays over the duals."""
        source = self._source
        rows = self._root.rows
        duals = self._root.duals
        short = rows.demand - supplied(source, held)
        by_row = (np.maximum(rows.high * short, rows.low * short) - duals * short).clip(min=0)
        sides, weights = source.sides(held)
        blamed = (weights > 0) & (short[sides.items] < 0)  # the columns that overfill a side row share its waste
        sharers = np.bincount(sides.items, blamed, len(short)).clip(min=1)
        excess = reduced_costs(matrix_of(source, held), duals).clip(min=0)
        excess += sides.sums(blamed * (by_row / sharers)[sides.items])
        each = (excess / np.maximum(held.rows.sizes, 1))[held.rows.owners]
        waste = by_row[: source.cover_rows] + np.bincount(held.rows.items, each, source.cover_rows)
        return np.asarray(waste + waste.mean() / 4 * (covers > 0) + 1e-12)

    def _kin(self, held: Columns, row: int, size: int, rng: np.random.Generator) -> Longs:
        """The solution's columns that share rows with the LP's columns through a row, and so on outward."""
        owner = np.full(self._source.cover_rows, -1)
        owner[held.rows.items] = held.rows.owners
        queue = [row]
        kin = {}
        seen = set()
        total = 0
        for row in queue:
            through = self._through.at(row).tolist()
            column = through[int(rng.random() * len(through))] if through else None
            if column is not None and column not in seen:
                seen.add(column)
                for member in owner[self._mix.rows.at(column)].tolist():
                    if member >= 0 and member not in kin:
                        kin[member] = True
                        queue += held.rows.at(member).tolist()
                        total += len(held.rows.at(member))
            if total >= size:
                break
        return np.array(list(kin), np.int64)
