"""Progress and cancelling while a file is read.

The caller's two functions are kept for the calling thread, so that a loop at any depth can report to them.
"""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import CancelledError
from contextvars import ContextVar
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from cpop_engine.system.cancellation import cancellation_point

T = TypeVar("T")
CancelCheck = Callable[[], bool]
ProgressCallback = Callable[[str, float], None]  # what is being done, and the part of the reading that is over

_BATCH = 2000  # items between checkpoints: enough that checking costs nothing, few enough that a cancel feels immediate


class Stage(NamedTuple):
    """A part of the reading, with the fractions of the whole at which it starts and ends."""

    text: str
    start: float
    end: float


# The fractions are rough. They only have to keep a progress bar moving forward.
LOADING = Stage("Reading the file", 0.0, 0.3)
PARSING = Stage("Reading times and dates", 0.3, 0.6)
BUILDING = Stage("Making the flights", 0.6, 0.8)
CHECKING = Stage("Checking the flights", 0.8, 1.0)


class _Watcher:
    """The caller's functions, and the furthest fraction reported so far."""

    def __init__(self, cancelled: CancelCheck | None, progress: ProgressCallback | None) -> None:
        self.cancelled = cancelled
        self.progress = progress
        self.fraction = 0.0


_watcher: ContextVar[_Watcher | None] = ContextVar("watcher", default=None)


@contextlib.contextmanager
def watched(cancelled: CancelCheck | None, progress: ProgressCallback | None) -> Iterator[None]:
    """Inside this block, reading reports to `progress`, and raises `CancelledError` once `cancelled()` is true."""
    token = _watcher.set(_Watcher(cancelled, progress) if cancelled or progress else _watcher.get())
    try:
        yield
    finally:
        _watcher.reset(token)


def checkpoint(stage: Stage | None = None, done: float = 0.0) -> None:
    """Let other threads run, stop if the reading is cancelled, and report that this part of a stage is done."""
    cancellation_point()
    if (watcher := _watcher.get()) is None:
        return
    if watcher.cancelled and watcher.cancelled():
        raise CancelledError
    if watcher.progress and stage:
        watcher.fraction = max(watcher.fraction, stage.start + (stage.end - stage.start) * min(done, 1.0))
        watcher.progress(stage.text, watcher.fraction)


def checked(items: Iterable[T], stage: Stage | None = None, total: int = 0) -> Iterator[T]:
    """The items, with a checkpoint before each batch. `total` is their number, if they have no length."""
    total = len(items) if isinstance(items, Sized) else total

    def batches() -> Iterator[Iterable[T]]:
        rest = iter(items)
        for index, first in enumerate(rest):
            checkpoint(stage, index * _BATCH / total if total else 0.0)
            yield (first,)
            yield islice(rest, _BATCH - 1)

    return chain.from_iterable(batches())
