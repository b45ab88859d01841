"""Pricing against the full list of pairings, on schedules large enough for the search's memory to matter."""

import functools

import numpy as np
import pytest

from cpop_engine.network.completion_bounds import fill_completion_bounds
from cpop_engine.network.contract import counters_of
from cpop_engine.network.enumeration import count_pairings, list_pairings
from cpop_engine.network.evaluation import hashes, match_counts
from cpop_engine.network.network import Network
from cpop_engine.network.pricing import DualPrices, Group, Pricer, SearchLimits
from cpop_engine.network.threads import ONE_THREAD
from cpop_engine.network.workspace import whole, workspace
from tests.network.cases import FEATURES, case, seeds

pytestmark = pytest.mark.parametrize("seed", seeds(2 * len(FEATURES)))
GENEROUS = SearchLimits(duty_steps=1000, start_steps=10**7, per_start=10**5, cuts=2, bound_passes=1000)
EFFORTS = [GENEROUS, SearchLimits(0, 10**7, 10**5, 0, 1000), SearchLimits(2, 3, 1, 4, 1000), SearchLimits(5, 40, 3, 1)]
EFFORTS += [GENEROUS._replace(history_passes=-1), GENEROUS._replace(start_steps=30, history_passes=1)]


@functools.lru_cache(maxsize=100)
def market(seed):
    """A network, all its pairings, and prices at which some of them are attractive."""
    for flights in 90, 60, 40, 25, 12:
        network = Network(case(seed, flights, days=4))
        count = count_pairings(network, 2_000 if network.problem.hook else 40_000)
        if count.complete:
            break
    rng = np.random.default_rng(seed)
    bases = len(network.problem.rules.bases)
    duals = np.where(network.operable, rng.uniform(-network.surplus, 1800, network.row_count), -np.inf)
    rides = network.ride_prices(network.operable) + rng.choice([0, 50], len(network.flights))
    by_day = {}
    if network.problem.rules.capacity.bases:
        first, last, _ = (days - network.days(0).first.min() for days in network.days(0))
        until = np.append(0, rng.uniform(0, 300, last.max() + 1).cumsum())
        by_day[0] = -until[first], until[last + 1]
    rules = network.problem.rules
    pay = rng.choice([-2.0 if rules.limits_shares else 0.0, 0.0, 3.0, 5.0], bases)
    counters = np.zeros(len(network.contract.counters))
    places = list(counters_of(rules.contract).by_place)
    counters[places] = rng.choice([-300.0 * rules.limits_shares, 0.0, 200.0], len(places))
    return network, list_pairings(network, count), DualPrices(duals, rides, pay, by_day, counters)


def reduced_costs(network, columns, dual_prices):
    legs = columns.legs
    nodes = network.graph.nodes
    first = legs.items[legs.starts[:-1]]
    last = legs.items[legs.starts[1:] - 1] >> 1
    bases = nodes["home_from"][first >> 1]
    at = legs.items >> 1
    by_leg = np.where(
        legs.items & 1, (dual_prices.rides - nodes["ride"])[at], -network.by_node(dual_prices.duals, 0.0)[at]
    )
    pay = (dual_prices.pay[bases] - network.problem.rules.costs.pay_per_hour / 60) * columns.credits
    days = sum((bases == base) * (opens[first] + closes[last]) for base, (opens, closes) in dual_prices.by_day.items())
    matches = match_counts(network.graph, network.contract, legs, np.arange(len(dual_prices.counters)))
    return columns.costs + legs.sums(by_leg) + pay + days + matches @ dual_prices.counters


def prices_at(network, dual_prices, base):
    graph = network.priced_graph(dual_prices.counters)
    group = Group([whole(network, base)], network.operable, -1)
    return graph, Pricer(network, ONE_THREAD, 1e-6)._prices(graph, dual_prices, group)


def names(columns, chosen=slice(None)):
    return sorted(hashes(columns.legs)[chosen].tolist())


def test_within_lists_exactly_the_pairings_under_the_cutoff(seed):
    network, columns, dual_prices = market(seed)
    reduced = reduced_costs(network, columns, dual_prices)
    cutoff = float(np.quantile(np.append(reduced, 0), 0.2)) + 0.0123
    listed = Pricer(network, ONE_THREAD, 1e-6).within(dual_prices, cutoff, 200_000)
    listed = listed.take(np.flatnonzero(listed.rows.sizes > 0))
    under = names(columns, (reduced < cutoff) & (columns.rows.sizes > 0))
    if network.problem.hook:  # its costs are added afterwards
        assert names(listed, reduced_costs(network, listed, dual_prices) < cutoff) == under
    else:
        assert names(listed) == under


@pytest.mark.parametrize(
    "effort", EFFORTS, ids=["generous", "no completion", "tiny", "small", "no history", "then no history"]
)
def test_after_a_proof_no_pairing_is_below_the_slack(seed, effort):
    network, columns, dual_prices = market(seed)
    proof = Pricer(network, ONE_THREAD, 1e-6).prove(dual_prices, effort)
    assert (
        reduced_costs(network, columns, dual_prices._replace(duals=proof.duals)).min(initial=0) >= -proof.slack - 1e-6
    )
    assert (proof.duals <= dual_prices.duals).all()
    assert network.roles_matter or (proof.duals[network.operable] >= -network.surplus - 1e-9).all()
    assert set(names(proof.columns)) <= set(names(columns))
    assert effort != GENEROUS or proof.slack < 1e-3


def test_pricing_finds_an_attractive_pairing_whenever_there_is_one(seed):
    network, columns, dual_prices = market(seed)
    pricer = Pricer(network, ONE_THREAD, 1e-6)
    reduced = reduced_costs(network, columns, dual_prices)
    for best in np.argsort(reduced)[:: max(1, columns.size // 200)][:4]:
        rows = columns.rows.at(best)
        if len(rows) and not network.problem.hook and not network.problem.rules.period.cycle:
            duals = pricer.prove(dual_prices, GENEROUS).duals
            duals[rows] += (reduced_costs(network, columns, dual_prices._replace(duals=duals))[best] + 1) / len(rows)
            raised = dual_prices._replace(duals=duals)
            found = pricer.price(raised, GENEROUS, 0.5)
            assert found.size
            assert reduced_costs(network, found, raised).max() < -0.5


@pytest.mark.parametrize("steps", [0, 3, 1000])
def test_no_completion_bound_is_above_a_pairings_reduced_cost(seed, steps):
    network, columns, dual_prices = market(seed)
    nodes = network.graph.nodes
    lanes = network.problem.rules.max_duties
    codes = columns.legs.items[columns.legs.starts[:-1]]
    first = codes >> 1
    reduced = reduced_costs(network, columns, dual_prices)
    for base in np.flatnonzero(dual_prices.pay >= 0):
        graph, prices = prices_at(network, dual_prices, base)
        space = workspace(network, whole(network, base), len(prices.weights), 1.0)
        fill_completion_bounds(graph, prices, *space, steps)
        own = nodes["home_from"][first] == base
        promises = prices.opens.T[codes[own]] + space.completion.fresh[nodes["place"][first[own]], lanes - 1 :: lanes]
        assert (promises.max(axis=1, initial=-np.inf) <= reduced[own] + 1e-6).all()


@pytest.mark.parametrize("steps", [3, 10**6])
def test_an_estimate_is_no_looser_than_the_bound_and_the_same_once_searches_end(seed, steps):
    network, _, dual_prices = market(seed)
    graph, prices = prices_at(network, dual_prices, 0)
    bound_passes = []
    for estimates in False, True:
        space = workspace(network, whole(network, 0), len(prices.weights), 1.0)
        space.search_state.query["estimates"] = estimates
        fill_completion_bounds(graph, prices, *space, steps)
        bound_passes.append(space.completion.fresh)
    bound, guess = bound_passes
    assert (guess >= bound - 1e-6).all()
    assert steps == 3 or np.allclose(guess, bound)
