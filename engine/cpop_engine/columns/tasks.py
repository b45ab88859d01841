"""The worker's side of column generation."""

import functools
import math
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from cpop_engine.columns.conflicts import conflicts
from cpop_engine.columns.listener import RunListener
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.parts import PartSolvers, part_solvers
from cpop_engine.columns.patterns.solver import PatternSolver
from cpop_engine.columns.repair_source import RepairSource
from cpop_engine.columns.search_record import Phase
from cpop_engine.columns.settling import Settling
from cpop_engine.columns.side_constraints import SideConstraints
from cpop_engine.columns.solver import Solver, SolverSettings
from cpop_engine.columns.source import Solution
from cpop_engine.columns.warm_duals import warm_duals
from cpop_engine.network.columns import Columns, Floats, Ragged
from cpop_engine.network.coverage import as_offered
from cpop_engine.network.network import Network
from cpop_engine.network.threads import Threads
from cpop_engine.network.witnesses import Settled
from cpop_engine.pool import inside
from cpop_engine.protocol.findings import Conflicts, Duals, LimitPrices, Note
from cpop_engine.protocol.settings import CommonSettings
from cpop_engine.protocol.warm_start import WarmStart
from cpop_engine.protocol.worker import network, tell_uncoverable

_REPAIR_PATIENCE = 10  # parts in a row with no gain, after which a repair ends
_FLIGHTS_A_PART = 50  # and one more for every so many flights, which is enough to go over the whole plan twice


class _PairingListener(RunListener):
    """It also passes on the duals, and stops the solver once `settling` has found more flights to cover."""

    def __init__(self, net: Network) -> None:
        patience = _REPAIR_PATIENCE + net.required.sum() / _FLIGHTS_A_PART
        super().__init__(patience if net.problem.favoured else math.inf)
        self.duals: Floats = np.full(net.row_count, np.nan)
        self.gained: Settled | None = None
        self.settling: Settling | None = None
        self.side_rows: SideConstraints | None = None
        self.refuted = False
        self._plan = Columns.joined([])
        self._network = net
        self._began = time.monotonic()

    def phase(self, phase: Phase) -> None:
        super().phase(phase)
        if self.settling and phase == "improve":  # a run that closes its gap before this has had no time to spare
            self.settling.begin()

    def priced(self, duals: Floats) -> None:
        self.duals = np.where(self._network.needed, duals[: self._network.row_count], np.nan)
        inside.emit(Duals(self.duals))
        if self.side_rows and self.side_rows.limits:
            inside.emit(LimitPrices(self.side_rows.limit_prices(duals, self._plan)))

    def found(self, best: Solution) -> None:
        super().found(best)
        self._plan = best.columns

    def refute(self, source: PairingSource, plan: Columns) -> bool:
        """Try, for at most half the time that is left, to prove that the hard limits cannot be kept."""
        spared = self.seconds_left() / 2
        sentences = conflicts(source, plan, lambda: self.stopped() or self.seconds_left() < spared)
        if sentences:
            inside.emit(Conflicts(sentences))
        self.refuted = bool(sentences)
        return self.refuted

    def round(self) -> None:
        super().round()
        settled = self.settling and self.settling.take()
        if not settled:
            return
        if (settled.needed == self._network.needed).all():
            self._network.unsettled = settled.unsettled
            tell_uncoverable()
        elif self.seconds_left() > time.monotonic() - self._began:  # or else the new plan might end with no bound
            self.gained = settled

    def stopped(self) -> bool:
        return self.gained is not None or super().stopped()


def solve(settings: CommonSettings, windows: bool, start: Ragged | None, warm: WarmStart | None) -> None:
    """Solve the run's problem. Compiled pricing and HiGHS free the interpreter, so threads use every worker's core."""
    net = network()
    listener = _PairingListener(net)
    solver_settings = SolverSettings(settings.gap / 100, settings.seed, windows)
    with ThreadPoolExecutor(settings.worker_count) as executor:
        threads = Threads(executor, settings.worker_count)
        with part_solvers(settings, executor) as parts:
            repairing = bool(net.problem.favoured)
            source = RepairSource(net, threads) if repairing else PairingSource(net, threads, known=warm and warm.legs)
            solver = _solver(source, solver_settings, listener, parts, warm)
            for legs in [*([] if start is None else [start]), *listener.plans()]:
                solver.offer(as_offered(net, legs))
            with Settling(net, source.first) as settling:
                # When that search ends depends on the computer, and a generation limit promises one plan on any.
                listener.settling = None if repairing or settings.generations is not None else settling
                solver.solve()
        if settled := listener.gained:
            listener.gained = None
            plan = solver.best.columns
            with part_solvers(settings, executor, under_way=True) as parts:
                source = PairingSource(net, threads, known=settled.witnesses.legs)
                net.unsettled &= settled.unsettled
                warm = WarmStart(plan.legs, plan.costs, listener.duals)
                solver = _solver(source, solver_settings, listener, parts, warm)
                solver.solve()
    if solver.best.faults and not (inside.cancelled() or listener.refuted):
        inside.emit(Note("No plan was found that keeps every hard limit. This one comes closest."))


def _solver(
    source: PairingSource,
    settings: SolverSettings,
    listener: _PairingListener,
    parts: PartSolvers,
    warm: WarmStart | None,
) -> Solver:
    tell_uncoverable()
    parts.prepare(source)
    listener.side_rows = source.side_rows
    solver = (PatternSolver if source.copies else Solver)(source, settings, listener, parts)
    solver.refute = functools.partial(listener.refute, source)
    if warm:
        solver.resume(warm_duals(source.network, warm), as_offered(source.network, warm.legs))
    return solver
