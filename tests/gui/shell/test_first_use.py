"""What a new user should not have to guess."""

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QFileDialog

from cpop_gui.shell import manual
from cpop_gui.views.common.curves import settled
from tests.gui.driving import CLICK, PATIENCE, load
from tests.gui.plans import STRAY


def test_a_new_schedule_offers_its_import_dialog_and_shows_the_time_that_a_run_gets(qtbot, window, paper):
    load(qtbot, window, paper)
    assert window.workspace.side.method.forms["time"].editor("time").lineEdit().placeholderText() == "60"
    qtbot.mouseClick(window.workspace.heading.review, CLICK)
    qtbot.waitUntil(lambda: window.commands.opening.opener.dialog is not None, timeout=PATIENCE)
    assert window.commands.opening.opener.dialog.reading.path == paper


def test_a_preset_says_that_its_tables_apply_beside_the_flat_limits(qtbot, window, paper):
    load(qtbot, window, paper)
    panel = window.workspace.side.rules
    assert not panel.regulated.isVisible()
    panel.presets.setCurrentIndex(panel.presets.findData("faa-117"))
    assert panel.regulated.isVisible()


def test_the_count_of_uncovered_flights_leads_to_their_reasons(qtbot, planned):
    qtbot.mouseClick(planned.workspace.kpis.why, CLICK)
    assert planned.workspace.results.uncovered.isVisible() and planned.session.flight_id == STRAY.id


def test_an_export_is_offered_beside_the_schedule(planned, paper, monkeypatch):
    offered = []
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda _, __, start, *___: offered.append(start) or ("", ""))
    planned.menus.export_plan.trigger()
    assert offered == [str(paper.with_name("paper-plan.csv"))]


def test_curves_are_framed_on_what_follows_the_first_plans():
    assert settled([0.1, 0.5, 4, 10], [900, 500, 490, 480]) == [500, 490, 480]
    assert settled([3, 10], [900, 480]) == [900, 480]


def test_a_link_in_the_manual_goes_to_its_heading_or_shows_its_file(window, tmp_path, monkeypatch):
    (tmp_path / "one.md").write_text("# One\n")
    (tmp_path / "two.md").write_text("# Two\n\n" + "Words.\n\n" * 200 + "## The `end`, at last\n\n" + "More.\n\n" * 200)
    (tmp_path / "preset.toml").write_text("brief = 45  # <minutes>")
    monkeypatch.setattr(manual, "DOCS", tmp_path)
    window.menus.manual.trigger()
    reader = window.manual.reader
    reader.anchorClicked.emit(QUrl("two.md#the-end-at-last"))
    assert reader.cursorForPosition(reader.viewport().rect().topLeft()).block().text() == "The end, at last"
    reader.anchorClicked.emit(QUrl("preset.toml"))
    assert "brief = 45  # <minutes>" in reader.toPlainText()
