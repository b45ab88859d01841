"""The whole window, with its real worker processes."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QMessageBox

from cpop_engine.formats.plan import check_plan_file
from cpop_engine.formats.rules import read_rules
from cpop_engine.methods import Settings
from cpop_engine.run.events import Progress
from cpop_gui.widgets import theme
from tests.gui.driving import CLICK, PATIENCE, SMALL, load, open_plan, run
from tests.gui.plans import report_of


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


def test_the_chosen_theme_is_applied_and_remembered(window):
    dark = next(action for action in window.menus.themes.actions() if action.data() == "dark")
    dark.trigger()
    assert (theme.colours(), window.preferences.theme) == (theme.DARK, "dark")
    theme.apply("light")


def test_an_export_is_offered_beside_the_schedule(planned, paper, monkeypatch):
    offered = []
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda _, __, start, *___: offered.append(start) or ("", ""))
    planned.menus.export_plan.trigger()
    assert offered == [str(paper.with_name("paper-plan.csv"))]
