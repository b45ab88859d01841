"""From the airline's own plan to the two plans side by side, and what a rule costs."""

from dataclasses import replace

import pytest

from cpop_engine import Document, Finished, check, write_plan
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.plan import Plan
from cpop_engine.run.events import Result
from cpop_engine.workbench.runs import RunRequest
from cpop_gui.shell.workspace import CONTRACT, PLAN
from cpop_gui.views.contract.table import COST, ONE_MORE
from cpop_gui.views.learning.table import THEIRS
from tests.gui.driving import CLICK, load
from tests.gui.plans import PAIRINGS, report_of


@pytest.fixture
def solver(monkeypatch, window):
    """Every run ends at once with the paper plan, proven the best. The test can add to its result."""
    more = {}

    def events(request, *_):
        report = check(request.problem, Plan(PAIRINGS))
        yield Finished(Result(report, report.cost, {}, request.settings, 1.0, 1, "done", (), (), **more))

    monkeypatch.setattr(RunRequest, "events", events)
    monkeypatch.setattr(window.commands.runner.warm_up, "hand_over", lambda job: None)
    return more


@pytest.fixture
def proposals(qtbot, window, paper, answer):
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    write_plan(report_of(), answer(paper.with_name("theirs.csv")))
    with qtbot.waitSignal(window.commands.learning.found):
        window.menus.learn.trigger()
    return window.workspace.contract.proposals.page()


def box(proposals, title):
    return next(each for each in proposals.list.boxes if each.text() == title)


def test_the_ticked_rules_are_run_and_the_two_plans_are_set_side_by_side(qtbot, window, proposals, solver):
    before = window.session.document.rules
    box(proposals, "Shortest sit").click()
    proposals.run.click()
    page = window.workspace.contract.side_by_side.page()
    qtbot.waitUntil(page.table.isVisible)
    rules = window.session.document.rules
    assert (rules.min_sit, rules.max_duties, window.session.plans.current.label) == (before.min_sit, 2, "theirs.csv")
    assert page.verdict.text() == "The two plans cost about the same, for the same flights."
    assert "The prices are the program's defaults" in page.plans.text()
    window.menus.undo.trigger()
    assert window.session.document.rules == before

    deadheads = next(place for place, line in enumerate(page.table.lines) if line.label == "Deadheads")
    page.table.scrollTo(cell := page.table.model().index(deadheads, THEIRS))
    qtbot.mouseClick(page.table.viewport(), CLICK, pos=page.table.visualRect(cell).center())
    qtbot.waitUntil(lambda: window.session.highlight.only == {"P2"})
    assert (window.workspace.tabs.currentIndex(), window.session.plans.shown.label) == (PLAN, "theirs.csv")


def test_a_rule_can_be_unticked_after_it_was_used_and_a_price_has_changed(qtbot, window, proposals):
    document = window.session.document
    with qtbot.waitSignal(window.commands.learning.taken):
        proposals.use.click()
    assert "Deadheads" in {rule.name for rule in document.rules.contract}
    document.rules = replace(document.rules, costs=replace(document.rules.costs, hotel_night=1))
    with qtbot.waitSignal(window.commands.learning.found):
        window.workspace.contract.setCurrentIndex(1)
    box(proposals, "Deadheads").click()
    with qtbot.waitSignal(window.commands.learning.taken):
        proposals.use.click()
    assert "Deadheads" not in {rule.name for rule in document.rules.contract}
    assert (document.rules.costs.hotel_night, [run.label for run in document.runs]) == (1, ["theirs.csv"])


def test_a_file_that_is_no_plan_is_refused_on_the_page(qtbot, window, paper):
    load(qtbot, window, paper)
    with qtbot.waitSignal(window.commands.learning.refused):
        window.commands.learning.learn(paper)
    refusal = window.workspace.contract.proposals.page().refusal
    assert refusal.isVisible() and "paper.csv" in refusal.message.text()


def test_one_click_finds_what_a_rule_costs_and_leaves_the_rules_as_they_are(qtbot, window, paper, solver):
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    window.workspace.side.rules.contract.click()
    panel = window.workspace.contract.rules.page()
    panel.add([ContractRule("Rests", "rest", price=70, max_count=1)])
    rules = window.session.document.rules
    solver["limit_prices"] = {"Rests": 12.5}
    with qtbot.waitSignals([window.commands.runner.ended] * 2):
        panel.run_without.click()
    (row,) = panel.table.rows
    assert (row.text(ONE_MORE), row.text(COST), row.under(COST)) == ("12.50 a match", "70", "proven")
    assert window.notes.message.text().startswith("Without “Rests” the plan costs 70 less")
    assert window.session.document.rules == window.session.report.problem.rules == rules
    window.session.document.save(paper.with_suffix(".cpop"))
    window.session.open(Document.open(paper.with_suffix(".cpop")))
    window.workspace.side.rules.contract.click()
    assert (panel.table.rows[0].text(ONE_MORE), panel.table.rows[0].text(COST)) == ("12.50 a match", "70")


def test_limits_that_conflict_are_said_when_the_run_ends_and_over_the_rules(qtbot, window, paper, solver):
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    solver["conflicts"] = "No plan keeps both.", "One must give by 2."
    with qtbot.waitSignal(window.commands.runner.ended):
        window.menus.run.trigger()
    assert window.notes.message.text() == "No plan keeps both."
    window.notes.button.click()
    assert window.workspace.tabs.currentIndex() == CONTRACT
    assert window.workspace.contract.rules.page().conflicts.message.text() == "No plan keeps both.\nOne must give by 2."
