"""The anytime solver for covering and partitioning: a solution at once, then better ones, and a bound that rises.

It solves the LP by column generation, dives to a whole solution, and then takes turns at three things, each time with
more patience: an exact search among the columns that the bound cannot rule out, solving parts again, and the bound.
A large problem also gets quick dives while its LP is still far from solved, so that nobody waits for a good plan.
"""

import contextlib
import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from cpop_engine.columns.dive import DiveSettings
from cpop_engine.columns.exact_search import search_exactly
from cpop_engine.columns.improvement import Improvement
from cpop_engine.columns.master import Master, matrix_of, reduced_costs
from cpop_engine.columns.parts import PartSolvers
from cpop_engine.columns.relaxation import Relaxation
from cpop_engine.columns.root import ROUNDS_A_PROOF, Root
from cpop_engine.columns.rounding import rounded
from cpop_engine.columns.search_record import DoneError, Listener, SearchRecord
from cpop_engine.columns.source import Solution, Source, supplied
from cpop_engine.network.columns import Columns, Floats

_SMALL = 1000  # rows: up to here, an exact search is likely, and it gains much from exact duals
_MEDIUM = 3000  # rows: from here on, the LP takes seconds, so a rough plan comes before it
_LARGE = 10_000  # rows: from here on, a proof takes as long as many rounds, so a good plan comes before that
# The least and the most that the LP's bound is asked to come within, as shares of its value. Half the wanted gap is
# left to the plan. A small problem is solved more closely, since its exact search needs that.
_FINEST_SMALL = 0.0003
_FINEST = 0.002
_COARSEST = 0.025
# On a month, the quick dive ends about 15% above the optimum from raw duals. From settled ones, the coarse dive ends
# about 0.5% above it, and the fine one 0.1% in five times as long.
_QUICK_DIVE = DiveSettings(share=0.35, rounds=1, descents=1, level=0, growth=0.3, left_open=0.008)
_COARSE_DIVE = DiveSettings(share=0.13, rounds=1, descents=2, level=0, growth=0.3)
_FINE_DIVE = DiveSettings(share=0.05, rounds=1, descents=2, level=0)
# An LP whose expected gap is above this after so many rounds needs thirty more, so a second quick dive comes between.
_SLOW_GAP = 0.12
_EARLY_ROUNDS = 10
_SHARE_BY_GAP = 8  # a dive of so many times the wanted gap leaves at least half of that gap to the bound
_DIVING_GAP = 0.028  # the LP's expected gap at which the coarse dive starts: it ends half as far above the optimum
_PROVING_GAP = 0.003  # and at which a large problem's first proof starts, unless a weaker bound would close the gap
# A warm start keeps this share of the old pairings, those that waste least. Keeping all ends half a per cent dearer.
_KEPT_SHARE = 0.75
_DEAR_LIMIT = 10  # usual costs of a row, for one unit of a limit: one that can be kept seldom costs as much
_ROUNDING_EXCESS = 10  # matches: an unhurried dive ends a few past a limit that can be kept, at most
_FEW_OPEN = 0.25  # of the rows: an offered plan that leaves no more open is finished before anything else
_MENDING_TURNS = 3  # of solving parts, which go over the whole solution seven times
_WARM_ROUNDS = 8  # on the LP of the other flights, before its dive


class SolverSettings(NamedTuple):
    gap: float  # stop this close to the bound, as a share of it
    seed: int = 0
    windows: bool = True  # whether parts may be windows of rows


class Solver:
    def __init__(self, source: Source, settings: SolverSettings, listener: Listener, parts: PartSolvers) -> None:
        self._source = source
        self._gap = settings.gap
        self._listener = listener
        self._master = Master(source, np.random.default_rng(settings.seed))
        self._rows = self._master.open_rows
        self._record = SearchRecord(source, settings.gap, listener, rounded(self._master))
        self._relaxation = Relaxation(self._master, early_proofs=self._rows < _LARGE)
        self._root = Root(self._relaxation, self._record)
        self._parts = parts
        self._windows = settings.windows
        self._improvement = Improvement(self._master, self._record, parts, settings.windows)
        self._earlier_plan: Columns | None = None
        self._unfinished: Master | None = None  # of an offered plan that leaves some rows open
        self._impossible = False
        # Asked once, when hard limits seem out of reach: whether it can be proven that no solution keeps them.
        self.refute: Callable[[Columns], bool] | None = None

    @property
    def best(self) -> Solution:
        return self._record.best

    @property
    def bound(self) -> float:
        return self._record.bound

    def offer(self, columns: Columns) -> None:
        """Take in columns from elsewhere, such as a plan to start from, and finish them into a solution."""
        self._master.add(columns)
        master = self._master.fork(self._master.rng)
        master.fix(self._source.settle(columns))
        self._record.take(rounded(master))
        if self._rows >= _MEDIUM and 0 < master.open_rows <= _FEW_OPEN * self._rows:
            self._unfinished = master

    def resume(self, duals: Floats, plan: Columns) -> None:
        """Start from an earlier run's duals of the cover rows, and from what is still legal of its plan."""
        self._master.resume(duals, plan)
        self._listener.priced(self._master.duals)
        self._earlier_plan = plan
        self.offer(plan)

    def solve(self) -> None:
        """Go on until the gap is closed or the listener says stop."""
        root = self._root
        with contextlib.suppress(DoneError):
            self._record.raise_bound(self._source.floor if self._rows else self.best.value)
            if self._earlier_plan is not None:
                self._start_warm(self._earlier_plan)
            else:
                self._start_cold()
            if self._rows >= _LARGE:
                self._dive_before_proving()
            if not self._refuted(self._limits_are_dear):
                finest = _FINEST_SMALL if self._rows < _SMALL else _FINEST
                root.relax(min(max(self._gap / 2, finest), _COARSEST), 0.5, rounding=self._rows < _MEDIUM)
            root.dive(_FINE_DIVE)
            for turn in count():
                if not self._refuted(turn > 0 or self._limits_are_dear or self._far_past_a_limit):
                    self._tighten()
                # With no whole solution to beat, HiGHS is slow to find one, and solving parts mends this one sooner.
                mending = self.best.faults and turn < _MENDING_TURNS and self._rows >= _SMALL / 2
                if (proven := self._relaxation.proven) and proven.bound > -math.inf and not mending:
                    search_exactly(self._master, proven, self._record, turn)
                self._improvement.take_turn(turn)
                if self._impossible or (turn >= 2 and self._hopeless):
                    return

    @property
    def _hopeless(self) -> bool:
        """Whether the bound is made of the fines of hard rows that cannot be kept."""
        return bool(self.best.faults) and self.bound > 2 * self.best.cost + 20 * self._source.unit

    @property
    def _limits_are_dear(self) -> bool:
        """Whether the LP would pay far more than a pairing's worth to ease some hard side row."""
        sides = slice(self._source.cover_rows, None)
        return bool((self._master.duals[sides][self._source.hard[sides]] < -_DEAR_LIMIT * self._source.unit).any())

    @property
    def _far_past_a_limit(self) -> bool:
        """Whether the best solution passes some hard side row by more than a dive's rounding would."""
        source = self._source
        excess = (supplied(source, self.best.columns) - source.rows.demand) * source.hard
        return bool((excess[source.cover_rows :] > _ROUNDING_EXCESS).any())

    def _refuted(self, doubtful: bool) -> bool:
        if doubtful and self.best.faults and self.refute:
            self._listener.phase("refute")
            self._impossible = self.refute(self.best.columns)
            self.refute = None
        return self._impossible

    @property
    def _above_lp(self) -> float:
        """How far the best solution is above the LP's estimate of its own value, as a share of that."""
        return self.best.value / max(self._master.value, self._source.unit) - 1

    @property
    def _dive_for_gap(self) -> DiveSettings:
        share = min(_SHARE_BY_GAP * self._gap, _COARSE_DIVE.share)
        return _COARSE_DIVE._replace(share=share) if share > _FINE_DIVE.share else _FINE_DIVE

    def _start_cold(self) -> None:
        if self._unfinished:
            self._finish(self._unfinished, _COARSE_DIVE)
        if self._rows >= _MEDIUM:
            self._root.settle_duals()
            if not self._unfinished or self.best.faults:
                self._root.dive(_QUICK_DIVE)

    def _start_warm(self, plan: Columns) -> None:
        """After a small change the old duals still give a close bound, and most of the old plan can stay."""
        duals = self._master.duals.copy()
        self._root.settle_duals()
        if self._relaxation.promised > max(self._gap, _PROVING_GAP):
            if self._unfinished:
                self._finish(self._unfinished, _COARSE_DIVE)
            return
        if self._root.has_time_for(2 * ROUNDS_A_PROOF):
            self._root.prove(duals)
        master = self._master.fork(self._master.rng)
        master.resume(duals, plan)
        waste = reduced_costs(matrix_of(self._source, plan), duals) / plan.rows.sizes
        master.fix(self._source.settle(plan.take(np.argsort(waste)[: int(_KEPT_SHARE * plan.size)])))
        self._finish(master, self._dive_for_gap)

    def _finish(self, master: Master, settings: DiveSettings) -> None:
        """Solve for the rows that a master's fixed columns leave open, which is far quicker than solving for all."""
        self._listener.phase("dive")
        for _ in range(_WARM_ROUNDS if master.open_rows else 0):
            master.round(1, 4)
            self._listener.round()
            self._record.check()
        self._root.dive(settings, master)

    def _dive_before_proving(self) -> None:
        """A good plan and then a first bound, as far as the time limit allows."""
        root = self._root
        spared = 1 / _COARSE_DIVE.share
        root.settle_duals(_DIVING_GAP, spared, _EARLY_ROUNDS)
        if min(self._relaxation.expected_gap, self._above_lp) > _SLOW_GAP and root.has_time_for(2 * spared):
            root.dive(_QUICK_DIVE)
        if self._relaxation.expected_gap > _DIVING_GAP and root.has_time_for(spared):
            root.settle_duals(_DIVING_GAP, spared)
        if self._above_lp > _DIVING_GAP:  # or else a warm start has given as good a plan
            root.dive(_COARSE_DIVE)
        within_reach = self._gap >= _FINEST  # of one more dive and one proof
        proving_gap = min(_PROVING_GAP, self._gap / 2.5) if within_reach else _PROVING_GAP
        root.settle_duals(max(self._gap - self._above_lp, proving_gap), ROUNDS_A_PROOF)
        diving_first = within_reach and self._above_lp + self._relaxation.promised > self._gap
        if diving_first:
            root.dive(self._dive_for_gap)
        if self._relaxation.provable:
            root.prove()
        if within_reach and not diving_first:
            root.settle_duals(proving_gap, 1 / self._dive_for_gap.share)
            root.dive(self._dive_for_gap)

    def _tighten(self) -> None:
        """Work on the bound, if the LP's own gap is much of the gap."""
        lp_gap = self._relaxation.lp_gap
        gap = self._record.room / max(abs(self.best.value), 1e-9)
        if lp_gap > max(gap / (50 if self._rows < _SMALL else 5), 1e-7):
            self._root.relax(lp_gap / 10, 0.25)
