import numpy as np
import pytest

from cpop_engine.genetic.repair import hardest_first, repaired
from tests.genetic.covers import cost_of, genes_of, pairings_of, plain_repair, pool_of, random_pairings, rng


@pytest.mark.parametrize("seed", range(30))
def test_repair_and_fitness_agree_with_their_plain_twins(seed):
    pairings, draw = random_pairings(seed), np.random.default_rng(seed)
    plan = draw.integers(0, 300, seed).tolist()
    child = repaired(genes_of(plan, spare=range(40)), pool_of(pairings), rng(seed))
    assert sorted(child.plan) == sorted(plain_repair(pairings, plan, rng(seed)))
    assert child.cost == pytest.approx(cost_of(pairings, child.plan), abs=1e-4)
    assert len(child.genes) == seed + 40


def test_an_added_pairing_takes_the_place_of_an_unexpressed_gene():
    pairings = pairings_of([[0], [1], [0, 1]], [10, 10, 99], flights=2)
    assert repaired(genes_of([0], spare=[2]), pool_of(pairings), rng()).genes.tolist() == genes_of([0, 1]).tolist()


def test_a_chromosome_with_no_room_grows():
    pairings = pairings_of([[0], [1], [2]], [10, 10, 10], flights=3)
    assert sorted(repaired(genes_of([0]), pool_of(pairings), rng()).genes) == genes_of([0, 1, 2]).tolist()


def test_a_pairing_that_holds_a_flight_twice_is_not_redundant_for_that():
    child = repaired(genes_of([0]), pool_of(pairings_of([[0, 0]], [10], flights=1)), rng())
    assert (child.plan.tolist(), child.cost) == ([0], 30)


def test_a_flight_that_no_pairing_holds_is_left_open_and_free_pairings_are_taken():
    child = repaired(genes_of(spare=[0]), pool_of(pairings_of([[0]], [0], flights=2, penalty=0)), rng())
    assert (child.plan.tolist(), child.cost) == ([0], 0)


def test_a_flight_that_only_dear_pairings_hold_is_repaired_first_and_chance_orders_the_rest():
    halves = pool_of(pairings_of([[0], [0, 1], [2], [1, 2]], [10, 30, 11, 40], flights=3)).halves
    orders = {tuple(hardest_first(np.arange(3, dtype=np.int32), halves, rng(n))) for n in range(40)}
    assert orders == {(1, 0, 2), (1, 2, 0)}


@pytest.mark.parametrize("seed", range(10))
def test_a_flight_that_a_pairing_holds_twice_counts_once_in_repair(seed):
    draw = np.random.default_rng(seed)
    lists = [draw.integers(0, 12, draw.integers(0, 7)) for _ in range(700)]
    pairings = pairings_of(lists, draw.uniform(50, 100, 700), flights=12)
    child = repaired(genes_of(spare=range(40)), pool_of(pairings), rng(seed))
    assert sorted(child.plan) == sorted(plain_repair(pairings, [], rng(seed)))
