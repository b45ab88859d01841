from itertools import combinations

import numpy as np
import pytest

from cpop_engine.genetic.guided_repair import repaired_by_price
from tests.genetic.covers import (
    cost_of,
    genes_of,
    open_flights,
    pairings_of,
    price_index_of,
    random_pairings,
    rng,
)


@pytest.mark.parametrize("seed", range(20))
def test_priced_repair_gives_a_whole_plan_at_its_cost(seed):
    pairings = random_pairings(seed)
    plan = np.random.default_rng(seed).integers(0, 300, seed).tolist()
    child = repaired_by_price(genes_of(plan, spare=range(40)), pairings, price_index_of(pairings), rng(seed))
    assert not open_flights(pairings, child.plan)
    assert child.cost == pytest.approx(cost_of(pairings, child.plan), abs=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_priced_repair_of_a_small_gap_is_the_best_that_brute_force_finds(seed):
    costs = np.random.default_rng(seed).uniform(10, 30, 7)
    pairings = pairings_of([[0], [0, 1], [1, 2], [2, 3], [3], [1], [0, 2, 3]], costs, flights=4)
    plans = (plan for size in range(1, 5) for plan in combinations(range(7), size))
    optimum = min(cost_of(pairings, plan) for plan in plans if not open_flights(pairings, plan))
    assert repaired_by_price(genes_of(), pairings, price_index_of(pairings), rng(seed)).cost == pytest.approx(optimum)
