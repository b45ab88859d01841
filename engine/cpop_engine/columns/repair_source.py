"""Crew pairing for a repair, where the old plan's pairings come at a discount."""

import numpy as np

from cpop_engine.columns.master import matrix_of, reduced_costs
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.source import ProofEffort, Proven, Scope
from cpop_engine.model.plan import Plan
from cpop_engine.network.columns import Columns, Floats
from cpop_engine.network.coverage import as_offered
from cpop_engine.network.evaluation import hashes
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import encode
from cpop_engine.network.threads import ONE_THREAD, Threads


class RepairSource(PairingSource):
    """The search knows only true costs, so the favoured pairings are priced beside it, from their list."""

    def __init__(self, network: Network, threads: Threads = ONE_THREAD, witnesses: Columns | None = None) -> None:
        super().__init__(network, threads, witnesses)
        self.floor = 0.0  # a discount can bring a pairing below its pay
        plan = Plan(tuple(pairing for pairing, _ in network.problem.favoured))
        self._favoured = as_offered(network, encode(network.problem, plan))
        self._matrix = matrix_of(self, self._favoured)

    def _below(self, duals: Floats, cutoff: float) -> Columns:
        return self._favoured.take(np.flatnonzero(reduced_costs(self._matrix, duals) < cutoff))

    def _listed(self, duals: Floats, scope: Scope) -> Columns:
        favoured = self._below(duals, 0.0)
        favoured = favoured.take(np.flatnonzero(favoured.rows.sums(scope.open[favoured.rows.items]) > 0))
        if self.strict:
            favoured = favoured.take(np.flatnonzero(favoured.rows.sums(~scope.open[favoured.rows.items]) == 0))
        else:
            favoured = self.closing(favoured, ~scope.open)
        return favoured

    def prove(self, duals: Floats, effort: ProofEffort) -> Proven:
        """No plan takes a pairing twice, so each favoured one lowers the bound by no more than its reduced cost."""
        bound, duals, columns = super().prove(duals, effort)
        gain = float(reduced_costs(self._matrix, duals).clip(max=0).sum())
        return Proven(bound + gain, duals, Columns.joined([columns, self._below(duals, 0.0)]))

    def within(self, duals: Floats, cutoff: float, limit: int) -> Columns | None:
        if (columns := super().within(duals, cutoff, limit)) is None:
            return None
        columns = Columns.joined([columns, self._below(duals, cutoff)])
        return columns.take(np.sort(np.unique(hashes(columns.legs), return_index=True)[1]))
