import threading
from dataclasses import replace

import psutil

from cpop_engine.methods import Settings
from cpop_engine.model.rules import Rules
from cpop_engine.pool import Pool
from cpop_engine.run import run as real_run
from tests.gui.driving import CLICK, ENDLESS, HUB, PATIENCE, QUICK, SHORT, SMALL, click, load, run, trips
from tests.gui.plans import STRAY


def test_stop_keeps_the_best_plan_and_the_workers_serve_the_next_run(qtbot, window, lasting_pool, monkeypatch):
    pools_started = []
    monkeypatch.setattr("cpop_gui.commands.runs.runner.Pool", lambda count: pools_started.append(count) or lasting_pool)
    load(qtbot, window, HUB.schedule)
    run(qtbot, window, ENDLESS, until=window.session.plan_changed)
    assert window.workspace.timeline.view.chart.rows and not window.toolbar.run.isEnabled()
    with qtbot.waitSignal(window.commands.runner.ended, timeout=PATIENCE):
        qtbot.mouseClick(window.toolbar.stop, CLICK)
    stopped = window.session.plans.shown
    assert (stopped.result.stopped_by, stopped.report.violations) == ("user", ())

    run(qtbot, window, replace(SHORT, crossover="greedy"))
    key = window.workspace.results.curves.key
    assert [key.item(row).text() for row in range(key.count())] == ["Run 1: GA1", "Run 2: GA3 with greedy crossover"]
    assert len(pools_started) == 1
    window.toolbar.plans.activated.emit(0)
    assert window.session.plans.shown is stopped


def test_closing_mid_run_leaves_no_process(qtbot, window, monkeypatch):
    monkeypatch.setattr("cpop_gui.commands.runs.runner.Pool", Pool)
    load(qtbot, window, HUB.schedule)
    run(qtbot, window, replace(ENDLESS, workers=2), until=window.session.plan_changed)
    workers = window.commands.runner.workers().pids
    window.close()
    assert len(workers) == 2
    assert not any(map(psutil.pid_exists, workers))


def test_opening_another_schedule_mid_run_drops_that_run(qtbot, window, paper):
    load(qtbot, window, HUB.schedule)
    run(qtbot, window, ENDLESS, until=window.session.plan_changed)
    load(qtbot, window, paper)
    qtbot.waitUntil(window.toolbar.run.isEnabled, timeout=PATIENCE)
    assert (window.session.plans.all, window.session.report) == ([], None)
    assert window.session.document.problem.rules == Rules(bases=window.session.schedule.suggested_bases())


def test_a_run_pressed_during_the_warm_up_takes_over_its_workers(qtbot, window):
    with qtbot.waitSignal(window.commands.opening.done, timeout=PATIENCE):
        window.begin(SMALL.schedule)
    run(qtbot, window, Settings(time=20, workers=1))
    assert window.session.report.problem is window.session.document.problem
    assert not window.alert.isVisible() and not window.commands.runner.warm_up.jobs.busy


def test_uncovered_flights_are_listed_with_the_runs_reasons(qtbot, window, paper):
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    run(qtbot, window, SHORT)
    results = window.workspace.results
    results.setCurrentWidget(results.uncovered)
    assert results.uncovered.table.source.rows == [STRAY]
    assert results.uncovered.table.source.index(0, 4).data() == window.session.plans.shown.result.reasons[STRAY.id]


def test_a_wrong_setting_is_shown_and_starts_no_run(qtbot, window, paper):
    load(qtbot, window, paper)
    window.workspace.side.method.forms["time"].editor("time").lineEdit().setText("soon")
    window.menus.run.trigger()
    assert "soon" in window.alert.message.text()
    assert window.workspace.side.method.isVisible() and not window.commands.runner.busy


def test_a_queued_run_leaves_the_edits_made_meanwhile_and_is_offered_beside_them(qtbot, planned, monkeypatch):
    session = planned.session
    go = threading.Event()

    def held_run(problem, settings, **options):
        go.wait(PATIENCE / 1000)
        yield from real_run(problem, settings, **options)

    monkeypatch.setattr("cpop_engine.workbench.runs.run", held_run)
    session.document.settings = QUICK
    planned.menus.run.trigger()
    click(qtbot, planned, "P1")
    planned.menus.lock.trigger()
    planned.menus.queue.trigger()
    click(qtbot, planned, "P3")
    planned.menus.delete.trigger()
    edited = trips(planned)
    go.set()
    qtbot.waitUntil(lambda: not planned.commands.runner.busy, timeout=PATIENCE)
    assert "P3" not in edited and trips(planned) == edited and session.plans.shown is session.plans.working
    assert planned.notes.message.text().startswith("Run 2: Automatic, re-optimised has ended.")
    qtbot.mouseClick(planned.notes.button, CLICK)
    assert session.plans.shown is session.document.runs[-1] and session.document.locked == {"P1"}
    assert session.document.undo_label == "Delete P3"
