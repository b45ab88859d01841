from collections import Counter

import numpy as np
import pytest

from cpop_engine.genetic.catalogue import OPERATORS, Mix
from cpop_engine.genetic.chromosome import Chromosome
from cpop_engine.genetic.crossover import CROSSOVERS, fusion, greedy
from cpop_engine.genetic.initialisation import INITIALISATIONS, at_random, minimal_deadhead, with_reserve
from cpop_engine.genetic.mutation import MUTATIONS, RATES, bit_flip, density
from cpop_engine.genetic.randomness import stream, uniform
from cpop_engine.genetic.repair import REPAIRS
from cpop_engine.genetic.replacement import REPLACEMENTS, generational, steady_state
from cpop_engine.genetic.selection import tournament
from tests.genetic.covers import (
    covers,
    flights_of,
    genes_of,
    open_flights,
    pairings_of,
    plan_of,
    pool_of,
    random_pairings,
    rng,
)


def member(pairing, cost):
    return Chromosome(genes_of([pairing]), float(cost))


def test_every_named_operator_exists_and_every_operator_is_named():
    registries = Mix(
        ("all", "promising"), INITIALISATIONS, CROSSOVERS, MUTATIONS, RATES, REPAIRS, REPLACEMENTS
    )._asdict()
    assert {kind: set(names) for kind, names in OPERATORS.items()} == {k: set(r) for k, r in registries.items()}


def test_a_stream_depends_on_each_part_of_its_name_and_on_nothing_else():
    names = [(0, 0, 0, 0), (1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)]
    draws = [uniform(stream(*name)) for name in names]
    assert len(set(draws)) == len(names)
    assert draws == [uniform(stream(*name)) for name in names]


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


def test_a_tournament_picks_the_cheaper_of_two():
    winners = Counter(tournament(np.array([1.0, 2.0, 3.0]), rng(n)) for n in range(3000))
    assert winners == pytest.approx({0: 2000, 1: 1000}, abs=100)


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


def test_bit_flip_flips_three_bits_on_average_and_changes_no_pairing():
    flips = 0
    for n in range(1000):
        genes = genes_of(range(100), range(100, 200))
        bit_flip(genes, 3.0, rng(n))
        flips += (genes != genes_of(range(100), range(100, 200))).sum()
        assert (genes >> 1).tolist() == list(range(200))
    assert flips / 1000 == pytest.approx(3, abs=0.2)


def test_density_sets_drawn_bits_as_often_as_the_fittest_has_them_set():
    genes = genes_of(range(2000), range(2000, 4000))
    density(genes, genes_of([1], spare=[2, 3, 4, 5]), 4000.0, rng())
    assert [(half & 1).mean() for half in np.split(genes, 2)] == pytest.approx([0.2, 0.2], abs=0.03)
    assert (genes >> 1).tolist() == list(range(4000))


def test_generational_replacement_keeps_the_best_half():
    survivors = generational([member(0, 1), member(1, 5)], [member(2, 9), member(3, 2)], rng())
    assert [each.cost for each in survivors] == [1, 2]


def test_steady_state_replaces_a_dearer_than_average_member_and_turns_away_a_copy():
    parents = [member(0, 1), member(1, 2), member(2, 10), member(3, 11)]
    outcomes = {tuple(each.cost for each in steady_state(parents, [member(4, 20)], rng(n))) for n in range(30)}
    assert outcomes == {(1, 2, 10, 20), (1, 2, 11, 20)}
    assert [each.cost for each in steady_state(parents, [member(1, 2)], rng())] == [1, 2, 10, 11]
