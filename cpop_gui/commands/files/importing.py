"""The window's one way to open a schedule."""

import functools
from concurrent.futures import Future
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule import ImportOptions
from cpop_gui.jobs.job import Background
from cpop_gui.jobs.reading import Reading, read_first
from cpop_gui.views.importing.dialog import ImportDialog


class ScheduleOpener(QObject):
    """Reads in the background. Cancelling the dialog ends with neither `opened` nor `failed`."""

    opened = Signal(object)  # an Imported
    failed = Signal(str)
    busy = Signal(bool)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._window = parent
        self._background = Background(self)
        self.dialog: ImportDialog | None = None
        self._chosen: dict[Path, ImportOptions] = {}

    def open(self, path: str | Path, *, review: bool = False) -> None:
        """Open a file, in place of any that is still being opened. `review` shows the dialog even for a clean one."""
        self.shutdown()
        self.busy.emit(True)
        job = functools.partial(read_first, Path(path), review, self._chosen.get(Path(path).absolute()))
        self._background.submit(job, lambda outcome: self._read(outcome, review))

    def shutdown(self) -> None:
        self._background.cancel()
        if self.dialog:
            self.dialog.reject()

    def _read(self, outcome: Future[Reading], review: bool) -> None:
        self.busy.emit(False)
        try:
            reading = outcome.result()
        except CpopError as error:
            self.failed.emit(str(error))
            return
        draft = reading.draft
        if draft.clean and not review:
            self._chosen = {}
            self.opened.emit(draft.imported)
        elif (
            len(draft.layout.headings) < 3 and len(draft.sheets) < 2
        ):  # no choice of columns could make this a schedule
            self.failed.emit(f"{reading.path.name} is not a table of flights. Open a CSV, a workbook or an SSIM file.")
        else:
            self.dialog = ImportDialog(reading, self._window)
            self.dialog.finished.connect(self._closed)
            self.dialog.open()

    def _closed(self, accepted: int) -> None:
        dialog, self.dialog = self.dialog, None
        if dialog:
            dialog.deleteLater()
            if accepted:
                self._chosen = {dialog.reading.path.absolute(): dialog.reading.draft.options}
                self.opened.emit(dialog.reading.draft.imported)
