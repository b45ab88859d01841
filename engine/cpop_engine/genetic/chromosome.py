"""The two-part chromosome, and its fitness.

A gene is one number: 2 × its pairing, plus 1 if it is expressed. The expressed genes are the plan; the others are a
reserve of diversity. A gene changes part by its bit alone, so the parts trade length freely.
"""

from typing import NamedTuple

import numpy as np

from cpop_engine.genetic.pairings import Pairings
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Ints, Longs

Genes = Ints
SPARE_GENES = 100  # the paper's: a chromosome is this much longer than the longest plan of the first population


class Chromosome(NamedTuple):
    """A row of genes, and the fitness of the plan that it expresses."""

    genes: Genes
    cost: float

    @property
    def plan(self) -> Longs:
        """The expressed pairings."""
        return np.asarray(self.genes[self.genes & 1 == 1] >> 1, np.int64)


def longest(pairings: Pairings) -> int:
    """Our operators make no longer chromosome, since each pairing of a repaired plan has a flight that it alone covers.

    It counts every flight, needed or not, so that it is the same for every pool of one run.
    """
    return len(pairings.needed) + SPARE_GENES


@lean
def cover(starts: Longs, rows: Ints, pairing: int, covers: Ints, change: int) -> None:
    """Count a pairing into, or out of, how often each flight is covered."""
    for place in range(starts[pairing], starts[pairing + 1]):
        covers[rows[place]] += change


@lean
def overlap(starts: Longs, rows: Ints, pairing: int | np.int32, covers: Ints) -> int:
    """How many of a pairing's flights are covered already."""
    shared = 0
    for place in range(starts[pairing], starts[pairing + 1]):
        shared += covers[rows[place]] > 0
    return shared


@kernel
def covers_of(genes: Genes, pairings: Pairings) -> Ints:
    """How often the expressed pairings cover each flight."""
    covers = np.zeros(len(pairings.needed), np.int32)
    for gene in genes:
        if gene & 1:
            cover(pairings.starts, pairings.rows, gene >> 1, covers, 1)
    return covers


@lean
def fitness(genes: Genes, covers: Ints, pairings: Pairings) -> float:
    """The plan's cost, rounded so that the order of its genes makes no difference."""
    cost = 0.0
    deadheads = 0
    for gene in genes:
        if gene & 1:
            cost += pairings.costs[gene >> 1]
    for count in covers:
        deadheads += max(count - 1, 0)
    return float(np.rint((cost + pairings.penalty * deadheads) * 1e5) / 1e5)
