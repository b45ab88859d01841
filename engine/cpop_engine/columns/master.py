"""The master problem: the columns met so far, and the LP that mixes them."""

import copy

import numpy as np

from cpop_engine.columns.augmented_lagrangian import (
    Matrix,
    Rows,
    add_side_supply,
    descend,
    fill_reduced_costs,
    gathered,
)
from cpop_engine.columns.selection import marked_rows, taken, taken_sides
from cpop_engine.columns.source import Pricing, Scope, Source, supplied
from cpop_engine.network.columns import Columns, Floats, Longs, Ragged
from cpop_engine.network.evaluation import hashes

# The rate is a dual's move, in one pass, for a row that is wholly short: as a share of the usual cost of a row.
_SLOWEST = 0.001
_FASTEST = 0.05
_MOST_HASTE = 30.0  # how many times faster the dual of a row that stays short, or over, may move
_PASSES = 25  # over the columns in one descent: choosing and gathering them takes about as long as five
_ACTIVE = 3  # columns that a descent works on, for each open row: a basis and twice as many candidates
_KEPT = 8  # and those that are kept at all, since pricing finds a dropped one again sooner than a long list is sifted
_ACTIVE_BESIDES = 300  # columns on top of those, which matter only to a small problem
_KEPT_BESIDES = 2000
_NEARBY_ROWS = 2000  # their duals fit the processor's first cache
_SIDE_BY_SIDE_ROWS = 3000  # with fewer, fresh duals are worth more to pricing than a second thread is
# The rate rises while pricing promises less than the first of these times what the mix misses, and falls while it
# promises more than the second.
_LAGS = 0.2, 2.0
_RATE_RISE = 1.5
_RATE_FALL = 0.85
_SAMPLE = 3000  # of the latest columns, which is enough to tell a side row's spread within a tenth
_EASE = 0.5  # spreads: a side row with more room than this is seldom filled by one descent, which so leaves it out
_OVERLAPPING_UNITS = 3  # a column that holds a closed row is kept if its reduced cost is below so many usual costs


def matrix_of(source: Source, columns: Columns) -> Matrix:
    sides, weights = source.sides(columns)
    return Matrix(*columns.rows, *sides, weights, columns.costs)


def reduced_costs(matrix: Matrix, duals: Floats) -> Floats:
    reduced = np.empty(len(matrix.costs))
    fill_reduced_costs(matrix, duals, reduced)
    return reduced


class Master:
    """`shares` is the LP's mix of `columns`, beside those that are `fixed`. `duals` are smoothed, for pricing."""

    suits_mip = True  # its objective is the sum of its columns' costs and its rows' penalties

    def __init__(self, source: Source, rng: np.random.Generator) -> None:
        self.source = source
        self.rng = rng
        self.rows = source.rows
        self.scope = Scope(source.rows.demand[: source.cover_rows] > 0, np.ones(source.cover_rows, bool))
        self.fixed = Columns.joined([])
        self.duals = source.guess()
        self.negative_reduced_costs = np.inf  # what the columns of the last pricing would together save, at the duals
        self._penalty_factors: Floats = np.ones(len(self.duals))
        self.rate = _SLOWEST * source.unit
        self._latest = self.duals.copy()
        self._short = source.rows.demand.copy()
        self._spreads: Floats = np.zeros(len(self.duals))
        self.reserve: Floats = np.zeros(len(self.duals))  # by row: how much of its demand the mix leaves unused
        self._pricing: Pricing | None = None
        self._hold(source.first, np.zeros(source.first.size), hashes(source.first.legs), source.sides(source.first))

    def fork(self, rng: np.random.Generator) -> "Master":
        """A copy that can be fixed and solved with no effect on this one."""
        other = copy.copy(self)
        other.rng = rng
        other.shares = self.shares.copy()
        other.duals = self.duals.copy()
        other._latest = self.duals.copy()
        other._pricing = None
        return other

    def _hold(self, columns: Columns, shares: Floats, names: Longs, sides: tuple[Ragged, Floats]) -> None:
        self.columns = columns
        self.shares = shares
        self._names = names
        self.matrix = Matrix(*columns.rows, *sides[0], sides[1], columns.costs)

    def keep(self, indices: Longs) -> None:
        sides = taken_sides(self.matrix, indices)
        self._hold(taken(self.columns, indices), self.shares[indices], self._names[indices], sides)

    def add(self, columns: Columns) -> int:
        """Take in the columns that are new, and say how many were."""
        names, firsts = np.unique(hashes(columns.legs), return_index=True)
        known = np.sort(np.append(self._names, np.iinfo(np.int64).max))
        new = known[np.searchsorted(known, names)] != names
        if new.any():
            columns = columns.take(firsts[new])
            matrix = self.matrix
            sides, weights = self.source.sides(columns)
            sides = Ragged.joined([Ragged(matrix.side_starts, matrix.sides), sides])
            weights = np.append(matrix.weights, weights)
            shares = np.append(self.shares, np.zeros(columns.size))
            names = np.append(self._names, names[new])
            self._hold(Columns.joined([self.columns, columns]), shares, names, (sides, weights))
        return int(new.sum())

    def resume(self, duals: Floats, plan: Columns) -> None:
        """Start from another master's duals of the cover rows, and from this plan as the mix."""
        self.add(plan)
        self.shares = np.isin(self._names, hashes(plan.legs)).astype(float)
        self.duals[: len(duals)] = duals
        self.duals = np.clip(self.duals, self.rows.low, self.rows.high)
        self._latest = self.duals.copy()

    @property
    def open_rows(self) -> int:
        return int(self.scope.open.sum())

    @property
    def side_by_side(self) -> bool:
        """Whether a round prices and solves at once."""
        return self.open_rows >= _SIDE_BY_SIDE_ROWS and not self.scope.alone

    @property
    def value(self) -> float:
        """An estimate of the LP's value, with the fixed columns. It is no bound."""
        mix = (self.columns.costs * self.shares).sum() + (self.duals * self._short).sum()
        return float(self.fixed.costs.sum() + mix)

    @property
    def infeasibility(self) -> float:
        """By how much the mix misses the rows whose duals are free to answer it, for each open row."""
        free = np.where(self._short > 0, self._latest < self.rows.high, self._latest > self.rows.low)
        missed = np.abs(self._short) * free
        cover = self.source.cover_rows
        # One hard side row that is missed spoils the whole mix, however many rows there are.
        worst = float((missed * self.source.hard)[cover:].max(initial=0.0))
        return float(missed.sum()) / max(1, self.open_rows) + 0.01 * min(worst, 1.0)

    def reduced(self) -> Floats:
        return reduced_costs(self.matrix, self.duals)

    def best(self, count: int) -> Longs:
        """The columns in the mix, and those of least reduced cost up to so many in all."""
        if count >= self.columns.size:
            return np.arange(self.columns.size)
        merit = np.where(self.shares > 0, -np.inf, self.reduced())
        count = min(max(count, int(1.2 * np.count_nonzero(self.shares))), self.columns.size - 1)
        return np.sort(np.argpartition(merit, count)[:count])

    def _ordered(self, columns: Longs) -> Longs:
        """A random order in which columns on nearby rows and of one size go together. That suits the processor."""
        rows = self.columns.rows
        starts = rows.starts[columns]
        sizes = rows.starts[columns + 1] - starts
        near = rows.items[np.minimum(starts, len(rows.items) - 1)] // _NEARBY_ROWS if len(rows.items) else 0
        return columns[np.argsort((near * 64 + sizes) + self.rng.random(len(columns)))]

    def _descend(self, active: Longs, penalties: Floats, passes: int) -> Floats:
        """Improve the shares of these columns, and the duals. This gives each row's shortfall."""
        active = self._ordered(active)
        shares = self.shares[active]
        matrix, rows = self._gathered(active)
        short = descend(matrix, rows, penalties, shares, self._latest, self.duals, passes)
        self.shares[active] = shares
        return short

    def _gathered(self, active: Longs) -> tuple[Matrix, Rows]:
        """These columns, and the rows less the reserve. Side rows that the mix keeps with ease are left out."""
        supply = np.zeros(len(self.duals))
        if not len(self.matrix.sides):
            return gathered(self.matrix, active, supply > 0), self.rows
        add_side_supply(self.matrix, self.shares, supply)
        demand = self.rows.demand - self.reserve
        slack = (self._latest == 0) & (demand - supply > _EASE * self._spreads + 1)
        slack[: self.source.cover_rows] = False
        rows = Rows(np.where(slack, 0.0, demand), np.where(slack, 0.0, self.rows.low), self.rows.high)
        return gathered(self.matrix, active, slack), rows

    def hold_in_reserve(self, factor: float) -> None:
        """Leave room for rounding in each hard side row that many columns share: this times the root of its spread."""
        self._measure_sides()
        self.reserve = factor * np.sqrt(self._spreads) * (self.source.hard & (self._spreads > 1))

    def sureness(self) -> Floats:
        """By column: a dive fixes those with the most of it first."""
        return self.shares

    def _measure_sides(self) -> None:
        """A side row's spread is about how far its supply strays between solutions that take no heed of it."""
        matrix = self.matrix
        if len(matrix.sides):
            first = max(0, len(matrix.costs) - _SAMPLE)
            entries = slice(matrix.side_starts[first], None)
            squares = np.bincount(matrix.sides[entries], matrix.weights[entries] ** 2, len(self.duals))
            self._spreads = np.sqrt(squares * self.open_rows / max(1, matrix.starts[-1] - matrix.starts[first]))

    def solve(self, descents: int) -> None:
        self._measure_sides()
        # A side row that many columns share is missed by many units at once, so its dual moves less for each.
        scales = 1 / self._spreads.clip(min=1)
        for _ in range(descents):
            active = self.best(int(_ACTIVE * self.open_rows) + _ACTIVE_BESIDES)
            before = self._short
            self._short = self._descend(active, self.rate * scales * self._penalty_factors, _PASSES)
            steady = (before * self._short > 0) & (np.abs(self._short) > 0.2)
            self._penalty_factors = np.clip(self._penalty_factors * np.where(steady, 1.1, 0.9), 1, _MOST_HASTE)
        room = _KEPT * self.open_rows + _KEPT_BESIDES
        if self.columns.size > 1.3 * room:
            self.keep(self.best(room))

    def round(self, level: int, descents: int) -> int:
        """Price, and solve again. Says how many columns were new.

        On a large problem the two run side by side, so the new columns first count in the next round.
        """
        self._pricing = self._pricing or self.source.pricing(self.rng.spawn(1)[0], self.scope)
        duals = self.duals.copy()
        solving = None
        if self.side_by_side:
            solving = self.source.threads.submit(lambda: self.solve(descents))
        try:
            found = self._pricing(duals, self.scope, level)
        finally:
            if solving:
                solving.result()
        self.negative_reduced_costs = -float(reduced_costs(matrix_of(self.source, found), duals).clip(max=0).sum())
        added = self.add(found)
        unit = self.source.unit
        # Duals that move slowly keep pricing near the optimum; duals that move fast settle the mix. Serve the laggard.
        lag = self.negative_reduced_costs / (unit * max(self.infeasibility * self.open_rows, 1e-9))
        change = _RATE_RISE if lag < _LAGS[0] else _RATE_FALL if lag > _LAGS[1] else 1.0
        self.rate = min(max(self.rate * change, _SLOWEST * unit), _FASTEST * unit)
        if not solving:
            self.solve(descents)
        return added

    def fix(self, columns: Columns) -> None:
        """Put these columns in the solution. What is left is a smaller problem of the same kind."""
        rows = self.rows
        cover = self.source.cover_rows
        demand = rows.demand - supplied(self.source, columns)
        closed = np.flatnonzero(demand[:cover] <= 0)
        high = rows.high.copy()
        left = self.scope.open & (demand[:cover] > 0)
        high[closed] = rows.low[closed]
        demand[closed] = 0.0
        self.rows = rows._replace(demand=demand, high=high)
        self.scope = self.scope._replace(open=left)
        self.duals[closed] = rows.low[closed]
        self.fixed = Columns.joined([self.fixed, columns])
        covers = marked_rows(self.columns, left)
        clean = covers == self.columns.rows.sizes
        self.keep(np.flatnonzero((covers > 0) & (clean | (self.reduced() < _OVERLAPPING_UNITS * self.source.unit))))
