"""Column generation on the whole problem: price, solve the master, and now and then prove a bound."""

import math
from collections.abc import Callable, Iterator

from cpop_engine.columns.master import Master
from cpop_engine.columns.source import ProofEffort, Proven
from cpop_engine.network.columns import Floats

_DESCENTS = 4  # of the master in each round, which then take about as long as the round's pricing
_FEW_COLUMNS = 0.01  # for each open row: after a round that adds fewer, only the mix has still to settle
# Shares of the LP's value. While pricing still promises more than the first, a proof is slow and its bound weak. The
# second is where a proof is first tried on a small problem, whose proofs are cheap and bring good columns.
_PROVABLE = 0.08
_EARLY_PROOF = 0.04
_NEARLY_SOLVED = 0.025  # an expected gap: below it, attractive columns are scarce, and pricing looks harder
_ROUNDS_BETWEEN_PROOFS = 5  # so that the duals have moved enough to give another bound
_MOST_ROUNDS_UNPROVEN = 60  # duals that have not settled by then are proven as they are
_MOST_IDLE_PROOFS = 6  # in a row that close less than a tenth of the gap; the LP is then as good as it gets
_PROOFS_A_LEVEL = 4  # after so many, each proof may take twice as long


class Relaxation:
    """`proven` is the best proof so far."""

    def __init__(self, master: Master, early_proofs: bool = True) -> None:
        self.master = master
        self.proven: Proven | None = None
        self.overdue: Callable[[], bool] = bool  # whether a proof under way should be given up
        self._early_proof = _EARLY_PROOF if early_proofs else 0.0
        self._level = 0
        self._since_proof = 0
        self._proofs = 0

    @property
    def lp_gap(self) -> float:
        """How far the LP's value may be above the bound, as a share of that value."""
        if self.proven is None or self.proven.bound == -math.inf:
            return 1.0
        value = self.master.value
        return abs(value - self.proven.bound) / max(abs(value), self.master.source.unit) + self.master.infeasibility / 3

    @property
    def promised(self) -> float:
        """What the last pricing's columns would together save, as a share of the LP's value."""
        return self.master.negative_reduced_costs / max(abs(self.master.value), self.master.source.unit)

    @property
    def expected_gap(self) -> float:
        """About how far below the LP's optimum a proof would end now, as a share of it. The weights are measured."""
        return self.promised + self.master.infeasibility / 10

    @property
    def nearly_solved(self) -> bool:
        return self.expected_gap < _NEARLY_SOLVED

    @property
    def provable(self) -> bool:
        """Whether the duals have settled enough for a proof to be worth its time."""
        return self.promised <= _PROVABLE

    def round(self) -> bool:
        """Price and solve once, and say whether any column was new."""
        master = self.master
        added = master.round(self._level, _DESCENTS)
        if added < _FEW_COLUMNS * master.open_rows:
            master.solve(3 * _DESCENTS)
        if self.nearly_solved:
            self._level = 1
        self._since_proof += 1
        return added > 0

    def rounds(self, precision: float) -> Iterator[None]:
        """Yield after each round, until the bound is this close to the LP's value or comes no closer."""
        idle = 0
        while self.lp_gap > precision and idle < _MOST_IDLE_PROOFS:
            added = self.round()
            # A proof costs the bound about what pricing still promises, so it waits until that is little.
            settled = self.promised <= max(precision, min(self.lp_gap / 2, self._early_proof))
            due = settled or not added or self._since_proof >= _MOST_ROUNDS_UNPROVEN
            if due and self._since_proof >= (_ROUNDS_BETWEEN_PROOFS if added else 2):
                lp_gap = self.lp_gap
                self.prove()
                idle = idle + 1 if self.lp_gap > 0.9 * lp_gap else 0
            yield

    def prove(self, duals: Floats | None = None) -> None:
        """Prove a bound from these duals, or else from the master's."""
        master = self.master
        proven = master.source.prove(
            master.duals if duals is None else duals, ProofEffort(self._proofs // _PROOFS_A_LEVEL, self.overdue)
        )
        self._since_proof = 0
        self._proofs += 1
        self._level = 1
        self.master.add(proven.columns)
        if self.proven is None or proven.bound > self.proven.bound:
            self.proven = proven
