import dataclasses
import random
from itertools import pairwise

import numpy as np
import pytest

from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.methods import METHODS, Settings
from cpop_engine.model.plan import Connection, Pairing, Plan
from cpop_engine.model.report import check_pairing
from cpop_engine.network import enumeration
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import decode, encode
from cpop_engine.run import run, solve
from cpop_engine.workbench import Draft, Start, breakdowns, plan_changes
from tests.network.cases import FEATURES, RULES, case
from tests.run.shuttles import shuttles
from tests.workbench.drafts import DRAFT, PROBLEM, built

EXACT = Settings(workers=1, gap=0, generations=400)


@pytest.fixture(scope="module")
def rough():
    return built(shuttles(2))


@pytest.mark.parametrize("method", METHODS)
def test_locked_pairings_and_connections_hold_under_every_method(method, rough, pool):
    rng = random.Random(method)
    locked = rng.sample(sorted(rough.by_name), 3)
    held = {leg.flight.id for name in locked for leg in rough.legs(name)}
    links = {(a.flight.id, b.flight.id) for p in rough.plan.pairings for a, b in pairwise(p.legs)}
    forced, banned = rng.sample(sorted(link for link in links if not held.intersection(link)), 2)
    draft = rough.lock(locked).connect(*forced, True).connect(*banned, False)
    result = solve(draft.problem, Settings(method=method, generations=15, workers=1), pool=pool, start=draft.start())
    assert set(draft.locked_plan.pairings) <= set(result.report.plan.pairings)
    assert (result.report.violations, result.lower_bound, result.whole) == ((), None, True)
    assert result.history[-1].best_cost == pytest.approx(result.report.cost)
    assert len({pairing.name for pairing in result.report.plan.pairings}) == len(result.report.pairings)


@pytest.mark.parametrize("seed", range(len(RULES)))
def test_locking_part_of_a_best_plan_leaves_its_cost_and_gives_a_bound_of_its_own(seed, pool):
    problem = case(seed)
    best = solve(problem, EXACT, pool=pool)
    locked = best.report.plan.pairings[::2]
    result = solve(problem, EXACT, pool=pool, start=Start(Plan(locked), frozenset(p.name for p in locked)))
    assert set(locked) <= set(result.report.plan.pairings)
    assert (result.lower_bound is None) == bool(locked)
    if best.whole and best.gap == 0:
        assert result.report.violations == ()
        assert result.report.cost == pytest.approx(best.report.cost)
        assert result.history[-1].best_cost == pytest.approx(best.report.cost)
        assert result.bound <= best.report.cost + 1e-6


def listed(network):
    columns = enumeration.list_pairings(network, enumeration.count_pairings(network, 10**6))
    return {pairing.legs for pairing in decode(network.problem, columns.legs).pairings}


def test_the_compiled_searches_and_the_checker_agree_on_connections():
    outcomes = set()
    for seed in range(len(FEATURES)):
        free = dataclasses.replace(case(seed), connections=())
        rng = random.Random(seed)
        trips = sorted(listed(Network(free)))
        links = sorted({(a.flight.id, b.flight.id) for legs in trips for a, b in pairwise(legs)})
        chosen = dict(rng.sample(links, min(4, len(links))))
        chosen = {before: after for after, before in {after: before for before, after in chosen.items()}.items()}
        connections = tuple(Connection(*link, rng.random() < 0.5) for link in chosen.items())
        problem = dataclasses.replace(free, connections=connections)
        network = Network(problem)
        plan = Plan(tuple(Pairing("", legs) for legs in trips))
        broken = [check_pairing(problem, pairing).broken for pairing in plan.pairings]
        outcomes |= {measure.label[:11] for measures in broken for measure in measures}
        assert np.isinf(network.columns(encode(problem, plan)).costs).tolist() == [bool(each) for each in broken]
        assert listed(network) == {legs for legs, each in zip(trips, broken, strict=True) if not each}
        assert not any(
            check_pairing(problem, p).broken for p in decode(problem, PairingSource(network).first.legs).pairings
        )
    assert {"Does not go", "Does not co"} < outcomes


def test_only_the_selection_is_solved_again_and_what_stays_keeps_its_name(rough, pool):
    day = rough.problem.schedule.flights[0].date
    chosen = breakdowns.on_days(rough.report, day, day)
    result = solve(rough.problem, EXACT, pool=pool, start=rough.start(only=chosen))
    kept, dropped, new = plan_changes(rough.plan, result.report.plan)
    assert set() < set(dropped) <= set(chosen) < set(rough.by_name)
    assert list(kept) == list(kept.values())
    assert not set(new) & set(rough.by_name)
    assert rough.after(result.report).locked == frozenset()


@pytest.mark.parametrize("method", ["ga1", "cg"])
def test_no_run_ends_with_a_worse_plan_than_it_started_from(method, pool):
    best = solve(shuttles(2), EXACT, pool=pool).report
    settings = Settings(method=method, generations=0, workers=1)
    assert solve(best.problem, settings, pool=pool, start=Start(best.plan)).report.cost <= best.cost + 1e-6


def test_a_run_that_is_stopped_at_once_gives_back_its_start(pool):
    *_, finished = run(PROBLEM, EXACT, pool=pool, cancelled=lambda: True, start=DRAFT.lock(["P2"]).start())
    assert finished.result.report.plan == DRAFT.plan


def test_a_plan_that_is_all_locked_is_its_own_bound(pool):
    draft = Draft(solve(PROBLEM, EXACT, pool=pool).report)
    result = solve(PROBLEM, EXACT, pool=pool, start=draft.start(only=[]))
    assert (result.report.plan, result.restricted_bound) == (draft.plan, pytest.approx(draft.report.cost))
    assert result.bound_of == f"plans that keep the {len(draft.by_name)} locked pairings"


def test_an_illegal_locked_pairing_stays_and_the_run_says_so(pool):
    half = Pairing("Half", DRAFT.legs("P1")[:1])
    result = solve(PROBLEM, EXACT, pool=pool, start=Start(Plan((half,)), frozenset(["Half"])))
    assert half in result.report.plan.pairings
    assert result.notes[0].startswith("Half is locked, and breaks a rule")
