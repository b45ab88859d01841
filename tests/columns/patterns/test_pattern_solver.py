"""The search for few patterns, against the checker's cost and against plans with no price on patterns."""

import dataclasses
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.parts import LocalParts
from cpop_engine.columns.patterns.copies import Copies
from cpop_engine.columns.patterns.master import PatternMaster
from cpop_engine.columns.patterns.solver import PatternSolver
from cpop_engine.columns.solver import SolverSettings
from cpop_engine.model.patterns import pattern_of
from cpop_engine.model.report import check
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import decode
from tests.columns.test_remote_search import sent, started
from tests.columns.test_solver import Log, solve
from tests.network.cases import FEATURES, case, seeds
from tests.timetables import repeated, with_pattern_price

SOME_FEATURES = "hard_shares", "wrap"


def solve_for_patterns(problem):
    log = Log()
    with ThreadPoolExecutor(1) as threads:
        PatternSolver(PairingSource(Network(problem)), SolverSettings(gap=1e-4), log, LocalParts(threads)).solve()
    return log


def repeating_case(seed):
    """Its four days hold a change of the clocks, so that copies differ in UTC."""
    problem = case(seed, flights=9, days=1)
    return problem if problem.rules.period.cycle else dataclasses.replace(problem, schedule=repeated(problem, 4))


@pytest.mark.parametrize(
    "seed", [FEATURES.index(name) + 2 * len(FEATURES) * n for name in SOME_FEATURES for n in seeds(1)]
)
def test_each_plan_costs_what_the_checker_says_and_the_bound_holds_without_the_price(seed):
    plain = repeating_case(seed)
    problem = with_pattern_price(plain, 400)
    log = solve_for_patterns(problem)
    for found in log.plans:
        report = check(problem, decode(problem, found.columns.legs))
        assert report.cost == pytest.approx(found.cost)
    best = solve(plain, seed).plans[-1]
    if not best.faults:
        assert not log.plans[-1].faults
        assert max(log.bounds) <= best.cost + 1e-4
        assert report.cost <= check(problem, decode(problem, best.columns.legs)).cost * 1.01


def test_copies_are_exactly_the_pairings_of_the_same_pattern():
    problem = with_pattern_price(repeating_case(FEATURES.index("true_deadheads")), 1)
    network = Network(problem)
    copies = Copies(network)
    originals = PairingSource(network).first.legs
    owners, days = np.nonzero(copies.sums_by_day(originals, np.zeros(2 * len(network.flights))) < np.inf)
    legs = copies.on_days(originals.take(owners), days)
    keys = [pattern_of(decode(problem, legs.take(np.array([place]))).pairings[0]) for place in range(legs.size)]
    names = copies.patterns(legs).tolist()
    assert len(set(keys)) == len(set(names)) == len(set(zip(keys, names, strict=True))) > 1
    assert names == copies.patterns(originals)[owners].tolist()
    assert legs.size > 2 * originals.size


def test_the_lp_with_patterns_travels_to_a_clusters_worker_whole():
    root = PatternMaster(started(PairingSource(Network(with_pattern_price(repeating_case(0), 400))))[1])
    root.round(1, 4)
    arrived = sent(root).root
    assert isinstance(arrived, PatternMaster) and arrived.value == pytest.approx(root.value)
