"""The master problem of a plan whose patterns have a price."""

from typing import NamedTuple

import numpy as np

from cpop_engine.columns.master import Master, matrix_of, reduced_costs
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.patterns.descent import descend_by_pattern
from cpop_engine.columns.selection import marked_rows, taken
from cpop_engine.network.columns import Columns, Floats, Longs, Ragged
from cpop_engine.network.evaluation import hashes
from cpop_engine.network.network import legal

# Usual costs of a flight. A copy is priced exactly if its estimate comes this close to paying, since its tails differ.
_SLACK = 0.06
_RATE = 0.012  # usual costs of a flight, as `Master.rate`: at a tenth of this, a dive ends 1% dearer
_NEW_BESIDES = 300  # columns that a round may add beside one for each open row, which matter only to a small problem
# A dive weighs a column's share by its pattern's dates to this power. A pattern of many dates must be fixed while all
# of them are open. At 0 a dive ends with a seventh more patterns, and at 0.6 with the other costs 0.2% higher.
_DATES_POWER = 0.25
_THRESHOLD_STEPS = 4  # of Dinkelbach's method, which by then has dropped all but the nearly useful copies
_SAME_COST = 1e-6  # in money: a smaller difference is rounding


class _Numbering(NamedTuple):
    numbers: Longs  # by column: its pattern's
    prices: Floats  # by that number: 0 if the pattern is paid for


class PatternMaster(Master):
    """Its LP charges each pattern's price on the largest share among its copies, unless a fixed column has paid it.

    Pricing knows nothing of patterns. It proposes pairings, and their copies come in if together they would pay.
    """

    source: PairingSource
    suits_mip = False

    def __init__(self, root: Master) -> None:
        """Start from an LP that has no price on patterns and no fixed column."""
        vars(self).update(vars(root.fork(root.rng)))
        assert self.source.copies is not None, "patterns have a price"
        self.copies = self.source.copies
        self.rate = _RATE * self.source.unit
        self._paid = self.copies.locked
        self._numbering: _Numbering | None = None

    def _hold(self, columns: Columns, shares: Floats, names: Longs, sides: tuple[Ragged, Floats]) -> None:
        super()._hold(columns, shares, names, sides)
        self._numbering = None

    @property
    def _patterns(self) -> _Numbering:
        """It is made when it is first needed, since a step of a dive changes the columns several times."""
        if self._numbering is None:
            patterns, numbers = np.unique(self.copies.patterns(self.columns.legs), return_inverse=True)
            self._numbering = _Numbering(numbers, self._prices_of(patterns))
        return self._numbering

    def _prices_of(self, patterns: Longs) -> Floats:
        return np.where(np.isin(patterns, self._paid), 0.0, self.copies.price)

    def _largest_shares(self) -> Floats:
        largest = np.zeros(len(self._patterns.prices))
        np.maximum.at(largest, self._patterns.numbers, self.shares)
        return largest

    @property
    def value(self) -> float:
        of_fixed = self.copies.price * (len(self._paid) - len(self.copies.locked))
        return super().value + of_fixed + float((self._largest_shares() * self._patterns.prices).sum())

    def reduced(self) -> Floats:
        return _with_patterns(super().reduced(), *self._patterns)

    def sureness(self) -> Floats:
        dates = np.bincount(self._patterns.numbers, self.shares) / self._largest_shares().clip(min=1e-9)
        return np.asarray(self.shares * dates[self._patterns.numbers] ** _DATES_POWER)

    def _descend(self, active: Longs, penalties: Floats, passes: int) -> Floats:
        ranks = self.rng.permutation(len(self._patterns.prices))[self._patterns.numbers[active]]
        order = np.argsort(ranks, kind="stable")
        active = active[order]
        firsts = np.flatnonzero(np.diff(ranks[order], prepend=-1))
        blocks = np.append(firsts, len(active))
        prices = self._patterns.prices[self._patterns.numbers[active[firsts]]]
        shares = self.shares[active]
        matrix, rows = self._gathered(active)
        short = descend_by_pattern(matrix, blocks, prices, rows, penalties, shares, self._latest, self.duals, passes)
        self.shares[active] = shares
        return short

    def round(self, level: int, descents: int) -> int:
        """Price, copy, and solve again. The first two read the LP as it stood, so the third can run beside them."""
        self._pricing = self._pricing or self.source.pricing(self.rng.spawn(1)[0], self.scope)
        duals = self.duals.copy()
        in_use = Columns.joined([taken(self.columns, np.flatnonzero(self.shares > 0)), self.fixed])
        known = self._names
        solving = self.source.threads.submit(lambda: self.solve(descents)) if self.side_by_side else None
        try:
            found = self._pricing(duals, self.scope, level)
            copies = self._attractive_copies(Columns.joined([found, in_use]), duals, known)
        finally:
            if solving:
                solving.result()
        added = self.add(copies)
        if not solving:
            self.solve(descents)
        return added

    def _attractive_copies(self, originals: Columns, duals: Floats, known: Longs) -> Columns:
        """The legal copies, on open flights, that might lower the LP's value and whose hashes are not `known`."""
        if not originals.size:
            return originals
        patterns, firsts = np.unique(self.copies.patterns(originals.legs), return_index=True)
        originals = taken(originals, firsts)
        slack = _SLACK * self.source.unit
        estimates = self._estimates(originals, duals)
        owners, days = np.nonzero(estimates < slack)
        merits = _with_patterns(estimates[owners, days], owners, self._prices_of(patterns))
        chosen = np.flatnonzero(merits < slack)
        chosen = chosen[np.argsort(merits[chosen], kind="stable")]
        legs = self.copies.on_days(originals.legs.take(owners[chosen]), days[chosen])
        new = np.flatnonzero(~np.isin(hashes(legs), known))[: self.open_rows + _NEW_BESIDES]
        return legal(self.source.network.columns(legs.take(new)))

    def _estimates(self, originals: Columns, duals: Floats) -> Floats:
        """By pairing and first day: its copy's reduced cost, if that had the same cost and the same side rows."""
        network = self.source.network
        operating = network.by_node(np.where(self.scope.open, -duals[: self.source.cover_rows], np.inf), np.inf)
        riding = np.where(network.by_node(network.needed | ~network.required, 1.0) > 0, 0.0, np.inf)
        by_code = np.stack([operating, riding], axis=1).ravel()
        own = reduced_costs(matrix_of(self.source, originals), duals) + originals.rows.sums(duals[originals.rows.items])
        return np.asarray(own[:, None] + self.copies.sums_by_day(originals.legs, by_code))

    def fix(self, columns: Columns) -> None:
        """A column that holds a closed row would ride that flight, and so takes that form, which is another pattern."""
        self._paid = np.union1d(self._paid, self.copies.patterns(columns.legs))
        super().fix(columns)
        overlapping = marked_rows(self.columns, self.scope.open) < self.columns.rows.sizes
        if overlapping.any():
            mixed = taken(self.columns, np.flatnonzero(overlapping & (self.shares > 0)))
            self.keep(np.flatnonzero(~overlapping))
            self.add(legal(self.source.closing(mixed, ~self.scope.open)))


def _with_patterns(reduced: Floats, numbers: Longs, prices: Floats) -> Floats:
    """Each reduced cost, or if that is more, the least mean of its pattern's price and some of its copies' costs."""
    thresholds = np.full(len(prices), np.inf)
    for _ in range(_THRESHOLD_STEPS):
        useful = reduced <= thresholds[numbers] + _SAME_COST
        totals = prices + np.bincount(numbers, reduced * useful, len(prices))
        thresholds = totals / np.bincount(numbers, useful, len(prices)).clip(min=1)
    return np.asarray(np.maximum(reduced, thresholds[numbers]))
