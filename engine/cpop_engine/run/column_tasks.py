"""The worker's side of column generation."""

import math
from concurrent.futures import ThreadPoolExecutor

from cpop_engine.columns.pairings import PairingSource
from cpop_engine.columns.solver import Aim, Phase, Solver
from cpop_engine.columns.source import Solution
from cpop_engine.network.columns import Ragged
from cpop_engine.network.network import legal
from cpop_engine.pool import inside
from cpop_engine.run.events import Stage
from cpop_engine.run.findings import Bound, Found, Note, Round, Uncoverable
from cpop_engine.run.listing_tasks import network
from cpop_engine.run.settings import Settings

_STAGES: dict[Phase, str] = {
    "relax": "Building promising pairings, and the bound",
    "dive": "Choosing pairings",
    "exact": "Ruling out better plans",
    "improve": "Improving the plan, a part at a time",
}


class Relay:
    """Passes what the solver finds to the run. The run keeps the clock, and posts the seconds that are left."""

    def __init__(self) -> None:
        self._rounds, self._left = 0, math.inf

    def phase(self, phase: Phase) -> None:
        inside.emit(Stage(_STAGES[phase]))

    def found(self, best: Solution) -> None:
        legs = best.columns.legs
        inside.emit(Found(legs, best.cost, int((legs.items & 1).sum()), best.faults))

    def proved(self, bound: float) -> None:
        inside.emit(Bound(bound))

    def round(self) -> None:
        self._rounds += 1
        inside.emit(Round(self._rounds))

    def stopped(self) -> bool:
        return inside.cancelled()

    def seconds_left(self) -> float:
        self._left = [self._left, *inside.posted()][-1]
        return self._left


def solve(settings: Settings, windows: bool, start: Ragged | None) -> None:
    """Solve the run's problem. Compiled pricing and HiGHS free the interpreter, so threads use all the workers' cores."""
    net = network()
    with ThreadPoolExecutor(settings.worker_count) as threads:
        source = PairingSource(net, threads)
        flights = net.problem.schedule.flights
        inside.emit(Uncoverable(frozenset(flights[row].id for row in (net.required & ~net.needed).nonzero()[0])))
        lanes = settings.worker_count if settings.generations is None else 2  # a generation limit promises one plan
        solver = Solver(source, Aim(settings.gap / 100, settings.seed, lanes, windows), Relay(), threads)
        if start is not None:
            solver.offer(legal(net.columns(start)))
        solver.solve()
        if solver.best.faults and not inside.cancelled():
            inside.emit(Note("No plan was found that keeps every hard limit. This one comes closest."))
