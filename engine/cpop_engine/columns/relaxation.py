"""Column generation on the whole problem: price, solve the master, and now and then prove a bound."""

import math
from collections.abc import Callable, Iterator

from cpop_engine.columns.master import Master
from cpop_engine.columns.source import ProofEffort, Proven

_DESCENTS = 4
_PROVABLE = (
    0.04  # with more negative_reduced_costs than this, as a share of the LP's value, a proof is slow and its bound weak
)
_MOST_ROUNDS_UNPROVEN = 60


class Relaxation:
    """`proven` is the best proof so far."""

    def __init__(self, master: Master) -> None:
        self.master = master
        self.proven: Proven | None = None
        self.overdue: Callable[[], bool] = bool  # whether a proof under way should be given up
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
    def provable(self) -> bool:
        """Whether the duals have settled enough for a proof to be worth its time."""
        return self.master.negative_reduced_costs <= 2 * _PROVABLE * abs(self.master.value)

    def rounds(self, precision: float) -> Iterator[None]:
        """Yield after each round, until the bound is this close to the LP's value or comes no closer."""
        master = self.master
        idle = 0
        while self.lp_gap > precision and idle < 6:
            added = master.round(self._level, _DESCENTS)
            if added < 0.01 * master.open_rows:  # the columns are there, and only the mix has still to settle
                master.solve(3 * _DESCENTS)
            self._since_proof += 1
            # A proof costs the bound about what pricing still promises, so it waits until that is little.
            wanted = max(precision, min(self.lp_gap / 2, _PROVABLE)) * abs(master.value)
            due = master.negative_reduced_costs <= wanted or not added or self._since_proof >= _MOST_ROUNDS_UNPROVEN
            if due and self._since_proof >= (5 if added else 2):
                lp_gap = self.lp_gap
                self.prove()
                idle = idle + 1 if self.lp_gap > 0.9 * lp_gap else 0
                self._level = 1
            yield

    def prove(self) -> None:
        master = self.master
        proven = master.source.prove(master.duals, ProofEffort(self._proofs // 4, self.overdue))
        self._since_proof = 0
        self._proofs = self._proofs + 1
        self.master.add(proven.columns)
        if self.proven is None or proven.bound > self.proven.bound:
            self.proven = proven
