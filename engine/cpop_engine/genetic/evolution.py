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
from cpop_engine.genetic.chromosome import SPARE_GENES, Chromosome, Genes
from cpop_engine.genetic.crossover import CROSSOVERS
from cpop_engine.genetic.initialisation import INITIALISATIONS, with_reserve
from cpop_engine.genetic.mutation import MUTATIONS, RATES
from cpop_engine.genetic.pairing_pool import PairingPool
from cpop_engine.genetic.randomness import CHILD, RESERVE, SURVIVAL, Stream, stream
from cpop_engine.genetic.repair import REPAIRS
from cpop_engine.genetic.replacement import REPLACEMENTS, Population, distinct, ranked
from cpop_engine.genetic.selection import parents_of, tournament_winners
from cpop_engine.network.columns import Floats, Longs


class Parents(NamedTuple):
    """The population that children are made from, the cheapest first, with its costs as one array."""

    members: Sequence[Chromosome]
    costs: Floats
    stalled: int

    @classmethod
    def of(cls, population: Population, stalled: int = 0) -> "Parents":
        return cls(population, np.array([member.cost for member in population]), stalled)


class Generation(NamedTuple):
    """All that evolution needs to go on from here.

    `best` is the cheapest chromosome so far. The paper's replacement can lose it from the population, if it is drawn
    for no tournament. `stalled` counts the generations since it improved.
    """

    number: int
    population: Population
    best: Chromosome
    stalled: int = 0

    @property
    def mean_cost(self) -> float:
        return fmean(member.cost for member in self.population)

    def followed_by(self, population: Population, generations: int = 1) -> "Generation":
        """The state so many generations later, with this population."""
        if population[0].cost < self.best.cost:
            return Generation(self.number + generations, population, population[0])
        return Generation(self.number + generations, population, self.best, self.stalled + generations)


@dataclass(frozen=True, slots=True)
class Breeder:
    """Makes any one child of any generation. It depends on nothing else, so any process makes the same one.

    `evaluate` gives a plan's fitness under rules that make it more than the sum of its pairings and deadheads.
    """

    pool: PairingPool
    mix: Mix
    seed: int
    size: int  # of the population
    crossover_rate: float
    mutation_rate: float
    evaluate: Callable[[Longs], float] | None = None

    def child(self, parents: Parents, generation: int, number: int) -> Chromosome:
        """Select, cross, mutate, repair and evaluate. A child of generation 0 is a first plan, with no reserve yet."""
        rng = stream(self.seed, generation, CHILD, number)
        if generation == 0:
            genes, cost = self.repaired(INITIALISATIONS[self.mix.initialisation](self.pool, rng), rng)
            return Chromosome(genes[genes & 1 == 1], cost)
        first, second, draw = parents_of(parents.costs, self.seed, generation, number)
        if draw < self.crossover_rate:
            genes = CROSSOVERS[self.mix.crossover](parents.members[first], parents.members[second], self.pool, rng)
        else:
            genes = parents.members[first].genes.copy()
        rate = RATES[self.mix.rate](self.mutation_rate, parents.stalled, rng)
        MUTATIONS[self.mix.mutation](genes, parents.members[0].genes, self.pool, rate, rng)
        return self.repaired(genes, rng)

    def repaired(self, genes: Genes, rng: Stream) -> Chromosome:
        """The whole plan that repair makes of these genes, with its fitness."""
        child = REPAIRS[self.mix.repair_by](genes, self.pool, rng)
        return Chromosome(child.genes, self.evaluate(child.plan)) if self.evaluate else child

    def offspring(self, parents: Parents, generation: int, numbers: range) -> list[Chromosome]:
        """The children with these numbers."""
        return [self.child(parents, generation, number) for number in numbers]


Offspring = Callable[[Parents, int, range], list[Chromosome]]


def evolve(
    breeder: Breeder, offspring: Offspring | None = None, start: Generation | None = None
) -> Iterator[Generation]:
    """Each generation in turn, without end, from the first one or from `start`.

    `offspring` makes the children, as `Breeder.offspring` would. `start` may come from fewer pairings than the breeder
    has.
    """
    offspring = offspring or breeder.offspring
    replacement = REPLACEMENTS[breeder.mix.replacement]
    batch = replacement.batch or breeder.size
    now = start or first_generation(breeder, offspring)
    while True:
        yield now
        number = now.number + 1
        population = now.population
        for first in range(0, breeder.size, batch):
            parents = Parents.of(population, now.stalled)
            children = offspring(parents, number, range(first, min(first + batch, breeder.size)))
            if replacement.winners_only:
                winners = tournament_winners(parents.costs, breeder.seed, number)
                population = [population[place] for place in winners.tolist()]
            population = replacement.survivors(population, children, stream(breeder.seed, number, SURVIVAL, first))
        now = now.followed_by(population)


def first_generation(breeder: Breeder, offspring: Offspring, given: Longs | None = None) -> Generation:
    """The first plans, each with a random reserve. One of them is the `given` plan, with any gaps filled."""
    plans = offspring(Parents.of([]), 0, range(breeder.size))
    if given is not None:
        plans[0] = breeder.repaired((2 * given + 1).astype(np.int32), stream(breeder.seed, 0, CHILD, 0))
    length = SPARE_GENES + max(len(each.plan) for each in plans)
    listed = len(breeder.pool.pairings.costs)
    population = ranked(
        [
            Chromosome(with_reserve(each.plan, length, listed, stream(breeder.seed, 0, RESERVE, number)), each.cost)
            for number, each in enumerate(plans)
        ]
    )
    return Generation(0, population, population[0])


def immigrants_for(breeder: Breeder, now: Generation) -> Population:
    """Plans from a fresh start, which differ from one generation to the next."""
    fresh = dataclasses.replace(breeder, seed=breeder.seed + (now.number << 32))
    return first_generation(fresh, fresh.offspring).population


def with_immigrants(breeder: Breeder, now: Generation, immigrants: Population) -> Generation:
    """The same generation, once the immigrants, their children by its best, and that best have competed for places."""
    rng = stream(breeder.seed + (now.number << 32), 0, SURVIVAL, 0)
    cross = CROSSOVERS[breeder.mix.crossover]
    children = [breeder.repaired(cross(now.best, each, breeder.pool, rng), rng) for each in immigrants]
    lost_best = [now.best] if now.best.cost < now.population[0].cost else []
    population = ranked(lost_best + now.population + distinct(immigrants, children, rng))[: breeder.size]
    return now.followed_by(population, generations=0)
