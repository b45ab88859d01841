"""Reads a large schedule in a process of its own.

Reading works on whole columns, and each such step holds the interpreter's lock. On a thread it would stall a window.
"""

import dataclasses
import pickle
from pathlib import Path

from cpop_engine.formats.files import atomic_write
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.formats.schedule.importer import Draft, Importer
from cpop_engine.pool import Pool

LARGE_BYTES = 3_000_000  # below this, starting a process takes longer than is worth it
_POLL_SECONDS = 1.0


class Reader:
    """An `Importer` for a program that must stay responsive. A large file is loaded anew for each draft."""

    def __init__(self, path: Path, encoding: str = "") -> None:
        self.path, self.encoding = path.absolute(), encoding
        self._here = None if _is_large(path) else Importer(path, encoding)

    def draft(self, options: ImportOptions, *, preview: bool = True) -> Draft:
        """With no `preview`, a clean draft may come without its rows: they are most of what there is to send."""
        if self._here:
            return self._here.draft(options)
        with Pool(1) as pool, pool.session(1) as session:
            task = session.start(f"{__name__}:write_draft", self.path, self.encoding, options, preview, session.folder)
            while not task.done:
                session.poll(_POLL_SECONDS)
            with task.value.open("rb") as file:  # each read lets other threads run, as one long message would not
                draft: Draft = pickle.load(file)
        return draft


def write_draft(path: Path, encoding: str, options: ImportOptions, preview: bool, folder: Path) -> Path:
    """The worker's task."""
    draft = Importer(path, encoding).draft(options)
    if draft.clean and not preview:
        draft.flights, draft.layout = [], dataclasses.replace(draft.layout, rows=[], numbers=[])
    with atomic_write(folder / "draft") as file:
        pickle.dump(draft, file, pickle.HIGHEST_PROTOCOL)
    return folder / "draft"


def _is_large(path: Path) -> bool:
    try:
        return path.is_file() and path.stat().st_size > LARGE_BYTES
    except (OSError, ValueError):
        return False  # the importer says what is wrong
