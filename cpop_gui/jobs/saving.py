"""Asking where to save, and saving while the window stays alive."""

import threading
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QThread, QTimer
from PySide6.QtWidgets import QFileDialog, QMessageBox, QProgressDialog, QWidget

from cpop_engine.errors import CpopError, no_memory

_BLINK, _PATIENCE = 50, 250  # milliseconds: too short to be felt, and too short to be worth a progress dialog
_FOLDER = "exportFolder"


def ask_where_to_save(parent: QWidget, title: str, suggested: Path, kinds: Mapping[str, str]) -> Path | None:
    """A path that ends in one of the suffixes that `kinds` names. The window remembers its folder for the next."""
    filters = {f"{name} (*{suffix})": suffix for name, suffix in kinds.items()}
    first = next(iter(kinds.values()))
    start = Path(parent.window().property(_FOLDER) or "") / f"{str(suggested).removesuffix(first)}{first}"
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(start), ";;".join(filters))
    if not name:
        return None
    path, wanted = Path(name), filters.get(chosen, first)
    if path.suffix.lower() not in kinds.values():
        path = path.with_name(path.name + wanted)
    elif path.name == start.name:
        path = path.with_suffix(wanted)  # some systems' dialogs leave the suggested suffix when the kind changes
    if path != Path(name) and path.exists() and not _may_replace(parent, path):
        return None
    parent.window().setProperty(_FOLDER, str(path.parent))
    return path


def _may_replace(parent: QWidget, path: Path) -> bool:
    buttons = QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No
    box = QMessageBox(
        QMessageBox.Icon.Question, "Replace the file?", f"{path.name} exists. Replace it?", buttons, parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box.exec() == QMessageBox.StandardButton.Yes


def show_failure(parent: QWidget, error: CpopError) -> None:
    box = QMessageBox(QMessageBox.Icon.Warning, "Not saved", str(error), QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


class _Job(QThread):
    def __init__(self, work: Callable[[], None]) -> None:
        super().__init__()
        self._work = work
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self._work()
        except MemoryError:
            self.error = no_memory()
        except Exception as error:  # raised again on the window's thread
            self.error = error


def save_aside(parent: QWidget, path: Path, work: Callable[[], None], cancel: threading.Event | None = None) -> bool:
    """Run `work` on another thread, and say whether it wrote its file. Work that watches `cancel` can be cancelled."""
    job, loop = _Job(work), QEventLoop()
    job.finished.connect(loop.quit, Qt.ConnectionType.QueuedConnection)
    job.start()
    if not job.wait(_BLINK):
        progress = QProgressDialog("Saving…", "Cancel", 0, 0, parent)
        progress.setWindowTitle(path.name)
        progress.setWindowModality(Qt.WindowModality.WindowModal)
        if cancel is None:
            progress.setCancelButtonText("")
        else:
            progress.canceled.connect(cancel.set)
        QTimer.singleShot(_PATIENCE, progress, progress.show)
        loop.exec()
        job.wait()  # the loop also ends when the program quits, and the file is still finished
        progress.hide()
        progress.deleteLater()
    if isinstance(job.error, CpopError):
        show_failure(parent, job.error)
    elif job.error and not isinstance(job.error, Cancelled):
        raise job.error
    return job.error is None


class Cancelled(Exception):
    """Raised by work that has seen its `cancel` event set, before it has written anything."""
