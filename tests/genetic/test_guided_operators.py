import numpy as np

from cpop_engine.genetic.guided_operators import clear_window, randomised_rounding, splice
from tests.genetic.covers import (
    genes_of,
    pairings_of,
    plan_of,
    price_index_of,
    rng,
)


def test_a_priced_start_takes_the_lps_whole_pairings_and_draws_between_its_halves():
    pairings = pairings_of([[0], [1, 2], [2, 3], [3], [0, 1]], [10] * 5, flights=4)
    prices = price_index_of(pairings, shares=[1, 0.5, 0.5, 0, 0])
    assert {tuple(sorted(plan_of(randomised_rounding(pairings, prices, rng(n))))) for n in range(30)} == {
        (0, 1),
        (0, 2),
    }


def test_a_splice_takes_each_stretch_from_the_parent_that_flies_it_for_less_unless_it_cuts_one():
    pairings = pairings_of([[0], [1], [2], [3], [0, 1], [2, 3]], [10, 10, 10, 10, 15, 25], flights=4)
    first, second, prices = genes_of(range(4), spare=[0]), genes_of([4, 5]), price_index_of(pairings)
    children = [sorted(plan_of(splice(first, second, pairings, prices, rng(n)))) for n in range(200)]
    assert children.count([2, 3, 4]) > 140
    assert [4, 5] in children  # cut just before flight 2, with the second parent from there on


def test_a_window_drops_pairings_that_are_close_in_time_and_more_at_a_higher_rate():
    lists = [[row, row + 1] for row in range(199)]
    pairings, plan = pairings_of(lists, [10] * 199, flights=200), range(0, 200, 2)

    def dropped(rate, number):
        genes = genes_of(plan)
        clear_window(genes, pairings, price_index_of(pairings), rate, rng(number))
        return sorted(set(plan) - set(plan_of(genes)))

    low, high = ([dropped(rate, n) for n in range(50)] for rate in (1.0, 8.0))
    assert all(np.diff(each).max(initial=0) <= 4 for each in low + high)
    assert sum(map(len, high)) > 1.5 * sum(map(len, low)) > 0
    assert dropped(0.0, 0) == []
