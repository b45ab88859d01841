import numpy as np
import pytest

from cpop_engine.genetic.halves import Halves, count_flight
from tests.genetic.covers import flights_of, pairings_of


@pytest.mark.parametrize("seed", range(3))
def test_a_pairings_count_is_the_sum_of_its_halves_and_each_flight_leads_to_its_pairings(seed):
    draw = np.random.default_rng(seed)
    lists = [draw.integers(0, 30, draw.integers(0, 9)) for _ in range(2000)]
    pairings = pairings_of(lists, draw.uniform(50, 100, 2000), flights=31)
    halves = Halves.of(pairings, draw.integers(0, 3000, 31))
    counts = np.zeros(len(halves.least_costs), np.int16)
    for row in range(0, 31, 2):
        count_flight(row, counts, halves, 1)
    even = [len({row for row in rows if row % 2 == 0}) for rows in lists]
    assert counts[halves.of_pairing].reshape(-1, 2).sum(axis=1).tolist() == even
    for row in 0, 7, 30:
        held = halves.of_flight[halves.flight_starts[row] : halves.flight_starts[row + 1]]
        found = [p for half in held for p in halves.pairings[halves.starts[half] : halves.starts[half + 1]]]
        assert sorted(found) == [p for p in range(2000) if row in flights_of(pairings, p)]
        assert halves.flight_costs[row] == pairings.costs[found].min(initial=np.inf)


def test_pairings_are_cut_at_their_longest_wait_and_share_their_halves():
    pairings = pairings_of([[0, 1, 2], [0, 1, 3], [1, 2]], [10, 10, 10], flights=4)
    assert Halves.of(pairings, np.array([0, 60, 1000, 1100])).of_pairing.tolist() == [0, 1, 0, 2, 3, 1]
