from dataclasses import replace

from cpop_engine import read_rules
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.model.schedule import Schedule
from cpop_gui.views.rules.presets import with_limits
from tests.fit.timetables import daily_return
from tests.gui.driving import CLICK, PATIENCE, QUICK, load, run


def offered(qtbot, window):
    qtbot.waitUntil(lambda: "Take" in window.fit_offer.button.text() and window.fit_offer.isVisible(), timeout=PATIENCE)
    return window.fit_offer.message.text()


def test_an_offer_is_taken_with_one_click_and_the_plan_is_carried_into_the_next_period(qtbot, window, tmp_path, answer):
    flights = daily_return(14).flights
    write_schedule(Schedule(flights[:14]), tmp_path / "first.csv")
    write_schedule(Schedule(flights[14:]), tmp_path / "second.csv")
    load(qtbot, window, tmp_path / "first.csv")
    assert "leave 14 flights with no crew" in offered(qtbot, window)

    run(qtbot, window, QUICK)
    results = window.workspace.results
    results.open_tab(results.uncovered)
    qtbot.waitUntil(lambda: results.uncovered.causes.count() == 1)
    assert "14 flights" in results.uncovered.causes.item(0).text()

    qtbot.mouseClick(window.fit_offer.button, CLICK)
    document = window.session.document
    document.rules = with_limits(document.rules, read_rules("easa-ftl"))  # which puts max_rest back
    assert "layovers of up to 26 hours" in offered(qtbot, window)
    qtbot.mouseClick(window.fit_offer.button, CLICK)
    run(qtbot, window, QUICK)
    assert window.session.report.covered == 14

    answer(tmp_path / "second.csv")
    with qtbot.waitSignal(window.commands.opening.done, timeout=PATIENCE):
        window.menus.next_period.trigger()
    assert "operate 1 flight of this schedule" in window.notes.message.text()
    assert window.session.document.rules.max_rest == 26 * 60


def test_changes_can_be_put_back_and_are_then_offered_only_on_request(qtbot, window, tmp_path):
    write_schedule(daily_return(7), tmp_path / "week.csv")
    load(qtbot, window, tmp_path / "week.csv")
    document = window.session.document
    given = document.rules
    offered(qtbot, window)
    qtbot.mouseClick(window.fit_offer.button, CLICK)
    assert document.rules != given
    qtbot.mouseClick(window.fit_offer.button, CLICK)
    assert document.rules == given

    document.rules = replace(given, max_rest=25 * 60 - 1)  # the planner's own value, and a minute too short
    with qtbot.assertNotEmitted(window.commands.fit.jobs.busy_changed, wait=600):
        pass
    window.menus.fit.trigger()
    qtbot.waitUntil(lambda: "No change of practice" in window.fit_offer.message.text(), timeout=PATIENCE)
    assert "Allow layovers of up to 25:00" in window.fit_offer.message.text()
