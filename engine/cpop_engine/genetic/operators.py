"""The operators by name, each kind under one signature, so that any mix of them works."""

from collections.abc import Callable
from typing import NamedTuple

from cpop_engine.genetic import crossover, guided, initialisation, mutation
from cpop_engine.genetic.chance import Stream, uniform
from cpop_engine.genetic.chromosome import Chromosome, Genes
from cpop_engine.genetic.guide import Guide
from cpop_engine.genetic.guided_repair import repaired_by_price
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.repair import repaired

_PATIENCE = 10  # generations with no gain that double the highest rate
_MOST_GROWTH = 6


class Stock(NamedTuple):
    """The pairings to choose from. A mix of the paper's operators alone is given no prices."""

    pairings: Pairings
    prices: Guide | None = None

    @property
    def guided(self) -> tuple[Pairings, Guide]:
        assert self.prices is not None, "a guided operator is given prices"
        return self.pairings, self.prices


def adaptive(rate: float, stalled: int, rng: Stream) -> float:
    """The set rate while plans improve. The longer they do not, the higher a child's rate may be drawn."""
    return float(rate * min(1 + stalled / _PATIENCE, _MOST_GROWTH) ** uniform(rng))


INITIALISATIONS: dict[str, Callable[[Stock, Stream], Genes]] = {
    "random": lambda stock, rng: initialisation.at_random(stock.pairings, rng),
    "minimal-deadhead": lambda stock, rng: initialisation.minimal_deadhead(stock.pairings, rng),
    "priced": lambda stock, rng: guided.by_shares(*stock.guided, rng),
}
CROSSOVERS: dict[str, Callable[[Chromosome, Chromosome, Stock, Stream], Genes]] = {
    "fusion": lambda first, second, stock, rng: crossover.fusion(first, second, rng),
    "greedy": lambda first, second, stock, rng: crossover.greedy(first, second, stock.pairings, rng),
    "splice": lambda first, second, stock, rng: guided.splice(first.genes, second.genes, *stock.guided, rng),
}
MUTATIONS: dict[str, Callable[[Genes, Genes, Stock, float, Stream], None]] = {
    "bit-flip": lambda genes, fittest, stock, rate, rng: mutation.bit_flip(genes, rate, rng),
    "density": lambda genes, fittest, stock, rate, rng: mutation.density(genes, fittest, rate, rng),
    "window": lambda genes, fittest, stock, rate, rng: guided.clear_window(genes, *stock.guided, rate, rng),
}
RATES: dict[str, Callable[[float, int, Stream], float]] = {
    "fixed": lambda rate, stalled, rng: rate,
    "adaptive": adaptive,
}
REPAIRS: dict[str, Callable[[Genes, Stock, Stream], Chromosome]] = {
    "cheapest": lambda genes, stock, rng: repaired(genes, stock.pairings, rng),
    "priced": lambda genes, stock, rng: repaired_by_price(genes, *stock.guided, rng),
}
