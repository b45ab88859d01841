import numpy as np
import pytest

from cpop_engine.genetic.plans import SettledFitness, found, source
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import BaseLimit, Capacity, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.network.nodes import decode, encode
from cpop_engine.pool import inside
from tests.builders import flight, pairing

OUT, LATER_OUT = flight("HUB", "AAA", "07:00", "08:00"), flight("HUB", "AAA", "07:30", "08:30")
BACK, LATER_BACK = flight("AAA", "HUB", "09:00", "10:00"), flight("AAA", "HUB", "10:00", "11:00")


def chosen(monkeypatch, flights, trips, **rules):
    problem = Problem(Schedule(flights), Rules(bases=("HUB",), **rules))
    monkeypatch.setattr(inside.WORKER, "state", {"problem": problem})
    return problem, source().network.columns(encode(problem, Plan(tuple(pairing(*trip) for trip in trips))))


@pytest.mark.parametrize("cap", ["max_deadheads_per_duty", "max_deadheads_per_flight"])
@pytest.mark.parametrize(("others", "missing"), [((LATER_OUT,), 0), ((), 1)])
def test_a_flight_lost_to_a_cap_on_deadheads_is_covered_anew_or_counted(monkeypatch, cap, others, missing):
    trips = (OUT, BACK), (OUT, LATER_BACK)
    problem, columns = chosen(monkeypatch, (OUT, *others, BACK, LATER_BACK), trips, **{cap: 0})
    plan = found(columns)
    report = check(problem, decode(problem, plan.legs))
    assert (plan.missing, len(report.uncovered), report.violations) == (missing, missing, ())
    assert plan.cost == pytest.approx(report.cost)


@pytest.mark.parametrize("hard", [False, True])
def test_fitness_carries_what_a_crew_too_many_costs(monkeypatch, hard):
    capacity = Capacity(bases=(BaseLimit(base="HUB", max_crews=1),), hard=hard, crew_penalty=123)
    trips = (OUT, BACK), (LATER_OUT, LATER_BACK)
    _, columns = chosen(monkeypatch, (OUT, LATER_OUT, BACK, LATER_BACK), trips, capacity=capacity)
    extra = SettledFitness(columns)(np.arange(2)) - columns.costs.sum()
    assert extra > columns.costs.sum() if hard else extra == pytest.approx(123)
