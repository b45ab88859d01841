"""Repair, after Beasley and Chu (1996): cover every open flight from all the pairings, then drop the redundant ones."""

from collections.abc import Callable

import numpy as np

from cpop_engine.genetic.chromosome import Chromosome, Genes, covers_of, fitness
from cpop_engine.genetic.guided_repair import repaired_by_price
from cpop_engine.genetic.halves import FlightCounts, Halves, count_flight
from cpop_engine.genetic.pairing_pool import PairingPool
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.randomness import Stream, uniform
from cpop_engine.genetic.redundancy import drop_redundant, place_added
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Ints

_ORDER_NOISE = 0.3  # a share of a flight's cost, so that two children with the same open flights are repaired apart
_LEAST_COST = 1e-9  # in money: it keeps the order random where pairings cost nothing
_MOST_FLIGHTS = 1e6  # more than any pairing has, and small enough to become a whole number


def repaired(genes: Genes, pool: PairingPool, rng: Stream) -> Chromosome:
    """A whole plan with no redundant pairing, and its cost."""
    return Chromosome(*_repaired(genes, pool.pairings, pool.halves, rng))


@kernel
def _repaired(genes: Genes, pairings: Pairings, halves: Halves, rng: Stream) -> tuple[Genes, float]:
    covers = covers_of(genes, pairings)
    longer = _with_open_flights_covered(genes, covers, pairings, halves, rng)
    drop_redundant(longer, covers, pairings)
    child = longer[: place_added(longer, len(genes), rng)].copy()
    return child, fitness(child, covers, pairings)


@kernel
def _with_open_flights_covered(genes: Genes, covers: Ints, pairings: Pairings, halves: Halves, rng: Stream) -> Genes:
    """The genes, followed by the pairings that the open flights bring in."""
    open_counts = np.zeros(len(halves.least_costs), np.int16)
    open_rows = np.empty(len(covers), np.int32)
    count = 0
    for row in range(len(covers)):
        if covers[row] == 0 and pairings.needed[row]:
            open_rows[count] = row
            count += 1
    if not count:
        return genes.copy()
    for row in open_rows[:count]:
        count_flight(row, open_counts, halves, np.int64(1))
    longer = np.empty(len(genes) + count, np.int32)
    size = len(genes)
    for place in range(size):
        longer[place] = genes[place]
    for row in hardest_first(open_rows[:count], halves, rng):
        if covers[row] == 0:
            pairing = _best_cover(row, open_counts, halves)
            longer[size] = 2 * pairing + 1
            size += 1
            for other in pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]:
                if covers[other] == 0 and pairings.needed[other]:
                    count_flight(other, open_counts, halves, np.int64(-1))
                covers[other] += 1
    return longer[:size]


@kernel
def hardest_first(rows: Ints, halves: Halves, rng: Stream) -> Ints:
    """These flights, those whose cheapest pairing is dearest first, in a random order where those costs are close.

    Such a flight needs a long pairing in any case, which had best be chosen while it can still take others along.
    """
    keys = np.empty(len(rows))
    for place, row in enumerate(rows):
        keys[place] = -(halves.flight_costs[row] + _LEAST_COST) * (1 + _ORDER_NOISE * uniform(rng))
    ordered = np.empty(len(rows), np.int32)
    for place, origin in enumerate(np.argsort(keys)):
        ordered[place] = rows[origin]
    return ordered


@lean
def _best_cover(row: int, open_counts: FlightCounts, halves: Halves) -> int:
    """Of all the pairings that hold this open flight, the one with the least cost ÷ open flights that it covers."""
    best = 0
    best_ratio = np.inf
    for half in halves.of_flight[halves.flight_starts[row] : halves.flight_starts[row + 1]]:
        own = open_counts[half]
        first = halves.starts[half]
        partners = halves.partners[first : halves.starts[half + 1]]
        # The pairings come in order of cost, so one can win only if its other half has more open flights than this.
        to_beat = int(min(halves.least_costs[half] / best_ratio, _MOST_FLIGHTS)) - own
        for place in range(len(partners)):
            others = open_counts[partners[place]]
            if others > to_beat:
                cost = halves.costs[first + place]
                if cost < best_ratio * (own + others):
                    best = first + place
                    best_ratio = cost / (own + others)
                    if best_ratio == 0:
                        return np.int64(halves.pairings[best]).item()
                to_beat = max(others, int(min(cost / best_ratio, _MOST_FLIGHTS)) - own)
    return np.int64(halves.pairings[best]).item()


REPAIRS: dict[str, Callable[[Genes, PairingPool, Stream], Chromosome]] = {
    "cheapest": repaired,
    "priced": lambda genes, pool, rng: repaired_by_price(genes, *pool.guided, rng),
}
