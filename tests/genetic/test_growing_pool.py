import numpy as np
import pytest

from cpop_engine.columns.master import Master
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.rounding import rounded
from cpop_engine.genetic import growing_pool
from cpop_engine.genetic.growing_pool import GrowingPool
from cpop_engine.network.columns import Columns
from cpop_engine.network.coverage import covered_rows
from cpop_engine.network.evaluation import hashes
from cpop_engine.network.network import Network
from tests.run.shuttles import shuttles

NOTHING = Columns.joined([])


@pytest.fixture
def source():
    return PairingSource(Network(shuttles(3)))


def grown(source, room=5000):
    pool = GrowingPool(source, 0, room, bool, NOTHING)
    pool.grow(np.arange(0), NOTHING)
    return pool


def test_a_large_schedule_settles_its_prices_first_and_proves_its_bound_at_the_next_growth(source, monkeypatch):
    exact = grown(source)
    assert exact.around_best
    monkeypatch.setattr(growing_pool, "_LARGE", 0)
    pool = grown(source)
    assert (pool.settled, pool.around_best, pool.bound) == (True, False, source.floor)
    pool.grow(np.arange(0), NOTHING)
    assert pool.around_best
    assert source.floor < pool.bound <= exact.bound * (1 + growing_pool.PRECISION)


def test_a_pool_with_no_room_keeps_the_held_pairings_and_one_for_every_flight(source):
    pool = grown(source, room=1)
    held = np.arange(0, pool.columns.size, 7)
    names = hashes(pool.columns.take(held).legs)
    places = pool.grow(held, rounded(Master(source, np.random.default_rng(0))).columns)
    assert hashes(pool.columns.take(places).legs).tolist() == names.tolist()
    assert covered_rows(source.network, pool.columns)[source.network.needed].all()
