"""One run's use of the pool: its tasks, and what they send back."""

import queue
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from cpop_engine.errors import CpopError, ShortageError
from cpop_engine.pool.frames import Frame, Kind
from cpop_engine.pool.worker import Inbox, Worker

MOST_ATTEMPTS = 3  # at one task: a worker may be killed by accident, but three deaths point to the task itself
_CLOSING_SECONDS = 0.2  # for cancelled tasks to end: brief, since a killed worker costs only the start of another


@dataclass(eq=False)
class Task:
    """A call of a function in a worker. `value` is what it returned, once it is `done`; None if it never did."""

    request: Frame = field(repr=False)
    slot: int | None  # the number of the worker that must run it, if any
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
    """The tasks of one run, which wait their turn for a worker. Only `poll` and `close` block."""

    def __init__(self, worker_at: Callable[[int], Worker], inbox: Inbox, workers: int, folder: Path) -> None:
        self.workers = workers
        self.folder = folder
        self.losses = 0  # workers that died in the middle of a task
        self._worker_at = worker_at
        self._inbox = inbox
        self._setup = [Frame.of(Kind.RESET, folder)]  # the frames that a worker needs before its first task
        self._setup_sent: dict[Worker, int] = {}  # how many of them each worker has had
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
        self._setup.append(Frame.of(Kind.SHARE, {name: value}))

    def start(self, function: str, *arguments: object, worker: int | None = None) -> Task:
        """Call "module:function" on the first free worker, or on the one with this number."""
        task = Task(Frame.of(Kind.START, (function, arguments)), None if worker is None else worker % self.workers)
        self._waiting.append(task)
        self._dispatch()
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
            self._dispatch()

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
            return self._retry(task)
        task.done = True
        self._dispatch()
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
            while self._setup_sent:
                self._setup_sent.popitem()[0].send(Frame.of(Kind.RESET))

    def _dispatch(self) -> None:
        for slot in range(self.workers):
            task = next((task for task in self._waiting if task.slot in (None, slot)), None)
            if task and slot not in self._running:
                worker = self._worker_at(slot)
                for frame in *self._setup[self._setup_sent.get(worker, 0) :], task.request, *task.posts:
                    worker.send(frame)
                self._setup_sent[worker] = len(self._setup)
                self._waiting.remove(task)
                self._running[slot] = task
                task.worker = worker
                task.posts = []
                task.attempts += 1

    def _release(self, task: Task) -> None:
        self._running = {slot: other for slot, other in self._running.items() if other is not task}
        self._compiling.discard(task)
        task.worker = None

    def _retry(self, task: Task) -> Message | None:
        """Queue a task again after its worker has died, unless it was cancelled or has had all its attempts."""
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
        self._dispatch()
        return Message(task, None, last=True) if task.done else None
