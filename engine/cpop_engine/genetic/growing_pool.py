"""The growing search space: a pool of pairings that pricing adds to while plans evolve."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from cpop_engine.columns.master import Master, matrix_of, reduced_costs
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.patterns.master import PatternMaster
from cpop_engine.columns.relaxation import Relaxation
from cpop_engine.columns.source import Source
from cpop_engine.genetic.prices import LpPrices
from cpop_engine.network.columns import Columns, Floats, Longs
from cpop_engine.network.evaluation import hashes

PRECISION = 0.0005  # of the LP's value, at which its prices count as settled
_LARGE = 10_000  # flights: with more, a proof takes as long as a dozen rounds of pricing, so only one is made
_LARGE_PRECISION = 0.0015  # the expected gap at which their prices are settled: about a tenth of what evolution leaves
_MOST_LARGE_ROUNDS = 80  # for prices that are slow to settle: more than twice what a month usually needs
_WORK = 80_000  # rounds of pricing × flights, in one growth: work, not seconds, so that a seed gives one plan
_FEWEST_ROUNDS = 4  # of pricing in the first growth. Each later one has as many more, since late rounds change less
_UNPROVEN_GROWTHS = 3  # after so many, a bound is proven even if the prices have not settled
_CUTOFFS_TRIED = 4  # for the nearly as good pairings, from half a flight's usual cost down: each try is a whole search
_CUTOFF_DIVISOR = 2.5  # from one try to the next, which then finds about a tenth as many
_LOCAL_COLUMNS = 3  # for each freed flight, join the pool from the LP around a plan: as many as its solver works on
_PERIODS = 3, 10  # a freed stretch and a kept one together last between these many usual pairings
_FREED = 0.4, 0.8  # and the freed one takes between these shares of that time
_LOCAL_ROUNDS = 10  # of pricing around a plan: its LP starts from settled duals, and so needs few
_DESCENTS = 3  # of the LP's solver after each of those rounds, for the same reason


def prices_of(source: Source, columns: Columns, duals: Floats, mix: Columns, shares: Floats) -> LpPrices:
    """What an LP's answer, its `duals` and the `shares` of its `mix`, says of these columns."""
    places = places_in(hashes(columns.legs), hashes(mix.legs))
    spread = np.zeros(columns.size)
    spread[places[places >= 0]] = shares[places >= 0]
    return LpPrices(duals[: source.cover_rows], reduced_costs(matrix_of(source, columns), duals), spread)


def places_in(names: Longs, sought: Longs) -> Longs:
    """Where each sought name is among the names, or -1."""
    order = np.argsort(names, kind="stable")
    places = order[np.searchsorted(names, sought, sorter=order).clip(max=len(names) - 1)]
    return np.where(names[places] == sought, places, -1)


class GrowingPool:
    """`columns` is the pool, in order of departure. Beyond what it must keep, it holds about `room` pairings.

    `master` is the LP of the whole schedule.
    """

    def __init__(
        self, source: PairingSource, seed: int, room: int, stopped: Callable[[], bool], known: Columns
    ) -> None:
        self._source = source
        self._room = room
        self._stopped = stopped
        self._rng = np.random.default_rng(seed)
        self.master = Master(source, self._rng)
        self.master.add(known)
        self._large = self.master.open_rows > _LARGE
        self._relaxation = Relaxation(self.master)
        self._rounds = self._unproven_rounds() if self._large else self._relaxation.rounds(PRECISION)
        self._growths = 0
        self._best = known
        self._mix = known
        self._shares = np.zeros(known.size)
        self.columns = known
        self.settled = False

    @property
    def bound(self) -> float:
        """The LP's proven bound, or until there is one, bare pay for the flying."""
        proven = self._relaxation.proven
        return max(0.0, self._source.floor, proven.bound if proven else 0.0)

    @property
    def prices(self) -> LpPrices:
        """The whole problem's duals, and the shares of the LP that was last solved."""
        prices = prices_of(self._source, self.columns, self.master.duals, self._mix, self._shares)
        return prices._replace(reduced=prices.reduced + self._pattern_charges())

    def _pattern_charges(self) -> Floats:
        """By pairing: its share of its pattern's price, if as many pairings shared that as do in the best plan."""
        if (copies := self._source.copies) is None or not self._best.size:
            return np.zeros(self.columns.size)
        patterns = copies.patterns(self.columns.legs)
        flown = np.sort(copies.patterns(self._best.legs))
        dates = np.searchsorted(flown, patterns, side="right") - np.searchsorted(flown, patterns)
        dates += ~np.isin(hashes(self.columns.legs), hashes(self._best.legs))
        return np.where(np.isin(patterns, copies.locked), 0.0, copies.price / dates)

    @property
    def around_best(self) -> bool:
        """Whether the whole schedule's LP is finished, so that the next growth is around the best plan."""
        return self.settled and self._relaxation.proven is not None

    def grow(self, held: Longs, best: Columns) -> Longs:
        """Price for the LP until it settles, and then around the `best` plan. Gives the `held` pairings' new places."""
        kept = self.columns.take(held)
        self._best = best
        if self.around_best:
            fresh = self._around(best)
        elif self.settled:
            fresh = self._proven()
        else:
            fresh = self._relaxed()
        wanted = Columns.joined([kept, self._source.first, fresh])
        everything = Columns.joined([wanted, self.columns])
        names, firsts = np.unique(hashes(everything.legs), return_index=True)
        merit = reduced_costs(matrix_of(self._source, everything), self.master.duals)[firsts]
        merit[firsts < wanted.size] = -np.inf
        chosen = np.argsort(merit, kind="stable")[: max(self._room, int(np.isinf(merit).sum()))]
        chosen = chosen[np.lexsort((names[chosen], everything.legs.items[everything.legs.starts[firsts[chosen]]]))]
        self.columns = everything.take(firsts[chosen])
        return places_in(names[chosen], hashes(kept.legs))

    def _unproven_rounds(self) -> Iterator[None]:
        for _ in range(_MOST_LARGE_ROUNDS):
            if not self._relaxation.round() or self._relaxation.expected_gap <= _LARGE_PRECISION:
                return
            yield

    def _proven(self) -> Columns:
        """Prove the bound of a large schedule. It waits for a growth of its own, so that a good plan comes first."""
        self._relaxation.prove()
        return self.master.columns

    def _relaxed(self) -> Columns:
        master = self.master
        self._growths += 1
        wanted = max(_FEWEST_ROUNDS * self._growths, _WORK // master.open_rows)
        done = 0
        for _ in islice(self._rounds, wanted):
            done += 1
            if self._stopped():
                break
        self._mix = master.columns
        self._shares = master.shares
        if self._stopped():
            return master.columns
        self.settled = done < wanted
        if self._large:  # its pool has no room for the pairings that are nearly as good
            return master.columns
        if self._relaxation.proven is None and self._growths > _UNPROVEN_GROWTHS:
            self._relaxation.prove()
        return Columns.joined([master.columns, *self._nearly_as_good()]) if self.settled else master.columns

    def _nearly_as_good(self) -> list[Columns]:
        """The pairings of least reduced cost among all legal ones, if a cutoff can be found that leaves few enough."""
        cutoff = self._source.unit / 2
        limit = self._room // 2
        for _ in range(_CUTOFFS_TRIED):
            if (columns := self._source.within(self.master.duals, cutoff, limit)) is not None:
                return [columns]
            if self._stopped():
                break
            cutoff /= _CUTOFF_DIVISOR
        return []

    def _around(self, plan: Columns) -> Columns:
        """Other ways to fly every other stretch of a plan, which therefore fit in with the rest of it."""
        master = PatternMaster(self.master) if self._source.copies else self.master.fork(self._rng)
        master.add(plan)
        network = self._source.network
        starts = network.graph.nodes["departure"][plan.legs.items[plan.legs.starts[:-1]] >> 1]
        ends = network.graph.nodes["arrival"][plan.legs.items[plan.legs.starts[1:] - 1] >> 1]
        period = np.median(ends - starts) * self._rng.uniform(*_PERIODS)
        kept = plan.take(np.flatnonzero((starts / period + self._rng.random()) % 1 > self._rng.uniform(*_FREED)))
        master.fix(kept)
        for _ in range(_LOCAL_ROUNDS):
            if not master.open_rows or self._stopped():
                break
            master.round(1, _DESCENTS)
        self._mix = Columns.joined([kept, master.columns])
        self._shares = np.append(np.ones(kept.size), master.shares)
        return master.columns.take(master.best(_LOCAL_COLUMNS * master.open_rows))
