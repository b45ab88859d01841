"""Repair by the LP's prices: cover the open flights in order of time, at as little excess as can be found."""

import numpy as np

from cpop_engine.genetic.chromosome import Chromosome, Genes, cover, covers_of, fitness
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.prices import PriceIndex
from cpop_engine.genetic.randomness import Stream, uniform
from cpop_engine.genetic.redundancy import drop_redundant, place_added
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Floats, Ints

_CHOICES = 4  # pairings tried for one flight: the step limit is reached before any more would be
_BACKTRACKING_STEPS = 150  # steps of search after the greedy cover: enough to solve a small gap exactly


def repaired_by_price(genes: Genes, pairings: Pairings, prices: PriceIndex, rng: Stream) -> Chromosome:
    """A whole plan with no redundant pairing, and its cost."""
    return Chromosome(*_repaired(genes, pairings, prices, rng))


@kernel
def _repaired(genes: Genes, pairings: Pairings, prices: PriceIndex, rng: Stream) -> tuple[Genes, float]:
    covers = covers_of(genes, pairings)
    opened = np.empty(len(prices.by_time), np.int32)
    count = 0
    backwards = uniform(rng) < 0.5
    for place in range(len(opened)):
        opened[count] = prices.by_time[len(opened) - 1 - place if backwards else place]
        count += covers[opened[count]] == 0
    added = _least_excess_cover(opened[:count], covers, pairings, prices)
    longer = np.empty(len(genes) + len(added), np.int32)
    for place in range(len(genes)):
        longer[place] = genes[place]
    for place, pairing in enumerate(added):
        longer[len(genes) + place] = 2 * pairing + 1
        cover(pairings.starts, pairings.rows, pairing, covers, 1)
    drop_redundant(longer, covers, pairings)
    longer = longer[: place_added(longer, len(genes), rng)].copy()
    return longer, fitness(longer, covers, pairings)


@kernel
def _least_excess_cover(opened: Ints, covers: Ints, pairings: Pairings, prices: PriceIndex) -> Ints:
    """Cover the open flights by depth-first branch and bound, with the greedy choice first at each step."""
    most = len(opened) + 1
    choices = np.empty((most, _CHOICES), np.int32)
    excesses = np.empty((most, _CHOICES))
    at = np.zeros(most, np.int32)
    tried = np.zeros(most, np.int32)
    totals = np.zeros(most)
    best = np.empty(most, np.int32)
    size = 0
    least = np.inf
    depth = 0
    steps = 0
    while depth >= 0:
        if tried[depth]:
            cover(pairings.starts, pairings.rows, choices[depth, tried[depth] - 1], covers, -1)
        else:
            while at[depth] < len(opened) and covers[opened[at[depth]]]:
                at[depth] += 1
            if at[depth] == len(opened):
                for step in range(depth):
                    best[step] = choices[step, tried[step] - 1]
                size = depth
                least = totals[depth]
                depth -= 1
                continue
            _best_choices(
                opened[at[depth]], least - totals[depth], covers, pairings, prices, choices[depth], excesses[depth]
            )
            steps += least < np.inf
        turn = tried[depth]
        if turn == _CHOICES or steps > _BACKTRACKING_STEPS or totals[depth] + excesses[depth, turn] >= least - 1e-6:
            depth -= 1
            continue
        cover(pairings.starts, pairings.rows, choices[depth, turn], covers, 1)
        tried[depth] += 1
        at[depth + 1] = at[depth]
        tried[depth + 1] = 0
        totals[depth + 1] = totals[depth] + excesses[depth, turn]
        depth += 1
    return best[:size]


@lean
def _best_choices(
    row: int, limit: float, covers: Ints, pairings: Pairings, prices: PriceIndex, choices: Ints, excesses: Floats
) -> None:
    """Fill `choices` with this flight's pairings of least excess below `limit`. Unused places get infinite excess."""
    for rank in range(_CHOICES):
        excesses[rank] = np.inf
    for pairing in prices.holders[prices.holder_starts[row] : prices.holder_starts[row + 1]]:
        excess = prices.reduced[pairing]
        if excess >= limit:
            return
        for place in range(np.uint64(pairings.starts[pairing]), np.uint64(pairings.starts[pairing + 1])):
            other = np.uint32(pairings.rows[place])
            excess += prices.overcover_costs[other] * (covers[other] > 0)
        if excess < limit:
            rank = _CHOICES - 1
            while rank and excesses[rank - 1] > excess:
                choices[rank] = choices[rank - 1]
                excesses[rank] = excesses[rank - 1]
                rank -= 1
            choices[rank] = pairing
            excesses[rank] = excess
            limit = min(limit, excesses[_CHOICES - 1])
