"""The timeline's rows in the whole window: how many show, their patterns and their bases."""

from datetime import date

import pytest
from PySide6.QtCore import QPoint

from cpop_gui.views.state.query import MOST_EDITED
from cpop_gui.views.wording import date_runs
from tests.builders import at
from tests.gui.driving import CLICK, Held, Key, listed, trips
from tests.gui.plans import daily


@pytest.fixture
def month(qtbot, window):
    window.session.open(daily(30))
    window.commands.opening.done.emit()
    qtbot.wait(1)
    return window


def test_a_small_laptop_shows_twenty_whole_rows_with_the_tabs_folded_and_remembers_that(qtbot, month, new_window):
    chart = month.session.chart
    before = chart.height
    month.menus.fold.trigger()
    qtbot.waitUntil(lambda: chart.y(20) <= chart.height)
    assert new_window().menus.fold.isChecked()
    month.workspace.results.open_tab(month.workspace.results.pairings)
    qtbot.waitUntil(lambda: chart.height == before)


def test_no_message_pushes_the_status_bar_off_the_screen(qtbot, month):
    size = month.size()
    month.notes.say("A long note. " * 400)
    month.alert.say("A long alert.\n" * 40)
    qtbot.wait(1)
    assert month.size() == size and month.rect().contains(month.statusBar().geometry())


def test_a_patterns_row_shows_the_date_that_is_clicked_stepped_to_or_sought(qtbot, month):
    timeline = month.workspace.timeline
    chart = month.session.chart
    month.menus.patterns.trigger()
    assert (listed(month), timeline.tally.text()) == (["P0", "X"], "31 pairings in 2 patterns")
    qtbot.mouseClick(timeline.view.viewport(), CLICK, pos=QPoint(round(chart.date_x(at("18:00", 12))), chart.y(0) + 5))
    assert listed(month) == ["P12", "X"] and chart.in_view(chart.rows[0])
    qtbot.keyClick(timeline.view, Key.Key_Right, Held.ShiftModifier)
    assert listed(month) == ["P13", "X"]
    home = chart.rows[0].pairing.legs[1].flight
    qtbot.mouseClick(timeline.view.viewport(), CLICK, pos=QPoint(round(chart.x(9 * 60 + 30 + 60)), chart.y(0) + 5))
    assert month.session.flight_id == home.id and all(map(chart.in_view, chart.rows))  # the axis is an hour from UTC
    timeline.search.setText("osl-cph 25 jan")
    assert listed(month) == ["P20"] and chart.in_view(chart.rows[0])


def test_the_table_of_patterns_takes_the_place_of_the_pairings(month):
    results = month.workspace.results
    results.open_tab(results.pairings)
    month.menus.patterns.trigger()
    source = results.table.source
    assert [source.index(1, column).data() for column in range(4)] == ["#2", "OSL", "30", "5–31 Jan; 1–3 Feb"]
    source.search("9 jan")
    assert [pattern.number for pattern in source.rows] == [2]
    month.menus.patterns.trigger()
    assert results.table is results.pairings


def test_an_edit_goes_to_all_dates_or_to_one_and_says_which_it_left(month):
    session = month.session
    session.document.lock(["P3"])
    month.menus.patterns.trigger()
    session.select_flight(session.draft.legs("P0")[1].flight.id)
    month.menus.remove_leg.trigger()
    assert [name for name, trip in trips(month).items() if trip == "SK1 SK2"] == ["P3"]
    assert "8 Jan" in month.notes.message.text() and "P3 is locked" in month.notes.message.text()
    month.menus.undo.trigger()
    assert not month.notes.isVisible()
    month.menus.all_dates.trigger()
    session.select_flight(session.draft.legs("P0")[1].flight.id)
    month.menus.remove_leg.trigger()
    assert [name for name, trip in trips(month).items() if trip == "SK1"] == ["P0"]
    assert listed(month) == ["P0", "X", "P1"]


def test_a_large_plan_is_folded_in_a_job_and_then_follows_an_edit_at_once(qtbot, month):
    session = month.session
    session.open(daily(MOST_EDITED + 1))
    month.menus.patterns.trigger()
    qtbot.waitUntil(lambda: len(listed(month)) == 2)
    session.document.split("P0", 1)
    assert [session.chart.patterns.pattern(row).number for row in session.chart.rows] == [0, 0, 1, 2]
    qtbot.waitUntil(lambda: [session.chart.patterns.pattern(row).number for row in session.chart.rows] == [3, 2, 1, 4])


def test_a_base_closes_under_its_heading_and_opens_for_the_selection(qtbot, month):
    chart = month.session.chart
    month.menus.by_base.trigger()
    assert [(group.base, group.size) for group in chart.groups] == [("BGO", 1), ("OSL", 30)]
    assert [chart.hit(20, chart.header + line * chart.row_height + 2)[0] for line in range(4)] == [
        None,
        chart.rows[0],
        None,
        chart.rows[1],
    ]
    qtbot.mouseClick(month.workspace.timeline.view.viewport(), CLICK, pos=QPoint(20, chart.group_y(1) + 2))
    assert listed(month) == ["X"]
    month.session.select(month.session.draft.by_name["P29"])
    assert listed(month).index("P29") in chart.visible_rows()


def test_dates_are_written_in_runs():
    days = [date(2026, 1, 31), date(2026, 2, 1), date(2026, 2, 3), date(2026, 2, 4), date(2026, 2, 4)]
    assert date_runs(days) == "31 Jan; 1, 3–4 Feb"


def test_a_patterns_number_is_found_and_unfolding_ends_that_search(month):
    timeline = month.workspace.timeline
    timeline.search.setText("#2")
    assert (listed(month), timeline.tally.text()) == (["P0"], "30 of 31 pairings in 1 pattern")
    month.menus.patterns.trigger()
    assert len(listed(month)) == 31 and not timeline.all_dates.isChecked()


def test_a_large_plans_changes_are_listed_without_the_pairings_kept(qtbot, month):
    session = month.session
    session.open(daily(220))
    old = session.report
    session.document.remove_legs("P100", [1])
    with qtbot.waitSignal(session.filter_changed):
        session.show_changes_since("then", old)
    assert listed(month) == ["P100", "P100"]
    session.select(session.draft.by_name["P5"])
    assert len(listed(month)) == 222 and session.filter
