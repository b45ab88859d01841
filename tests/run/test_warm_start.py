"""A run that starts from an earlier one's pairings and prices."""

import dataclasses

import numpy as np
import pytest

import cpop_engine as cpop
from cpop_engine.columns.warm_duals import warm_duals
from cpop_engine.model.schedule import Schedule
from cpop_engine.network.network import Network
from cpop_engine.protocol.warm_start import warm_start
from cpop_engine.run import coordinator
from tests.samples import sample

PROBLEM = sample("small")
SETTINGS = cpop.Settings(workers=1, gap=0.5, time=60)
RULES = PROBLEM.rules
CHANGES = {
    "cost": {"rules": dataclasses.replace(RULES, costs=dataclasses.replace(RULES.costs, hotel_night=400))},
    "rule": {"rules": dataclasses.replace(RULES, max_duty=RULES.max_duty - 90)},
    "flights": {"schedule": Schedule(PROBLEM.schedule.flights[:30] + PROBLEM.schedule.flights[32:])},
}


@pytest.fixture(scope="module")
def pool():
    with cpop.Pool(1) as pool:
        yield pool


@pytest.fixture(scope="module")
def first(pool):
    return cpop.solve(PROBLEM, SETTINGS, pool=pool)


@pytest.fixture
def warm_starts(monkeypatch):
    """What each run's method is given."""
    given = []

    def method(context):
        given.append(context.warm)
        yield from auto(context)

    auto = coordinator.method_named("auto")
    monkeypatch.setattr(coordinator, "method_named", lambda name: method)
    return given


def test_the_prices_of_the_covered_flights_add_up_to_about_the_bound(first):
    assert set(first.prices) == {flight.id for flight in PROBLEM.schedule.flights} - set(first.report.uncovered)
    assert sum(first.prices.values()) == pytest.approx(first.lower_bound, rel=0.02)


@pytest.mark.parametrize("change", CHANGES)
def test_a_warm_run_agrees_with_a_cold_one(change, first, pool, warm_starts):
    problem = dataclasses.replace(PROBLEM, **CHANGES[change])
    cold = cpop.solve(problem, SETTINGS, pool=pool)
    warm = cpop.solve(problem, SETTINGS, pool=pool, after=first)
    assert [given is not None for given in warm_starts] == [False, True]
    assert (warm.stopped_by, warm.report.violations) == ("gap", ())
    assert warm.report.uncovered == cold.report.uncovered
    assert max(warm.lower_bound, cold.lower_bound) <= min(warm.report.cost, cold.report.cost) + 1e-6


def test_the_duals_rise_by_what_the_old_plan_now_costs_more(first):
    problem = dataclasses.replace(PROBLEM, **CHANGES["cost"])
    warm = warm_start(problem, first.report, first.prices)
    rise = warm_duals(Network(problem), warm)[~np.isnan(warm.duals)].sum() - np.nansum(warm.duals)
    assert rise == pytest.approx(cpop.check(problem, first.report.plan).cost - first.report.cost, rel=0.25)


def test_prices_of_another_schedule_are_not_used(first):
    assert warm_start(PROBLEM, first.report, dict(list(first.prices.items())[:10])) is None


@pytest.mark.parametrize("setting", [{"warm_start": False}, {"generations": 3}])
def test_these_settings_start_cold(setting, first, pool, warm_starts):
    cpop.solve(PROBLEM, dataclasses.replace(SETTINGS, **setting), pool=pool, after=first)
    assert warm_starts == [None]


def test_a_project_starts_warm_from_the_same_method_even_after_it_is_reopened(pool, warm_starts, tmp_path):
    document = cpop.Document(PROBLEM, SETTINGS)
    document.solve(pool=pool)
    document.solve(pool=pool)
    document.save(tmp_path / "month.cpop")
    reopened = cpop.Document.open(tmp_path / "month.cpop")
    assert [run.result.prices for run in reopened.runs] == [{}, document.runs[1].result.prices]
    reopened.solve(pool=pool)
    reopened.settings = dataclasses.replace(SETTINGS, method="cg")
    reopened.solve(pool=pool)
    assert [given is not None for given in warm_starts] == [False, True, True, False]


def test_a_generation_limit_gives_one_plan_however_late_the_worker_stops(pool):
    settings = cpop.Settings(workers=1, generations=7, seed=1)
    assert len({cpop.solve(PROBLEM, settings, pool=pool).report.cost for _ in range(4)}) == 1
