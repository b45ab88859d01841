from collections import Counter

import pytest

from cpop_engine.genetic.chromosome import Chromosome
from cpop_engine.genetic.crossover import fusion, greedy
from tests.genetic.covers import (
    covers,
    flights_of,
    genes_of,
    pairings_of,
    plan_of,
    random_pairings,
    rng,
)


def test_fusion_keeps_shared_genes_and_leans_to_the_cheaper_parent():
    first = Chromosome(genes_of(range(4100)), 100.0)
    second = Chromosome(genes_of(range(100), spare=range(100, 4110)), 300.0)
    child = fusion(first, second, rng())
    assert child[:100].tolist() == first.genes[:100].tolist()
    assert (child[100:4100] & 1).mean() == pytest.approx(0.75, abs=0.02)
    assert (child >> 1).tolist() == list(range(4110))


@pytest.mark.parametrize("seed", range(5))
def test_greedy_crossover_expresses_pairings_that_share_no_flight_and_keeps_the_most_useful_rest(seed):
    pairings = random_pairings(seed)
    first, second = (Chromosome(genes_of(range(n, n + 10), range(n + 10, n + 30)), 1.0) for n in (0, 20))
    child = greedy(first, second, pairings, rng(seed))
    plan, covered = plan_of(child), covers(pairings, plan_of(child))
    assert len(set(child >> 1)) == len(child) == 30
    assert set(covered.values()) == {1}
    outside = {p: len(set(flights_of(pairings, p)) - set(covered)) for p in range(50) if p not in plan}
    assert all(count < len(flights_of(pairings, p)) for p, count in outside.items())
    assert [outside[p] for p in child[len(plan) :] >> 1] == sorted(outside.values(), reverse=True)[: 30 - len(plan)]


def test_greedy_crossover_draws_the_parents_plans_by_leg_and_then_what_fits_of_their_reserves():
    pairings = pairings_of([[0], [0, 1, 2], [3], [0, 3]], [10] * 4, flights=4)
    first = Chromosome(genes_of([0], spare=[2, 3]), 1.0)
    second = Chromosome(genes_of([1], spare=[3]), 1.0)
    drawn = Counter(tuple(plan_of(greedy(first, second, pairings, rng(n)))) for n in range(1000))
    assert drawn == pytest.approx({(0, 2): 250, (1, 2): 750}, abs=50)
