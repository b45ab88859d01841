"""What travels to a cluster's worker for it to solve parts, and what the worker makes of that.

The problem travels once a run, the LP once a turn, and the best plan with each part. Pairings travel as their legs
alone, in both directions, and are priced where they arrive.
"""

import threading
from collections.abc import Callable

import numpy as np

from cpop_engine.columns.master import Master
from cpop_engine.columns.neighbourhood_search import Change, Neighbourhood, NeighbourhoodSearch
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.rounding import rounded
from cpop_engine.columns.source import Solution
from cpop_engine.network.columns import Ragged
from cpop_engine.network.evaluation import hashes
from cpop_engine.network.network import Network, legal
from cpop_engine.system.scheduler import packed, task_cancelled, unpacked

_SENT_COLUMNS = 4  # of the LP, for each open row: a part's descents work on three, and its own pricing finds more
_SENT_BESIDES = 2000  # columns on top of those, so that a small problem's LP travels whole
_REHEARSED_ROWS = 80  # the smallest part, which needs the same kernels as any other


def packed_source(source: PairingSource) -> bytes:
    network = source.network
    return packed((type(source), network.problem, network.needed, source.first))


def packed_root(root: Master) -> bytes:
    """The LP's duals and its most promising columns."""
    sent = root.best(_SENT_COLUMNS * root.open_rows + _SENT_BESIDES)
    bare = root.fork(np.random.default_rng(0))
    bare.keep(sent[:0])
    del bare.source
    return packed((bare, root.columns.legs.take(sent), root.shares[sent]))


def packed_part(best: Solution, part: Neighbourhood, rng: np.random.Generator) -> bytes:
    return packed((best.columns.legs, best[1:], part, rng))


def unpacked_change(network: Network, answer: bytes) -> Change | None:
    """A worker's answer, with the pairings that are legal here, at this computer's prices."""
    if (change := unpacked(answer)) is None:
        return None
    leaving, sizes, codes = change
    known = (codes >= 0) & (codes < 2 * len(network.flights))
    if not (known.all() and (sizes > 0).all() and sizes.sum() == len(codes)):  # kernels do not check their indices
        raise ValueError("its answer holds legs that are not in this problem")
    return Change(leaving, legal(network.columns(Ragged.from_sizes(sizes, codes))))


class RemoteSource:
    """The run's source, made again on a worker. If Dask moves it, or puts it on disk, it is made once more."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        kind, problem, needed, witnesses = unpacked(data)
        network = Network(problem)
        network.needed = needed
        self.source: PairingSource = kind(network, witnesses=witnesses)
        self.source.prepare_mending()

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return RemoteSource, (self._data,)


class RemoteSearch:
    """One turn's search on a worker, which all its threads share."""

    def __init__(self, remote: RemoteSource, data: bytes) -> None:
        self._made_from = remote, data
        self._network = remote.source.network
        self._thread = threading.local()
        root, legs, shares = unpacked(data)
        root.source = remote.source
        root.add(self._network.columns(legs))
        names = hashes(root.columns.legs)  # in an order of their own, and without repeats
        order = np.argsort(names)
        root.shares = np.bincount(order[np.searchsorted(names[order], hashes(legs))], shares, len(names))
        self.root: Master = root
        self._search = NeighbourhoodSearch(root, lambda: self._thread.stopped())

    def __reduce__(self) -> tuple[type, tuple[RemoteSource, bytes]]:
        return RemoteSearch, self._made_from

    def attempt(self, data: bytes, stopped: Callable[[], bool]) -> bytes:
        self._thread.stopped = stopped
        legs, figures, part, rng = unpacked(data)
        change = self._search.attempt(Solution(self._network.columns(legs), *figures), part, rng)
        return packed(change and (change.leaving, change.coming.legs.sizes, change.coming.legs.items))


def rehearsed_source(data: bytes) -> RemoteSource:
    """A worker's first task. It solves a part for nothing, so that no real one waits for kernels to compile or load."""
    remote = RemoteSource(data)
    rng = np.random.default_rng(0)
    root = Master(remote.source, rng)
    if root.open_rows:
        search = NeighbourhoodSearch(root, task_cancelled())
        best = rounded(root)
        for by_mip in False, True:
            search.attempt(best, Neighbourhood(_REHEARSED_ROWS, True, by_mip), rng)
    return remote


def solve_part(search: RemoteSearch, data: bytes) -> bytes:
    """A worker's task for each part."""
    return search.attempt(data, task_cancelled())
