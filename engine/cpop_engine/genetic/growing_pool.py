"""The growing search space: a pool of pairings that pricing adds to while plans evolve."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from cpop_engine.columns.master import Master, matrix_of, reduced_costs
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.relaxation import Relaxation
from cpop_engine.columns.source import Source
from cpop_engine.genetic.prices import LpPrices
from cpop_engine.network.columns import Columns, Floats, Longs
from cpop_engine.network.evaluation import hashes

PRECISION = 0.0005  # of the LP's value, at which its prices count as settled
_LARGE = 10_000  # flights: with more, the pool has no room for every pairing that is nearly as good as the LP's
_LARGE_PRECISION = 0.005  # for those: a quarter of the gap that evolution leaves, and several slow proofs sooner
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
    """`columns` is the pool, in order of departure. Beyond what it must keep, it holds about `room` pairings."""

    def __init__(
        self, source: PairingSource, seed: int, room: int, stopped: Callable[[], bool], known: Columns
    ) -> None:
        self._source = source
        self._room = room
        self._stopped = stopped
        self._rng = np.random.default_rng(seed)
        self._master = Master(source, self._rng)
        self._master.add(known)
        self._large = self._master.open_rows > _LARGE
        self._relaxation = Relaxation(self._master, early_proofs=not self._large)
        self._rounds = self._relaxation.rounds(_LARGE_PRECISION if self._large else PRECISION)
        self._growths = 0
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
        return prices_of(self._source, self.columns, self._master.duals, self._mix, self._shares)

    def grow(self, held: Longs, best: Columns) -> Longs:
        """Price for the LP until it settles, and then around the `best` plan. Gives the `held` pairings' new places."""
        kept = self.columns.take(held)
        fresh = self._around(best) if self.settled else self._relaxed()
        wanted = Columns.joined([kept, self._source.first, fresh])
        everything = Columns.joined([wanted, self.columns])
        names, firsts = np.unique(hashes(everything.legs), return_index=True)
        merit = reduced_costs(matrix_of(self._source, everything), self._master.duals)[firsts]
        merit[firsts < wanted.size] = -np.inf
        chosen = np.argsort(merit, kind="stable")[: max(self._room, int(np.isinf(merit).sum()))]
        chosen = chosen[np.lexsort((names[chosen], everything.legs.items[everything.legs.starts[firsts[chosen]]]))]
        self.columns = everything.take(firsts[chosen])
        return places_in(names[chosen], hashes(kept.legs))

    def _relaxed(self) -> Columns:
        master = self._master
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
        if self._relaxation.proven is None and self._growths > _UNPROVEN_GROWTHS:
            self._relaxation.prove()
        if self.settled and not self._large:
            return Columns.joined([master.columns, *self._nearly_as_good()])
        return master.columns

    def _nearly_as_good(self) -> list[Columns]:
        """The pairings of least reduced cost among all legal ones, if a cutoff can be found that leaves few enough."""
        cutoff = self._source.unit / 2
        limit = self._room // 2
        for _ in range(_CUTOFFS_TRIED):
            if (columns := self._source.within(self._master.duals, cutoff, limit)) is not None:
                return [columns]
            if self._stopped():
                break
            cutoff /= _CUTOFF_DIVISOR
        return []

    def _around(self, plan: Columns) -> Columns:
        """Other ways to fly every other stretch of a plan, which therefore fit in with the rest of it."""
        master = self._master.fork(self._rng)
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
