"""How the planner read a file, kept for the next one that has the same headings."""

import contextlib
import hashlib
import json
from pathlib import Path

import platformdirs

from cpop_engine import CpopError, ImportOptions
from cpop_engine.formats.files import atomic_write

# The period, the filters and the choice to skip rows belong to one file, and would lose flights from the next.
_KEPT = ("columns", "clock", "zones", "date_order", "time_format")


def _file(headings: tuple[str, ...]) -> Path:
    key = hashlib.sha256("\n".join(headings).casefold().encode(errors="replace")).hexdigest()[:24]
    return platformdirs.user_config_path("cpop-planner", appauthor=False) / "imports" / f"{key}.json"


def recall(headings: tuple[str, ...]) -> ImportOptions | None:
    try:
        saved = json.loads(_file(headings).read_bytes())
        return ImportOptions(**{name: saved[name] for name in _KEPT if name in saved})
    except (OSError, ValueError, TypeError, CpopError):
        return None


def remember(headings: tuple[str, ...], options: ImportOptions | None) -> None:
    """None forgets. A settings folder that cannot be written must not stop a schedule from opening."""
    path = _file(headings)
    with contextlib.suppress(OSError, CpopError):
        if options is None:
            path.unlink(missing_ok=True)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path) as file:
            file.write(json.dumps({name: getattr(options, name) for name in _KEPT}).encode())
