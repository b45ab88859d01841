"""The panels that explain a flight and a plan."""

import pytest
from PySide6.QtCore import Qt

from cpop_engine.model.contract.rule import Condition, ContractRule
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import BaseLimit, Capacity, Rules
from cpop_engine.model.schedule import Schedule
from cpop_gui.views.why.flight import FlightWhy
from cpop_gui.views.why.plan import PlanWhy
from cpop_gui.views.why.rules import shaping_rules
from tests.builders import flight, pairing

TURN = flight("A", "B", "08:00", "10:00", number="<b>1"), flight("B", "A", "11:00", "13:00")
SHORT = flight("A", "C", "08:00", "08:30"), flight("C", "A", "09:00", "10:00")
COMPILED_MS = 180_000


@pytest.fixture
def panel(qtbot):
    qtbot.addWidget(made := FlightWhy())
    yield made
    made.shutdown()


def test_a_flight_is_searched_once_in_view_and_its_remedy_can_be_applied(qtbot, panel):
    panel.show_flight(Problem(Schedule(TURN), Rules(bases=("A",), min_sit=75)), TURN[0].id, "A first reason.")
    assert not panel.busy
    assert "<b>1 A–B" in panel.page.toPlainText()
    assert "A first reason." in panel.page.toPlainText()
    panel.show()
    qtbot.waitUntil(lambda: not panel.busy, timeout=COMPILED_MS)
    assert "Lower min_sit from 75 to 60 min." in panel.page.toPlainText()
    with qtbot.waitSignal(panel.remedy_chosen) as chosen:
        qtbot.keyClick(panel.page, Qt.Key.Key_Tab)
        qtbot.keyClick(panel.page, Qt.Key.Key_Return)
    assert [rules.min_sit for rules in chosen.args] == [75, 60]


def test_a_new_flight_replaces_the_search_for_the_last(qtbot, panel):
    problem = Problem(Schedule(TURN + SHORT), Rules(bases=("A",), min_sit=75))
    panel.show()
    panel.show_flight(problem, TURN[0].id)
    qtbot.waitUntil(lambda: bool(panel._pool.pids))
    panel.show_flight(problem, SHORT[0].id)
    panel.hide()
    panel.show()
    qtbot.waitUntil(lambda: not panel.busy, timeout=COMPILED_MS)
    assert "from 75 to 30 min" in panel.page.toPlainText()
    assert "to 60 min" not in panel.page.toPlainText()


def test_a_click_names_a_rules_pairings_or_a_dear_flight(qtbot):
    problem = Problem(Schedule(TURN + SHORT), Rules(bases=("A",)))
    qtbot.addWidget(panel := PlanWhy())
    panel.show_report(check(problem, Plan((pairing(*TURN), pairing(*SHORT, name="P2")))))
    panel.show()
    qtbot.waitUntil(lambda: bool(panel.flights.source.rows))
    for table, signal, expected in (
        (panel.rules, panel.pairings_chosen, ["Shortest sit", ("P2",)]),
        (panel.flights, panel.flight_chosen, [SHORT[1].id]),
    ):
        with qtbot.waitSignal(signal) as heard:
            first = table.visualRect(table.source.index(0, 0)).center()
            qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=first)
        assert heard.args == expected


def test_the_contracts_charges_and_the_prices_of_limits_come_first(qtbot):
    short = ContractRule("Short sit", "sit", (Condition("length", high=45),), price=70)
    few = ContractRule("Few trips", "pairing", max_count=2)
    rules = Rules(bases=("A",), contract=(few, short), capacity=Capacity(bases=(BaseLimit(base="A", max_crews=2),)))
    report = check(Problem(Schedule(TURN + SHORT), rules), Plan((pairing(*TURN), pairing(*SHORT, name="P2"))))
    found = shaping_rules(report, {"Few trips": 12.5, "A: max_crews": 300})
    assert [(rule.label, rule.names, rule.cost_text) for rule in found] == [
        ("“Short sit”", ("P2",), "70"),
        ("A: most crews", (), "300.00 a crew"),
        ("“Few trips”", ("P1", "P2"), "12.50 a match"),
        ("Shortest sit", ("P2",), ""),
    ]
