"""The editor's offers and a repair, under a contract."""

from dataclasses import replace

import pytest

from cpop_engine import Costs, Document, Pool, Problem, Rules, Settings
from cpop_engine.model.plan import Plan
from cpop_engine.model.schedule import Schedule
from tests.builders import flight, pairing
from tests.contracts import rule

EARLY = flight("A", "B", "08:00", "09:00"), flight("B", "A", "10:00", "11:00")
LATE = flight("A", "C", "14:30", "15:30"), flight("C", "A", "16:30", "17:30")
LONG_SIT = {"length": (181, None)}


def document_of(*trips, **rules):
    document = Document(Problem(Schedule(EARLY + LATE), Rules(bases=("A",), **rules)), Settings(workers=1, time=600))
    document.add_plan("Ours", Plan(tuple(pairing(*legs, name=f"P{n}") for n, legs in enumerate(trips, 1))))
    return document


@pytest.mark.parametrize("effect", [{"forbid": True}, {"max_count": 0}, {"max_percent": 33}])
def test_no_move_is_offered_that_breaks_the_contract(effect):
    document = document_of(EARLY, LATE, contract=(rule("sit", when=LONG_SIT, **effect),))
    assert not document.legal_moves("P2", [0, 1])


def test_a_moves_price_has_the_contracts_charges_and_the_patterns():
    contract = (rule("sit", when=LONG_SIT, price=70, max_percent=34),)
    document = document_of(EARLY, LATE, contract=contract, costs=Costs(pattern=500))
    before = document.report.cost
    (option,) = document.legal_moves("P2", [0, 1])
    document.apply(option)
    assert (document.report.parts.contract, document.report.parts.patterns) == (70, 500)
    assert option.cost_change == pytest.approx(document.report.cost - before)


def test_a_way_to_cover_is_offered_that_only_the_shorter_brief_of_a_deadhead_allows():
    def ways(**rules):
        return document_of(LATE[:1], max_duty=195, **rules).ways_to_cover(LATE[1].id)

    assert (len(ways()), len(ways(brief_deadhead=0))) == (0, 1)


def test_a_repair_mends_a_plan_that_a_new_limit_has_broken():
    document = document_of(EARLY + LATE)
    document.rules = replace(document.rules, contract=(rule("sit", when=LONG_SIT, max_percent=10),))
    document.recheck()
    assert document.report.violations
    with Pool(0) as pool:
        report = document.repair(pool=pool).report
    assert (len(report.pairings), report.violations, report.uncovered) == (2, (), ())
