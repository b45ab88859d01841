"""Why? under a contract: the rules that keep a flight open, and those that bind."""

from dataclasses import replace

import pytest

from cpop_engine.explain.contract import contract_remedies
from cpop_engine.explain.flight import explain_flight
from cpop_engine.explain.proof import Proof
from cpop_engine.explain.slack import binding_rules
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.pool import Pool
from tests.builders import flight, pairing
from tests.contracts import rule

OUT = flight("A", "B", "08:00", "10:00")
SOON = flight("B", "A", "11:00", "13:00")
NEXT_DAY = flight("B", "A", "08:00", "10:00", day=1)
NO_SIT = rule("sit", "No sit", forbid=True, price=5)
NO_REST = rule("rest", "No rest", max_count=0)
NO_TURN = rule("duty", "No turn", {"length": (300, None)}, forbid=True)
IDLE = [rule("leg", f"Not from X{n}", {"origin": f"X{n}"}, forbid=True) for n in range(5)]


def problem_of(flights, *contract, **rules):
    return Problem(Schedule(flights), Rules(bases=("A",), contract=contract, **rules))


@pytest.mark.parametrize(
    ("flights", "contract", "labels"),
    [
        ((OUT, SOON), [*IDLE, NO_SIT, NO_REST], ["No sit"]),
        ((OUT, SOON, NEXT_DAY), [NO_SIT, *IDLE, NO_REST], ["No sit", "No rest"]),
        ((OUT, SOON), [NO_SIT, *IDLE, NO_TURN], ["No sit + No turn"]),
        ((OUT,), [NO_SIT], []),
    ],
)
def test_the_rules_in_the_way_are_named_and_lifting_them_makes_the_pairing_legal(flights, contract, labels):
    problem = problem_of(flights, *contract)
    remedies = contract_remedies(problem, OUT, Proof())
    assert [remedy.label for remedy in remedies] == labels
    for remedy in remedies:
        assert not check(replace(problem, rules=remedy.rules), Plan((remedy.pairing,))).violations
        assert [each.price for each in remedy.rules.contract] == [each.price for each in contract]


def test_a_flights_answer_offers_the_contracts_rule_and_mixed_fleets():
    with Pool(0) as pool:
        *_, banned = explain_flight(problem_of((OUT, NEXT_DAY), NO_REST), OUT.id, pool=pool)
        fleets = OUT._replace(fleet="738"), SOON._replace(fleet="E90")
        *_, apart = explain_flight(problem_of(fleets, by_fleet=True, max_deadheads_per_duty=0), OUT.id, pool=pool)
    assert (banned.pairing, banned.left) == (None, 0)
    assert 'Allow what the contract forbids in "No rest".' in [remedy.text for remedy in banned.remedies]
    assert banned.reason.endswith('The contract forbids one that would hold it, in "No rest".')
    assert "by_fleet" in [remedy.rule for remedy in apart.remedies]


def test_a_limit_binds_when_one_more_match_would_break_it():
    problem = problem_of((OUT, SOON), rule("leg", "Tight", max_count=2), rule("leg", "Loose", max_count=3))
    binding = binding_rules(check(problem, Plan((pairing(OUT, SOON),))))
    assert [(each.label, each.names) for each in binding if each.rule == "contract"] == [("Tight", ("P1",))]
