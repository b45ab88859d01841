"""Whole runs with a price on patterns."""

import dataclasses

import pytest

import cpop_engine as cpop
from cpop_engine.model.schedule import Schedule
from cpop_engine.run.start import Repair, Start
from tests.samples import sample
from tests.timetables import repeated, with_pattern_price

PRICE = 300


@pytest.fixture(scope="module")
def pool():
    with cpop.Pool(1) as started:
        yield started


@pytest.fixture(scope="module")
def week():
    small = sample("small")
    first_day = tuple(flight for flight in small.schedule.flights if flight.date == small.schedule.flights[0].date)
    return dataclasses.replace(small, schedule=repeated(dataclasses.replace(small, schedule=Schedule(first_day)), 7))


def solved(problem, pool, start=None, **settings):
    return cpop.solve(problem, cpop.Settings(workers=1, **settings), pool=pool, start=start)


@pytest.fixture(scope="module")
def plain(week, pool):
    return solved(week, pool, gap=0.1, generations=100)


def test_a_price_gives_fewer_patterns_and_the_run_ends_by_itself_with_a_valid_bound(week, pool, plain):
    result = solved(with_pattern_price(week, PRICE), pool, generations=1000)
    report = result.report
    assert report.covered == plain.report.covered
    assert report.patterns < 0.75 * plain.report.patterns
    assert report.cost < plain.report.cost + PRICE * plain.report.patterns
    assert result.lower_bound <= plain.report.cost
    assert result.stopped_by == "done"
    assert any(f"price of patterns, which is {PRICE * report.patterns:,.2f}" in note for note in result.notes)


@pytest.mark.parametrize("method", ["auto", "guided"])
def test_the_curve_ends_at_the_checked_cost_with_locked_patterns_paid_once(week, pool, plain, method):
    plan = plain.report.plan
    start = Start(plan, locked=frozenset(pairing.name for pairing in plan.pairings[::3]))
    problem = with_pattern_price(week, PRICE)
    result = solved(problem, pool, start, method=method, generations=30)
    assert set(plan.pairings[::3]) <= set(result.report.plan.pairings)
    assert result.history[-1].best_cost == pytest.approx(result.report.cost)
    assert result.report.cost <= cpop.check(problem, plan).cost


def test_a_repair_keeps_what_the_price_does_not_pay_to_change(week, pool, plain):
    start = Start(plain.report.plan, repair=Repair(change_penalty=50))
    result = solved(with_pattern_price(week, 1), pool, start, generations=1000)
    assert set(result.report.plan.pairings) == set(plain.report.plan.pairings)
