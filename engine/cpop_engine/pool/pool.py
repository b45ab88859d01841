"""The worker processes, which stay alive between runs."""

import contextlib
import queue
import threading
import weakref
from collections.abc import Iterator
from typing import Self

from cpop_engine.errors import CpopError, ShortageError
from cpop_engine.pool.scratch import remove_leftovers, scratch_folder
from cpop_engine.pool.session import Session
from cpop_engine.pool.worker import Inbox, Worker


class Pool:
    """Starts `workers` processes at once, without waiting for them, and more when a run asks for more.

    It serves one run at a time. Close it, or use it in a `with` block; it is also closed when the program ends.
    """

    def __init__(self, workers: int = 1) -> None:
        self._inbox: Inbox = queue.SimpleQueue()
        self._workers: dict[int, Worker] = {}
        self._changing = threading.Lock()  # held while a worker is started or ended
        self._in_use = threading.Lock()  # held for the whole of a run
        self._finalizer = weakref.finalize(self, _kill_all, self._workers)
        self._fill(workers)
        remove_leftovers()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def pids(self) -> list[int]:
        return [worker.pid for worker in list(self._workers.values()) if worker.alive]

    def close(self) -> None:
        with self._changing:
            self._finalizer()

    @contextlib.contextmanager
    def session(self, workers: int) -> Iterator[Session]:
        """The use of so many workers for one run. However it ends, no task and no temporary file is left."""
        if not self._in_use.acquire(blocking=False):
            raise CpopError("These workers are busy with another run. Stop that run first.")
        try:
            self._fill(workers)
            with (
                scratch_folder() as folder,
                contextlib.closing(Session(self._worker, self._inbox, workers, folder)) as session,
            ):
                yield session
        finally:
            self._in_use.release()

    def _fill(self, workers: int) -> None:
        for slot in range(workers):
            self._worker(slot)

    def _worker(self, slot: int) -> Worker:
        """The worker in this slot: a new one, if there is none or it has died."""
        with self._changing:
            if not self._finalizer.alive:
                raise CpopError("The workers have been closed. Start new ones to run again.")
            if slot in self._workers and not self._workers[slot].alive:
                self._workers.pop(slot).kill()
            if slot not in self._workers:
                try:
                    self._workers[slot] = Worker(self._inbox)
                except OSError as error:
                    advice = "Close other programs, or use fewer workers."
                    raise ShortageError(f"A worker cannot start ({error.strerror}). {advice}", "workers") from error
            return self._workers[slot]


def _kill_all(workers: dict[int, Worker]) -> None:
    while workers:
        workers.popitem()[1].kill()
