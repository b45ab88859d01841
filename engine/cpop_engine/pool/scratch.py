"""A run's temporary folder."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from cpop_engine.errors import ShortageError
from cpop_engine.system.temporary_files import is_abandoned, own_mark

_PREFIX = "cpop-run-"


def no_room(error: OSError) -> ShortageError:
    """The message for a temporary file that could not be written."""
    folder = tempfile.tempdir or "the temporary folder"
    return ShortageError(
        f"The run's temporary files cannot be written ({error.strerror or error}). Free some space in {folder}."
    )


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    try:
        folder = Path(tempfile.mkdtemp(prefix=_PREFIX + own_mark()))
    except OSError as error:
        raise no_room(error) from error
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)  # Windows keeps what is still mapped, for the workers to remove


def remove_leftovers() -> None:
    """Remove the folders of programs that were killed."""
    with contextlib.suppress(OSError):
        for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
            if is_abandoned(folder.name):
                shutil.rmtree(folder, ignore_errors=True)
