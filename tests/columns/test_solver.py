"""The solver's bound and plan against the optimum over every pairing that brute force finds."""

import math
from concurrent.futures import ThreadPoolExecutor

import pytest

from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.parts import LocalParts
from cpop_engine.columns.solver import Solver, SolverSettings
from cpop_engine.model.report import check
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import decode
from tests.network import brute
from tests.network.cases import FEATURES, seeds

MOST_ROUNDS = 300


class Log:
    def __init__(self):
        self.plans, self.bounds, self.phases, self.rounds = [], [], [], 0
        self.found, self.proved, self.phase = self.plans.append, self.bounds.append, self.phases.append

    def round(self):
        self.rounds += 1

    def priced(self, duals):
        self.duals = duals.copy()

    def stopped(self):
        return self.rounds >= MOST_ROUNDS

    def seconds_left(self):
        return math.inf


@pytest.mark.parametrize("seed", seeds(2 * len(FEATURES)))
def test_the_bound_holds_and_the_plan_is_the_best_possible(seed):
    problem, truth = brute.solved(seed)
    best, log = brute.optimum(problem, truth.legal), Log()
    with ThreadPoolExecutor(1) as threads:
        Solver(PairingSource(Network(problem)), SolverSettings(gap=0.0, seed=seed), log, LocalParts(threads)).solve()
    coverable, _ = brute.usable(problem, truth.legal)
    for found in log.plans:
        report = check(problem, decode(problem, found.columns.legs))
        assert report.cost == pytest.approx(found.cost), "the checker's cost"
        assert {v.measure.rule for v in report.violations} <= {"min_share", "max_share", "max_crews"}
        assert bool(found.faults) == bool(report.violations or coverable.intersection(report.uncovered)), "faults"
    if best is None:
        assert log.plans[-1].faults
    else:
        assert max(log.bounds, default=0) <= best + 1e-4, "the bound is wrong"
        assert not log.plans[-1].faults, "no whole plan"
        assert log.plans[-1].cost == pytest.approx(best), "not the best"
    assert not log.stopped(), "did not end by itself"
