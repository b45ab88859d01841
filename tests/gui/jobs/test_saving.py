import time
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QMessageBox, QProgressDialog, QPushButton

from cpop_engine import Document, write_book, write_plan
from cpop_gui.jobs.saving import export_picture, save_with_progress
from tests.formats.plan.test_files import report_of


def paint(painter):
    painter.fillRect(0, 0, 50, 40, QColor("red"))
    painter.drawText(55, 20, "<b>&")


WRITERS = {
    "book.pdf": lambda job, report, path: write_book(report, path),
    "plan.csv": lambda job, report, path: write_plan(report, path),
    "plan.xlsx": lambda job, report, path: write_plan(report, path),
    "week.cpop": lambda job, report, path: Document(report.problem).save(path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_the_window_lives_through_a_long_save_which_can_be_cancelled(parent, tmp_path, name):
    report = report_of()

    def work(job):
        while not job.stopping():  # only the window's event loop can cancel it
            time.sleep(0.01)
        WRITERS[name](job, report, tmp_path / name)

    def cancel_once_shown():
        if (progress := parent.findChild(QProgressDialog)).isVisible():
            timer.stop()
            progress.findChild(QPushButton).click()

    timer = QTimer(parent, interval=20, timeout=cancel_once_shown)
    timer.start()
    assert not save_with_progress(parent, tmp_path / name, work)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("in_job", [False, True])
def test_a_picture_is_saved_in_each_format(parent, answer, tmp_path, in_job):
    for suffix in ".png", ".svg", ".pdf":
        answer(tmp_path / f"picture{suffix}")
        export_picture(parent, "A <title>", QSize(100, 40), paint, in_job=in_job)
    image = QImage(str(tmp_path / "picture.png"))
    assert (image.size(), image.pixelColor(95, 75), image.pixelColor(105, 75)) == (
        QSize(200, 80),
        QColor("red"),
        QColor("white"),
    )
    assert "<b>&" in "".join(ElementTree.parse(tmp_path / "picture.svg").getroot().itertext())
    assert (tmp_path / "picture.pdf").read_bytes().startswith(b"%PDF")


def test_a_picture_too_tall_for_an_image_is_refused(parent, answer, tmp_path):
    answer(tmp_path / "picture.png")
    assert export_picture(parent, "Timeline", QSize(2000, 200_000), paint) is None
    assert "SVG or PDF" in parent.findChild(QMessageBox).text()
