"""Big arrays, shared between workers as memory-mapped .npy files."""

import io
import pickle
import tempfile
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Generic, TypeVar, cast

import numpy as np

from cpop_engine.pool.scratch import no_room

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Stored(Generic[T]):
    """A small handle to a value, such as a named tuple, whose arrays are in files.

    `outline` is the pickled value, with the name of a file in place of each array.
    """

    folder: Path
    outline: bytes

    def load(self) -> T:
        """The value, on the same memory in every process: what one writes, the others see."""
        return cast(T, _Loader(self).load())


def store(value: T, folder: Path) -> Stored[T]:
    """Write a value's arrays under the run's folder."""
    outline = io.BytesIO()
    try:
        own = Path(tempfile.mkdtemp(dir=folder))
        _Saver(outline, own).dump(value)
    except OSError as error:
        raise no_room(error) from error
    return Stored(own, outline.getvalue())


class _Saver(pickle.Pickler):
    def __init__(self, outline: io.BytesIO, folder: Path) -> None:
        super().__init__(outline)
        self._folder = folder
        self._saved: dict[int, tuple[str, object]] = {}  # by id, with the array, so that no other can take its id

    def persistent_id(self, value: Any) -> str | None:
        if not isinstance(value, np.ndarray) or not value.size:
            return None
        if id(value) not in self._saved:
            name = f"{len(self._saved)}.npy"
            with (self._folder / name).open("wb") as file:
                # The bytes go through Python, because numpy can overlook a full disk when it writes the file itself.
                np.save(SimpleNamespace(write=file.write), value, allow_pickle=False)
            self._saved[id(value)] = name, value
        return self._saved[id(value)][0]


class _Loader(pickle.Unpickler):
    def __init__(self, stored: Stored[Any]) -> None:
        super().__init__(io.BytesIO(stored.outline))
        self._folder = stored.folder

    def persistent_load(self, name: str) -> Any:
        # It must be a writable ndarray, or numba would compile each kernel again for another type of array.
        return np.asarray(np.load(self._folder / name, mmap_mode="r+"))
