"""Writing files without ever leaving half of one."""

import contextlib
import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from cpop_engine.errors import CpopError
from cpop_engine.system.cancellation import cancellation_point
from cpop_engine.system.temporary_files import is_abandoned, own_mark

_DRAFT = ".cpop-part"
_RETRY_SECONDS = 0.02, 0.05, 0.1, 0.3  # before each new try: half a second in all outlasts a virus scan


def check_writable(path: str | Path) -> None:
    """Refuse now, rather than after a long run, a path that cannot be written. Nothing is left behind."""
    with _explained(path):
        target = _target(path)
        if not _is_stream(target):
            draft = _draft_beside(target)
            draft.touch(exist_ok=False)
            draft.unlink()


@contextlib.contextmanager
def atomic_write(path: str | Path) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only once it is whole. On any failure the old file is untouched."""
    with _explained(path):
        target = _target(path)
        if _is_stream(target):
            with target.open("wb") as stream:
                yield stream
            return
        draft = _draft_beside(target)
        try:
            with draft.open("xb") as file:
                yield file
                _flush_to_disk(file)
            cancellation_point()  # a save that has been cancelled leaves the old file
            with contextlib.suppress(OSError):  # a new file, or a file system with no permissions
                shutil.copymode(target, draft)
            _replace(draft, target)
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()


def _is_stream(path: Path) -> bool:
    """Whether the path is a pipe or a device. Those are written into, since replacing one would destroy it."""
    return path.is_fifo() or path.is_char_device()


def _target(path: str | Path) -> Path:
    """The file that writing to `path` changes: a link stays a link."""
    if _is_stream(Path(path)):
        return Path(path)
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise CpopError(f"{path} is a folder. Give the name of a file.")
    if target.exists():
        target.open("r+b").close()  # a rename would get round a read-only mark, and Windows shows a lock here
    return target


def _draft_beside(target: Path) -> Path:
    """A new name for a temporary file beside this one. Those that killed programs left there are removed."""
    with contextlib.suppress(OSError):
        for old in target.parent.glob(f".*{_DRAFT}"):
            if is_abandoned(old.name):
                old.unlink()
    return target.with_name(f".{own_mark()}{secrets.token_hex(4)}{_DRAFT}")


def _flush_to_disk(file: BinaryIO) -> None:
    file.flush()
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some network folders have no such step
            raise


def _replace(draft: Path, target: Path) -> None:
    """Rename a file, trying again while a virus scanner or a search index on Windows holds it."""
    for seconds in _RETRY_SECONDS:
        try:
            draft.replace(target)
            return
        except PermissionError:
            time.sleep(seconds)
    draft.replace(target)


@contextlib.contextmanager
def _explained(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CpopError(f"{path} cannot be written: {_remedy(error, Path(path))}") from error


def _remedy(error: OSError, path: Path) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space, or save it elsewhere."
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return f"there is no folder {path.parent}. Create it, or choose another."
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
        return (
            "it is open in another program, or it or its folder is read-only. Close it there, or save it under "
            "another name or elsewhere."
        )
    return f"{error.strerror or error}. Choose another name or folder."
