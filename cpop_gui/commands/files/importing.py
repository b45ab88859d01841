"""Reads a schedule's file: straight away if it is clean, and through the import dialog if it is not."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from cpop_engine import ImportOptions
from cpop_gui.jobs.job import JobSlot
from cpop_gui.jobs.reading import Reading, read_first
from cpop_gui.views.importing.dialog import ImportDialog

_FEWEST_COLUMNS = 3  # with fewer, no choice of columns could make a schedule


class ScheduleOpener(QObject):
    """A reading that is cancelled, in the dialog or before it, ends with neither `opened` nor `failed`."""

    opened = Signal(object, object)  # an Imported, and the ImportOptions that gave it
    failed = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.jobs = JobSlot(self)
        self.dialog: ImportDialog | None = None
        self._window = window

    def open(self, path: Path, *, review: bool = False, chosen: ImportOptions | None = None) -> None:
        """Read a file, in place of any other. `review` shows the dialog even for a clean one, under `chosen`."""
        self.cancel()
        self.jobs.start(
            lambda job: read_first(job, path, review, chosen),
            lambda reading: self._take(reading, review),
            failed=lambda error: self.failed.emit(str(error)),
            title=f"Opening {path.name}",
        )

    def cancel(self) -> None:
        self.jobs.cancel()
        if self.dialog:
            self.dialog.reject()

    def _take(self, reading: Reading, review: bool) -> None:
        draft = reading.draft
        if draft.clean and not review:
            self.opened.emit(draft.imported, draft.options)
        elif len(draft.layout.headings) < _FEWEST_COLUMNS and len(draft.sheets) < 2:
            self.failed.emit(f"{reading.path.name} is not a table of flights. Open a CSV, a workbook or an SSIM file.")
        else:
            self.dialog = ImportDialog(reading, self._window)
            self.dialog.finished.connect(self._closed)
            self.dialog.open()

    def _closed(self, accepted: int) -> None:
        dialog = self.dialog
        self.dialog = None
        if dialog:
            dialog.deleteLater()
            if accepted:
                self.opened.emit(dialog.reading.draft.imported, dialog.reading.draft.options)
