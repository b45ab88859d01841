from unittest import mock

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from cpop_engine.formats.plan import read_plan
from cpop_engine.workbench import Document
from cpop_gui.commands.export.commands import ExportCommands
from cpop_gui.views.state.session import Session
from tests.formats.plan.test_files import report_of


def export(parent, what, report):
    """Export a plan, and give what the status bar would say."""
    session = Session(parent)
    session.open(Document(report.problem))
    session.document.add_report("plan", report)
    commands = ExportCommands(session, parent)
    told = []
    commands.told.connect(told.append)
    with mock.patch.object(QMessageBox, "question", return_value=QMessageBox.StandardButton.Yes):
        getattr(commands, what)()
    return told


@pytest.mark.parametrize(("kind", "name"), [("CSV (*.csv)", "may.v2.csv"), ("Excel workbook (*.xlsx)", "may.v2.xlsx")])
def test_a_plan_is_saved_with_the_suffix_of_the_chosen_kind(parent, answer, tmp_path, kind, name):
    report = report_of()
    answer(tmp_path / "may.v2", kind)
    assert export(parent, "plan", report) == [f"Saved {tmp_path / name}"]
    assert read_plan(tmp_path / name, report.problem) == report.plan


def test_an_added_suffix_replaces_no_file_unasked(parent, answer, tmp_path, monkeypatch):
    (tmp_path / "plan.csv").write_text("old")
    monkeypatch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.No)
    answer(tmp_path / "plan")
    assert not export(parent, "plan", report_of())
    assert (tmp_path / "plan.csv").read_text() == "old"


def test_a_failure_is_shown_as_plain_text(parent, answer, tmp_path):
    answer(tmp_path / "missing" / "plan.csv")
    assert not export(parent, "plan", report_of())
    box = parent.findChild(QMessageBox)
    assert "no folder" in box.text() and box.textFormat() == Qt.TextFormat.PlainText
