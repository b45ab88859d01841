"""Runs on a Dask `distributed` cluster. Each run carries its whole problem, so the workers need no shared disk."""

import contextlib
import logging
import pickle
import secrets
import threading
import time
import zlib
from collections.abc import Iterator
from concurrent.futures import CancelledError
from importlib import metadata
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.model.problem import Problem
from cpop_engine.pool import Pool
from cpop_engine.studies.outcome import Job, Outcome
from cpop_engine.studies.single_run import RunProgress, perform
from cpop_engine.studies.study import DISTRIBUTION, version

CONNECT_SECONDS = 5  # for a scheduler to answer, so that a wrong address is soon reported
PATIENCE_SECONDS = 30  # with no worker at all, which gives one that is starting the time to join
_COUNT_SECONDS = 1.0  # between counts of the workers, each of which is a call to the scheduler
_PROGRESS_SECONDS = 1.0  # between a run's reports, which the scheduler logs and passes on
_FIELD = "scheduler"
_on_worker = threading.local()


def _dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise CpopError(
            "A cluster needs Dask, which is not installed. Install it with: pip install distributed",
            _FIELD,
        ) from None
    return distributed


class Cluster:
    """The workers of a Dask scheduler. Dask gives a lost worker's run to another, and has its own TLS settings."""

    def __init__(self, address: str) -> None:
        self.progress: dict[str, RunProgress] = {}
        self._address = address
        self._topic = f"cpop-{secrets.token_hex(8)}"
        self._threads: dict[str, int] = {}
        self._counted = -float("inf")
        self._last_had_workers = time.monotonic()
        self._client = self._connect()
        try:
            with self._explained():
                self._check_scheduler()
                self._client.subscribe_topic(self._topic, self._take_progress)
        except CpopError:
            self.close()
            raise

    def slots(self) -> int:
        if (now := time.monotonic()) - self._counted >= _COUNT_SECONDS:
            with self._explained():
                threads = self._client.nthreads()
                if joined := list(threads.keys() - self._threads.keys()):
                    self._check_workers(joined)
            self._threads = threads
            self._counted = now
        if self._threads:
            self._last_had_workers = now
        elif now - self._last_had_workers > PATIENCE_SECONDS:
            raise CpopError(
                f"The cluster at {self._address} has no workers. Start some with: dask worker {self._address}", _FIELD
            )
        return sum(self._threads.values())

    def admit(self, problem: Problem) -> None:
        if problem.hook:
            raise CpopError(
                f"The airline's own rule, {problem.hook.path.name}, is code on this computer, and is not sent to a "
                "cluster. Run the study with no scheduler, or without that rule.",
                _FIELD,
            )

    def start(self, problem: Problem, job: Job) -> "_RemoteRun":
        packed = zlib.compress(pickle.dumps((problem, job)), 1)
        with self._explained():
            return _RemoteRun(self, self._client.submit(run_packed, version(), packed, self._topic, pure=False))

    def close(self) -> None:
        with contextlib.suppress(OSError):  # the scheduler cancels the runs of a client that has gone
            self._client.close(timeout=CONNECT_SECONDS)

    def _connect(self) -> Any:
        distributed = _dask()
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its tracebacks would bury our one message
        try:
            return distributed.Client(self._address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError, AssertionError) as error:
            tls = " TLS needs Dask's certificates to be configured here." if self._address.startswith("tls") else ""
            raise CpopError(
                f"No Dask scheduler answers at {self._address}. Check that it runs, and that the address is like "
                f"tcp://host:8786.{tls}",
                _FIELD,
            ) from error

    def _check_scheduler(self) -> None:
        try:
            found = self._client.run_on_scheduler(metadata.version, DISTRIBUTION)
        except metadata.PackageNotFoundError as error:
            found = error
        _require_version(f"The scheduler at {self._address}", found, version())

    def _check_workers(self, workers: list[str]) -> None:
        answers = self._client.run(metadata.version, DISTRIBUTION, workers=workers, on_error="return")
        for worker, found in answers.items():
            if not isinstance(found, OSError):  # it has gone again
                _require_version(f"The worker at {worker}", found, version())

    def _take_progress(self, event: tuple[float, list[Any]]) -> None:
        name, *latest = event[1]
        self.progress[name] = RunProgress(*latest)

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        from distributed.client import ClosedClientError

        try:
            if self._client.status != "running":
                raise ConnectionError
            yield
        except (OSError, CancelledError, ClosedClientError) as error:
            raise CpopError(
                f"The scheduler at {self._address} has stopped answering. Start the study again to resume it.", _FIELD
            ) from error
        except _dask().KilledWorker as error:
            raise CpopError(
                "One run has lost worker after worker, perhaps for lack of memory. Give the workers more.", _FIELD
            ) from error


class _RemoteRun:
    """A run that has been sent to the cluster."""

    def __init__(self, cluster: Cluster, future: Any) -> None:
        self._cluster = cluster
        self._future = future

    def done(self) -> bool:
        return self._future.status in ("finished", "error", "cancelled")  # a lost result is being made again

    def result(self) -> Outcome:
        with self._cluster._explained():
            return Outcome(**self._future.result())


def _require_version(who: str, found: object, wanted: str) -> None:
    if found != wanted:
        has = f"has CPOP Planner {found}" if isinstance(found, str) else "does not have CPOP Planner"
        raise CpopError(f"{who} {has}, but this study needs version {wanted}. Install that version there.", _FIELD)


def run_packed(wanted: str, packed: bytes, topic: str) -> dict[str, Any]:
    """One run, on a thread of a Dask worker. Each thread keeps a warm process of its own."""
    worker = _dask().get_worker()
    _require_version(f"The worker at {worker.address}", version(), wanted)
    problem, job = pickle.loads(zlib.decompress(packed))
    task = worker.state.tasks[worker.get_current_task()]
    last = (0.0, False)

    def watch(latest: RunProgress) -> None:
        nonlocal last
        if time.monotonic() - last[0] >= _PROGRESS_SECONDS or latest.preparing != last[1]:
            last = time.monotonic(), latest.preparing
            worker.log_event(topic, [job.name, *latest])

    if not hasattr(_on_worker, "pool"):
        _on_worker.pool = Pool(1)
    return vars(perform(problem, job, _on_worker.pool, lambda: task.state == "cancelled", watch))
