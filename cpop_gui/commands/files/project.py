"""Opens and saves the project, knows whether it has unsaved work, and asks before that is lost."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QMessageBox

from cpop_engine.errors import CpopError
from cpop_engine.formats.project import SUFFIX
from cpop_engine.workbench import Autosave, Project, read_project, write_project
from cpop_gui.commands.files.packing import Unpacked, checked, fingerprint, pack, unpack
from cpop_gui.jobs.autosave import SafetyCopy
from cpop_gui.jobs.job import Background
from cpop_gui.jobs.saving import ask_where_to_save, save_aside
from cpop_gui.shell.preferences import Preferences
from cpop_gui.shell.workspace import Workspace

AUTOSAVE_MS = 10_000
Answer = QMessageBox.StandardButton


class ProjectFile(QObject):
    changed = Signal()  # the file, or whether all is saved in it
    opened = Signal(str)  # with anything that the planner must know
    told = Signal(str)
    failed = Signal(str)

    def __init__(self, workspace: Workspace, preferences: Preferences) -> None:
        super().__init__(workspace)
        self.workspace, self.preferences = workspace, preferences
        self.path: Path | None = None
        self.safety = SafetyCopy(self)
        self.autosave = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._saved: tuple[object, ...] | None = ()
        self._stamp: tuple[int, int] | None = None  # of the file, when this window last read or wrote it
        self._hook = ""
        self._saving = self._closed = False
        self._background = Background(self)
        self.autosave.timeout.connect(self.keep_copy)
        self.safety.failed.connect(self.failed)
        workspace.changed.connect(self._notice)

    @property
    def unsaved(self) -> bool:
        project = self._project()
        return project is not None and fingerprint(project) != self._saved

    def start_afresh(self, path: Path | None = None, hook: str = "") -> None:
        """What is on screen now is the work as it was opened."""
        self.path, self._hook, self._stamp = path, hook, _stamp(path) if path else None
        self._settle(self._project())

    def may_discard(self) -> bool:
        """Whether the work can be closed: it is saved, or the planner has just saved it or given it up."""
        if self._saving or not self.unsaved:
            return not self._saving
        question = "The runs, edits and settings since you last saved will be lost.\n\nSave them in a project first?"
        buttons = Answer.Save | Answer.Discard | Answer.Cancel
        answer = QMessageBox.question(self.workspace, "Save your work?", question, buttons, Answer.Save)
        return self.save() if answer == Answer.Save else answer == Answer.Discard

    def save(self) -> bool:
        if self.path is None or (_stamp(self.path) not in (None, self._stamp) and not self._may_overwrite()):
            return self.save_as()
        return self._write(self.path)

    def save_as(self) -> bool:
        schedule = self.workspace.session.schedule
        suggested = self.path or Path(Path(schedule.name if schedule else "").stem or "project")
        path = ask_where_to_save(self.workspace, "Save the project", suggested, {"CPOP project": SUFFIX})
        return path is not None and self._write(path.absolute())

    def open(self, path: Path) -> None:
        self._read(path.name, partial(read_project, path), partial(self._take_file, path))

    def recover(self, found: Autosave) -> None:
        self._read("the unsaved work", found.read, partial(self._take_copy, found))

    def cancel_opening(self) -> None:
        self._background.cancel()

    def keep_copy(self) -> "Future[None] | None":
        project = self._project()
        if self._closed or project is None or fingerprint(project) == self._saved:
            return None
        return self.safety.save(project, self.path)

    def keep_copy_now(self) -> None:
        if saving := self.keep_copy():
            wait([saving])

    def close(self, *, keep: bool) -> None:
        """With `keep`, the next window offers the unsaved work."""
        if not self._closed:
            self.cancel_opening()
            if not (keep and self.keep_copy()):
                self.safety.discard()
            self._closed = True
            self.safety.close()

    def _project(self) -> Project | None:
        return pack(self.workspace, self._hook)

    def _notice(self) -> None:
        if not self.autosave.isActive():
            self.autosave.start()
        self.changed.emit()

    def _settle(self, saved: Project | None) -> None:
        self._saved = fingerprint(saved)
        if not self._closed:
            self.safety.discard()
        self._notice()

    def _may_overwrite(self) -> bool:
        question = (
            "Another window or program has changed the project's file since you opened it.\n\n"
            "Replace it? Choose No to save under another name."
        )
        answer = QMessageBox.question(self.workspace, "Replace the file?", question, Answer.Yes | Answer.No, Answer.No)
        return answer == Answer.Yes

    def _write(self, path: Path) -> bool:
        project = self._project()
        if project is None:
            self.failed.emit("Not saved. Mend the rules that are marked as wrong, and save again.")
        if project is None or self._saving:
            return False
        self._saving = True
        try:
            written = save_aside(self.workspace, path, lambda: write_project(project, path))
        finally:
            self._saving = False
        if written:
            self.path, self._stamp = path, _stamp(path)
            self.preferences.remember(path)
            self._settle(project)
            self.told.emit(f"Saved {path}")
        return written

    def _read(self, name: str, read: Callable[[], Project], take: Callable[[Project], None]) -> None:
        def show(outcome: "Future[Unpacked]") -> None:
            self.told.emit("")
            try:
                unpacked = outcome.result()
            except CpopError as error:
                self.failed.emit(str(error))
                return
            unpack(self.workspace, unpacked)
            take(unpacked.project)
            self.opened.emit(unpacked.project.warning or "")

        self.told.emit(f"Opening {name}")
        self._background.submit(lambda: checked(read()), show)

    def _take_file(self, path: Path, project: Project) -> None:
        self.preferences.remember(path)
        self.start_afresh(path, project.hook)

    def _take_copy(self, found: Autosave, project: Project) -> None:
        self.start_afresh(found.origin, project.hook)
        if self.path and self._stamp and self._stamp[0] > found.saved_at.timestamp() * 1e9:
            self._stamp = None  # the file was saved after this copy, so replacing it needs a yes
        self.safety.adopt(found)
        self._saved = None
        self.changed.emit()


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
