"""Reads a large schedule in a process of its own.

Reading works on whole columns, and each such step holds the interpreter's lock. On a thread it would stall a window.
"""

import dataclasses
import pickle
from pathlib import Path

from cpop_engine.formats.files import atomic_write
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.formats.schedule.importer import ImportDraft, Importer
from cpop_engine.formats.tables.progress import ProgressCallback
from cpop_engine.pool import Pool, inside
from cpop_engine.system.cancellation import cancellation_point

LARGE_BYTES = 3_000_000  # below this, starting a process takes longer than is worth it
_POLL_SECONDS = 0.05  # short enough that a cancel feels immediate
_TASK = f"{__name__}:write_draft"


class Reader:
    """An `Importer` for a program that must stay responsive. A large file is loaded anew for each draft.

    Reading reports to `progress`. If the calling thread's job is cancelled, it ends, and so does its process.
    """

    def __init__(self, path: Path, encoding: str = "", progress: ProgressCallback | None = None) -> None:
        self.path = path.absolute()
        self.encoding = encoding
        self._importer = None if _is_large(path) else Importer(path, encoding, progress=progress)

    def draft(
        self, options: ImportOptions, *, preview: bool = True, progress: ProgressCallback | None = None
    ) -> ImportDraft:
        """With no `preview`, a clean draft may come without its rows: they are most of what there is to send."""
        if self._importer:
            return self._importer.draft(options, progress=progress)
        with Pool(1) as pool, pool.session(1) as session:
            task = session.start(_TASK, self.path, self.encoding, options, preview, session.folder)
            while not task.done:
                cancellation_point()
                message = session.poll(_POLL_SECONDS)
                if message and not message.last and progress:
                    progress(*message.value)
            with task.value.open("rb") as file:  # each read lets other threads run, as one long message would not
                draft: ImportDraft = pickle.load(file)
        return draft


def write_draft(path: Path, encoding: str, options: ImportOptions, preview: bool, folder: Path) -> Path:
    """The worker's task."""

    def progress(text: str, fraction: float) -> None:
        inside.emit((text, fraction))

    draft = Importer(path, encoding, progress=progress).draft(options, progress=progress)
    if draft.clean and not preview:
        draft.flights = []
        draft.layout = dataclasses.replace(draft.layout, rows=[], numbers=[])
    with atomic_write(folder / "draft") as file:
        pickle.dump(draft, file, pickle.HIGHEST_PROTOCOL)
    return folder / "draft"


def _is_large(path: Path) -> bool:
    try:
        return path.is_file() and path.stat().st_size > LARGE_BYTES
    except (OSError, ValueError):
        return False  # the importer says what is wrong
