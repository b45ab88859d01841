"""A child's genes are changed in place. Each is drawn with probability `rate` ÷ length."""

from collections.abc import Callable

from cpop_engine.genetic import guided_operators
from cpop_engine.genetic.chromosome import Genes
from cpop_engine.genetic.ejection_chains import apply_chains
from cpop_engine.genetic.pairing_pool import PairingPool
from cpop_engine.genetic.randomness import Stream, uniform
from cpop_engine.jit import lean

_DOUBLING_STALL = 10  # generations with no gain that double the highest rate: a shorter stall is usually luck
_MOST_RATE_FACTOR = 6  # times the set rate: repair hardly ever closes a larger gap at a lower cost


@lean
def bit_flip(genes: Genes, rate: float, rng: Stream) -> None:
    """Mutation1: flip the bit of each drawn gene."""
    for place in range(len(genes)):
        if uniform(rng) * len(genes) < rate:
            genes[place] ^= 1


@lean
def density(genes: Genes, fittest: Genes, rate: float, rng: Stream) -> None:
    """Mutation2: set a drawn gene's bit as often as bits are set in the fittest chromosome, and else clear it."""
    expressed = 0
    for gene in fittest:
        expressed += gene & 1
    for place in range(len(genes)):
        if uniform(rng) * len(genes) < rate:
            genes[place] = genes[place] & ~1 | (uniform(rng) * len(fittest) < expressed)


def adaptive(rate: float, stalled: int, rng: Stream) -> float:
    """The set rate while plans improve. The longer they do not, the higher a child's rate may be drawn."""
    return float(rate * min(1 + stalled / _DOUBLING_STALL, _MOST_RATE_FACTOR) ** uniform(rng))


MUTATIONS: dict[str, Callable[[Genes, Genes, PairingPool, float, Stream], None]] = {
    "bit-flip": lambda genes, fittest, pool, rate, rng: bit_flip(genes, rate, rng),
    "density": lambda genes, fittest, pool, rate, rng: density(genes, fittest, rate, rng),
    "window": lambda genes, fittest, pool, rate, rng: guided_operators.clear_window(genes, *pool.guided, rate, rng),
    "chains": lambda genes, fittest, pool, rate, rng: apply_chains(genes, *pool.guided, rate, rng),
}
RATES: dict[str, Callable[[float, int, Stream], float]] = {
    "fixed": lambda rate, stalled, rng: rate,
    "adaptive": adaptive,
}
