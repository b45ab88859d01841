"""Saves the project, keeps a copy of unsaved work, and asks before any is lost."""

from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from cpop_engine.formats.project.container import SUFFIX
from cpop_engine.workbench import Autosave, write_project
from cpop_gui.commands.command import Commands
from cpop_gui.jobs.autosave import Autosaver
from cpop_gui.jobs.saving import save_with_progress
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.file_dialogs import ask_where_to_save

AUTOSAVE_MS = 10_000  # the most work that a crash can cost, as the manual promises
Answer = QMessageBox.StandardButton


class ProjectFile(Commands):
    file_used = Signal(Path)

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(session, window)
        self.autosaver = Autosaver(self)
        self.autosave_timer = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._stamp: tuple[int, int] | None = None  # of the file, when this window last read or wrote it
        self._saving = False
        self._closed = False
        self.autosave_timer.timeout.connect(self.autosave)
        self.autosaver.failed.connect(self.failed)
        session.work_changed.connect(self._autosave_soon)
        session.document_opened.connect(self._note_file)

    def may_discard(self) -> bool:
        """Whether the work can be closed: it is saved, or the planner has just saved it or given it up."""
        if self._saving:
            return False
        self.session.commit_requested.emit()
        if not self.session.document.unsaved:
            return True
        question = "The runs, edits and settings since you last saved will be lost.\n\nSave them in a project first?"
        buttons = Answer.Save | Answer.Discard | Answer.Cancel
        answer = QMessageBox.question(self.window, "Save your work?", question, buttons, Answer.Save)
        return self.save() if answer == Answer.Save else answer == Answer.Discard

    def save(self) -> bool:
        path = self.session.document.path
        if path is None or (_stamp(path) not in (None, self._stamp) and not self._may_overwrite()):
            return self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        schedule = self.session.schedule
        suggested = self.session.document.path or Path(Path(schedule.name if schedule else "").stem or "project")
        path = ask_where_to_save(self.window, "Save the project", suggested, {"CPOP project": SUFFIX})
        return path is not None and self._write(path.absolute())

    def adopt(self, found: Autosave) -> None:
        """The document has just been recovered from this copy, which is now the window's own."""
        if self._stamp and self._stamp[0] > found.saved_at.timestamp() * 1e9:
            self._stamp = None  # the file was saved after this copy, so replacing it needs a yes
        self.autosaver.adopt(found)

    def autosave(self) -> None:
        """Begin to copy any unsaved work."""
        document = self.session.document
        if document.unsaved:
            self.autosaver.save(document.snapshot().project, document.path)

    def autosave_now(self) -> None:
        self.autosave()
        self.autosaver.jobs.wait()

    def close(self, *, keep: bool) -> None:
        """With `keep`, the next window offers the unsaved work."""
        if self._closed:
            return
        self._closed = True
        if keep and self.session.document.unsaved:
            self.autosave()
        else:
            self.autosaver.discard()
        self.autosaver.close()

    def _autosave_soon(self) -> None:
        if not self.autosave_timer.isActive():
            self.autosave_timer.start()

    def _note_file(self) -> None:
        """The document and its file agree now, so the copy of unsaved work can go."""
        path = self.session.document.path
        self._stamp = _stamp(path) if path else None
        self.autosaver.discard()

    def _may_overwrite(self) -> bool:
        question = (
            "Another window or program has changed the project's file since you opened it.\n\n"
            "Replace it? Choose No to save under another name."
        )
        answer = QMessageBox.question(self.window, "Replace the file?", question, Answer.Yes | Answer.No, Answer.No)
        return answer == Answer.Yes

    def _write(self, path: Path) -> bool:
        if self._saving:
            return False
        self.session.commit_requested.emit()
        document = self.session.document
        snapshot = document.snapshot()
        self._saving = True
        try:
            written = save_with_progress(self.window, path, lambda _: write_project(snapshot.project, path))
        finally:
            self._saving = False
        if written:
            document.mark_saved(snapshot, path)
            self._note_file()
            self.file_used.emit(path)
            self.told.emit(f"Saved {path}")
        return written


def _stamp(path: Path) -> tuple[int, int] | None:
    """The time and size by which a change to the file is noticed."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
