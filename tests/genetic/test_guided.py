from itertools import combinations

import numpy as np
import pytest

from cpop_engine.genetic.chromosome import Chromosome
from cpop_engine.genetic.guided import by_shares, clear_window, splice
from cpop_engine.genetic.guided_repair import repaired_by_price
from cpop_engine.genetic.mutation import adaptive
from cpop_engine.genetic.replacement import distinct
from tests.genetic.covers import cost_of, genes_of, guide_of, open_flights, pairings_of, plan_of, random_pairings, rng


def test_a_priced_start_takes_the_lps_whole_pairings_and_draws_between_its_halves():
    pairings = pairings_of([[0], [1, 2], [2, 3], [3], [0, 1]], [10] * 5, flights=4)
    guide = guide_of(pairings, shares=[1, 0.5, 0.5, 0, 0])
    assert {tuple(sorted(plan_of(by_shares(pairings, guide, rng(n))))) for n in range(30)} == {(0, 1), (0, 2)}


def test_a_splice_takes_each_stretch_from_the_parent_that_flies_it_for_less_unless_it_cuts_one():
    pairings = pairings_of([[0], [1], [2], [3], [0, 1], [2, 3]], [10, 10, 10, 10, 15, 25], flights=4)
    first, second, guide = genes_of(range(4), spare=[0]), genes_of([4, 5]), guide_of(pairings)
    children = [sorted(plan_of(splice(first, second, pairings, guide, rng(n)))) for n in range(200)]
    assert children.count([2, 3, 4]) > 140
    assert [4, 5] in children  # cut just before flight 2, with the second parent from there on


def test_a_window_drops_pairings_that_are_close_in_time_and_more_at_a_higher_rate():
    lists = [[row, row + 1] for row in range(199)]
    pairings, plan = pairings_of(lists, [10] * 199, flights=200), range(0, 200, 2)

    def dropped(rate, number):
        genes = genes_of(plan)
        clear_window(genes, pairings, guide_of(pairings), rate, rng(number))
        return sorted(set(plan) - set(plan_of(genes)))

    low, high = ([dropped(rate, n) for n in range(50)] for rate in (1.0, 8.0))
    assert all(np.diff(each).max(initial=0) <= 4 for each in low + high)
    assert sum(map(len, high)) > 1.5 * sum(map(len, low)) > 0
    assert dropped(0.0, 0) == []


def test_the_rate_is_the_set_one_after_a_gain_and_rises_without_one_up_to_a_limit():
    means = [np.mean([adaptive(3.0, stalled, rng(n)) for n in range(200)]) for stalled in (0, 10, 1000, 100_000)]
    assert 3 == means[0] < means[1] < means[2] == means[3]


@pytest.mark.parametrize("seed", range(20))
def test_priced_repair_gives_a_whole_plan_at_its_cost(seed):
    pairings = random_pairings(seed)
    plan = np.random.default_rng(seed).integers(0, 300, seed).tolist()
    child = repaired_by_price(genes_of(plan, spare=range(40)), pairings, guide_of(pairings), rng(seed))
    assert not open_flights(pairings, child.plan)
    assert child.cost == pytest.approx(cost_of(pairings, child.plan), abs=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_priced_repair_of_a_small_gap_is_the_best_that_brute_force_finds(seed):
    costs = np.random.default_rng(seed).uniform(10, 30, 7)
    pairings = pairings_of([[0], [0, 1], [1, 2], [2, 3], [3], [1], [0, 2, 3]], costs, flights=4)
    plans = (plan for size in range(1, 5) for plan in combinations(range(7), size))
    optimum = min(cost_of(pairings, plan) for plan in plans if not open_flights(pairings, plan))
    assert repaired_by_price(genes_of(), pairings, guide_of(pairings), rng(seed)).cost == pytest.approx(optimum)


def test_distinct_replacement_keeps_a_copy_only_when_there_is_nothing_else():
    def kept(parents, children):
        members = ([Chromosome(genes_of([0]), cost) for cost in costs] for costs in (parents, children))
        return [member.cost for member in distinct(*members, rng())]

    assert kept([1, 2, 9], [1, 1, 5]) == [1, 2, 5]
    assert kept([1, 1, 1], [1, 1, 5]) == [1, 1, 5]
