"""Parts that are solved on a Dask cluster, and on this computer's spare cores."""

import contextlib
import functools
import math
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from cpop_engine.columns.master import Master
from cpop_engine.columns.neighbourhood_search import Change, Neighbourhood, NeighbourhoodSearch
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.remote_search import packed_part, packed_source, unpacked_change
from cpop_engine.columns.remote_workers import RemoteWorker, RemoteWorkers, WorkerLostError
from cpop_engine.columns.source import Solution
from cpop_engine.protocol.settings import CommonSettings
from cpop_engine.system.scheduler import Scheduler, no_workers

_POLL_SECONDS = 0.05  # between looks at whether the run has stopped, while it waits for a part
_CONNECTING_SHARE = 0.2  # of the time limit, at most, so that even a short run reports a wrong address before it ends
_LEAST_CONNECTING_SECONDS = 1.0  # a scheduler that is far away needs several round trips
_Answer = Callable[[], Change | None]  # gives a part's change, or raises what solving it raised


class ClusterParts:
    """A part that the cluster loses is solved here. Answers are given as they come, so no slow worker holds up others.

    `solved_there` counts the parts that each worker has solved, by its address, and `solved` counts all.
    `taken_back` has a worker's address for each part that it did not answer.
    """

    def __init__(self, settings: CommonSettings, threads: Executor, note: Callable[[str], None]) -> None:
        assert settings.scheduler, "only a run with a scheduler has a cluster"
        self.solved = 0
        self.solved_there: dict[str, int] = {}
        self.taken_back: list[str] = []
        self._threads = threads
        self._cores = settings.worker_count
        self._note = note
        self._answers: queue.SimpleQueue[tuple[_Answer, RemoteWorker | None]] = queue.SimpleQueue()
        seconds = max(_CONNECTING_SHARE * (settings.time or math.inf), _LEAST_CONNECTING_SECONDS)
        self._scheduler = Scheduler(settings.scheduler, "The run went on with this computer alone.", seconds)
        try:
            self.workers = RemoteWorkers(self._scheduler, note)
        except BaseException:
            self._scheduler.close()
            raise
        if not self.workers.seen_any:
            note(f"The run began on this computer alone. {no_workers(settings.scheduler)}")

    def prepare(self, source: PairingSource) -> None:
        self._network = source.network
        self.workers.start(packed_source(source))

    def side_by_side(self) -> int:
        """While the cluster works, one core here is kept for sending parts and checking answers."""
        return self._cores + max(self.workers.threads() - 1, 0)

    def begin(self, root: Master, stopped: Callable[[], bool]) -> None:
        self._root = root
        self._stopped = stopped
        self._search = NeighbourhoodSearch(root, stopped)

    def submit(self, best: Solution, part: Neighbourhood, rng: np.random.Generator) -> "ClusterParts":
        here = functools.partial(self._search.attempt, best, part, rng)
        if worker := self.workers.reserve():
            arguments = worker, packed_part(best, part, rng), here
            threading.Thread(target=self._solve_there, args=arguments, name="cpop-part", daemon=True).start()
        else:
            self._solve_here(here)
        return self

    def result(self) -> Change | None:
        """The answer for whichever part under way is solved first."""
        while not self._stopped():
            try:
                answer, worker = self._answers.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            self.solved += 1
            if worker:
                self.solved_there[worker.address] = self.solved_there.get(worker.address, 0) + 1
            return answer()
        return None

    def close(self) -> None:
        """Say what the cluster did, and let go of it."""
        if self.workers.seen_any:
            self._note(self._account())
        self.workers.close()
        self._scheduler.close()

    def _account(self) -> str:
        if not self.solved:
            return "The run ended before any part of the plan was solved again, so the cluster had nothing to do."
        if not (self.solved_there or self.taken_back):
            return "No worker of the cluster was ready in time, so this computer solved every part."
        there = sum(self.solved_there.values())
        used = f"Parts solved on the cluster: {there:,} of {self.solved:,}. Workers used: {len(self.solved_there):,}."
        lost = f" Parts that a worker did not answer, which went to this computer: {len(self.taken_back):,}."
        return used + lost if self.taken_back else used

    def _solve_here(self, attempt: _Answer) -> None:
        self._threads.submit(attempt).add_done_callback(lambda future: self._answers.put((future.result, None)))

    def _solve_there(self, worker: RemoteWorker, part: bytes, here: _Answer) -> None:
        try:
            with self.workers.solve(worker, self._root, part) as answer:
                change = unpacked_change(self._network, answer)
        except WorkerLostError:
            self.taken_back.append(worker.address)
            with contextlib.suppress(RuntimeError):  # the run has ended, and its threads with it
                self._solve_here(here)
        else:
            self._answers.put((lambda: change, worker))
