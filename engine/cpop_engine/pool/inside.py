"""What a task can use inside its worker."""

import contextlib
import queue
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, TypeVar, cast

from cpop_engine.pool import frames
from cpop_engine.pool.frames import Frame, Kind

T = TypeVar("T")


class WorkerState:
    """A worker's pipe to the calling process, and the values that it keeps for the present run."""

    pipe: IO[bytes]
    folder: Path | None = None

    def __init__(self) -> None:
        self.state: dict[str, Any] = {}
        self.cancel = threading.Event()
        self.posts: queue.SimpleQueue[Frame] = queue.SimpleQueue()
        self._lock = threading.Lock()

    def send(self, frame: Frame) -> None:
        with self._lock:
            frames.write(self.pipe, frame)


WORKER = WorkerState()


def emit(message: object) -> None:
    """Stream a message to the caller, from any thread or callback. A generator task can just yield it."""
    WORKER.send(Frame.of(Kind.EMITTED, message))


def cancelled() -> bool:
    """Whether the caller wants this task to end. A task that does not end soon afterwards is killed."""
    return WORKER.cancel.is_set()


def posted() -> list[Any]:
    """What the caller has posted to this task since it last asked."""
    found = []
    with contextlib.suppress(queue.Empty):  # another of the task's threads may be asking too
        while True:
            found.append(WORKER.posts.get_nowait().value())
    return found


def shared(name: str) -> Any:
    """A value that the caller shared with every task of the run."""
    return WORKER.state[name]


def kept(name: str, make: Callable[[], T]) -> T:
    """A value that this worker makes once, and keeps until the run ends."""
    if name not in WORKER.state:
        WORKER.state[name] = make()
    return cast(T, WORKER.state[name])


def folder() -> Path:
    """The run's temporary folder, which all its workers see."""
    assert WORKER.folder is not None, "only a task has a folder"
    return WORKER.folder
