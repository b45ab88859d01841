"""Replacement: which chromosomes survive. A population is a list of chromosomes, the cheapest first."""

from collections.abc import Callable
from itertools import pairwise
from operator import attrgetter
from statistics import fmean
from typing import NamedTuple

import numpy as np

from cpop_engine.genetic.chromosome import Chromosome
from cpop_engine.genetic.randomness import Stream, below

Population = list[Chromosome]


class Replacement(NamedTuple):
    """`survivors` is given the parents and the children."""

    survivors: Callable[[Population, list[Chromosome], Stream], Population]
    batch: int | None = None  # the children made between one replacement and the next, if not a whole generation
    winners_only: bool = False  # whether the children compete with the tournament winners, or with the whole population


def ranked(chromosomes: list[Chromosome]) -> Population:
    return sorted(chromosomes, key=attrgetter("cost"))


def generational(parents: Population, children: list[Chromosome], rng: Stream) -> Population:
    """The best N of N parents and N children. A child wins a tie, so that the unexpressed parts keep changing."""
    return ranked(children + parents)[: len(parents)]


def steady_state(parents: Population, children: list[Chromosome], rng: Stream) -> Population:
    """Beasley and Chu: a child whose plan is new takes the place of a random member that is dearer than the mean."""
    population = parents
    for child in children:
        if not any(_same_plan(child, member) for member in population):
            mean = fmean(member.cost for member in population)
            dear = max(1, sum(member.cost > mean for member in population[1:]))
            loser = len(population) - 1 - below(rng, dear)
            population = ranked([child, *population[:loser], *population[loser + 1 :]])
    return population


def distinct(parents: Population, children: list[Chromosome], rng: Stream) -> Population:
    """The best N of parents and children, no two of one cost, since copies have nothing to give each other."""
    everyone = ranked(children + parents)
    repeats = [False] + [before.cost == member.cost for before, member in pairwise(everyone)]
    places = sorted(range(len(everyone)), key=repeats.__getitem__)[: len(parents)]
    return [everyone[place] for place in sorted(places)]


def _same_plan(one: Chromosome, other: Chromosome) -> bool:
    return one.cost == other.cost and np.array_equal(np.sort(one.plan), np.sort(other.plan))


REPLACEMENTS: dict[str, Replacement] = {
    "winners": Replacement(generational, winners_only=True),
    "generational": Replacement(generational),
    "steady-state": Replacement(steady_state, batch=2),
    "distinct": Replacement(distinct),
}
