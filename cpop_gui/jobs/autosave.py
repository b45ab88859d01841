"""A copy of unsaved work, kept up to date off the window's thread."""

from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal

from cpop_engine.errors import CpopError
from cpop_engine.workbench import Autosave, Project


class SafetyCopy(QObject):
    """One thread takes the orders in turn, so that a late save never brings back a copy that was discarded."""

    failed = Signal(str)
    _ended = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._copy = Autosave()
        self._thread = ThreadPoolExecutor(1, "autosave")
        self._last: Future[None] | None = None
        self._warned = False
        self._ended.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def save(self, project: Project, origin: Path | None) -> "Future[None]":
        if self._last:
            self._last.cancel()  # if it has not begun
        self._last = self._thread.submit(self._copy.save, project, origin)
        self._last.add_done_callback(self._ended.emit)
        return self._last

    def discard(self) -> None:
        self._thread.submit(self._copy.discard)

    def adopt(self, found: Autosave) -> None:
        """Go on with the copy that a crash left, in place of this window's own."""
        self.discard()
        self._copy = found

    def close(self) -> None:
        """Any copy that was not discarded is left for the next window to offer."""
        self._thread.shutdown()
        self._copy.release()

    def _tell(self, outcome: "Future[None]") -> None:
        error = None if outcome.cancelled() else outcome.exception()
        first, self._warned = not self._warned, error is not None
        if isinstance(error, CpopError) and first:
            self.failed.emit(f"Autosave failed, so save your work yourself. {error}")
        elif error and first:
            raise error
