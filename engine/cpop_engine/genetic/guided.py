"""The guided start, crossover and mutation. A pairing lasts a few days, so a plan is changed a few days at a time."""

import numpy as np

from cpop_engine.genetic.chromosome import Genes, cover, covers_of, overlap
from cpop_engine.genetic.guide import Guide
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.randomness import Stream, below, uniform
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Ints

_CUT_CHANCE = 0.25
_PLANT_CHANCE = 0.5
_SUSPECTS = 4  # flights that are drawn, of which the worst served is the middle of a window


@kernel
def by_shares(pairings: Pairings, guide: Guide, rng: Stream) -> Genes:
    """The LP's pairings in a random order that favours those it flies most, while they share no flight."""
    flown = np.flatnonzero(guide.shares > 0.01)
    lots = np.empty(len(flown))
    for place, pairing in enumerate(flown):
        lots[place] = -np.log(1 - uniform(rng)) / guide.shares[pairing] ** 3
    covers = np.zeros(len(pairings.needed), np.int32)
    genes = np.empty(len(flown), np.int32)
    size = 0
    for place in np.argsort(lots):
        if overlap(pairings.starts, pairings.rows, flown[place], covers) == 0:
            cover(pairings.starts, pairings.rows, flown[place], covers, 1)
            genes[size] = 2 * flown[place] + 1
            size += 1
    return genes[:size]


@kernel
def splice(first: Genes, second: Genes, pairings: Pairings, guide: Guide, rng: Stream) -> Genes:
    """Where the parents differ, they do so in stretches that share no flight. Each comes from the parent that flies
    it for less (Whitley's partition crossover). Now and then the stretch at one moment is cut there instead.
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
            _link(genes[place] >> 1, links, pairings)
    for genes, places, sign in (first, ours, 1.0), (second, theirs, -1.0):
        for place in places:
            savings[_root(_lead(genes[place], pairings), links)] += sign * _loss(genes[place] >> 1, pairings, guide)
    row = _lead(first[ours[below(rng, len(ours))]], pairings)
    cut = _root(row, links) if uniform(rng) < _CUT_CHANCE else -1
    moment = guide.moments[row]
    free = 0
    for genes, places, incoming in (first, ours, False), (second, theirs, True):
        for place in places:
            row = _lead(genes[place], pairings)
            stretch = _root(row, links)
            if not (guide.moments[row] >= moment if stretch == cut else savings[stretch] > 0):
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
def _lead(gene: int, pairings: Pairings) -> int:
    """An expressed gene's first flight. Repair has cleared any gene that has none."""
    return int(pairings.rows[pairings.starts[gene >> 1]])


@lean
def _loss(pairing: int, pairings: Pairings, guide: Guide) -> float:
    """A pairing's part in the cost of a stretch, with the LP's price for the base capacity that it uses."""
    loss = guide.reduced[pairing]
    for row in pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]:
        loss += guide.waste[row]
    return float(loss)


@lean
def _root(row: int, links: Ints) -> int:
    at = np.int64(row)
    while links[at] != at:
        links[at] = links[links[at]]
        at = np.int64(links[at])
    return int(at)


@lean
def _link(pairing: int, links: Ints, pairings: Pairings) -> None:
    rows = pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]
    for row in rows:
        links[_root(row, links)] = _root(rows[0], links)


@kernel
def clear_window(genes: Genes, pairings: Pairings, guide: Guide, rate: float, rng: Stream) -> None:
    """Drop about `rate` pairings beside one that serves a flight badly: those at that time that could trade with it.

    Half the time another pairing of that flight is planted, or repair would often put back what was there.
    """
    if not rate:
        return
    crews = np.full(len(pairings.needed), -1, np.int32)
    for place, gene in enumerate(genes):
        if gene & 1:
            for row in pairings.rows[pairings.starts[gene >> 1] : pairings.starts[(gene >> 1) + 1]]:
                crews[row] = place
    middle = _badly_served(genes, crews, covers_of(genes, pairings), guide, rng)
    wanted = 1 + int(2 * rate * uniform(rng) + 0.5)
    dropped = np.empty(len(genes), np.int32)
    count = 0
    planted = rival = _a_holder(middle, guide, rng)
    for _ in range(4 * wanted):
        for row in pairings.rows[pairings.starts[rival] : pairings.starts[rival + 1]]:
            if crews[row] >= 0 and genes[crews[row]] & 1:
                genes[crews[row]] -= 1
                dropped[count] = crews[row]
                count += 1
        if not 0 < count < wanted:
            break
        pairing = genes[dropped[below(rng, count)]] >> 1
        first = pairings.starts[pairing]
        last = pairings.starts[pairing + 1]
        rival = _a_holder(pairings.rows[first + below(rng, last - first)], guide, rng)
    if count and uniform(rng) < _PLANT_CHANCE:
        genes[dropped[0]] = 2 * planted + 1


@lean
def _badly_served(genes: Genes, crews: Ints, covers: Ints, guide: Guide, rng: Stream) -> int:
    worst = guide.by_time[0]
    most = -1.0
    for _ in range(1 + below(rng, 2 * _SUSPECTS)):
        row = guide.by_time[below(rng, len(guide.by_time))]
        loss = guide.reduced[genes[crews[row]] >> 1] + guide.waste[row] * (covers[row] - 1) if covers[row] else np.inf
        if loss > most:
            worst = row
            most = loss
    return int(worst)


@lean
def _a_holder(row: int, guide: Guide, rng: Stream) -> int:
    """One of a flight's pairings, most often one of little reduced cost."""
    first = guide.holder_starts[row]
    last = guide.holder_starts[row + 1]
    return int(guide.holders[first + int((last - first + 1) ** uniform(rng)) - 1])
