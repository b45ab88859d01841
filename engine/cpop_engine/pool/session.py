"""One run's use of the pool: its tasks, and what they send back."""

import queue
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from cpop_engine.errors import CpopError, ShortageError
from cpop_engine.pool.wire import Frame, Kind
from cpop_engine.pool.worker import Inbox, Worker

MOST_ATTEMPTS = 3
_CLOSING_SECONDS = 0.2


@dataclass(eq=False)
class Task:
    """A call of a function in a worker. `value` is what it returned, once it is `done`; None if it never did."""

    order: Frame = field(repr=False)
    place: int | None
    done: bool = False
    value: Any = None
    cancelled: bool = False
    attempts: int = 0
    worker: Worker | None = None
    posts: list[Frame] = field(default_factory=list, repr=False)  # held until it has a worker


class Message(NamedTuple):
    """Something that a task emitted or, when `last`, what it returned."""

    task: Task
    value: Any
    last: bool


class Session:
    """Tasks wait their turn for a worker. Nothing here blocks, but `poll` for as long as it is told."""

    def __init__(self, worker_at: Callable[[int], Worker], inbox: Inbox, workers: int, folder: Path) -> None:
        self.workers = workers
        self.folder = folder
        self.losses = 0  # workers that died in the middle of a task
        self._worker_at, self._inbox = worker_at, inbox
        self._briefing = [Frame.of(Kind.RESET, folder)]
        self._briefed: dict[Worker, int] = {}
        self._waiting: list[Task] = []
        self._running: dict[int, Task] = {}
        self._compiling: set[Task] = set()

    @property
    def busy(self) -> bool:
        return bool(self._waiting or self._running)

    @property
    def compiling(self) -> bool:
        return bool(self._compiling)

    def share(self, name: str, value: object) -> None:
        """Give every later task this value, as `inside.shared(name)`. Each worker is sent it once."""
        self._briefing.append(Frame.of(Kind.SHARE, {name: value}))

    def start(self, function: str, *arguments: object, worker: int | None = None) -> Task:
        """Call "module:function" on the first free worker, or on the one with this number."""
        task = Task(Frame.of(Kind.START, (function, arguments)), None if worker is None else worker % self.workers)
        self._waiting.append(task)
        self._hand_out()
        return task

    def post(self, task: Task, message: object) -> None:
        """Send a task something to find in `inside.posted()`. It is lost if the task's worker is."""
        if task.worker:
            task.worker.send(Frame.of(Kind.POST, message))
        elif not task.done:
            task.posts.append(Frame.of(Kind.POST, message))

    def cancel(self, task: Task | None = None) -> None:
        """Ask a task, or every task, to end. One that has not started is done at once, with no message."""
        for each in [task] if task else [*self._waiting, *self._running.values()]:
            each.cancelled = True
            if each.worker:
                each.worker.send(Frame(Kind.CANCEL))
            elif not each.done:
                self._waiting.remove(each)
                each.done = True

    def kill(self, task: Task) -> None:
        """End a task now, with no last message. Its worker is replaced when one is next needed."""
        self.cancel(task)
        if task.worker:
            task.worker.kill()
            self._release(task)
            task.done = True
            self._hand_out()

    def poll(self, seconds: float) -> Message | None:
        """The next message, or None after this long or a change of state. Raises what a task raised."""
        try:
            worker, frame = self._inbox.get(timeout=seconds)
        except queue.Empty:
            return None
        task = next((task for task in self._running.values() if task.worker is worker), None)
        if task is None:
            return None
        if frame.kind is Kind.EMITTED:
            return Message(task, frame.value(), last=False)
        if frame.kind is Kind.COMPILING:
            (self._compiling.add if frame.value() else self._compiling.discard)(task)
            return None
        self._release(task)
        if frame.kind is Kind.GONE:
            worker.kill()
            return self._redo(task)
        task.done = True
        self._hand_out()
        if frame.kind is Kind.FAILED:
            raise frame.value()
        task.value = frame.value()
        return Message(task, task.value, last=True)

    def close(self, seconds: float = _CLOSING_SECONDS) -> None:
        """Cancel what still runs, kill what does not answer in time, and have the workers forget the run."""
        self.cancel()
        deadline = time.monotonic() + seconds
        try:
            while self._running and (left := deadline - time.monotonic()) > 0:
                try:
                    self.poll(left)
                except (CpopError, RuntimeError):
                    continue  # nobody is waiting for that task's answer
        finally:
            for task in list(self._running.values()):
                self.kill(task)
            while self._briefed:
                self._briefed.popitem()[0].send(Frame.of(Kind.RESET))

    def _hand_out(self) -> None:
        for place in range(self.workers):
            task = next((task for task in self._waiting if task.place in (None, place)), None)
            if task and place not in self._running:
                worker = self._worker_at(place)
                for frame in *self._briefing[self._briefed.get(worker, 0) :], task.order, *task.posts:
                    worker.send(frame)
                self._briefed[worker] = len(self._briefing)
                self._waiting.remove(task)
                self._running[place] = task
                task.worker, task.posts, task.attempts = worker, [], task.attempts + 1

    def _release(self, task: Task) -> None:
        self._running = {place: other for place, other in self._running.items() if other is not task}
        self._compiling.discard(task)
        task.worker = None

    def _redo(self, task: Task) -> Message | None:
        task.done = task.cancelled or task.attempts >= MOST_ATTEMPTS
        if not task.cancelled:
            self.losses += 1
            if task.done:
                raise ShortageError(
                    f"A worker died {MOST_ATTEMPTS} times at the same step, perhaps for lack of memory. "
                    "Close other programs, or use fewer workers.",
                    "workers",
                )
            self._waiting.insert(0, task)
        self._hand_out()
        return Message(task, None, last=True) if task.done else None
