from dataclasses import replace

import pytest

from cpop_engine import CpopError, Document, Settings
from cpop_engine.model.contract.rule import Condition, ContractRule
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.run.events import Finished, Result
from cpop_engine.workbench.rule_costs import awaited_rules, queue_costing, rule_costs
from tests.builders import flight, pairing

FLIGHTS = (
    flight("A", "B", "08:00", "09:00"),
    flight("B", "A", "09:30", "10:30"),
    flight("A", "B", "11:00", "12:00"),
    flight("B", "A", "12:30", "13:30"),
)
ONE_TRIP = Plan((pairing(*FLIGHTS),))
TWO_TRIPS = Plan((pairing(*FLIGHTS[:2]), pairing(*FLIGHTS[2:], name="P2")))
SHORT_DAYS = ContractRule("Short days", "duty", (Condition("legs", low=3),), forbid=True)
COUNTED = ContractRule("Sits", "sit")


@pytest.fixture
def document():
    return Document(Problem(Schedule(FLIGHTS), Rules(bases=("A",), contract=(SHORT_DAYS, COUNTED))))


def finish(document, plan, gap=0.0):
    """End the next queued run with this plan, and give what it cost."""
    report = check(document.plans.begin_next().problem, plan)
    bound = None if gap is None else report.cost - gap
    document.plans.record(Finished(Result(report, bound, {}, Settings(), 1.0, 1, "done", (), ())))
    document.plans.end_run()
    return report.cost


def test_a_rule_costs_the_difference_of_two_runs_and_keeps_that_in_a_project(document, tmp_path):
    rules = document.rules
    _, without = queue_costing(document, "Short days")
    assert (without.label, without.problem.rules.contract) == ("Run 2: without “Short days”", (COUNTED,))
    assert awaited_rules(document) == {"Short days"}
    difference = finish(document, TWO_TRIPS, gap=30) - finish(document, ONE_TRIP, gap=5)
    document.save(tmp_path / "costed.cpop")
    for each in document, Document.open(tmp_path / "costed.cpop"):
        (cost,) = rule_costs(each).values()
        assert (each.rules, awaited_rules(each), cost.name) == (rules, set(), "Short days")
        assert (cost.amount, cost.proven) == (difference, pytest.approx((difference - 30, difference + 5)))


def test_the_run_without_a_rule_starts_from_the_best_plan_with_it(document):
    document.queue_run()
    finish(document, TWO_TRIPS, gap=None)
    (without,) = queue_costing(document, "Short days")
    assert without.request.start.plan == TWO_TRIPS
    finish(document, ONE_TRIP)
    assert rule_costs(document)["Short days"].proven is None


def test_a_run_from_before_a_rule_was_written_serves_as_the_one_without_it(document):
    rules = document.rules
    document.rules = replace(rules, contract=(COUNTED,))
    document.queue_run()
    finish(document, ONE_TRIP)
    document.rules = rules
    (with_rule,) = queue_costing(document, "Short days")
    assert (with_rule.problem.rules, awaited_rules(document)) == (rules, {"Short days"})
    finish(document, TWO_TRIPS)
    assert rule_costs(document)["Short days"].amount > 0
    document.rules = replace(rules, min_sit=20)
    assert rule_costs(document) == {}


@pytest.mark.parametrize("with_rule", [Plan(TWO_TRIPS.pairings[:1]), ONE_TRIP], ids=["fewer flights", "illegal"])
def test_plans_that_are_not_like_for_like_give_no_cost(document, with_rule):
    queue_costing(document, "Short days")
    finish(document, with_rule)
    finish(document, ONE_TRIP)
    cost = rule_costs(document)["Short days"]
    assert (cost.amount, cost.proven) == (None, None)


def test_an_unknown_rule_is_refused(document):
    with pytest.raises(CpopError, match="no rule called 'Long days'"):
        queue_costing(document, "Long days")
