import shutil
import subprocess
import time
from unittest import mock
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QColor, QGuiApplication, QImage
from PySide6.QtWidgets import (
    QFileDialog,
    QMessageBox,
    QProgressDialog,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from cpop_engine.formats.plan import read_plan, write_plan
from cpop_engine.model.plan import Plan
from cpop_engine.model.report import check
from cpop_engine.workbench import Document
from cpop_gui.commands.export.commands import ExportCommands
from cpop_gui.commands.export.sheets import write_sheets
from cpop_gui.jobs.saving import export_picture, save_with_progress
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.clipboard import copy_table
from tests.formats.plan.test_files import report_of


@pytest.fixture
def window(qtbot):
    made = QWidget()
    qtbot.addWidget(made)
    return made


@pytest.fixture
def answer(monkeypatch):
    def give(path, kind=""):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), kind))

    return give


def export(window, what, report):
    """Export a plan, and give what the status bar would say."""
    session = Session(window)
    session.open(Document(report.problem))
    session.document.add_report("plan", report)
    commands = ExportCommands(session, window)
    told = []
    commands.told.connect(told.append)
    with mock.patch.object(QMessageBox, "question", return_value=QMessageBox.StandardButton.Yes):
        getattr(commands, what)()
    return told


def paint(painter):
    painter.fillRect(0, 0, 50, 40, QColor("red"))
    painter.drawText(55, 20, "<b>&")


@pytest.mark.parametrize(("kind", "name"), [("CSV (*.csv)", "may.v2.csv"), ("Excel workbook (*.xlsx)", "may.v2.xlsx")])
def test_a_plan_is_saved_with_the_suffix_of_the_chosen_kind(window, answer, tmp_path, kind, name):
    report = report_of()
    answer(tmp_path / "may.v2", kind)
    assert export(window, "plan", report) == [f"Saved {tmp_path / name}"]
    assert read_plan(tmp_path / name, report.problem) == report.plan


def test_an_added_suffix_replaces_no_file_unasked(window, answer, tmp_path, monkeypatch):
    (tmp_path / "plan.csv").write_text("old")
    monkeypatch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.No)
    answer(tmp_path / "plan")
    assert not export(window, "plan", report_of())
    assert (tmp_path / "plan.csv").read_text() == "old"


def test_a_failure_is_shown_as_plain_text(window, answer, tmp_path):
    answer(tmp_path / "missing" / "plan.csv")
    assert not export(window, "plan", report_of())
    box = window.findChild(QMessageBox)
    assert "no folder" in box.text() and box.textFormat() == Qt.TextFormat.PlainText


WRITERS = {
    "sheets.pdf": write_sheets,
    "plan.csv": lambda job, report, path: write_plan(report, path),
    "plan.xlsx": lambda job, report, path: write_plan(report, path),
    "week.cpop": lambda job, report, path: Document(report.problem).save(path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_the_window_lives_through_a_long_save_which_can_be_cancelled(window, tmp_path, name):
    report = report_of()

    def work(job):
        while not job.stopping():  # only the window's event loop can cancel it
            time.sleep(0.01)
        WRITERS[name](job, report, tmp_path / name)

    def cancel_once_shown():
        if (progress := window.findChild(QProgressDialog)).isVisible():
            timer.stop()
            progress.findChild(QPushButton).click()

    timer = QTimer(window, interval=20, timeout=cancel_once_shown)
    timer.start()
    assert not save_with_progress(window, tmp_path / name, work)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler to read a PDF")
def test_sheets_show_every_pairing_and_markup_as_text(window, answer, tmp_path):
    report = report_of(name="<i>P&1</i>")
    answer(path := tmp_path / "sheets.pdf")
    export(window, "sheets", check(report.problem, Plan(report.plan.pairings * 10)))
    text = " ".join(subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8").split())
    assert text.count("<i>P&1</i> Base JFK") == 10 and text.count("Hotel at ORD") == 20
    assert "Page 2" in text and "not legal" in text and "18:00–19:30 23:00–01:30" in text


@pytest.mark.parametrize("in_job", [False, True])
def test_a_picture_is_saved_in_each_format(window, answer, tmp_path, in_job):
    for suffix in ".png", ".svg", ".pdf":
        answer(tmp_path / f"picture{suffix}")
        export_picture(window, "A <title>", QSize(100, 40), paint, in_job=in_job)
    image = QImage(str(tmp_path / "picture.png"))
    assert (image.size(), image.pixelColor(95, 75), image.pixelColor(105, 75)) == (
        QSize(200, 80),
        QColor("red"),
        QColor("white"),
    )
    assert "<b>&" in "".join(ElementTree.parse(tmp_path / "picture.svg").getroot().itertext())
    assert (tmp_path / "picture.pdf").read_bytes().startswith(b"%PDF")


def test_a_picture_too_tall_for_an_image_is_refused(window, answer, tmp_path):
    answer(tmp_path / "picture.png")
    assert export_picture(window, "Timeline", QSize(2000, 200_000), paint) is None
    assert "SVG or PDF" in window.findChild(QMessageBox).text()


def test_a_table_copies_whole_or_its_selection_with_no_formula(window):
    grid = QTableWidget(2, 2, window)
    grid.setHorizontalHeaderLabels(["Flight", "Change"])
    for index, text in enumerate(["=1+1", "-1,200.5", "a\tb", "3"]):
        grid.setItem(*divmod(index, 2), QTableWidgetItem(text))
    copy_table(grid)
    assert QGuiApplication.clipboard().text() == 'Flight\tChange\n\'=1+1\t-1,200.5\n"a\tb"\t3\n'
    grid.selectRow(0)
    assert copy_table(grid) == 1
