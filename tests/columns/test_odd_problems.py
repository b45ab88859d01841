"""Problems at the edge of sense, through a whole run. Each ends by itself, not at its time limit."""

import dataclasses
from dataclasses import replace

import numpy as np
import pytest

from cpop_engine import read_rules, read_schedule
from cpop_engine.columns.master import Master
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.rounding import rounded
from cpop_engine.methods import Settings
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import BaseLimit, Capacity, Costs, Period, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.network.network import Network
from cpop_engine.pool import Pool
from cpop_engine.run import solve
from cpop_engine.system.bundled import SAMPLE_DATA
from tests.builders import flight
from tests.network import brute

TURN = flight("A", "B", "08:00", "09:00"), flight("B", "A", "10:00", "11:00")
OTHER_TURN = flight("A", "C", "08:00", "09:00"), flight("C", "A", "10:00", "11:00")
FREE = Costs(pay_per_hour=0, hotel_night=0, per_diem_per_hour=0, aircraft_change=0, deadhead=0)


@pytest.fixture(scope="module")
def pool():
    with Pool(1) as workers:
        yield workers


@pytest.fixture(params=["auto", "cg"])
def solved(request, pool):
    def run(problem):
        result = solve(problem, Settings(method=request.param, workers=1, time=15), pool=pool)
        assert result.stopped_by in ("gap", "done")
        return result

    return run


def problem_of(*flights, bases=("A",), **rules):
    return Problem(Schedule(flights), Rules(bases=bases, **rules))


@pytest.mark.parametrize("flights", [TURN[:1], (TURN[0], OTHER_TURN[1])], ids=["one flight", "none coverable"])
def test_with_nothing_to_cover_the_plan_is_empty_and_each_flight_has_a_reason(solved, flights):
    result = solved(problem_of(*flights))
    assert (result.report.pairings, result.report.cost, result.gap) == ((), 0, 0)
    assert set(result.reasons) == {each.id for each in flights}


def test_days_outside_the_period_alone_need_no_plan(solved):
    lone = flight("A", "B", "08:00", "09:00", day=3)
    result = solved(problem_of(*TURN, *OTHER_TURN, lone, period=Period(start=lone.date)))
    assert (result.report.pairings, result.report.uncovered) == ((), (lone.id,))


def test_one_flight_that_comes_back_is_a_pairing(solved):
    result = solved(problem_of(flight("A", "A", "08:00", "09:00")))
    assert (result.report.covered, result.report.cost, result.gap) == (1, 1360, pytest.approx(0, abs=1e-4))


@pytest.mark.parametrize("costs", [FREE, Costs(deadhead=0)], ids=["zero costs", "free deadheads"])
@pytest.mark.parametrize("deadheads_count", [True, False])
def test_costs_of_zero_are_like_any_others(solved, costs, deadheads_count):
    usual, _ = brute.solved(0)
    problem = replace(usual, rules=replace(usual.rules, costs=costs, deadheads_count=deadheads_count))
    legal = brute.search(problem).legal
    result = solved(problem)
    assert result.report.deadheads
    assert not result.report.violations
    assert result.report.covered == len(brute.usable(problem, legal)[0])
    assert result.report.cost == pytest.approx(brute.optimum(problem, legal), rel=1e-4)


@pytest.mark.parametrize(
    ("limit", "rule"),
    [(BaseLimit(base="A", max_crews=1), "max_crews"), (BaseLimit(base="C", min_share=30), "min_share")],
)
def test_a_hard_limit_that_cannot_be_met_is_named(solved, limit, rule):
    result = solved(problem_of(*TURN, *OTHER_TURN, bases=("A", "C"), capacity=Capacity(bases=(limit,))))
    assert [violation.measure.rule for violation in result.report.violations] == [rule]
    assert not result.whole
    assert result.gap is None
    assert result.notes


def test_a_limit_that_only_half_pairings_could_meet_is_named_too(solved):
    """Each base has one pairing and the plan needs both. The LP may fly more of one, to reach any share."""
    flights = *TURN, flight("A", "B", "12:00", "13:00")
    shares = Capacity(bases=(BaseLimit(base="A", min_share=70, max_share=80),))
    result = solved(problem_of(*flights, bases=("A", "B"), capacity=shares))
    assert {violation.measure.rule for violation in result.report.violations} & {"min_share", "max_share"}
    assert not result.whole


def test_a_first_plan_is_whole_even_where_a_second_crew_may_not_simply_ride():
    source = PairingSource(
        Network(
            Problem(
                read_schedule(SAMPLE_DATA / "network.csv"),
                dataclasses.replace(read_rules("faa-117"), max_deadheads_per_duty=1),
            )
        )
    )
    settled = source.settle(source.first)
    assert len(settled.rows.items) < source.network.needed.sum()
    assert rounded(Master(source, np.random.default_rng(0))).faults == 0
