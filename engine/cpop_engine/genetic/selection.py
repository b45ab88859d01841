"""Selection: which chromosomes become parents."""

import numpy as np

from cpop_engine.genetic.randomness import PAIR, Stream, below, stream, uniform
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Floats, Longs


@lean
def tournament(costs: Floats, rng: Stream) -> int:
    """Binary tournament: the cheaper of two different chromosomes, drawn at random."""
    first = below(rng, len(costs))
    second = (first + 1 + below(rng, len(costs) - 1)) % len(costs)
    return first if costs[first] <= costs[second] else second


@kernel
def parents_of(costs: Floats, seed: int, generation: int, child: int) -> tuple[int, int, float]:
    """The places of a child's first and second parent, and the draw that decides whether they are crossed.

    Children 2n and 2n + 1 have the same two tournament winners as parents, each with another of them first.
    """
    rng = stream(seed, generation, PAIR, child // 2)
    one = tournament(costs, rng)
    other = tournament(costs, rng)
    return (other, one, uniform(rng)) if child % 2 else (one, other, uniform(rng))


@kernel
def tournament_winners(costs: Floats, seed: int, generation: int) -> Longs:
    """The places of a generation's N winners, copies and all: the first parent of each child."""
    winners = np.empty(len(costs), np.int64)
    for child in range(len(costs)):
        winners[child] = parents_of(costs, seed, generation, child)[0]
    return winners
