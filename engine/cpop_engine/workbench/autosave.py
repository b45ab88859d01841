"""Copies of unsaved work, and finding those that a crash left behind.

Each window has a folder of its own and holds a lock in it. The system frees the lock however the program ends, so a
copy whose lock is free is abandoned, and one whose lock is held belongs to a window that is still open.
"""

import contextlib
import os
import secrets
import shutil
import sys
import threading
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from cpop_engine.errors import CpopError
from cpop_engine.formats.files import atomic_write
from cpop_engine.system.temporary_files import is_abandoned, own_mark
from cpop_engine.workbench.project import Project
from cpop_engine.workbench.project_file import read_project, write_project

_COPY = "unsaved.cpop"
_ORIGIN = "origin"
_LOCK = "lock"


def default_folder() -> Path:
    import platformdirs

    return platformdirs.user_state_path("cpop-planner", appauthor=False) / "autosave"


class Autosave:
    """One window's copy. Any thread may call it. Nothing is on disk until the first `save`."""

    def __init__(self, folder: Path | None = None) -> None:
        self._home = (folder or default_folder()) / f"window-{own_mark()}{secrets.token_hex(8)}"
        self._held: BinaryIO | None = None
        self._turn = threading.Lock()

    @classmethod
    def abandoned(cls, folder: Path | None = None) -> list["Autosave"]:
        """The copies that crashes left, newest first. They are the caller's until it discards or releases them."""
        found = []
        for home in (folder or default_folder()).glob("window-*"):
            orphan = cls(folder)
            orphan._home = home
            with contextlib.suppress(OSError):
                if (home / _COPY).exists():
                    orphan._held = _locked(home / _LOCK)
                    found.append((orphan.saved_at, orphan))
                elif is_abandoned(home.name):  # killed during its first save
                    orphan.discard()
        return [orphan for _, orphan in sorted(found, key=lambda entry: entry[0], reverse=True)]

    @property
    def saved_at(self) -> datetime:
        return datetime.fromtimestamp((self._home / _COPY).stat().st_mtime)

    @property
    def origin(self) -> Path | None:
        """The project file that the work belongs in, if it had one."""
        with contextlib.suppress(OSError):
            if name := (self._home / _ORIGIN).read_bytes():
                return Path(os.fsdecode(name))
        return None

    def save(self, project: Project, origin: str | Path | None = None) -> None:
        with self._turn:
            target = Path(origin).absolute() if origin else None
            try:
                self._home.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._held = self._held or _locked(self._home / _LOCK)
                # Until the copy is in place it names no file, so that a crash never pairs one project with another's.
                if target != self.origin:
                    (self._home / _ORIGIN).unlink(missing_ok=True)
            except OSError as error:
                raise CpopError(f"Autosave cannot use {self._home}: {error.strerror}. Save your work often.") from error
            write_project(project, self._home / _COPY)
            with atomic_write(self._home / _ORIGIN) as file:
                file.write(os.fsencode(target or ""))

    def read(self) -> Project:
        return read_project(self._home / _COPY)

    def discard(self) -> None:
        """Delete the copy, once the work is saved or given up. A later `save` makes a new one."""
        with self._turn, contextlib.suppress(OSError):
            (self._home / _COPY).unlink(missing_ok=True)
        self.release()
        shutil.rmtree(self._home, ignore_errors=True)

    def release(self) -> None:
        """Leave the copy for the next window to find."""
        with self._turn:
            if self._held:
                self._held.close()
            self._held = None


def _locked(path: Path) -> BinaryIO:
    """The file, open and locked. It raises OSError if another holds the lock."""
    file = path.open("ab")
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        file.close()
        raise
    return file
