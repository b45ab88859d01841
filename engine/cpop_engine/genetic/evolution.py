"""The genetic algorithm of Aggarwal, Saxena, Bäck and Emmerich, "Real-World Airline Crew Pairing Optimization:
Customized Genetic Algorithm versus Column Generation Method". docs/genetic.md lists our readings where it is silent.
"""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import numpy as np

from cpop_engine.genetic.catalogue import Mix
from cpop_engine.genetic.chance import CHILD, PAIR, RESERVE, SURVIVAL, Stream, stream
from cpop_engine.genetic.chromosome import SPARE_GENES, Chromosome, Genes
from cpop_engine.genetic.crossover import CROSSOVERS
from cpop_engine.genetic.initialisation import INITIALISATIONS, with_reserve
from cpop_engine.genetic.mutation import MUTATIONS, RATES
from cpop_engine.genetic.repair import REPAIRS
from cpop_engine.genetic.replacement import REPLACEMENTS, Population, distinct, ranked
from cpop_engine.genetic.selection import select_pair
from cpop_engine.genetic.stock import Stock
from cpop_engine.network.columns import Floats, Longs


class Parents(NamedTuple):
    """A population as a child's maker reads it."""

    members: Sequence[Chromosome]
    costs: Floats
    stalled: int

    @classmethod
    def of(cls, population: Population, stalled: int = 0) -> "Parents":
        return cls(population, np.array([member.cost for member in population]), stalled)


class Generation(NamedTuple):
    """All that evolution needs to go on from here. `stalled` counts the generations since the best plan improved."""

    number: int
    population: Population
    stalled: int = 0

    @property
    def best(self) -> Chromosome:
        return self.population[0]

    @property
    def mean_cost(self) -> float:
        return fmean(member.cost for member in self.population)


@dataclass(frozen=True, slots=True)
class Breeder:
    """Makes any one child of any generation. It depends on nothing else, so any process makes the same one.

    `appraise` gives a plan's fitness under rules that make it more than the sum of its pairings and deadheads.
    """

    stock: Stock
    mix: Mix
    seed: int
    size: int
    crossover_rate: float
    mutation_rate: float
    appraise: Callable[[Longs], float] | None = None

    def child(self, parents: Parents, generation: int, number: int) -> Chromosome:
        rng = stream(self.seed, generation, CHILD, number)
        if generation == 0:
            return self.finished(INITIALISATIONS[self.mix.initialisation](self.stock, rng), rng)
        pair = stream(self.seed, generation, PAIR, number // 2)
        *chosen, draw = select_pair(parents.costs, pair)
        first, second = parents.members[chosen[number % 2]], parents.members[chosen[1 - number % 2]]
        crossed = draw < self.crossover_rate
        genes = CROSSOVERS[self.mix.crossover](first, second, self.stock, rng) if crossed else first.genes.copy()
        rate = RATES[self.mix.rate](self.mutation_rate, parents.stalled, rng)
        MUTATIONS[self.mix.mutation](genes, parents.members[0].genes, self.stock, rate, rng)
        return self.finished(genes, rng)

    def finished(self, genes: Genes, rng: Stream) -> Chromosome:
        """Repaired and valued."""
        child = REPAIRS[self.mix.repair_by](genes, self.stock, rng)
        return Chromosome(child.genes, self.appraise(child.plan)) if self.appraise else child

    def brood(self, parents: Parents, generation: int, numbers: range) -> list[Chromosome]:
        return [self.child(parents, generation, number) for number in numbers]


Brood = Callable[[Parents, int, range], list[Chromosome]]


def evolve(breeder: Breeder, brood: Brood | None = None, start: Generation | None = None) -> Iterator[Generation]:
    """Each generation in turn, without end, from the first population or from `start`.

    `brood` makes the children, as `Breeder.brood` would. `start` may come from fewer pairings than the breeder has.
    """
    brood, replace = brood or breeder.brood, REPLACEMENTS[breeder.mix.replacement]
    everyone, step = range(breeder.size), replace.brood or breeder.size
    now = start or Generation(0, first_population(breeder, brood))
    while True:
        yield now
        number, population = now.number + 1, now.population
        for first in everyone[::step]:
            children = brood(Parents.of(population, now.stalled), number, everyone[first : first + step])
            population = replace.survivors(population, children, stream(breeder.seed, number, SURVIVAL, first))
        now = Generation(number, population, 0 if population[0].cost < now.best.cost else now.stalled + 1)


def with_newcomers(breeder: Breeder, now: Generation) -> Generation:
    """The same generation, once plans from a fresh start, and their children by its best, have competed for places."""
    fresh = dataclasses.replace(breeder, seed=breeder.seed + (now.number << 32))
    rng, cross = stream(fresh.seed, 0, SURVIVAL, 0), CROSSOVERS[breeder.mix.crossover]
    newcomers = first_population(fresh, fresh.brood)
    children = [breeder.finished(cross(now.best, each, breeder.stock, rng), rng) for each in newcomers]
    population = ranked(now.population + distinct(newcomers, children, rng))[: breeder.size]
    return Generation(now.number, population, 0 if population[0].cost < now.best.cost else now.stalled)


def first_population(breeder: Breeder, brood: Brood, given: Longs | None = None) -> Population:
    """One of them is the `given` plan, with any gaps filled."""
    founders = brood(Parents.of([]), 0, range(breeder.size))
    if given is not None:
        founders[0] = breeder.finished((2 * given + 1).astype(np.int32), stream(breeder.seed, 0, CHILD, 0))
    length, listed = SPARE_GENES + max(len(founder.plan) for founder in founders), len(breeder.stock.pairings.costs)
    return ranked(
        [
            Chromosome(with_reserve(founder.plan, length, listed, stream(breeder.seed, 0, RESERVE, n)), founder.cost)
            for n, founder in enumerate(founders)
        ]
    )
