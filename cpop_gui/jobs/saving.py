"""Writing a file while the planner waits, with a progress dialog that can cancel it."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSize, Qt, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from cpop_engine import CpopError
from cpop_gui.jobs.job import Job, Step
from cpop_gui.widgets.controls import BAR_STEPS
from cpop_gui.widgets.file_dialogs import ask_where_to_save, file_name, show_failure
from cpop_gui.widgets.pictures import Paint, drawn, with_footnote, write_picture

_UNFELT_SECONDS = 0.05  # the window may stand still this long without the planner feeling it
_DIALOG_DELAY_MS = 250  # a shorter wait is not worth a dialog


class _SavingDialog(QProgressDialog):
    def __init__(self, parent: QWidget, path: Path) -> None:
        super().__init__("Saving…", "Cancel", 0, 0, parent)
        self.setWindowTitle(path.name)
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setAutoReset(False)
        QTimer.singleShot(_DIALOG_DELAY_MS, self, self.show)

    def show_step(self, job: Job, step: Step) -> None:
        if step.fraction is not None and self.isVisible():
            self.setMaximum(BAR_STEPS)
            self.setValue(round(step.fraction * BAR_STEPS))


def save_with_progress(parent: QWidget, path: Path, write: Callable[[Job], object]) -> bool:
    """Run `write` as a job, show any failure, and say whether it wrote its file. Cancelling leaves the old file."""
    job = Job(write)
    loop = QEventLoop()
    job.ended.connect(loop.quit, Qt.ConnectionType.QueuedConnection)
    job.start()
    if not job.join(_UNFELT_SECONDS):
        dialog = _SavingDialog(parent, path)
        job.progressed.connect(dialog.show_step)
        dialog.canceled.connect(lambda: job.cancel())
        loop.exec()
        job.join()  # the loop also ends when the program quits, and the file is still finished
        dialog.hide()
        dialog.deleteLater()
    if isinstance(job.error, CpopError):
        show_failure(parent, job.error)
    elif job.error and not isinstance(job.error, CancelledError):
        raise job.error
    return job.error is None


def export_picture(
    parent: QWidget, title: str, size: QSize, paint: Paint, *, in_job: bool = False, footnote: str = ""
) -> Path | None:
    """Ask where, save what `paint` draws in an area of `size` screen pixels, and give the path if it was written.

    `paint` is called on the window's thread or, with `in_job`, on the job's: for a large picture that needs no widget.
    """
    kinds = {"PNG image": ".png", "SVG drawing": ".svg", "PDF": ".pdf"}
    path = ask_where_to_save(parent, "Export picture", Path(file_name(title.lower())), kinds)
    if path is None:
        return None
    if footnote:
        size, paint = with_footnote(size, paint, footnote, parent.font())
    draw = partial(drawn, path.suffix.lower(), title, size, paint)
    try:
        picture = None if in_job else draw()
    except CpopError as error:
        show_failure(parent, error)
        return None
    written = save_with_progress(parent, path, lambda _: write_picture(draw() if picture is None else picture, path))
    return path if written else None
