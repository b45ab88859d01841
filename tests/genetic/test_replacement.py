from cpop_engine.genetic.chromosome import Chromosome
from cpop_engine.genetic.replacement import distinct, generational, steady_state
from tests.genetic.covers import genes_of, rng


def member(pairing, cost):
    return Chromosome(genes_of([pairing]), float(cost))


def test_generational_replacement_keeps_the_best_half():
    survivors = generational([member(0, 1), member(1, 5)], [member(2, 9), member(3, 2)], rng())
    assert [each.cost for each in survivors] == [1, 2]


def test_steady_state_replaces_a_dearer_than_average_member_and_turns_away_a_copy():
    parents = [member(0, 1), member(1, 2), member(2, 10), member(3, 11)]
    outcomes = {tuple(each.cost for each in steady_state(parents, [member(4, 20)], rng(n))) for n in range(30)}
    assert outcomes == {(1, 2, 10, 20), (1, 2, 11, 20)}
    assert [each.cost for each in steady_state(parents, [member(1, 2)], rng())] == [1, 2, 10, 11]


def test_distinct_replacement_keeps_a_copy_only_when_there_is_nothing_else():
    def kept(parents, children):
        members = ([Chromosome(genes_of([0]), cost) for cost in costs] for costs in (parents, children))
        return [member.cost for member in distinct(*members, rng())]

    assert kept([1, 2, 9], [1, 1, 5]) == [1, 2, 5]
    assert kept([1, 1, 1], [1, 1, 5]) == [1, 1, 5]
