"""The solver's bound and plan against the optimum over every pairing that brute force finds."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from cpop_engine.columns import pairing_source
from cpop_engine.columns import solver as solver_module
from cpop_engine.columns.conflicts import conflicts
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.parts import LocalParts
from cpop_engine.columns.solver import Solver, SolverSettings
from cpop_engine.model.report import check
from cpop_engine.network.coverage import as_offered
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import decode
from tests.network import brute
from tests.network.cases import FEATURES, seeds

MOST_ROUNDS = 300
LIMITS = {"min_share", "max_share", "max_crews", "max_count", "min_percent", "max_percent"}


class Log:
    def __init__(self):
        self.plans = []
        self.bounds = []
        self.phases = []
        self.conflicts = []
        self.rounds = 0
        self.found = self.plans.append
        self.proved = self.bounds.append
        self.phase = self.phases.append

    def round(self):
        self.rounds += 1

    def priced(self, duals):
        self.duals = duals.copy()

    def stopped(self):
        return self.rounds >= MOST_ROUNDS

    def seconds_left(self):
        return math.inf


def solve(problem, seed, start=lambda solver, network: None):
    log = Log()
    network = Network(problem)
    with ThreadPoolExecutor(1) as threads:
        source = PairingSource(network)
        solver = Solver(source, SolverSettings(gap=0.0, seed=seed), log, LocalParts(threads))
        solver.refute = lambda plan: log.conflicts.extend(conflicts(source, plan, bool)) or bool(log.conflicts)
        start(solver, network)
        solver.solve()
    return log


@pytest.mark.parametrize("seed", seeds(2 * len(FEATURES)))
def test_the_bound_holds_and_the_plan_is_the_best_possible(seed):
    problem, truth = brute.solved(seed)
    hold_against_brute_force(problem, truth, solve(problem, seed))


@pytest.mark.parametrize("seed", seeds(len(FEATURES)))
def test_so_it_does_by_the_steps_of_a_large_problem(seed, monkeypatch):
    monkeypatch.setattr(solver_module, "_MEDIUM", 0)
    monkeypatch.setattr(solver_module, "_LARGE", 0)
    monkeypatch.setattr(pairing_source, "_MANY_NODES", 0)
    problem, truth = brute.solved(seed)
    hold_against_brute_force(problem, truth, solve(problem, seed))


@pytest.mark.parametrize("seed", seeds(len(FEATURES)))
def test_so_it_does_from_a_warm_start_with_wrong_duals(seed):
    def resume(solver, network):
        duals = np.random.default_rng(seed).uniform(-500, 1500, network.row_count)
        solver.resume(duals, as_offered(network, solver.best.columns.legs))

    problem, truth = brute.solved(seed)
    hold_against_brute_force(problem, truth, solve(problem, seed, resume))


def hold_against_brute_force(problem, truth, log):
    best = brute.optimum(problem, truth.legal)
    coverable, _ = brute.usable(problem, truth.legal)
    for found in log.plans:
        report = check(problem, decode(problem, found.columns.legs))
        assert report.cost == pytest.approx(found.cost), "the checker's cost"
        assert {v.measure.rule for v in report.violations} <= LIMITS
        assert bool(found.faults) == bool(report.violations or coverable.intersection(report.uncovered)), "faults"
    if best is None:
        assert log.plans[-1].faults
    else:
        assert not log.conflicts, "the limits can be kept"
        assert max(log.bounds, default=0) <= best + 1e-4, "the bound is wrong"
        assert not log.plans[-1].faults, "no whole plan"
        assert log.plans[-1].cost == pytest.approx(best), "not the best"
    assert not log.stopped(), "did not end by itself"
