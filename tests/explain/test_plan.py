import pytest

from cpop_engine.explain.plan import dearest_flights
from cpop_engine.model.plan import Leg, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from tests.builders import flight, pairing


def test_the_shares_add_up_to_the_plan_and_a_flight_that_needs_a_deadhead_is_dearest():
    out = flight("A", "B", "08:00", "10:30")
    back = flight("B", "A", "11:00", "13:30")
    lone = flight("B", "A", "12:00", "13:00")
    plan = Plan((pairing(out, back), pairing(Leg(out, operated=False), lone, name="P2")))
    report = check(Problem(Schedule((out, back, lone)), Rules(bases=("A",))), plan)
    dearest = dearest_flights(report)
    assert sum(dear.share for dear in dearest) == pytest.approx(report.cost)
    assert dearest[0] == (lone, "P2", 1350 + 30 + 200, 1580 - 300)
