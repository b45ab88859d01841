"""The workers of a Dask cluster, as one run sees them: they join, get ready, solve parts, and may go at any moment."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from cpop_engine.columns.master import Master
from cpop_engine.columns.remote_search import RemoteSearch, packed_root, rehearsed_source, solve_part
from cpop_engine.errors import CpopError
from cpop_engine.system.scheduler import CONNECT_SECONDS, Scheduler, SchedulerLostError

_ANSWER_SECONDS = 30.0  # for the scheduler to answer a call, which is as long as Dask itself waits for a connection
PART_SECONDS = 30.0  # for a part: three times what its MIP may take
_SLOWER = 4  # a part may also take so many times as long as the slowest so far, since parts grow
_COUNT_SECONDS = 0.5  # between counts of the workers, and so the longest that a dead one holds a part back
_POLL_SECONDS = 0.1  # between looks at whether an answer is still worth waiting for


class WorkerLostError(Exception):
    """A worker will not answer. Its part is to be solved elsewhere."""


@dataclass(eq=False)
class RemoteWorker:
    """`source` and `search` are Dask's futures of what the worker holds. `source` is None until it is ready."""

    address: str
    threads: int
    source: Any = None
    search: Any = None
    root: Master | None = None  # the LP that `search` starts from
    busy: int = 0  # threads
    gone: bool = False


class RemoteWorkers:
    """Every task is tied to one worker, so that what a worker has built stays there. Dask frees it when the run ends.

    Threads of its own do all the waiting, so a slow network or a worker that compiles never holds up the solver.
    """

    def __init__(self, scheduler: Scheduler, note: Callable[[str], None]) -> None:
        self._scheduler = scheduler
        self._note = note
        self._workers: dict[str, RemoteWorker] = {}
        self._lock = threading.Lock()
        self._packing = threading.Lock()
        self._closed = threading.Event()
        self._root: Master | None = None
        self._sent_root: Any = None
        self._slowest = 0.0
        present = scheduler.threads(_ANSWER_SECONDS)
        self.seen_any = bool(present)
        if present:
            scheduler.check_workers(list(present), CONNECT_SECONDS)

    def start(self, source: bytes) -> None:
        """Have each worker, now and whenever one joins, get ready for this packed source."""
        threading.Thread(target=self._watch, args=(source,), name="cpop-cluster", daemon=True).start()

    def threads(self) -> int:
        """How many parts the workers that are ready can solve at once."""
        with self._lock:
            return sum(worker.threads for worker in self._ready())

    def reserve(self) -> RemoteWorker | None:
        """A worker with a free thread, which is taken until `solve` ends."""
        with self._lock:
            free = (worker for worker in self._ready() if worker.busy < worker.threads)
            if worker := min(free, key=lambda worker: worker.busy, default=None):
                worker.busy += 1
            return worker

    @contextlib.contextmanager
    def solve(self, worker: RemoteWorker, root: Master, part: bytes) -> Iterator[bytes]:
        """Wait for a reserved worker's answer. An error in the block, where it is read, counts against the worker."""
        began = time.monotonic()
        try:
            with self._blamed(worker):
                future = self._scheduler.submit(solve_part, self._search(worker, root), part, worker=worker.address)
                self._wait(worker, future, max(PART_SECONDS, _SLOWER * self._slowest))
                yield future.result(_ANSWER_SECONDS)
            self._slowest = max(self._slowest, time.monotonic() - began)
        finally:
            with self._lock:
                worker.busy -= 1

    def close(self) -> None:
        self._closed.set()

    def _ready(self) -> list[RemoteWorker]:
        return [] if self._closed.is_set() else [each for each in self._workers.values() if each.source is not None]

    def _watch(self, source: bytes) -> None:
        try:
            while not self._closed.is_set():
                self._count(self._scheduler.threads(_ANSWER_SECONDS), source)
                self._closed.wait(_COUNT_SECONDS)
        except SchedulerLostError as error:
            self._tell(str(error))
        finally:
            self.close()

    def _count(self, present: dict[str, int], source: bytes) -> None:
        self.seen_any |= bool(present)
        for worker in list(self._workers.values()):
            if worker.address not in present:
                self._forget(worker)
        with self._lock:
            for address in present.keys() - self._workers.keys():
                worker = self._workers[address] = RemoteWorker(address, present[address])
                threading.Thread(target=self._prepare, args=(worker, source), name="cpop-join", daemon=True).start()

    def _prepare(self, worker: RemoteWorker, source: bytes) -> None:
        with contextlib.suppress(WorkerLostError), self._blamed(worker):
            self._scheduler.check_workers([worker.address])
            future = self._scheduler.submit(rehearsed_source, source, worker=worker.address)
            self._wait(worker, future, float("inf"))
            if future.status != "finished":
                raise future.exception(_ANSWER_SECONDS) or WorkerLostError
            worker.source = future

    def _search(self, worker: RemoteWorker, root: Master) -> Any:
        """The LP leaves this computer once. The workers then fetch it from each other."""
        with self._packing:
            if self._root is not root:
                self._sent_root = self._scheduler.place(packed_root(root), worker.address)
                self._root = root
            if (source := worker.source) is None:
                raise WorkerLostError
            if worker.root is not root:
                worker.search = self._scheduler.submit(RemoteSearch, source, self._sent_root, worker=worker.address)
                worker.root = root
            return worker.search

    def _wait(self, worker: RemoteWorker, future: Any, seconds: float) -> None:
        done = threading.Event()
        future.add_done_callback(lambda _: done.set())
        deadline = time.monotonic() + seconds
        while not done.wait(_POLL_SECONDS):
            if worker.gone or self._closed.is_set() or time.monotonic() > deadline:
                future.cancel()
                raise WorkerLostError

    @contextlib.contextmanager
    def _blamed(self, worker: RemoteWorker) -> Iterator[None]:
        """A worker that falls silent is prepared again if it is still there. One that fails is left out for good."""
        try:
            with self._scheduler.explained():
                yield
        except (WorkerLostError, SchedulerLostError) as error:
            self._forget(worker)
            raise WorkerLostError from error
        except Exception as error:
            worker.source = None
            failure = f"The worker at {worker.address} failed ({type(error).__name__}: {error})."
            self._tell(f"{error if isinstance(error, CpopError) else failure} The run went on without that worker.")
            raise WorkerLostError from error

    def _forget(self, worker: RemoteWorker) -> None:
        with self._lock:
            worker.gone = True
            self._root = None  # it may have held the only copy
            if self._workers.get(worker.address) is worker:
                del self._workers[worker.address]

    def _tell(self, text: str) -> None:
        if not self._closed.is_set():
            self._note(text)
