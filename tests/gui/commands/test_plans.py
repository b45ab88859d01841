from dataclasses import replace

from tests.builders import pairing
from tests.gui.driving import CLICK, PATIENCE, load, open_plan, trips
from tests.gui.plans import OUT, RULES, report_of


def test_an_outdated_plan_can_be_checked_under_the_new_rules(qtbot, window, paper, answer):
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    open_plan(qtbot, window, answer, paper.with_name("mine.csv"), report_of())
    window.session.load_rules(replace(RULES, max_duties=1))
    with qtbot.waitSignal(window.commands.plans.checked, timeout=PATIENCE):
        qtbot.mouseClick(window.workspace.warning.button, CLICK)
    assert [(each.pairing, each.measure.rule) for each in window.session.report.violations] == [("P3", "max_duties")]
    assert not window.session.document.outdated


def test_an_illegal_plan_says_so_and_lists_what_it_breaks(qtbot, window, paper, answer):
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    open_plan(qtbot, window, answer, paper.with_name("mine.csv"), report_of([pairing(OUT)]))
    qtbot.mouseClick(window.workspace.warning.button, CLICK)
    assert "runs from OSL to CPH" in window.workspace.results.broken.source.index(0, 1).data()


def test_a_plan_that_is_checked_after_an_edit_is_offered_beside_it(qtbot, planned, paper):
    with qtbot.waitSignal(planned.commands.plans.checked, timeout=PATIENCE):
        planned.commands.plans.open(paper.with_name("mine.csv"))
        planned.session.document.delete(["P3"])
    assert "P3" not in trips(planned) and planned.notes.message.text().startswith("mine.csv (2) is checked")


def test_a_check_under_new_rules_that_ends_after_an_edit_is_offered_beside_it(qtbot, planned):
    planned.session.load_rules(replace(RULES, max_legs=3))
    with qtbot.waitSignal(planned.commands.plans.checked, timeout=PATIENCE):
        planned.commands.plans.recheck()
        planned.session.document.delete(["P3"])
    assert "P3" not in trips(planned) and planned.notes.message.text().startswith("mine.csv, new rules is checked")
