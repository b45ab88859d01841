"""The whole window, with its real worker processes."""

from dataclasses import replace

import psutil
import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDropEvent, QImage
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit, QMessageBox

from cpop_engine.formats.plan import check_plan_file
from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.genetic.catalogue import OPERATORS
from cpop_engine.methods import Settings
from cpop_engine.model.rules import Rules
from cpop_engine.pool import Pool
from cpop_engine.run.events import Progress
from cpop_gui.shell.window import MainWindow
from cpop_gui.widgets import theme
from tests.builders import pairing
from tests.gui.driving import CLICK, PATIENCE, load, open_plan, run
from tests.gui.plans import OUT, RULES, SCHEDULE, STRAY, report_of

SHORT = Settings(method="ga3", generations=5, gap=0, workers=1)
ENDLESS = Settings(method="ga1", time=3600, gap=0, workers=1)
SMALL, HUB = SAMPLES[:2]


def test_four_clicks_lead_from_a_sample_to_an_exported_legal_plan(qtbot, window, answer, tmp_path):
    with qtbot.waitSignal(window.commands.opening.done, timeout=PATIENCE):
        qtbot.mouseClick(window.welcome.samples[SMALL.name], CLICK)
    assert window.workspace.results.flights.source.rowCount() == len(window.session.schedule)
    assert window.session.document.problem.rules == read_rules(SMALL.rules)

    run(qtbot, window, Settings(time=20, workers=1))
    assert "the best possible" in window.workspace.kpis.proof.text()
    drawn = window.workspace.results.curves.lines[window.session.plans.shown, "lower_bound"]
    qtbot.waitUntil(lambda: list(drawn.getData()[1][-1:]) == [pytest.approx(window.session.plans.shown.lower_bound)])

    view = window.workspace.timeline.view
    qtbot.mouseClick(view.viewport(), CLICK, pos=QPoint(20, view.chart.y(1) + 5))
    assert window.workspace.side.detail.toPlainText().startswith(f"Pairing {view.chart.rows[1].pairing.name}")

    path = answer(tmp_path / "plan.csv")
    qtbot.mouseClick(window.toolbar.export, CLICK)
    read_back = check_plan_file(path, window.session.document.problem)
    assert (read_back.cost, read_back.violations) == (pytest.approx(window.session.report.cost), ())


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


def test_a_plan_under_changed_rules_is_marked_and_exported_only_knowingly(qtbot, window, paper, answer, monkeypatch):
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    open_plan(qtbot, window, answer, paper.with_name("mine.csv"), report_of())
    assert not window.workspace.warning.isVisible()
    window.workspace.side.rules.form.editor("max_legs").stepBy(-1)
    assert "under other rules" in window.workspace.warning.message.text()
    monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.Cancel)
    path = answer(paper.with_name("out.csv"))
    window.menus.export_plan.trigger()
    assert not path.exists()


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


@pytest.mark.parametrize("command", ["export_timeline", "export_curves"])
def test_pictures_are_saved_with_something_on_them(qtbot, window, paper, answer, command):
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    open_plan(qtbot, window, answer, paper.with_name("mine.csv"), report_of())
    window.session.plans.shown.history += [Progress(n, n, 0, 9000 - n, None, 1, None) for n in range(9)]
    window.session.runs_changed.emit()
    path = answer(paper.with_name("picture.png"))
    getattr(window.menus, command).trigger()
    picture = QImage(str(path)).convertToFormat(QImage.Format.Format_RGB888)
    pixels = picture.copy(0, 0, picture.width() // 2, picture.height())  # clear of the key
    assert bytes.fromhex(theme.LIGHT.operated[1:]) in bytes(pixels.constBits())


def test_a_wrong_setting_is_shown_and_starts_no_run(qtbot, window, paper):
    load(qtbot, window, paper)
    window.workspace.side.method.forms["time"].editor("time").lineEdit().setText("soon")
    window.menus.run.trigger()
    assert "soon" in window.alert.message.text()
    assert window.workspace.side.method.isVisible() and not window.commands.runner.busy


def test_each_operator_in_use_is_explained(window):
    panel = window.workspace.side.method
    window.session.document.settings = replace(SHORT, mutation="bit-flip")
    assert OPERATORS["mutation"]["bit-flip"].explanation in panel.sentences["mutation"].text()
    assert OPERATORS["crossover"]["fusion"].explanation in panel.sentences["crossover"].text()


def test_a_file_that_cannot_be_read_leaves_the_open_schedule(qtbot, window, paper):
    load(qtbot, window, paper)
    with qtbot.waitSignal(window.commands.opening.failed, timeout=PATIENCE):
        window.commands.opening.open(paper.with_name("absent.csv"))
    assert "absent.csv" in window.alert.message.text()
    assert window.session.schedule == SCHEDULE


def test_a_dropped_schedule_opens_offers_its_rules_and_is_remembered(qtbot, window, paper):
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(paper)])
    with qtbot.waitSignal(window.commands.opening.done, timeout=PATIENCE):
        window.dropEvent(QDropEvent(QPoint(), Qt.DropAction.CopyAction, dragged, CLICK, Qt.KeyboardModifier.NoModifier))
    qtbot.mouseClick(window.notes.button, CLICK)
    assert set(window.session.document.problem.rules.bases) == set(RULES.bases)
    window.close()
    later = MainWindow()
    qtbot.addWidget(later)
    assert later.preferences.recent == [paper]
    assert later.welcome.recent[0].text().endswith(paper.name)


def test_the_chosen_theme_is_applied_and_remembered(window):
    dark = next(action for action in window.menus.themes.actions() if action.data() == "dark")
    dark.trigger()
    assert (theme.colours(), window.preferences.theme) == (theme.DARK, "dark")
    theme.apply("light")


def test_a_plan_fits_a_small_screen_and_every_control_has_a_name(qtbot, window, paper, answer):
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    open_plan(qtbot, window, answer, paper.with_name("mine.csv"), report_of())
    least = window.minimumSizeHint()
    assert least.width() <= 1366 and least.height() <= 700
    controls = [each for kind in (QAbstractButton, QComboBox, QLineEdit) for each in window.findChildren(kind)]
    reached = [each for each in controls if each.isVisible() and each.focusPolicy() & Qt.FocusPolicy.TabFocus]
    named = [each for each in reached if (each.focusProxy() or each).accessibleName() or each.property("text")]
    assert named == reached
