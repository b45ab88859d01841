"""Where the parts of a solution are solved again."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from typing import Protocol

import numpy as np

from cpop_engine.columns.cluster_parts import ClusterParts
from cpop_engine.columns.master import Master
from cpop_engine.columns.neighbourhood_search import Change, Neighbourhood, NeighbourhoodSearch
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.source import Solution
from cpop_engine.errors import CpopError
from cpop_engine.pool import inside
from cpop_engine.protocol.findings import Note
from cpop_engine.protocol.settings import CommonSettings
from cpop_engine.system.scheduler import hook_refused

_PARTS_UNDER_A_GENERATION_LIMIT = 2  # such a run promises the same plan on any computer


class Attempt(Protocol):
    def result(self) -> Change | None:
        """Wait for what betters the solution, if anything does. A cluster answers for its parts in any order."""


class PartSolvers(Protocol):
    """The threads or machines that solve parts."""

    def prepare(self, source: PairingSource) -> None:
        """Take the run's source, long before the first part, so that other machines can get ready meanwhile."""

    def side_by_side(self) -> int:
        """How many parts to keep under way just now. The results depend on this, and not on who solves them."""

    def begin(self, root: Master, stopped: Callable[[], bool]) -> None:
        """Take the LP that the next attempts start from. It is not changed afterwards."""

    def submit(self, best: Solution, part: Neighbourhood, rng: np.random.Generator) -> Attempt: ...


class LocalParts:
    """Threads of this process."""

    def __init__(self, threads: Executor, side_by_side: int = 1) -> None:
        self._threads = threads
        self._side_by_side = side_by_side

    def prepare(self, source: PairingSource) -> None:
        """The threads share it already."""

    def side_by_side(self) -> int:
        return self._side_by_side

    def begin(self, root: Master, stopped: Callable[[], bool]) -> None:
        self._search = NeighbourhoodSearch(root, stopped)

    def submit(self, best: Solution, part: Neighbourhood, rng: np.random.Generator) -> Attempt:
        return self._threads.submit(self._search.attempt, best, part, rng)


@contextlib.contextmanager
def part_solvers(settings: CommonSettings, threads: Executor, under_way: bool = False) -> Iterator[PartSolvers]:
    """Those that a run's settings ask for. A run that is `under_way` goes on without a cluster that it cannot use."""
    counted = settings.generations is not None
    try:
        cluster = _cluster(settings, threads) if settings.scheduler else None
    except CpopError as error:
        if not under_way:
            raise
        _note(f"{error} The run went on with this computer alone.")
        cluster = None
    if cluster is None:
        yield LocalParts(threads, _PARTS_UNDER_A_GENERATION_LIMIT if counted else settings.worker_count)
        return
    with contextlib.closing(cluster):
        if counted:
            _note("On a cluster, parts end in any order, so the same seed need not give the same plan again.")
        yield cluster


def _cluster(settings: CommonSettings, threads: Executor) -> ClusterParts:
    if hook := inside.shared("problem").hook:
        raise hook_refused(hook.path)
    return ClusterParts(settings, threads, _note)


def _note(text: str) -> None:
    inside.emit(Note(text))
