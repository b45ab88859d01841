"""Agreement with an independent checker, and with published plans."""

import random
import runpy
from dataclasses import replace

import pytest

from cpop_engine.formats.plan import check_plan_file, write_plan
from cpop_engine.formats.rules import read_rules, write_rules
from cpop_engine.formats.schedule import read_schedule, write_schedule
from cpop_engine.model.plan import Leg, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import BaseLimit, Capacity
from cpop_engine.model.schedule import Schedule
from tests.builders import SHARED, needs_shared, pairing
from tests.contracts import with_random_contract, with_random_pay
from tests.model.random_plans import random_problem

pytestmark = needs_shared


def random_walk(rng, problem):
    """Mostly legs that join and head for home, so that legal pairings are common."""
    flights = problem.schedule.flights
    legs = [rng.choice([f for f in flights if f.origin in problem.rules.bases or rng.random() < 0.1])]
    while legs[-1].destination != legs[0].origin or rng.random() < 0.2:
        later = [f for f in flights if f.departure > legs[-1].departure]
        onward = [f for f in later if f.origin == legs[-1].destination or rng.random() < 0.01]
        if not onward:
            break
        legs.append(rng.choice(onward[:4]))
    return [Leg(leg, rng.random() < 0.8) for leg in legs]


@pytest.fixture
def outside(monkeypatch):
    monkeypatch.syspath_prepend(str(SHARED))
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    return runpy.run_path(str(SHARED / "check_plan.py"))["check"]


def test_random_plans_get_the_same_verdict_and_cost(tmp_path, outside):
    paths = [tmp_path / name for name in ("schedule.csv", "rules.toml", "plan.csv")]
    legal = 0
    for seed in range(60):
        rng = random.Random(seed)
        problem = random_problem(rng)
        report = check(problem, Plan(tuple(pairing(*random_walk(rng, problem), name=f"P{n}") for n in range(40))))
        write_schedule(problem.schedule, paths[0])
        write_rules(problem.rules, paths[1])
        write_plan(report, paths[2])
        theirs = outside(*paths)
        assert theirs["cost"] == pytest.approx(report.cost, abs=0.006)
        assert (theirs["covered"], theirs["deadheads"], theirs["hotel_nights"]) == (
            report.covered,
            report.deadheads,
            report.hotel_nights,
        )
        named = sorted(text.split()[0].rstrip(":") for text in theirs["violations"])
        assert named == sorted(v.pairing or v.measure.label for v in report.violations)
        legal += sum(not trip.broken for trip in report.pairings)
    assert legal > 100


def contract_problem(rng):
    """Four time zones, two fleets, few flight numbers, every pay key, and a share of credit that two bases hold."""
    problem = random_problem(rng)
    zone = {"A": -300, "B": -480, "C": 0, "D": 330}
    flights = tuple(
        flight._replace(
            origin_offset=zone[flight.origin],
            destination_offset=zone[flight.destination],
            fleet=rng.choice(["E90", "738"]),
        )
        for flight in problem.schedule.flights
    )
    shared = BaseLimit(base=("A", "C"), min_share=rng.choice([20, 50]), max_share=rng.choice([60, 90]))
    rules = replace(
        problem.rules,
        bases=("A", "B", "C"),
        capacity=Capacity(bases=(shared,)),
        costs=replace(problem.rules.costs, pattern=35),
    )
    return with_random_contract(rng, with_random_pay(rng, Problem(Schedule(flights), rules)), size=12, without=["last"])


def test_random_contracts_get_the_same_matches_verdict_and_cost(tmp_path, outside):
    paths = [tmp_path / name for name in ("schedule.csv", "rules.toml", "plan.csv")]
    verdicts = set()
    for seed in range(30):
        rng = random.Random(seed)
        problem = contract_problem(rng)
        walks = [
            legs
            for legs in (random_walk(rng, problem) for _ in range(30))
            if legs[-1].flight.destination == legs[0].flight.origin
        ]
        report = check(problem, Plan(tuple(pairing(*legs, name=f"P{n}") for n, legs in enumerate(walks))))
        write_schedule(problem.schedule, paths[0])
        write_rules(problem.rules, paths[1])
        write_plan(report, paths[2])
        theirs = outside(*paths)
        assert read_rules(paths[1]) == problem.rules
        assert theirs["contract"] == {row.rule.name: row.matches for row in report.contract}
        assert theirs["cost"] == pytest.approx(report.cost, abs=0.006)
        assert theirs["credit"] == pytest.approx(report.credit, abs=0.006)
        assert theirs["patterns"] == report.patterns
        named = {text.split(":")[0] for text in theirs["violations"]}
        assert {name for name in named if name.startswith("Rule")} == {r.rule.name for r in report.contract if r.broken}
        assert ("['A', 'C']" in named) == any(measure.broken for measure in report.capacity)
        verdicts |= {(row.rule.each, row.broken) for row in report.contract if row.matches}
    assert len(verdicts) == 10


@pytest.mark.parametrize(("number", "cost"), [(1, 679_833.50), (2, 674_215.17), (4, 2_929_058.50), (5, 5_718_350.92)])
def test_a_published_gerad_plan_is_legal_at_its_known_cost(number, cost):
    case = SHARED / "cases" / "gerad"
    problem = Problem(read_schedule(case / f"schedule{number}.csv"), read_rules(case / "rules-true-deadheads.toml"))
    report = check_plan_file(case / f"published-plan{number}.csv", problem)
    assert (round(report.cost, 2), report.violations, report.uncovered) == (cost, (), ())


def test_the_optimal_dallas_plan_is_legal_at_its_known_cost():
    case = SHARED / "cases" / "dallas"
    problem = Problem(read_schedule(case / "schedule.csv"), read_rules(case / "rules.toml"))
    report = check_plan_file(case / "optimal-plan.csv", problem)
    assert (round(report.cost, 2), report.covered, report.violations) == (492_021.67, 816, ())
