"""What a task can use inside its worker."""

import contextlib
import queue
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, TypeVar, cast

from cpop_engine.pool import wire
from cpop_engine.pool.wire import Frame, Kind

T = TypeVar("T")


class Line:
    """A worker's end of the line to the calling process, and what it keeps for the present run."""

    pipe: IO[bytes]
    folder: Path | None = None

    def __init__(self) -> None:
        self.state: dict[str, Any] = {}
        self.cancel = threading.Event()
        self.posts: queue.SimpleQueue[Frame] = queue.SimpleQueue()
        self._lock = threading.Lock()

    def send(self, frame: Frame) -> None:
        with self._lock:
            wire.write(self.pipe, frame)


LINE = Line()


def emit(message: object) -> None:
    """Stream a message to the caller, from any thread or callback. A generator task can just yield it."""
    LINE.send(Frame.of(Kind.EMITTED, message))


def cancelled() -> bool:
    """Whether the caller wants this task to end. One that does not, soon, is killed."""
    return LINE.cancel.is_set()


def posted() -> list[Any]:
    """What the caller has posted to this task since it last asked."""
    found = []
    with contextlib.suppress(queue.Empty):  # another of the task's threads may be asking too
        while True:
            found.append(LINE.posts.get_nowait().value())
    return found


def shared(name: str) -> Any:
    """A value that the caller shared with every task of the run."""
    return LINE.state[name]


def kept(name: str, make: Callable[[], T]) -> T:
    """A value that this worker makes once, and keeps until the run ends."""
    if name not in LINE.state:
        LINE.state[name] = make()
    return cast(T, LINE.state[name])


def folder() -> Path:
    """The run's temporary folder, which all its workers see."""
    assert LINE.folder is not None, "only a task has a folder"
    return LINE.folder
