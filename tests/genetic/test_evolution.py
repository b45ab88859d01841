from dataclasses import replace
from itertools import combinations, islice, pairwise, product

import numpy as np
import pytest

from cpop_engine.genetic.catalogue import OPERATORS, PRESETS, Mix
from cpop_engine.genetic.crossover import CROSSOVERS, fusion
from cpop_engine.genetic.evolution import Parents, evolve, immigrants_for, with_immigrants
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.network.columns import Columns
from tests.genetic.covers import (
    after,
    breeder_of,
    columns_of,
    cost_of,
    genes,
    open_flights,
    random_columns,
    random_pairings,
)

MIXES = [Mix(*names) for names in product(["all"], *(OPERATORS[kind] for kind in Mix._fields[1:]))]


@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_any_mix_keeps_whole_rightly_priced_plans_and_never_loses_its_best(mix):
    pairings = random_pairings(3)
    history = list(islice(evolve(breeder_of(pairings, mix)), 12))
    for before, now in pairwise(history):
        assert now.best.cost <= before.best.cost
        assert now.stalled == (0 if now.best.cost < before.best.cost else before.stalled + 1)
    assert history[-1].mean_cost < history[0].mean_cost
    assert len(history[-1].population) == 12
    for member in history[0].population + history[-1].population:
        assert not open_flights(pairings, member.plan)
        assert member.cost == pytest.approx(cost_of(pairings, member.plan), abs=1e-4)


@pytest.mark.parametrize("size", [7, 12])
def test_the_papers_replacement_keeps_the_best_of_the_tournament_winners_and_their_children(size, monkeypatch):
    first_parents = []

    def recorded(first, second, pool, rng):
        first_parents.append(first.cost)
        return fusion(first, second, rng)

    monkeypatch.setitem(CROSSOVERS, "fusion", recorded)
    breeder = replace(breeder_of(random_pairings(1), size=size), crossover_rate=1.0)
    differs = False
    for before, now in pairwise(islice(evolve(breeder), 10)):
        winners = first_parents[-size:]
        children = [child.cost for child in breeder.offspring(Parents.of(before.population), now.number, range(size))]
        survivors = [member.cost for member in now.population]
        assert survivors == sorted(winners + children)[:size]
        differs |= survivors != sorted([member.cost for member in before.population] + children)[:size]
    assert differs


def test_generational_replacement_keeps_the_best_of_the_whole_population_and_its_children():
    breeder = breeder_of(random_pairings(1), PRESETS["ga3"]._replace(replacement="generational"))
    for before, now in pairwise(islice(evolve(breeder), 10)):
        everyone = before.population + breeder.offspring(Parents.of(before.population), now.number, range(12))
        assert [member.cost for member in now.population] == sorted(member.cost for member in everyone)[:12]


def test_the_best_plan_is_remembered_when_no_tournament_draws_it():
    runs = (islice(evolve(breeder_of(random_pairings(1), seed=seed)), 6) for seed in range(20))
    lost = [(before, now) for run in runs for before, now in pairwise(run) if now.population[0].cost > before.best.cost]
    assert lost and all(now.best is before.best for before, now in lost)


def test_chromosomes_start_100_genes_longer_than_the_longest_plan():
    population = next(evolve(breeder_of(random_pairings(0)))).population
    assert {len(member.genes) for member in population} == {100 + max(len(member.plan) for member in population)}


@pytest.mark.parametrize("method", ["ga3", "guided"])
@pytest.mark.parametrize("seed", range(4))
def test_a_tiny_problem_reaches_the_optimum_that_brute_force_finds(seed, method):
    pairings = random_pairings(seed, flights=8, count=12)
    plans = (plan for size in range(1, 9) for plan in combinations(range(12), size))
    optimum = min(cost_of(pairings, plan) for plan in plans if not open_flights(pairings, plan))
    assert after(100, evolve(breeder_of(pairings, PRESETS[method]))).best.cost == pytest.approx(optimum)


def test_evolution_goes_on_from_any_generation_as_if_unbroken_and_differs_by_seed():
    breeder = breeder_of(random_pairings(0))
    unbroken = genes(after(20, evolve(breeder)))
    assert genes(after(12, evolve(breeder, start=after(8, evolve(breeder))))) == unbroken
    assert genes(after(20, evolve(breeder_of(breeder.pool.pairings, seed=2)))) != unbroken


def test_a_population_takes_up_pairings_that_are_added_during_the_run():
    columns, needed = random_columns(0), np.ones(40, bool)
    start = after(5, evolve(breeder_of(Pairings.of(columns, needed, 0))))
    grown = Pairings.of(Columns.joined([columns, columns_of([range(40)], [1])]), needed, 0)
    assert 300 in after(20, evolve(breeder_of(grown), start=start)).best.plan


def test_a_best_plan_that_was_kept_aside_comes_back_with_the_next_immigrants():
    breeder = breeder_of(random_pairings(0), PRESETS["guided"])
    evolved = after(30, evolve(breeder))
    afresh = evolved.followed_by(immigrants_for(breeder, evolved), generations=0)
    assert afresh.best is evolved.best and afresh.population[0].cost > evolved.best.cost
    assert any(member is evolved.best for member in with_immigrants(breeder, afresh, afresh.population).population)
