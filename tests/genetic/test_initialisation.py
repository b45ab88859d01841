from collections import Counter

import numpy as np
import pytest

from cpop_engine.genetic.initialisation import at_random, minimal_deadhead, with_reserve
from tests.genetic.covers import (
    covers,
    flights_of,
    open_flights,
    pairings_of,
    plan_of,
    pool_of,
    random_pairings,
    rng,
)


def test_a_random_start_sets_half_its_bits_and_draws_from_all_pairings():
    pairings = random_pairings(0)
    genes = np.concatenate([at_random(pairings, rng(n)) for n in range(100)])
    assert (genes & 1).mean() == pytest.approx(0.5, abs=0.02)
    assert set(genes >> 1) == set(range(300))


@pytest.mark.parametrize("seed", range(10))
def test_a_minimal_deadhead_start_always_adds_a_pairing_with_the_fewest_deadheads(seed):
    pairings = random_pairings(seed, count=130)
    plan = plan_of(minimal_deadhead(pairings, pool_of(pairings).halves, rng(seed)))
    assert not open_flights(pairings, plan)
    for step, pairing in enumerate(plan):
        covered = set(covers(pairings, plan[:step]))
        shared = [len(covered.intersection(flights_of(pairings, p))) for p in range(130)]
        if shared[pairing]:
            flight = min(open_flights(pairings, plan[:step]))
            assert min(shared) > 0
            assert shared[pairing] == min(shared[p] for p in range(130) if flight in flights_of(pairings, p))


def test_a_minimal_deadhead_start_favours_no_pairing_and_passes_over_those_that_cover_nothing():
    pairings = pairings_of([[0]] * 3 + [[]] * 200, range(203), flights=1)
    drawn = Counter(tuple(plan_of(minimal_deadhead(pairings, pool_of(pairings).halves, rng(n)))) for n in range(1500))
    assert drawn == pytest.approx({(0,): 500, (1,): 500, (2,): 500}, abs=70)


def test_the_reserve_repeats_no_pairing_unless_there_are_too_few():
    genes = with_reserve(np.array([7, 3]), 50, 50, rng())
    assert (plan_of(genes), sorted(genes >> 1)) == ([7, 3], list(range(50)))
    assert set(with_reserve(np.array([1]), 10, 2, rng()) >> 1) == {0, 1}
