"""Solve parts of the best solution again, several at a time."""

from collections import deque

import numpy as np

from cpop_engine.columns.master import Master
from cpop_engine.columns.neighbourhood_search import Change, Neighbourhood
from cpop_engine.columns.parts import Attempt, PartSolvers
from cpop_engine.columns.search_record import SearchRecord
from cpop_engine.columns.source import solution

# Rows of a part. Parts shrink while they bring gains, which are then cheap, and grow otherwise.
_FIRST_SIZE = 120.0
_LEAST_SIZE = 80.0
_MOST_SIZE = 6000.0
_SHRINKING = 0.9
_GROWING = 1.06  # with that, the size holds where about one part in three brings a gain
_ROWS_AN_ATTEMPT = 100  # so that the first turn goes over the whole solution about once
_MIP_ROWS = 500  # past this, HiGHS takes longer over a part than several dives do
_MIP_SHARE = 0.3  # of the smaller parts: a MIP finds what a dive cannot, in several times as long


class Improvement:
    """`windows` says whether parts may be windows of rows."""

    def __init__(self, root: Master, record: SearchRecord, parts: PartSolvers, windows: bool) -> None:
        self._root = root
        self._record = record
        self._parts = parts
        self._windows = windows
        self._rng: np.random.Generator = root.rng
        self._size = _FIRST_SIZE

    def take_turn(self, turn: int) -> None:
        record = self._record
        record.listener.phase("improve")
        self._root.add(record.best.columns)
        self._parts.begin(self._root.fork(self._rng), record.listener.stopped)
        running: deque[Attempt] = deque()
        for _ in range((4 + self._root.open_rows // _ROWS_AN_ATTEMPT) * 2 ** min(turn, 2)):
            running.append(self._parts.submit(record.best, self._next_part(), *self._rng.spawn(1)))
            while len(running) >= self._parts.side_by_side():
                self._apply(running.popleft().result())
        while running:
            self._apply(running.popleft().result())

    def _next_part(self) -> Neighbourhood:
        size = int(self._size * self._rng.uniform(0.7, 1.4))
        by_time = self._windows and self._rng.random() < 0.5
        by_mip = size < _MIP_ROWS and self._rng.random() < _MIP_SHARE
        return Neighbourhood(size, by_time, by_mip)

    def _apply(self, change: Change | None) -> None:
        record = self._record
        columns = change and change.applied(record.best.columns)
        gained = columns is not None and record.take(solution(self._root.source, columns))
        self._size = max(_LEAST_SIZE, self._size * (_SHRINKING if gained else _GROWING))
        if self._size > min(1.2 * self._root.open_rows, _MOST_SIZE):
            self._size = _FIRST_SIZE
        record.listener.round()
        record.check()
