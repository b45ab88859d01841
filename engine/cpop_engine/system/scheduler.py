"""The connection to a Dask `distributed` scheduler, for studies and for single runs. Dask has its own TLS settings."""

import contextlib
import logging
import math
import pickle
import warnings
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from importlib import metadata
from pathlib import Path
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.system.version import DISTRIBUTION, version

CONNECT_SECONDS = 5  # for a scheduler to answer, so that a wrong address is soon reported
FIELD = "scheduler"


class SchedulerLostError(CpopError):
    """A scheduler that did answer no longer does."""


def dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise CpopError(
            "A cluster needs Dask, which is not installed. Install it with: pip install distributed", FIELD
        ) from None
    return distributed


class Scheduler:
    """A scheduler that answers, and has this version of the program. `if_lost` says what follows if it stops.

    `seconds` shortens the wait for its first answer.
    """

    def __init__(self, address: str, if_lost: str, seconds: float = math.inf) -> None:
        self.address = address
        self._if_lost = if_lost
        self.client = self._connect(min(seconds, CONNECT_SECONDS))
        try:
            with self.explained():
                self._check_scheduler()
        except CpopError:
            self.close()
            raise

    def threads(self, seconds: float | None = None) -> dict[str, int]:
        """How many threads each worker has, by its address. A scheduler that takes over `seconds` counts as lost."""
        with self.explained():
            return dict(self.client.nthreads(callback_timeout=seconds))

    def check_workers(self, workers: list[str], seconds: float | None = None) -> None:
        """Refuse a worker with another version. No worker is refused if they take over `seconds` to answer."""
        with self.explained(), contextlib.suppress(TimeoutError):
            answers = self.client.run(
                metadata.version, DISTRIBUTION, workers=workers, on_error="return", callback_timeout=seconds
            )
            for worker, found in answers.items():
                if not isinstance(found, OSError):  # it has gone again
                    require_version(f"The worker at {worker}", found, version())

    def submit(self, function: Callable[..., object], *arguments: object, worker: str | None = None) -> Any:
        """Dask's future of a call, on any worker or on this one alone."""
        with self.explained():
            return self.client.submit(function, *arguments, pure=False, workers=worker and [worker])

    def place(self, data: bytes, worker: str) -> Any:
        """Dask's future of data that other workers fetch from this one. The scheduler has a copy, should it die."""
        with self.explained():
            return self.client.submit(bytes, data, pure=False, workers=[worker], allow_other_workers=True)

    def close(self) -> None:
        with contextlib.suppress(OSError):  # the scheduler cancels the tasks of a client that has gone
            self.client.close(timeout=CONNECT_SECONDS)

    @contextlib.contextmanager
    def explained(self) -> Iterator[None]:
        """Turn Dask's many errors for a lost scheduler into one."""
        from distributed.client import ClosedClientError

        try:
            if self.client.status != "running":
                raise ConnectionError
            yield
        except (OSError, CancelledError, ClosedClientError) as error:
            message = f"The scheduler at {self.address} has stopped answering. {self._if_lost}"
            raise SchedulerLostError(message, FIELD) from error

    def _connect(self, seconds: float) -> Any:
        distributed = dask()
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its tracebacks would bury our one message
        warnings.filterwarnings("ignore", "Sending large graph")  # scattered data would be lost with its worker
        try:
            return distributed.Client(self.address, timeout=seconds, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError, AssertionError) as error:
            tls = " TLS needs Dask's certificates to be configured here." if self.address.startswith("tls") else ""
            raise CpopError(
                f"No Dask scheduler answers at {self.address}. Check that it runs, and that the address is like "
                f"tcp://host:8786.{tls}",
                FIELD,
            ) from error

    def _check_scheduler(self) -> None:
        try:
            found = self.client.run_on_scheduler(metadata.version, DISTRIBUTION)
        except metadata.PackageNotFoundError as error:
            found = error
        require_version(f"The scheduler at {self.address}", found, version())


def require_version(who: str, found: object, wanted: str) -> None:
    if found != wanted:
        has = f"has CPOP Planner {found}" if isinstance(found, str) else "does not have CPOP Planner"
        raise CpopError(f"{who} {has}, but this computer has version {wanted}. Install that version there.", FIELD)


def hook_refused(path: Path) -> CpopError:
    return CpopError(
        f"The airline's own rule, {path.name}, is code on this computer, and is not sent to a cluster. Run with no "
        "scheduler, or without that rule.",
        FIELD,
    )


def no_workers(address: str) -> str:
    return f"The cluster at {address} has no workers. Start some with: dask worker {address}"


def packed(value: object) -> bytes:
    """A value as bytes, which Dask passes on without looking inside."""
    return zlib.compress(pickle.dumps(value), 1)


def unpacked(data: bytes) -> Any:
    return pickle.loads(zlib.decompress(data))


def task_cancelled() -> Callable[[], bool]:
    """On a worker: tells whether the task of this thread is no longer wanted."""
    worker = dask().get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return lambda: bool(task.state == "cancelled")
