"""Studies in the whole window: what they put on the timeline, and what they keep in a project."""

import dataclasses

import pytest

from cpop_engine.formats.rules import write_rules
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.methods import Settings
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Costs, Rules
from cpop_engine.model.schedule import Schedule
from cpop_gui.shell.workspace import PLAN, STUDIES
from cpop_gui.views.state.filters import only_pairings
from tests.builders import flight, pairing
from tests.gui.driving import CLICK, PATIENCE, click, listed, load, open_plan
from tests.run.shuttles import shuttles


def ride_or_sleep():
    """Two crews can each ride a short flight and be home the same day, or one can sleep away between its flights."""
    flights = (
        flight("HUB", "AAA", "07:00", "08:00"),
        flight("AAA", "HUB", "09:00", "10:00"),
        flight("HUB", "AAA", "07:30", "08:30"),
        flight("HUB", "AAA", "06:00", "07:00", day=1),
        flight("AAA", "HUB", "08:00", "09:00", day=1),
        flight("AAA", "HUB", "08:20", "09:20", day=1),
    )
    return Problem(Schedule(flights), Rules(bases=("HUB",), costs=Costs(hotel_night=2000)))


def open_problem(qtbot, window, problem, folder):
    write_schedule(problem.schedule, folder / "flights.csv")
    write_rules(problem.rules, folder / "flights.toml")
    load(qtbot, window, folder / "flights.csv", folder / "flights.toml")
    window.session.document.settings = Settings(workers=1, generations=50)


def study_tab(window, kind):
    window.workspace.tabs.setCurrentIndex(STUDIES)
    panel = window.workspace.studies.page()
    panel.setCurrentWidget(panel.tabs[kind])
    return panel.tabs[kind]


def conduct(qtbot, window, kind):
    tab = study_tab(window, kind)
    qtbot.mouseClick(tab.start_button, CLICK)
    qtbot.waitUntil(lambda: not tab.busy, timeout=PATIENCE)
    return tab


def click_point(qtbot, window, place):
    charts = study_tab(window, "front").findings.charts
    for _ in range(2):  # the axes find their places as they are first painted
        charts.grab()
        qtbot.wait(10)
    points = charts.points[0]
    at = charts.canvas.mapFromScene(points.mapToScene(points.points()[place].pos()))
    with qtbot.waitSignal(window.workspace.studies.timeline_wanted, timeout=PATIENCE):
        qtbot.mouseClick(charts.canvas.viewport(), CLICK, pos=at)


def test_each_point_of_a_front_is_a_whole_plan_on_the_timeline_even_after_reopening(qtbot, window, tmp_path, answer):
    open_problem(qtbot, window, ride_or_sleep(), tmp_path)
    view = conduct(qtbot, window, "front").findings.view
    rows = view.tables[0].rows
    session = window.session
    assert len(rows) > 1
    for place in 0, -1, 0:
        click_point(qtbot, window, place)
        cells = dict(zip(view.tables[0].columns, rows[place].cells, strict=True))
        deadheads, cost, *_ = cells.values()
        assert window.workspace.tabs.currentIndex() == PLAN
        assert (session.report.deadheads, session.report.cost) == (deadheads, pytest.approx(cost))
        assert len(listed(window)) == cells["Pairings"]
        assert not session.report.violations and not session.document.outdated
        assert session.plans.shown.label == f"Study: {deadheads} deadheads" and session.plans.shown.gap is not None
        session.set_filter(only_pairings("None at all", (), session.report))  # it must not hide the next plan
    assert len(session.plans.all) == 2

    answer(tmp_path / "work.cpop")
    window.menus.save.trigger()
    qtbot.waitUntil(lambda: not window.session.document.unsaved, timeout=PATIENCE)
    load(qtbot, window, tmp_path / "flights.csv")
    assert not study_tab(window, "front").findings.view.tables
    load(qtbot, window, tmp_path / "work.cpop")
    qtbot.waitUntil(lambda: study_tab(window, "front").findings.view == view, timeout=PATIENCE)
    click_point(qtbot, window, -1)
    assert session.report.deadheads == rows[-1].cells[0]


def test_fragile_connections_are_marked_on_the_timeline_once_the_findings_are_seen(qtbot, window, tmp_path, answer):
    out = flight("HUB", "AAA", "08:00", "09:00", tail="X")
    back = flight("AAA", "HUB", "09:30", "10:30", tail="Y")
    away = flight("HUB", "BBB", "08:00", "09:00", tail="Z")
    home = flight("BBB", "HUB", "12:50", "13:50", tail="Z")
    problem = Problem(Schedule((out, back, away, home)), shuttles().rules)
    open_problem(qtbot, window, problem, tmp_path)
    plan = Plan((pairing(out, back, name="Tight"), pairing(away, home, name="Easy")))
    open_plan(qtbot, window, answer, tmp_path / "plan.csv", check(problem, plan))
    tab = conduct(qtbot, window, "delays")
    assert tab.isVisible() and "1 fragile connection" in tab.banner.message.text()
    with qtbot.waitSignal(window.workspace.studies.timeline_wanted, timeout=PATIENCE):
        qtbot.mouseClick(tab.banner.button, CLICK)
    view = window.workspace.timeline.view
    assert view.isVisible() and listed(window) == ["Tight"] and len(window.session.plans.all) == 1
    assert view.marks().links == {(out.id, back.id): "fragile"}


def test_a_study_says_that_it_keeps_locks(qtbot, planned):
    assert not study_tab(planned, "front").kept.isVisible()
    planned.workspace.focus_timeline()
    click(qtbot, planned, "P1")
    planned.menus.lock.trigger()
    kept = study_tab(planned, "sweep").kept
    assert kept.isVisible() and "1 locked pairing" in kept.text()
    planned.menus.undo.trigger()
    assert not kept.isVisible()


def test_the_window_s_stop_ends_a_study_too(qtbot, window, tmp_path):
    open_problem(qtbot, window, shuttles(), tmp_path)
    window.session.document.settings = Settings(workers=1, time=3600)
    tab = study_tab(window, "compare")
    qtbot.mouseClick(tab.start_button, CLICK)
    assert "running" in window.workspace.tabs.tabText(STUDIES)
    qtbot.mouseClick(window.toolbar.stop, CLICK)
    qtbot.waitUntil(lambda: not tab.busy, timeout=PATIENCE)
    assert not window.toolbar.stop.isEnabled() and window.workspace.tabs.tabText(STUDIES) == "Studies"


def test_methods_are_ticked_by_name_and_the_work_is_foreseen(planned):
    question = study_tab(planned, "compare").question
    assert question.workload.text() == "40 runs, of up to 1 min each."
    question.design.set_value(dataclasses.replace(question.design.value(), methods=("ga1", "ga3+greedy")))
    question.ticks.follow()
    question.ticks.boxes["ga1"].click()
    question.ticks.boxes["guided"].click()
    assert question.design.value().methods == ("guided", "ga3+greedy")
    assert question.workload.text().startswith("16 runs")
