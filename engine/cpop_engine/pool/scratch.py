"""A run's temporary folder."""

import contextlib
import os
import re
import shutil
import socket
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from cpop_engine.errors import CpopError


def no_room(error: OSError) -> CpopError:
    return CpopError(
        f"Temporary files cannot be written: {error.strerror or error}. Free some space in the temporary folder."
    )


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    try:
        folder = Path(tempfile.mkdtemp(prefix=f"{_prefix()}{os.getpid()}-"))
    except OSError as error:
        raise no_room(error) from error
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)  # Windows keeps a file that is still mapped, until the next start


def remove_leftovers() -> None:
    """Remove the folders of programs that were killed."""
    with contextlib.suppress(OSError):
        for folder in Path(tempfile.gettempdir()).glob(f"{_prefix()}*"):
            import psutil

            owner = re.fullmatch(rf"{_prefix()}(\d{{1,9}})-\w+", folder.name)
            if owner and not psutil.pid_exists(int(owner[1])):
                shutil.rmtree(folder, ignore_errors=True)


def _prefix() -> str:
    """Process ids mean nothing on another machine, and machines can share a temporary folder."""
    return f"cpop-run-{zlib.crc32(socket.gethostname().encode()):08x}-"
