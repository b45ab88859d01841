"""Work on the whole problem's LP within the time limit: rounds of pricing, proofs and dives."""

import math
import time

from cpop_engine.columns.dive import MOST_SHARE, DiveSettings, dive
from cpop_engine.columns.master import Master
from cpop_engine.columns.relaxation import Relaxation
from cpop_engine.columns.rounding import rounded
from cpop_engine.columns.search_record import SearchRecord
from cpop_engine.network.columns import Floats

ROUNDS_A_PROOF = 12  # a proof takes about as long as this many rounds, and a dive as one round divided by its share
_ROUNDS_A_HARD_PROOF = 30  # and one from duals that have not settled as long as this many
_MOST_ROUNDS = 80  # in a row with no proof, for duals that are slow to settle
_PRICED_GAP = 0.1  # of the LP: duals that prove a bound this close are worth showing and keeping
_OVERDUE = 0.7  # of the time that was spared for the dive: with less than this left, a proof is given up


class Root:
    """Each step tells the record what it finds, and so may end the search."""

    def __init__(self, relaxation: Relaxation, record: SearchRecord) -> None:
        self.relaxation = relaxation
        self.master = relaxation.master
        self.round_seconds = 0.0
        self._record = record
        self._listener = record.listener
        self._rounds = 0

    def settle_duals(self, expected_gap: float = math.inf, rounds_spared: float = 0, most: int = _MOST_ROUNDS) -> None:
        """Price with no proof, for a round at least, and leave the time of so many rounds."""
        self._listener.phase("relax")
        for _ in range(most):
            began = time.monotonic()
            added = self.relaxation.round()
            self.round_seconds = time.monotonic() - began
            self._end_round()
            self._record.check()
            if not (added and self.has_time_for(rounds_spared)) or self.relaxation.expected_gap <= expected_gap:
                return

    def has_time_for(self, rounds: float) -> bool:
        return self._listener.seconds_left() >= rounds * self.round_seconds

    def prove(self, duals: Floats | None = None) -> None:
        """Prove a bound from these duals or else the master's, in all the time that is left if need be."""
        self._listener.phase("relax")
        self.relaxation.overdue = self._listener.stopped
        self.relaxation.prove(duals)
        self._take_bound()

    def relax(self, precision: float, share_of_time: float, rounding: bool = False) -> None:
        """Price and prove until the bound is this close to the LP. With `rounding`, the mix is rounded now and then."""
        listener = self._listener
        listener.phase("relax")
        relaxation = self.relaxation
        spared = (1 - share_of_time) * listener.seconds_left()
        relaxation.overdue = lambda: listener.seconds_left() < _OVERDUE * spared or listener.stopped()
        began = time.monotonic()
        for done, _ in enumerate(relaxation.rounds(precision), 1):
            self.round_seconds = (time.monotonic() - began) / done
            self._end_round()
            if rounding and done.bit_count() == 1:
                self._record.take(rounded(self.master))
            late = listener.seconds_left() < spared
            affordable = relaxation.provable or _ROUNDS_A_HARD_PROOF * self.round_seconds < spared
            if late and relaxation.lp_gap == 1 and affordable:
                relaxation.prove()
            self._take_bound()
            if late:
                break
        if relaxation.lp_gap < _PRICED_GAP:
            listener.priced(self.master.duals)

    def dive(self, settings: DiveSettings, master: Master | None = None) -> None:
        """Dive from this LP, or else the whole. The steps grow whenever the rest would not end in time."""
        listener = self._listener
        listener.phase("dive")
        master = master or self.master.fork(self.master.rng)
        step_seconds = self.round_seconds
        steps = None
        while not listener.stopped():
            needed = min(step_seconds / max(listener.seconds_left(), 0.01), MOST_SHARE)
            if steps is None or needed > settings.share:
                settings = settings._replace(share=max(settings.share, needed))
                steps = dive(master, settings)
            began = time.monotonic()
            if next(steps, "ended"):
                break
            step_seconds = time.monotonic() - began
            listener.round()
        self._record.take(rounded(master))
        self._record.check()

    def _end_round(self) -> None:
        self._rounds += 1
        # The first round moves the duals before pricing can show whether they were good.
        if self.relaxation.nearly_solved and self._rounds > 1:
            self._listener.priced(self.master.duals)
        self._listener.round()

    def _take_bound(self) -> None:
        proven = self.relaxation.proven
        self._record.raise_bound(proven.bound if proven else -math.inf)
