"""The cheap arguments about coverage, and quick pricing, against every pairing that brute force finds."""

import numpy as np
import pytest

from cpop_engine.model.report import check_pairing
from cpop_engine.network import witnesses
from cpop_engine.network.coverage import covered_rows
from cpop_engine.network.duties.pricer import DutyPricer, Search
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import decode
from cpop_engine.network.witnesses import find_witnesses, prizes, settle_flights
from tests.network import brute
from tests.network.cases import FEATURES, seeds

pytestmark = pytest.mark.parametrize("seed", seeds(len(FEATURES)))


def ids(network, rows):
    return {network.problem.schedule.flights[row].id for row in np.flatnonzero(rows)}


def pricer_of(network):
    return DutyPricer(network, np.random.default_rng(0))


def test_with_no_time_to_search_each_flight_is_witnessed_ruled_out_or_unsettled(seed, monkeypatch):
    monkeypatch.setattr(witnesses, "_FIRST_STEPS", 0)
    monkeypatch.setattr(witnesses, "_quickly", lambda network, found, pricer: found)
    monkeypatch.setattr(witnesses, "_FIRST_PRIZES", (0.1,))
    problem, truth = brute.solved(seed)
    coverable, _ = brute.usable(problem, truth.legal)
    network = Network(problem)
    found = find_witnesses(network, pricer_of(network))
    assert ids(network, network.needed) <= ids(network, covered_rows(network, found))
    assert ids(network, network.needed) <= coverable <= ids(network, network.needed | network.unsettled)
    settled = settle_flights(network, found, np.inf, bool)
    assert ids(network, settled.needed) == coverable
    assert not settled.unsettled.any()


def test_known_pairings_change_nothing_of_what_is_coverable(seed):
    problem, truth = brute.solved(seed)
    first = Network(problem)
    found = find_witnesses(first, pricer_of(first))
    again = Network(problem)
    find_witnesses(again, pricer_of(again), found.legs.take(np.arange(0, found.size, 2)))
    assert ids(again, again.needed) == brute.usable(problem, truth.legal)[0]


def test_quick_pricing_on_part_of_the_network_gives_legal_pairings_at_their_cost(seed):
    problem, _ = brute.solved(seed)
    network = Network(problem)
    wanted = network.operable & (np.random.default_rng(seed).random(network.row_count) < 0.8)
    dual_prices = prizes(network, wanted, alone=True)
    dual_prices.rides[::3] = np.inf
    found = pricer_of(network).price(dual_prices, Search(1.0), 0.0)
    assert wanted[found.rows.items].all()
    for index in range(0 if problem.hook else found.size):
        priced = check_pairing(problem, decode(problem, found.legs.take(np.array([index]))).pairings[0])
        assert not priced.broken
        assert priced.cost == pytest.approx(found.costs[index])
