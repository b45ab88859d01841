"""Repair by the LP's prices: cover the open flights in order of time, wasting as little as can be found."""

import numpy as np

from cpop_engine.genetic.chromosome import Chromosome, Genes, cover, covers_of, fitness
from cpop_engine.genetic.guide import Guide
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.randomness import Stream, uniform
from cpop_engine.genetic.redundancy import drop_redundant, place_added
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Floats, Ints

_CHOICES = 4  # pairings that are tried for one flight
_SECOND_THOUGHTS = 150  # steps of search once the greedy cover is known


def repaired_by_price(genes: Genes, pairings: Pairings, guide: Guide, rng: Stream) -> Chromosome:
    """A whole plan with no redundant pairing, and its cost."""
    return Chromosome(*_repaired(genes, pairings, guide, rng))


@kernel
def _repaired(genes: Genes, pairings: Pairings, guide: Guide, rng: Stream) -> tuple[Genes, float]:
    covers = covers_of(genes, pairings)
    opened = np.empty(len(guide.by_time), np.int32)
    count = 0
    backwards = uniform(rng) < 0.5
    for place in range(len(opened)):
        opened[count] = guide.by_time[len(opened) - 1 - place if backwards else place]
        count += covers[opened[count]] == 0
    added = _least_wasteful_cover(opened[:count], covers, pairings, guide)
    mended = np.empty(len(genes) + len(added), np.int32)
    for place in range(len(genes)):
        mended[place] = genes[place]
    for place, pairing in enumerate(added):
        mended[len(genes) + place] = 2 * pairing + 1
        cover(pairings.starts, pairings.rows, pairing, covers, 1)
    drop_redundant(mended, covers, pairings)
    mended = mended[: place_added(mended, len(genes), rng)].copy()
    return mended, fitness(mended, covers, pairings)


@kernel
def _least_wasteful_cover(opened: Ints, covers: Ints, pairings: Pairings, guide: Guide) -> Ints:
    """Depth first, the greedy choice first, and never on from a part that wastes more than the best whole cover."""
    most = len(opened) + 1
    choices = np.empty((most, _CHOICES), np.int32)
    losses = np.empty((most, _CHOICES))
    at = np.zeros(most, np.int32)
    tried = np.zeros(most, np.int32)
    lost = np.zeros(most)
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
                least = lost[depth]
                depth = depth - 1
                continue
            _shortlist(opened[at[depth]], least - lost[depth], covers, pairings, guide, choices[depth], losses[depth])
            steps += least < np.inf
        turn = tried[depth]
        if turn == _CHOICES or steps > _SECOND_THOUGHTS or lost[depth] + losses[depth, turn] >= least - 1e-6:
            depth -= 1
            continue
        cover(pairings.starts, pairings.rows, choices[depth, turn], covers, 1)
        tried[depth] += 1
        at[depth + 1] = at[depth]
        tried[depth + 1] = 0
        lost[depth + 1] = lost[depth] + losses[depth, turn]
        depth += 1
    return best[:size]


@lean
def _shortlist(
    row: int, limit: float, covers: Ints, pairings: Pairings, guide: Guide, choices: Ints, losses: Floats
) -> None:
    """The pairings of this flight that would lose least, and less than `limit`. An unused place loses infinity."""
    for rank in range(_CHOICES):
        losses[rank] = np.inf
    for pairing in guide.holders[guide.holder_starts[row] : guide.holder_starts[row + 1]]:
        loss = guide.reduced[pairing]
        if loss >= limit:
            return
        for place in range(np.uint64(pairings.starts[pairing]), np.uint64(pairings.starts[pairing + 1])):
            other = np.uint32(pairings.rows[place])
            loss += guide.waste[other] * (covers[other] > 0)
        if loss < limit:
            rank = _CHOICES - 1
            while rank and losses[rank - 1] > loss:
                choices[rank] = choices[rank - 1]
                losses[rank] = losses[rank - 1]
                rank -= 1
            choices[rank] = pairing
            losses[rank] = loss
            limit = min(limit, losses[_CHOICES - 1])
