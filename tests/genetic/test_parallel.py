import contextlib
import threading

import numpy as np
import pytest

from cpop_engine.genetic import parallel
from cpop_engine.genetic.catalogue import OPERATORS, PRESETS
from cpop_engine.genetic.chromosome import longest
from cpop_engine.genetic.crossover import CROSSOVERS
from cpop_engine.genetic.evolution import evolve
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.parallel import Leader, SharedGeneration, assist
from tests.genetic.covers import after, breeder_of, columns_of, genes, random_pairings


@contextlib.contextmanager
def helper_first(breeder, shared):
    """A helper claims every child before the leader can claim one."""
    announce = parallel._announce

    def announce_and_assist(*arguments):
        serial = announce(*arguments)
        turns = iter(range(breeder.size))
        assist(breeder, shared, lambda: next(turns, None) is None)
        return serial

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parallel, "_announce", announce_and_assist)
        yield evolve(breeder, Leader(breeder, shared).offspring)


@pytest.mark.parametrize(
    "mix", [PRESETS["ga1"], PRESETS["guided"], PRESETS["ga4"]._replace(replacement="steady-state")], ids="+".join
)
def test_a_helper_makes_the_children_that_the_leader_would(mix):
    breeder = breeder_of(random_pairings(0), mix, size=7)
    shared = SharedGeneration.empty(breeder)
    with helper_first(breeder, shared) as led:
        assert genes(after(10, led)) == genes(after(10, evolve(breeder)))
    assert shared.children.lengths.all()


@pytest.mark.parametrize("start", OPERATORS["initialisation"])
def test_a_helper_can_make_the_first_plans_where_few_flights_need_a_crew(start):
    columns = columns_of([[row] for row in range(400)] + [[]] * 400, [10] * 800)
    pairings = Pairings.of(columns, np.arange(400) < 2, 20)
    breeder = breeder_of(pairings, PRESETS["ga1"]._replace(initialisation=start))
    shared = SharedGeneration.empty(breeder)
    with helper_first(breeder, shared) as led:
        assert genes(next(led)) == genes(next(evolve(breeder)))
    assert shared.children.lengths.all()


def test_chromosomes_that_outgrow_the_shared_rows_are_left_to_the_leader(monkeypatch):
    monkeypatch.setitem(CROSSOVERS, "fusion", lambda first, second, *_: np.append(first.genes, second.genes & ~1))
    breeder = breeder_of(random_pairings(0))
    with helper_first(breeder, SharedGeneration.empty(breeder)) as led:
        last = after(3, led)
    assert max(map(len, genes(last))) > longest(breeder.pool.pairings)
    assert genes(last) == genes(after(3, evolve(breeder)))


@pytest.mark.parametrize(
    "mix", [PRESETS["ga1"], PRESETS["guided"], PRESETS["ga4"]._replace(replacement="steady-state")], ids="+".join
)
def test_helpers_that_race_the_leader_change_nothing(mix):
    breeder = breeder_of(random_pairings(0, flights=300, count=6000), mix, size=7)
    shared, finished = SharedGeneration.empty(breeder), threading.Event()
    helpers = [threading.Thread(target=assist, args=(breeder, shared, finished.is_set)) for _ in range(2)]
    for helper in helpers:
        helper.start()
    try:
        helped = after(100, evolve(breeder, Leader(breeder, shared).offspring))
    finally:
        finished.set()
        for helper in helpers:
            helper.join()
    assert genes(helped) == genes(after(helped.number, evolve(breeder)))


def test_the_leader_makes_a_child_itself_when_a_helper_died_while_writing_it():
    breeder = breeder_of(random_pairings(0))
    shared = SharedGeneration.empty(breeder)
    shared.states[3] = -1
    assert genes(after(5, evolve(breeder, Leader(breeder, shared).offspring))) == genes(after(5, evolve(breeder)))
