"""Where a study's runs are made: on this computer, unless a cluster is named."""

import contextlib
import queue
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from cpop_engine.model.problem import Problem
from cpop_engine.pool import Pool
from cpop_engine.studies.outcome import Job, Outcome
from cpop_engine.studies.single_run import RunProgress, perform


class Running(Protocol):
    """A run that has been started."""

    def done(self) -> bool: ...
    def result(self) -> Outcome: ...


class Machines(Protocol):
    """Workers that make a study's runs, one run to a worker."""

    progress: dict[str, RunProgress]  # of the runs under way, by name

    def slots(self) -> int:
        """How many runs can be under way at once, just now."""

    def admit(self, problem: Problem) -> None:
        """Refuse a problem that cannot be run here."""

    def start(self, problem: Problem, job: Job) -> Running: ...

    def close(self) -> None:
        """Abandon the runs under way, and leave nothing behind."""


class LocalMachines:
    """So many worker processes, each of which makes one run after another and stays warm in between."""

    def __init__(self, workers: int) -> None:
        self.progress: dict[str, RunProgress] = {}
        self.pools = [Pool(0) for _ in range(workers)]  # a worker starts with its first run
        self._idle: queue.LifoQueue[Pool] = queue.LifoQueue()
        self._threads = ThreadPoolExecutor(workers, "cpop-study")
        self._closing = threading.Event()
        for pool in self.pools:
            self._idle.put(pool)

    def slots(self) -> int:
        return len(self.pools)

    def admit(self, problem: Problem) -> None:
        """Any problem can be run on this computer."""

    def start(self, problem: Problem, job: Job) -> Future[Outcome]:
        return self._threads.submit(self._perform, problem, job)

    def close(self) -> None:
        self._closing.set()
        self._threads.shutdown(cancel_futures=True)
        for pool in self.pools:
            pool.close()

    def _perform(self, problem: Problem, job: Job) -> Outcome:
        pool = self._idle.get()
        try:
            return perform(problem, job, pool, self._closing.is_set, lambda now: self.progress.update({job.name: now}))
        finally:
            self._idle.put(pool)


def machines_at(scheduler: str, workers: int) -> contextlib.closing[Machines]:
    """The cluster of this scheduler or, with no address, so many local workers. Use it in a `with` block."""
    if not scheduler.strip():
        return contextlib.closing(LocalMachines(workers))
    from cpop_engine.studies.cluster import Cluster

    return contextlib.closing(Cluster(scheduler.strip()))
