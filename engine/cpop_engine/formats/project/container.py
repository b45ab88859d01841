"""A project's container: a zip of JSON files with a version, written whole or not at all."""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.formats.files import atomic_write, check_writable
from cpop_engine.system.cancellation import cancellation_point

SUFFIX = ".cpop"
VERSION = 2  # of the format; it rises only when an older program would misread a file
MOST_BYTES = 256 * 2**20  # unpacked, so that a small file cannot fill the memory
_ANY_PROJECT_BYTES = 8 * 2**20  # unpacked: so much is read whatever the size of the file
_MOST_PACKING = 250  # times the file's size, beyond that: at the level that we write, zlib packs at most 230 to 1
_FORMAT = "cpop-project"
_MANIFEST = "manifest.json"
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)
_SLICE = 500  # list items that are encoded at once, which takes too little time for a window to feel
_encode = json.JSONEncoder(allow_nan=False, separators=(",", ":")).encode


def is_project(path: str | Path) -> bool:
    return Path(path).suffix.lower() == SUFFIX


def check_project_path(path: str | Path) -> None:
    """Refuse, before a run, a name that saving would refuse after it."""
    if not is_project(path):
        raise CpopError(f"{path}: end a project's name in {SUFFIX}.")
    check_writable(path)


def damaged(path: str | Path, detail: object) -> CpopError:
    return CpopError(f"{path} is damaged, or is no project ({detail!s:.200}). It is unchanged. Open another copy.")


def write_parts(parts: Mapping[str, Any], path: str | Path) -> None:
    check_project_path(path)
    parts = {_MANIFEST: {"format": _FORMAT, "version": VERSION}, **parts}
    texts = {name: _text(data) for name, data in parts.items()}
    if sum(map(len, texts.values())) > MOST_BYTES:
        raise CpopError(f"{path} would hold more than {MOST_BYTES >> 20} MB. Delete some runs, and save again.")
    with atomic_write(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, text in texts.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED, compresslevel=3)


def _text(data: Any, depth: int = 5) -> str:
    """The data as JSON. Long lists go in slices, since one call of the encoder holds up the window's thread."""
    if isinstance(data, list) and len(data) > _SLICE:
        return "[" + ",".join(_slice(data, at) for at in range(0, len(data), _SLICE)) + "]"
    if depth and isinstance(data, list):
        return "[" + ",".join(_text(each, depth - 1) for each in data) + "]"
    if depth and isinstance(data, dict) and all(type(key) is str for key in data):
        return "{" + ",".join(f"{_encode(key)}:{_text(value, depth - 1)}" for key, value in data.items()) + "}"
    return _encode(data)


def _slice(data: list[Any], at: int) -> str:
    cancellation_point()
    return _encode(data[at : at + _SLICE])[1:-1]


def read_parts(path: str | Path, *names: str) -> list[Any]:
    try:
        with Path(path).open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise CpopError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            most = min(MOST_BYTES, max(_ANY_PROJECT_BYTES, _MOST_PACKING * len(content)))
            if sum(entry.file_size for entry in archive.infolist()) > most:
                raise damaged(path, f"it unpacks to more than {most >> 20} MB")
            _check_version(path, _part(archive, _MANIFEST))
            return [_part(archive, name) for name in names]
    except _UNREADABLE as error:
        raise damaged(path, error) from error


def _part(archive: zipfile.ZipFile, name: str) -> Any:
    entry = archive.getinfo(name)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others unpack without a limit
        raise ValueError(f"{name} is packed in an unknown way")
    with archive.open(entry) as file:
        return json.loads(file.read(entry.file_size + 1), parse_constant=_no_number)


def _no_number(text: str) -> None:
    raise ValueError(f"{text} is no number")


def _check_version(path: str | Path, manifest: Any) -> None:
    if not isinstance(manifest, dict) or manifest.get("format") != _FORMAT or type(manifest.get("version")) is not int:
        raise damaged(path, f"{_MANIFEST} names no format and version")
    if manifest["version"] > VERSION:
        raise CpopError(
            f"{path} was saved by a newer CPOP Planner (format {manifest['version']}; this one reads up to {VERSION}). "
            "It is unchanged. Update CPOP Planner to open it."
        )
