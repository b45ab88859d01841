import threading
from itertools import combinations, islice, pairwise, product

import numpy as np
import pytest

from cpop_engine.genetic.catalogue import OPERATORS, PRESETS, Mix
from cpop_engine.genetic.evolution import evolve
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.team import Board, Leader, assist
from cpop_engine.network.columns import Columns
from tests.genetic.covers import breeder_of, columns_of, cost_of, open_flights, random_columns, random_pairings

MIXES = [Mix(*names) for names in product(["all"], *(OPERATORS[kind] for kind in Mix._fields[1:]))]


def genes(generation):
    return [member.genes.tolist() for member in generation.population]


def after(count, generations):
    return next(islice(generations, count, None))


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
    assert genes(after(20, evolve(breeder_of(breeder.stock.pairings, seed=2)))) != unbroken


def test_a_population_takes_up_pairings_that_are_added_during_the_run():
    columns, needed = random_columns(0), np.ones(40, bool)
    start = after(5, evolve(breeder_of(Pairings.of(columns, needed, 0))))
    grown = Pairings.of(Columns.joined([columns, columns_of([range(40)], [1])]), needed, 0)
    assert 300 in after(20, evolve(breeder_of(grown), start=start)).best.plan


@pytest.mark.parametrize(
    "mix", [PRESETS["ga1"], PRESETS["guided"], PRESETS["ga4"]._replace(replacement="steady-state")], ids="+".join
)
def test_helpers_make_children_and_change_nothing(mix):
    breeder = breeder_of(random_pairings(0, flights=300, count=6000), mix, size=7)
    board, finished = Board.empty(breeder), threading.Event()
    helpers = [threading.Thread(target=assist, args=(breeder, board, finished.is_set)) for _ in range(2)]
    for helper in helpers:
        helper.start()
    try:
        led = evolve(breeder, Leader(breeder, board).brood)
        helped = next(now for now in islice(led, 5000) if now.number > 40 and board.children.lengths.any())
    finally:
        finished.set()
        for helper in helpers:
            helper.join()
    assert genes(helped) == genes(after(helped.number, evolve(breeder)))


def test_the_leader_makes_a_child_itself_when_a_helper_died_while_writing_it():
    breeder = breeder_of(random_pairings(0))
    board = Board.empty(breeder)
    board.states[3] = -1
    assert genes(after(5, evolve(breeder, Leader(breeder, board).brood))) == genes(after(5, evolve(breeder)))
