"""A copy of unsaved work, kept up to date off the window's thread."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from cpop_engine import CpopError
from cpop_engine.workbench import Autosave, Project
from cpop_gui.jobs.job import Job, JobSlot


class Autosaver(QObject):
    """Its jobs run in turn and the newest wins, so a late save never brings back a copy that was discarded."""

    saved = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.copy = Autosave()
        self.jobs = JobSlot(self)
        self._replaced: list[Autosave] = []  # earlier copies, which the next job deletes
        self._warned = False

    def save(self, project: Project, origin: Path | None) -> None:
        copy = self.copy
        self.jobs.start(self._after_tidying(lambda: copy.save(project, origin)), self._succeed, failed=self._warn)

    def discard(self) -> None:
        self.jobs.start(self._after_tidying(self.copy.discard))

    def adopt(self, found: Autosave) -> None:
        """Go on with the copy that a crash left, in place of this window's own."""
        self._replaced.append(self.copy)
        self.copy = found
        self.jobs.start(self._after_tidying(lambda: None))

    def close(self) -> None:
        """Finish the last job. Any copy that was not discarded is left for the next window to offer."""
        self.jobs.wait()
        self.jobs.close()
        self.copy.release()

    def _after_tidying(self, action: Callable[[], None]) -> Callable[[Job], None]:
        replaced = list(self._replaced)

        def work(job: Job) -> None:
            for copy in replaced:
                copy.discard()
            action()

        return work

    def _succeed(self, _: None) -> None:
        self._warned = False
        self.saved.emit()

    def _warn(self, error: CpopError) -> None:
        if not self._warned:
            self._warned = True
            self.failed.emit(f"Autosave failed, so save your work yourself. {error}")
