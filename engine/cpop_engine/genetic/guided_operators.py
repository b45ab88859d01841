"""The guided start, crossover and mutation. A pairing lasts a few days, so a plan is changed a few days at a time."""

import numpy as np

from cpop_engine.genetic.chromosome import Genes, cover, covers_of, overlap
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.prices import PriceIndex
from cpop_engine.genetic.randomness import Stream, below, uniform
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Ints

_LEAST_SHARE = 0.01  # of a pairing: the LP's solver leaves smaller shares as noise
_SHARE_POWER = 3  # a pairing's weight in the draw is its share to this power, so that the LP's sure ones come first
_CUT_PROBABILITY = 0.25  # for each child: without cuts, parents that differ in one long stretch would never mix
_INSERT_PROBABILITY = 0.5  # for each window: the other half are left wholly to repair, which then has a free choice
_SAMPLED_FLIGHTS = 4  # on average, for each window: a few favour costly flights, and still give every flight a turn
_TRIES_A_PAIRING = 4  # alternatives tried for each pairing to drop, since many meet only those dropped already


@kernel
def randomised_rounding(pairings: Pairings, prices: PriceIndex, rng: Stream) -> Genes:
    """The LP's pairings in a random order that favours those it flies most, while they share no flight."""
    flown = np.flatnonzero(prices.shares > _LEAST_SHARE)
    keys = np.empty(len(flown))
    for place, pairing in enumerate(flown):
        keys[place] = -np.log(1 - uniform(rng)) / prices.shares[pairing] ** _SHARE_POWER
    covers = np.zeros(len(pairings.needed), np.int32)
    genes = np.empty(len(flown), np.int32)
    size = 0
    for place in np.argsort(keys):
        if overlap(pairings.starts, pairings.rows, flown[place], covers) == 0:
            cover(pairings.starts, pairings.rows, flown[place], covers, 1)
            genes[size] = 2 * flown[place] + 1
            size += 1
    return genes[:size]


@kernel
def splice(first: Genes, second: Genes, pairings: Pairings, prices: PriceIndex, rng: Stream) -> Genes:
    """Whitley's partition crossover: the parents' differences fall into stretches that share no flight, and the child
    takes each stretch from the parent that flies it for less.

    Sometimes one stretch is cut at a random moment instead, and the second parent gives what comes after the cut.
    """
    ours = _only_in(first, second, len(pairings.costs))
    theirs = _only_in(second, first, len(pairings.costs))
    child = first.copy()
    if not len(ours):
        return child
    links = np.arange(len(pairings.needed)).astype(np.int32)
    savings = np.zeros(len(pairings.needed))
    for genes, places in (first, ours), (second, theirs):
        for place in places:
            _union(genes[place] >> 1, links, pairings)
    for genes, places, sign in (first, ours, 1.0), (second, theirs, -1.0):
        for place in places:
            savings[_find(_first_flight(genes[place], pairings), links)] += sign * _priced_cost(
                genes[place] >> 1, pairings, prices
            )
    row = _first_flight(first[ours[below(rng, len(ours))]], pairings)
    cut = _find(row, links) if uniform(rng) < _CUT_PROBABILITY else -1
    moment = prices.departure_ranks[row]
    free = 0
    for genes, places, incoming in (first, ours, False), (second, theirs, True):
        for place in places:
            row = _first_flight(genes[place], pairings)
            stretch = _find(row, links)
            if not (prices.departure_ranks[row] >= moment if stretch == cut else savings[stretch] > 0):
                continue
            while incoming and free < len(child) and child[free] & 1:
                free += 1
            if not incoming:
                child[place] -= 1
            elif free < len(child):
                child[free] = genes[place]
    return child


@kernel
def _only_in(genes: Genes, others: Genes, listed: int) -> Ints:
    """The places of the expressed genes that the other chromosome does not express."""
    held = np.zeros(listed // 64 + 1, np.int64)
    for gene in others:
        held[gene >> 7] |= (gene & 1) << (gene >> 1 & 63)
    places = np.empty(len(genes), np.int32)
    count = 0
    for place, gene in enumerate(genes):
        places[count] = place
        count += gene & 1 & ~(held[gene >> 7] >> (gene >> 1 & 63))
    return places[:count]


@lean
def _first_flight(gene: int, pairings: Pairings) -> int:
    """An expressed gene's first flight. Repair has cleared any gene that has none."""
    return int(pairings.rows[pairings.starts[gene >> 1]])


@lean
def _priced_cost(pairing: int, pairings: Pairings, prices: PriceIndex) -> float:
    """A pairing's part in the cost of a stretch, with the LP's price for the base capacity that it uses."""
    excess = prices.reduced[pairing]
    for row in pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]:
        excess += prices.overcover_costs[row]
    return float(excess)


@lean
def _find(row: int, links: Ints) -> int:
    """The flight that stands for this one's stretch. `links` is a union-find forest of the flights."""
    at = np.int64(row)
    while links[at] != at:
        links[at] = links[links[at]]
        at = np.int64(links[at])
    return int(at)


@lean
def _union(pairing: int, links: Ints, pairings: Pairings) -> None:
    """Join the stretches of all this pairing's flights into one."""
    rows = pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]
    for row in rows:
        links[_find(row, links)] = _find(rows[0], links)


@kernel
def clear_window(genes: Genes, pairings: Pairings, prices: PriceIndex, rate: float, rng: Stream) -> None:
    """Drop the pairing of a flight with a high excess, and about `rate` others that could trade flights with it.

    Sometimes another pairing of that flight is inserted too, since repair would often put back what was there.
    """
    if not rate:
        return
    crews = np.full(len(pairings.needed), -1, np.int32)
    for place, gene in enumerate(genes):
        if gene & 1:
            for row in pairings.rows[pairings.starts[gene >> 1] : pairings.starts[(gene >> 1) + 1]]:
                crews[row] = place
    middle = _costly_flight(genes, crews, covers_of(genes, pairings), prices, rng)
    wanted = 1 + int(2 * rate * uniform(rng) + 0.5)
    dropped = np.empty(len(genes), np.int32)
    count = 0
    inserted = _random_holder(middle, prices, rng)
    alternative = inserted
    for _ in range(_TRIES_A_PAIRING * wanted):
        for row in pairings.rows[pairings.starts[alternative] : pairings.starts[alternative + 1]]:
            if crews[row] >= 0 and genes[crews[row]] & 1:
                genes[crews[row]] -= 1
                dropped[count] = crews[row]
                count += 1
        if not 0 < count < wanted:
            break
        pairing = genes[dropped[below(rng, count)]] >> 1
        first = pairings.starts[pairing]
        last = pairings.starts[pairing + 1]
        alternative = _random_holder(pairings.rows[first + below(rng, last - first)], prices, rng)
    if count and uniform(rng) < _INSERT_PROBABILITY:
        genes[dropped[0]] = 2 * inserted + 1


@lean
def _costly_flight(genes: Genes, crews: Ints, covers: Ints, prices: PriceIndex, rng: Stream) -> int:
    """Of a few random flights, one that is open, or else the one with the highest excess."""
    worst = prices.by_time[0]
    most = -1.0
    for _ in range(1 + below(rng, 2 * _SAMPLED_FLIGHTS)):
        row = prices.by_time[below(rng, len(prices.by_time))]
        excess = (
            prices.reduced[genes[crews[row]] >> 1] + prices.overcover_costs[row] * (covers[row] - 1)
            if covers[row]
            else np.inf
        )
        if excess > most:
            worst = row
            most = excess
    return int(worst)


@lean
def _random_holder(row: int, prices: PriceIndex, rng: Stream) -> int:
    """One of a flight's pairings, most often one of little reduced cost."""
    first = prices.holder_starts[row]
    last = prices.holder_starts[row + 1]
    return int(prices.holders[first + int((last - first + 1) ** uniform(rng)) - 1])
