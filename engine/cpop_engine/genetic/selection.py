"""Who breeds."""

from cpop_engine.genetic.chance import Stream, below, uniform
from cpop_engine.jit import lean
from cpop_engine.network.columns import Floats


@lean
def tournament(costs: Floats, rng: Stream) -> int:
    """Binary tournament: the cheaper of two different chromosomes, drawn at random."""
    first = below(rng, len(costs))
    second = (first + 1 + below(rng, len(costs) - 1)) % len(costs)
    return first if costs[first] <= costs[second] else second


@lean
def select_pair(costs: Floats, rng: Stream) -> tuple[int, int, float]:
    """Two parents, and the draw that decides whether they are crossed."""
    return tournament(costs, rng), tournament(costs, rng), uniform(rng)
