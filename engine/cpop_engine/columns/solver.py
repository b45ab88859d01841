"""The anytime solver for covering and partitioning: a solution at once, then better ones, and a bound that rises.

It solves the LP by column generation, dives to a whole solution, and then takes turns at three things, each time with
more patience: an exact search among the columns that the bound cannot rule out, solving parts again, and the bound.
A large problem also gets quick dives while its LP is still far from solved, so that nobody waits for a good plan.
"""

import math
import time
from collections import deque
from itertools import count
from typing import Literal, NamedTuple, Protocol

import numpy as np

from cpop_engine.columns.dive import DiveSettings, dive
from cpop_engine.columns.master import Master, matrix_of, reduced_costs
from cpop_engine.columns.mip import Budget, best_mix
from cpop_engine.columns.neighbourhood_search import Change, Neighbourhood
from cpop_engine.columns.partitions import MOST_ROWS, best_partition
from cpop_engine.columns.parts import Attempt, PartSolvers
from cpop_engine.columns.relaxation import Relaxation
from cpop_engine.columns.rounding import rounded
from cpop_engine.columns.source import Solution, Source, solution
from cpop_engine.network.columns import Columns, Floats, Longs

Phase = Literal["relax", "dive", "exact", "improve"]
_SMALL = 1000  # rows: up to here, an exact search is likely, and it gains much from exact duals
_MEDIUM = 3000  # rows: from here on, the LP takes seconds, so a rough plan comes before it
_LARGE = 10_000  # rows: from here on, a proof takes as long as many rounds, so a good plan comes before that
# The least and the most that the LP's bound is asked to come within, as shares of its value. Half the wanted gap is
# left to the plan. A small problem is solved more closely, since its exact search needs that.
_FINEST_SMALL = 0.0003
_FINEST = 0.002
_COARSEST = 0.025
# Shares of the pairings to fix at each step of a dive. On a month, the first ends about 15% above the optimum from raw
# duals. From settled ones, the second ends about 0.5% above it and the third 0.1%, in three times as long.
_QUICK_SHARE = 0.35
_COARSE_SHARE = 0.11
_FINE_SHARE = 0.05
_GROWTH = 0.3  # of all but the fine share, in the course of a dive: it saves a third of the time at the same cost
_HURRIED_SHARE = 0.6  # the most, however little time is left: a larger one is no better than rounding
_SHARE_BY_GAP = 8  # a dive of so many times the wanted gap leaves at least half of that gap to the bound
_DIVING_GAP = 0.01  # the LP's expected gap at which the coarse dive starts: it ends about as far above the optimum
_PROVING_GAP = 0.003  # and at which a large problem's first proof starts, unless a weaker bound would close the gap
_MOST_ROUNDS = 80  # toward either of these, for duals that are slow to settle
_ROUNDS_A_DIVE = 1.0  # a dive takes about as long as this many rounds of the whole LP, divided by its share
_ROUNDS_A_PROOF = 12  # and a proof about as long as this many
# A warm start keeps this share of the old pairings, those that waste least. Keeping all ends half a per cent dearer.
_KEPT_SHARE = 0.75
_WARM_ROUNDS = 8  # on the LP of the other flights, before its dive
_MIP_ROWS = 500  # past this, HiGHS takes longer over a part than several dives do
_LISTED = 1300  # columns for the first exact search, which HiGHS settles in a second or so
_MOST_LISTED = 60_000  # columns for any exact search: past this, HiGHS overruns its time limit
# Rows of a part that is solved again. Parts shrink while they bring gains, which are then cheap, and grow otherwise.
_FIRST_PART = 120.0
_LEAST_PART = 80.0
_MOST_PART = 6000.0


class Listener(Protocol):
    """Hears what the solver finds, and tells it when to hurry or stop."""

    def phase(self, phase: Phase) -> None: ...
    def found(self, best: Solution) -> None: ...
    def proved(self, bound: float) -> None: ...
    def priced(self, duals: Floats) -> None: ...
    def round(self) -> None: ...
    def stopped(self) -> bool: ...
    def seconds_left(self) -> float: ...


class SolverSettings(NamedTuple):
    gap: float  # stop this close to the bound, as a share of it
    seed: int = 0
    windows: bool = True  # whether parts may be windows of rows


class _DoneError(Exception):
    pass


class Solver:
    def __init__(self, source: Source, settings: SolverSettings, listener: Listener, parts: PartSolvers) -> None:
        self._source = source
        self._settings = settings
        self._listener = listener
        self._parts = parts
        self._rng = np.random.default_rng(settings.seed)
        self._root = Master(source, self._rng)
        self._large = self._root.open_rows >= _LARGE
        self._relaxation = Relaxation(self._root, early_proofs=not self._large)
        self._round_seconds = 0.0
        self._root_rounds = 0
        self._size = _FIRST_PART
        self._earlier_plan: Columns | None = None
        self.bound = -math.inf
        self.best = rounded(self._root)
        listener.found(self.best)

    def offer(self, columns: Columns) -> None:
        """Take in columns from elsewhere, such as a plan to start from, and finish them into a solution."""
        self._root.add(columns)
        master = self._root.fork(self._rng)
        master.fix(self._source.settle(columns))
        self._take(rounded(master))

    def resume(self, duals: Floats, plan: Columns) -> None:
        """Start from an earlier run's duals of the cover rows, and from what is still legal of its plan."""
        self._root.resume(duals, plan)
        self._earlier_plan = plan
        self.offer(plan)

    def solve(self) -> None:
        """Go on until the gap is closed or the listener says stop."""
        try:
            self._raise_bound(self._source.floor if self._root.open_rows else self.best.value)
            if self._earlier_plan is not None:
                self._start_warm(self._earlier_plan)
            elif self._root.open_rows >= _MEDIUM:
                self._settle_duals(math.inf, 0)
                self._dive(_QUICK_SHARE, descents=1)
            if self._large:
                self._dive_before_proving()
            gap = self._settings.gap
            finest = _FINEST_SMALL if self._root.open_rows < _SMALL else _FINEST
            precision = min(max(gap / 2, finest), _COARSEST)
            self._relax(precision, 0.5)
            self._dive(_FINE_SHARE)
            for turn in count():
                self._search_exactly(turn)
                self._improve(turn)
                if self.best.faults and turn >= 2 and self.bound > 2 * self.best.cost + 20 * self._source.unit:
                    return  # such a bound is made of the fines of hard rows that cannot be kept
        except _DoneError:
            pass

    @property
    def _room(self) -> float:
        """How much cheaper than the best solution another could be."""
        return self.best.value - max(self.bound, 0.0)

    @property
    def _gap_left(self) -> float:
        """How much of the wanted gap the best solution leaves to the bound, by the LP's estimate of its own value."""
        return self._settings.gap - (self.best.value / max(self._root.value, self._source.unit) - 1)

    @property
    def _share_for_gap(self) -> float:
        return min(max(_SHARE_BY_GAP * self._settings.gap, _FINE_SHARE), _COARSE_SHARE)

    def _check(self) -> None:
        closed = not self.best.faults and self._room <= max(self._settings.gap * self.bound, 1e-4)
        if closed or self._listener.stopped():
            raise _DoneError

    def _take(self, found: Solution) -> bool:
        better = (found.faults > 0, found.value + 1e-7) < (self.best.faults > 0, self.best.value)
        if better:
            self.best = found
            self._listener.found(found)
        return better

    def _raise_bound(self, bound: float) -> None:
        if (cost_step := self._source.cost_step) and math.isfinite(bound):
            bound = cost_step * math.ceil(bound / cost_step - 1e-5)
        if bound > self.bound:
            self.bound = bound
            self._listener.proved(max(0.0, min(bound, self.best.value)))
        self._check()

    def _start_warm(self, plan: Columns) -> None:
        """After a small change the old duals still give a close bound, and most of the old plan can stay."""
        root = self._root
        duals = root.duals.copy()
        self._listener.priced(duals)
        self._settle_duals(math.inf, 0)
        if self._relaxation.promised > max(self._settings.gap, _PROVING_GAP):
            return
        master = root.fork(self._rng)
        master.resume(duals, plan)
        affordable = self._listener.seconds_left() > 2 * _ROUNDS_A_PROOF * self._round_seconds
        if affordable:
            self._prove(duals)
            master.add(root.columns)
        waste = reduced_costs(matrix_of(self._source, plan), duals) / plan.rows.sizes
        master.fix(self._source.settle(plan.take(np.argsort(waste)[: int(_KEPT_SHARE * plan.size)])))
        self._listener.phase("dive")
        for _ in range(_WARM_ROUNDS if master.open_rows else 0):
            master.round(1, 4)
            self._listener.round()
            self._check()
        self._dive(self._share_for_gap, master=master)

    def _dive_before_proving(self) -> None:
        """A good plan and then a first bound, as far as the time limit allows."""
        self._settle_duals(_DIVING_GAP, _ROUNDS_A_DIVE / _COARSE_SHARE)
        if self._gap_left < self._settings.gap - 2 * _DIVING_GAP:  # or else a warm start has given as good a plan
            self._dive(_COARSE_SHARE)
        gap = self._settings.gap
        within_reach = gap >= _FINEST  # of one more dive and one proof
        proving_gap = min(_PROVING_GAP, gap / 2.5) if within_reach else _PROVING_GAP
        self._settle_duals(max(self._gap_left, proving_gap), _ROUNDS_A_PROOF)
        if within_reach and self._gap_left < self._relaxation.expected_gap:
            self._dive(self._share_for_gap)
        if self._relaxation.provable:
            self._prove()

    def _prove(self, duals: Floats | None = None) -> None:
        self._listener.phase("relax")
        self._relaxation.overdue = self._listener.stopped
        self._relaxation.prove(duals)
        self._take_bound()

    def _settle_duals(self, expected_gap: float, rounds_spared: float) -> None:
        """Work on the LP with no proof, for a round at least, and leave the time of so many rounds."""
        self._listener.phase("relax")
        for _ in range(_MOST_ROUNDS):
            began = time.monotonic()
            added = self._relaxation.round()
            self._round_seconds = time.monotonic() - began
            self._end_round()
            self._check()
            late = self._listener.seconds_left() < rounds_spared * self._round_seconds
            if late or not added or self._relaxation.expected_gap <= expected_gap:
                return

    def _end_round(self) -> None:
        self._root_rounds += 1
        # The first round of a warm start unsettles duals that were good, before pricing can show it.
        if self._relaxation.nearly_solved and (self._root_rounds > 1 or self._earlier_plan is None):
            self._listener.priced(self._root.duals)
        self._listener.round()

    def _take_bound(self) -> None:
        proven = self._relaxation.proven
        self._raise_bound(proven.bound if proven else -math.inf)

    def _relax(self, precision: float, share_of_time: float) -> None:
        self._listener.phase("relax")
        relaxation = self._relaxation
        until = (1 - share_of_time) * self._listener.seconds_left()
        relaxation.overdue = lambda: self._listener.seconds_left() < 0.7 * until or self._listener.stopped()
        first = relaxation.proven is None and self._root.open_rows < _MEDIUM
        began = time.monotonic()
        for done, _ in enumerate(relaxation.rounds(precision), 1):
            self._round_seconds = (time.monotonic() - began) / done
            self._end_round()
            if first and done.bit_count() == 1:
                self._take(rounded(self._root))
            late = self._listener.seconds_left() < until
            if late and relaxation.lp_gap == 1 and (relaxation.provable or 30 * self._round_seconds < until):
                relaxation.prove()
            self._take_bound()
            if late:
                return

    def _dive(self, share: float, descents: int = 2, master: Master | None = None) -> None:
        """Dive from this LP, or else the root. The steps grow whenever the rest would not end in time."""
        self._listener.phase("dive")
        master = master or self._root.fork(self._rng)
        step_seconds = self._round_seconds
        steps = None
        while True:
            needed = min(_ROUNDS_A_DIVE * step_seconds / max(self._listener.seconds_left(), 0.01), _HURRIED_SHARE)
            if steps is None or needed > share:
                share = max(share, needed)
                steps = dive(master, DiveSettings(share, 1, descents, 0, _GROWTH if share > _FINE_SHARE else 0.0))
            began = time.monotonic()
            if next(steps, "ended"):
                break
            step_seconds = time.monotonic() - began
            self._listener.round()
            if self._listener.stopped():
                break
        self._take(rounded(master))
        self._check()

    def _tighten(self) -> None:
        """Work on the bound, if the LP's own gap is much of the gap."""
        lp_gap = self._relaxation.lp_gap
        gap = self._room / max(abs(self.best.value), 1e-9)
        if lp_gap > max(gap / (50 if self._root.open_rows < _SMALL else 5), 1e-7):
            self._relax(lp_gap / 10, 0.25)

    def _search_exactly(self, turn: int) -> None:
        """A column whose reduced cost exceeds the gap is in no better solution. If few are left, a MIP settles it."""
        self._tighten()
        source = self._source
        proven = self._relaxation.proven
        if proven is None or proven.bound == -math.inf:
            return
        self._listener.phase("exact")
        below = math.inf if self.best.faults else self.best.value - 0.999 * source.cost_step
        cutoff = min(below - proven.bound, 100 * source.unit * 2**turn)
        limit = min(_LISTED * 2**turn, _MOST_LISTED)
        while (columns := source.within(proven.duals, cutoff, limit)) is None:
            cutoff *= 0.85  # the MIP can then prove no more than the cutoff, but it may still find a better solution
            if self._root.open_rows > limit / 2.5 or cutoff < 1e-4 * source.unit or self._listener.stopped():
                return
        budget = Budget(self._listener.seconds_left() / 2, 50 * 4 ** min(turn, 10), self._listener.stopped)

        def take(chosen: Longs) -> None:
            self._take(solution(source, columns.take(chosen)))

        if source.strict and source.hard.all() and len(source.hard) == source.cover_rows <= MOST_ROWS:
            answer = best_partition(columns, proven.duals, below, 10**8 * 2 ** min(turn, 4))
        else:
            answer = best_mix(source, source.rows, columns, below, budget, take)
        if answer.chosen is not None:
            take(answer.chosen)
        self._raise_bound(min(answer.bound, proven.bound + cutoff, math.inf if self.best.faults else self.best.value))

    def _improve(self, turn: int) -> None:
        """Solve parts again, several at a time. Parts grow while they bring nothing."""
        self._listener.phase("improve")
        self._root.add(self.best.columns)
        self._parts.begin(self._root.fork(self._rng), self._listener.stopped)
        rows = self._root.open_rows
        running: deque[Attempt] = deque()
        for _ in range((4 + rows // 100) * 2 ** min(turn, 2)):
            running.append(self._parts.submit(self.best, self._move(), *self._rng.spawn(1)))
            while len(running) >= self._parts.side_by_side():
                self._apply(running.popleft().result(), rows)
        while running:
            self._apply(running.popleft().result(), rows)

    def _move(self) -> Neighbourhood:
        size = int(self._size * self._rng.uniform(0.7, 1.4))
        by_time = self._settings.windows and self._rng.random() < 0.5
        by_mip = size < _MIP_ROWS and self._rng.random() < 0.3
        return Neighbourhood(size, by_time, by_mip)

    def _apply(self, change: Change | None, rows: int) -> None:
        columns = change and change.applied(self.best.columns)
        gained = columns is not None and self._take(solution(self._source, columns))
        self._size = max(_LEAST_PART, self._size * (0.9 if gained else 1.06))
        if self._size > min(1.2 * rows, _MOST_PART):
            self._size = _FIRST_PART
        self._listener.round()
        self._check()
