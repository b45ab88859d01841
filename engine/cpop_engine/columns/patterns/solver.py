"""The solver for a plan whose patterns have a price.

The bound comes from the LP that has no such price, and so the gap cannot close below what the patterns cost. The plans
come from a second LP that has it. The search ends once solving parts again no longer pays.
"""

import contextlib
import math
from itertools import count

from cpop_engine.columns.dive import DiveSettings
from cpop_engine.columns.exact_search import search_exactly
from cpop_engine.columns.improvement import Improvement
from cpop_engine.columns.patterns.master import PatternMaster
from cpop_engine.columns.root import ROUNDS_A_PROOF
from cpop_engine.columns.search_record import DoneError
from cpop_engine.columns.solver import Solver

_LARGE = 3000  # rows: from here on, the bound and the fine dive take long enough for a rough plan to come first
_SETTLED_GAP = 0.01  # the plain LP's expected gap at which the second starts from it, and goes on with its own pricing
_ROUNDS = 8  # of the second LP before a dive: its value hardly moves after the fourth, but its mix still settles
_DESCENTS = 3  # in each of those rounds
_ROUGH_DIVE = DiveSettings(share=0.15, rounds=1, descents=2, level=0, growth=0.3)
_FINE_DIVE = DiveSettings(share=0.03, rounds=1, descents=2, level=0, growth=0.3)
_ROUNDS_SPARED = 30  # of the plain LP: about the time of the second LP's rounds and a rough dive
_PRECISION = 0.003  # of the bound, as a share of the plain LP's value: the patterns' price leaves a far wider gap
_BOUND_SHARE = 0.3  # of the time that is left, at most, goes on the bound
_LEAST_TURNS = 3  # of a problem that is not large, whose first turns are only a few parts each


class PatternSolver(Solver):
    def solve(self) -> None:
        """Go on until the gap is closed, the parts save less than that gap, or the listener says stop."""
        root = self._root
        with contextlib.suppress(DoneError):
            self._record.raise_bound(self._source.floor if self._rows else self.best.value)
            if self._earlier_plan is None:
                self._start_cold()
            root.settle_duals(_SETTLED_GAP, _ROUNDS_SPARED + ROUNDS_A_PROOF)
            master = PatternMaster(self._master)
            self._settle(master)
            if self._rows >= _LARGE:
                root.dive(_ROUGH_DIVE, master.fork(master.rng))
            if not self._refuted(self._limits_are_dear):
                root.relax(_PRECISION, _BOUND_SHARE)
            self._settle(master)
            root.dive(_FINE_DIVE, master.fork(master.rng))
            self._improve(master)

    def _settle(self, master: PatternMaster) -> None:
        self._listener.phase("patterns")
        for _ in range(_ROUNDS):
            master.round(0, _DESCENTS)
            self._listener.round()
            self._record.check()
            if not self._root.has_time_for(_ROUNDS_SPARED / 2):
                return

    def _improve(self, master: PatternMaster) -> None:
        improvement = Improvement(master, self._record, self._parts, self._windows)
        least_turns = 1 if self._rows >= _LARGE else _LEAST_TURNS
        for turn in count():
            before = self.best.value
            if self.best.faults:
                self._seek_whole_plan(turn)
            improvement.take_turn(turn)
            if self._refuted(doubtful=True):
                return
            paid = before - self.best.value >= self._gap * before
            if turn + 1 >= least_turns and not paid and (not self.best.faults or self._hopeless):
                return

    def _seek_whole_plan(self, turn: int) -> None:
        """A MIP knows no patterns, but it can meet hard limits that every dive misses."""
        if (proven := self._relaxation.proven) and proven.bound > -math.inf:
            search_exactly(self._master, proven, self._record, turn)
        if self.best.faults:
            self._improvement.take_turn(turn)
