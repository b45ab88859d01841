"""Runs on a Dask `distributed` cluster. Each run carries its whole problem, so the workers need no shared disk."""

import secrets
import threading
import time
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.model.problem import Problem
from cpop_engine.pool import Pool
from cpop_engine.studies.outcome import Job, Outcome
from cpop_engine.studies.single_run import RunProgress, perform
from cpop_engine.system.scheduler import (
    FIELD,
    Scheduler,
    dask,
    hook_refused,
    no_workers,
    packed,
    require_version,
    task_cancelled,
    unpacked,
)
from cpop_engine.system.version import version

PATIENCE_SECONDS = 30  # with no worker at all, which gives one that is starting the time to join
_COUNT_SECONDS = 1.0  # between counts of the workers, each of which is a call to the scheduler
_PROGRESS_SECONDS = 1.0  # between a run's reports, which the scheduler logs and passes on
_on_worker = threading.local()


class Cluster:
    """The workers of a Dask scheduler. Dask gives a lost worker's run to another."""

    def __init__(self, address: str) -> None:
        self.progress: dict[str, RunProgress] = {}
        self._topic = f"cpop-{secrets.token_hex(8)}"
        self._threads: dict[str, int] = {}
        self._counted = -float("inf")
        self._last_had_workers = time.monotonic()
        self._scheduler = Scheduler(address, "Start the study again to resume it.")
        try:
            with self._scheduler.explained():
                self._scheduler.client.subscribe_topic(self._topic, self._take_progress)
        except CpopError:
            self.close()
            raise

    def slots(self) -> int:
        if (now := time.monotonic()) - self._counted >= _COUNT_SECONDS:
            threads = self._scheduler.threads()
            if joined := list(threads.keys() - self._threads.keys()):
                self._scheduler.check_workers(joined)
            self._threads = threads
            self._counted = now
        if self._threads:
            self._last_had_workers = now
        elif now - self._last_had_workers > PATIENCE_SECONDS:
            raise CpopError(no_workers(self._scheduler.address), FIELD)
        return sum(self._threads.values())

    def admit(self, problem: Problem) -> None:
        if problem.hook:
            raise hook_refused(problem.hook.path)

    def start(self, problem: Problem, job: Job) -> "_RemoteRun":
        future = self._scheduler.submit(run_packed, version(), packed((problem, job)), self._topic)
        return _RemoteRun(self._scheduler, future)

    def close(self) -> None:
        self._scheduler.close()

    def _take_progress(self, event: tuple[float, list[Any]]) -> None:
        name, *latest = event[1]
        self.progress[name] = RunProgress(*latest)


class _RemoteRun:
    """A run that has been sent to the cluster."""

    def __init__(self, scheduler: Scheduler, future: Any) -> None:
        self._scheduler = scheduler
        self._future = future

    def done(self) -> bool:
        return self._future.status in ("finished", "error", "cancelled")  # a lost result is being made again

    def result(self) -> Outcome:
        try:
            with self._scheduler.explained():
                return Outcome(**self._future.result())
        except dask().KilledWorker as error:
            raise CpopError(
                "One run has lost worker after worker, perhaps for lack of memory. Give the workers more.", FIELD
            ) from error


def run_packed(wanted: str, run: bytes, topic: str) -> dict[str, Any]:
    """One run, on a thread of a Dask worker. Each thread keeps a warm process of its own."""
    worker = dask().get_worker()
    require_version(f"The worker at {worker.address}", version(), wanted)
    problem, job = unpacked(run)
    last = (0.0, False)

    def watch(latest: RunProgress) -> None:
        nonlocal last
        if time.monotonic() - last[0] >= _PROGRESS_SECONDS or latest.preparing != last[1]:
            last = time.monotonic(), latest.preparing
            worker.log_event(topic, [job.name, *latest])

    if not hasattr(_on_worker, "pool"):
        _on_worker.pool = Pool(1)
    return vars(perform(problem, job, _on_worker.pool, task_cancelled(), watch))
