"""Pricing against the full list of pairings, on schedules large enough for the search's memory to matter."""

import functools

import numpy as np
import pytest

from cpop_engine.network.assess import hashes
from cpop_engine.network.enumeration import count_pairings, list_pairings
from cpop_engine.network.network import Network
from cpop_engine.network.outlook import look_ahead
from cpop_engine.network.pricing import Effort, Pricer, Tariff
from cpop_engine.network.workspace import whole, workspace
from tests.network.cases import FEATURES, case, seeds

pytestmark = pytest.mark.parametrize("seed", seeds(2 * len(FEATURES)))
GENEROUS = Effort(duty_steps=1000, start_steps=10**7, per_start=10**5, cuts=2, outlooks=1000)
EFFORTS = [GENEROUS, Effort(0, 10**7, 10**5, 0, 1000), Effort(2, 3, 1, 4, 1000), Effort(5, 40, 3, 1)]


@functools.lru_cache(maxsize=100)
def market(seed):
    """A network, all its pairings, and prices at which some of them are attractive."""
    for flights in 90, 60, 40, 25, 12:
        network = Network(case(seed, flights, days=4))
        count = count_pairings(network, 2_000 if network.problem.hook else 40_000)
        if count.complete:
            break
    rng, bases = np.random.default_rng(seed), len(network.problem.rules.bases)
    duals = np.where(network.operable, rng.uniform(-network.surplus, 1800, network.row_count), -np.inf)
    rides = network.ride_prices(network.operable) + rng.choice([0, 50], len(network.flights))
    by_day = {}
    if network.problem.rules.capacity.bases:
        first, last = (days - network.days(0)[0].min() for days in network.days(0))
        until = np.append(0, rng.uniform(0, 300, last.max() + 1).cumsum())
        by_day[0] = -until[first], until[last + 1]
    return network, list_pairings(network, count), Tariff(duals, rides, rng.choice([0.0, 3.0, 5.0], bases), by_day)


def reduced_costs(network, columns, tariff):
    legs, nodes = columns.legs, network.graph.nodes
    first, last = legs.items[legs.starts[:-1]] >> 1, legs.items[legs.starts[1:] - 1] >> 1
    bases, at = nodes["home_from"][first], legs.items >> 1
    by_leg = np.where(legs.items & 1, (tariff.rides - nodes["ride"])[at], -network.by_node(tariff.duals, 0.0)[at])
    pay = (tariff.pay[bases] - network.problem.rules.costs.pay_per_hour / 60) * columns.credits
    days = sum((bases == base) * (opens[first] + closes[last]) for base, (opens, closes) in tariff.by_day.items())
    return columns.costs + legs.sums(by_leg) + pay + days


def names(columns, chosen=slice(None)):
    return sorted(hashes(columns.legs)[chosen].tolist())


def test_within_lists_exactly_the_pairings_under_the_cutoff(seed):
    network, columns, tariff = market(seed)
    reduced = reduced_costs(network, columns, tariff)
    cutoff = float(np.quantile(np.append(reduced, 0), 0.2)) + 0.0123
    listed = Pricer(network, None, 1e-6).within(tariff, cutoff, 200_000)
    listed = listed.take(np.flatnonzero(listed.rows.sizes > 0))
    under = names(columns, (reduced < cutoff) & (columns.rows.sizes > 0))
    if network.problem.hook:  # its costs are added afterwards
        assert names(listed, reduced_costs(network, listed, tariff) < cutoff) == under
    else:
        assert names(listed) == under


@pytest.mark.parametrize("effort", EFFORTS, ids=["generous", "no outlook", "tiny", "small"])
def test_after_a_proof_no_pairing_is_below_the_slack(seed, effort):
    network, columns, tariff = market(seed)
    proof = Pricer(network, None, 1e-6).prove(tariff, effort)
    assert reduced_costs(network, columns, tariff._replace(duals=proof.duals)).min(initial=0) >= -proof.slack - 1e-6
    assert (proof.duals <= tariff.duals).all()
    assert network.roles_matter or (proof.duals[network.operable] >= -network.surplus - 1e-9).all()
    assert set(names(proof.columns)) <= set(names(columns))
    assert effort != GENEROUS or proof.slack < 1e-3


def test_pricing_finds_an_attractive_pairing_whenever_there_is_one(seed):
    network, columns, tariff = market(seed)
    pricer = Pricer(network, None, 1e-6)
    reduced = reduced_costs(network, columns, tariff)
    for best in np.argsort(reduced)[:: max(1, columns.size // 200)][:4]:
        rows = columns.rows.at(best)
        if len(rows) and not network.problem.hook and not network.problem.rules.period.cycle:
            duals = pricer.prove(tariff, GENEROUS).duals
            duals[rows] += (reduced_costs(network, columns, tariff._replace(duals=duals))[best] + 1) / len(rows)
            raised = tariff._replace(duals=duals)
            found = pricer.price(raised, GENEROUS, 0.5)
            assert found.size
            assert reduced_costs(network, found, raised).max() < -0.5


@pytest.mark.parametrize("steps", [0, 3, 1000])
def test_the_outlook_never_promises_less_than_a_pairing_gives(seed, steps):
    network, columns, tariff = market(seed)
    nodes, lanes = network.graph.nodes, network.problem.rules.max_duties
    first, reduced = columns.legs.items[columns.legs.starts[:-1]] >> 1, reduced_costs(network, columns, tariff)
    for base in range(len(network.problem.rules.bases)):
        prices = Pricer(network, None, 1e-6)._prices(tariff, base)
        space = workspace(network, whole(network, base), len(prices.weights), 1.0)
        look_ahead(network.graph, prices, *space, steps)
        own = nodes["home_from"][first] == base
        promises = prices.opens.T[first[own]] + space.outlook.fresh[nodes["place"][first[own]], lanes - 1 :: lanes]
        assert (promises.max(axis=1, initial=-np.inf) <= reduced[own] + 1e-6).all()


@pytest.mark.parametrize("steps", [3, 10**6])
def test_a_guessed_outlook_is_no_looser_than_the_bound_and_the_same_once_searches_end(seed, steps):
    network, _, tariff = market(seed)
    prices, outlooks = Pricer(network, None, 1e-6)._prices(tariff, 0), []
    for guesses in False, True:
        space = workspace(network, whole(network, 0), len(prices.weights), 1.0)
        space.scratch.job["guesses"] = guesses
        look_ahead(network.graph, prices, *space, steps)
        outlooks.append(space.outlook.fresh)
    bound, guess = outlooks
    assert (guess >= bound - 1e-6).all()
    assert steps == 3 or np.allclose(guess, bound)
