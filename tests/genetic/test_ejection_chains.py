import numpy as np
import pytest
from scipy.optimize import linprog

from cpop_engine.genetic.ejection_chains import apply_chains
from cpop_engine.genetic.prices import LpPrices, PriceIndex
from cpop_engine.genetic.repair import repaired
from tests.genetic.covers import (
    cost_of,
    flights_of,
    genes_of,
    open_flights,
    pairings_of,
    plan_of,
    pool_of,
    price_index_of,
    random_pairings,
    rng,
)

MANY = 2000.0  # a rate that tries some dozens of chains even on a few flights


def mutated(genes, pairings, number, rate=MANY):
    genes = genes.copy()
    apply_chains(genes, pairings, price_index_of(pairings), rate, rng(number))
    return plan_of(genes)


def test_a_chain_finds_a_saving_that_needs_every_pairing_to_change():
    lists = [[0, 1], [2, 3], [4, 5], [1, 2], [3, 4], [5, 0]]
    pairings = pairings_of(lists, [30, 30, 30, 20, 20, 20], flights=6)
    assert {tuple(sorted(mutated(genes_of([0, 1, 2], [0]), pairings, n))) for n in range(10)} == {(3, 4, 5)}


def test_chains_that_lose_are_undone_and_a_rate_of_0_tries_none():
    pairings = pairings_of([[0, 1], [0], [1]], [20, 14, 14], flights=2)
    assert all(mutated(genes_of([0], [1, 2]), pairings, n) == [0] for n in range(10))
    assert mutated(genes_of([1, 2]), pairings, 0, rate=0.0) == [1, 2]
    assert mutated(genes_of([1, 2]), pairings, 0) == [0]


def test_a_chain_that_needs_more_genes_than_the_chromosome_has_is_undone():
    pairings = pairings_of([[0, 1], [0], [1]], [50, 10, 10], flights=2)
    assert mutated(genes_of([0]), pairings, 0) == [0]
    assert sorted(mutated(genes_of([0], [0]), pairings, 0)) == [1, 2]


def lp_prices(pairings):
    flights = len(pairings.needed)
    matrix = np.array([np.bincount(flights_of(pairings, p), minlength=flights) for p in range(len(pairings.costs))])
    bounds = [(-pairings.penalty, None if needed else 0) for needed in pairings.needed]
    duals = linprog(-np.ones(flights), matrix, pairings.costs, bounds=bounds).x
    prices = LpPrices(duals, pairings.costs - matrix @ duals, np.zeros(len(matrix)))
    return PriceIndex.of(pairings, prices, np.arange(flights))


@pytest.mark.parametrize("seed", range(5))
def test_under_the_lps_prices_chains_make_a_repaired_plan_much_cheaper_and_keep_it_whole(seed):
    pairings = random_pairings(seed)
    start = repaired(genes_of(range(15), spare=range(15, 40)), pool_of(pairings), rng())
    apply_chains(start.genes, pairings, lp_prices(pairings), MANY, rng(seed))
    plan = plan_of(start.genes)
    assert not open_flights(pairings, plan)
    assert cost_of(pairings, plan) < 0.9 * start.cost


@pytest.mark.parametrize("seed", range(20))
def test_no_cover_is_lost_where_genes_repeat_flights_are_open_or_a_pairing_holds_a_flight_twice(seed):
    draw = np.random.default_rng(seed)
    lists = [draw.integers(0, 12, draw.integers(1, 6)) for _ in range(60)]
    pairings = pairings_of(lists, draw.uniform(20, 80, 60), flights=12)
    genes = draw.integers(0, 40, 12).astype(np.int32)
    assert open_flights(pairings, mutated(genes, pairings, seed)) <= open_flights(pairings, plan_of(genes))
