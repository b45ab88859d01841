"""A child's genes are changed in place. Each is drawn with probability `rate` ÷ length."""

from cpop_engine.genetic.chance import Stream, uniform
from cpop_engine.genetic.chromosome import Genes
from cpop_engine.jit import lean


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
