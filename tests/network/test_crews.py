"""The compiled choice of each duty's crew, and its price, against the model on seeded random rules."""

import functools
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from cpop_engine.model.crew import duty_crews
from cpop_engine.model.plan import Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.regulation import AugmentedRow, FdpRow, Regulation
from cpop_engine.model.report import check_pairing
from cpop_engine.network.duties.pricer import DutyPricer, Search
from cpop_engine.network.enumeration import count_pairings, list_pairings
from cpop_engine.network.evaluation import costs_and_credits
from cpop_engine.network.limits import without_history
from cpop_engine.network.network import Network
from cpop_engine.network.pricing import DualPrices, Pricer
from cpop_engine.network.threads import ONE_THREAD
from tests.network import brute
from tests.network.cases import FEATURES, REGULATION, case, seeds
from tests.network.test_pricing import EFFORTS, GENEROUS, names, reduced_costs

SEEDS = seeds(18)
SAMPLE = 150  # pairings of one problem that the model judges, which is slow


def _crew_by_duty(rng):
    """Short basic limits, and each larger crew a little more, so that pairings mix all sizes."""
    rows = tuple(
        AugmentedRow(
            pilots=pilots,
            rest_facility=1,
            report=report,
            limit=30 * (rng.randint(0, 4) + 2 * pilots),
            flight_time=rng.choice([None, 60 * pilots]),
        )
        for pilots in (3, 4)
        for report in (300, 900)
    )
    basic = tuple(FdpRow(report=report, limits=(30 * rng.randint(3, 6),)) for report in (0, 720))
    crew = {"pilots": rng.choice([2, 2, 2, 3]), "max_pilots": rng.choice([3, 4, 4]), "augmented": rows, "fdp": basic}
    rests = {"landing_pilot_rest": 30 * rng.randint(0, 2), "monitoring_pilot_rest": 30 * rng.randint(1, 2)}
    rests |= {"in_flight_rest": rng.choice(["landing_crew", "every_pilot"]), "augmented_rest": rng.choice([0, 600])}
    return crew | rests | {"long_leg": rng.choice([None, 90]), "long_leg_max_legs": rng.randint(1, 2)}


def _extensions(rng):
    rows = (FdpRow(report=0, limits=(420, 360, 330)), FdpRow(report=1260, limits=(0,)))
    limits = {"max_extensions": rng.choice([1, 1, 2]), "extension_window": rng.choice([1200, 5000])}
    rests = {"extension_rest": rng.choice([120, 240]), "position_before_rest": rng.random() < 0.5}
    basic = {"fdp": (FdpRow(report=0, limits=(120,)),), "rest_matches_duty": rng.random() < 0.5}
    return basic | limits | rests | {"extensions": True, "extended_fdp": rows}


@functools.lru_cache(maxsize=len(SEEDS))
def crewed(seed):
    """A network with larger crews, extensions or both, and every pairing that its flat limits allow."""
    rng = random.Random(seed)
    limits = {}
    for name in rng.sample(["theater", "zones", "zone_crossing_rest", "deadhead_rest", "positioning_first"], 2):
        limits |= REGULATION[name](rng)
    for provision in [[_crew_by_duty], [_extensions], [_crew_by_duty, _extensions]][seed % 3]:
        limits |= provision(rng)
    for flights in 70, 50, 35, 20:
        flat = case(2 * len(FEATURES) * seed + FEATURES.index("flat"), flights, days=4)
        rules = replace(flat.rules, max_rest=1500, max_duties=4, max_time_away=3600, deadheads_count=False)
        unregulated = Network(Problem(flat.schedule, rules))
        if (count := count_pairings(unregulated, 20_000)).complete:
            break
    network = Network(Problem(flat.schedule, replace(rules, regulation=Regulation(**limits))))
    return network, list_pairings(unregulated, count).legs


@functools.lru_cache(maxsize=len(SEEDS))
def judged(seed):
    """Some of those pairings, half of them legal by the compiled checker, each with the model's report."""
    network, legs = crewed(seed)
    columns = network.columns(legs)
    rng = np.random.default_rng(seed)
    kinds = np.flatnonzero(np.isfinite(columns.costs)), np.flatnonzero(np.isinf(columns.costs))
    sample = columns.take(np.concatenate([rng.permutation(kind)[: SAMPLE // 2] for kind in kinds]))
    return sample, [check_pairing(network.problem, Pairing("", legs)) for legs in brute.legs_of(network, sample)]


def market(seed):
    network, legs = crewed(seed)
    columns = network.columns(legs)
    rng = np.random.default_rng(seed)
    duals = np.where(network.operable, rng.uniform(0, 2400, network.row_count), -np.inf)
    pay = np.full(len(network.problem.rules.bases), 5.0)
    counters = np.zeros(len(network.contract.counters))
    prices = DualPrices(duals, network.ride_prices(network.operable), pay, {}, counters)
    return network, columns.take(np.flatnonzero(np.isfinite(columns.costs))), prices


@pytest.mark.parametrize("seed", SEEDS)
def test_the_compiled_checker_agrees_on_legality_and_cost(seed):
    sample, reports = judged(seed)
    assert sample.costs.tolist() == pytest.approx([np.inf if priced.broken else priced.cost for priced in reports])


def test_the_seeds_meet_every_crew_and_every_limit():
    crews = Counter()
    broken = Counter()
    for seed in SEEDS:
        for priced in judged(seed)[1]:
            broken.update(measure.rule for measure in priced.broken)
            if not priced.broken:
                crews.update(crew.remark for crew in duty_crews(crewed(seed)[0].problem, priced.duties))
    assert set(crews) >= {"", "3 pilots", "4 pilots", "extension"}
    assert set(broken) >= {"fdp", "max_extensions", "extension_rest", "augmented_rest", "monitoring_pilot_rest"}


@pytest.mark.parametrize("seed", SEEDS)
def test_forgetting_the_past_forbids_nothing_and_makes_nothing_dearer(seed):
    network, legs = crewed(seed)
    relaxed = network.graph._replace(limits=without_history(network.graph.limits))
    assert (costs_and_credits(relaxed, legs)[0] <= costs_and_credits(network.graph, legs)[0] + 1e-6).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_lists_exactly_the_pairings_under_a_cutoff(seed):
    network, columns, prices = market(seed)
    reduced = reduced_costs(network, columns, prices)
    cutoff = float(np.quantile(np.append(reduced, 0), 0.3)) + 0.0123
    listed = Pricer(network, ONE_THREAD, 1e-6).within(prices, cutoff, 100_000)
    assert names(listed, listed.rows.sizes > 0) == names(columns, (reduced < cutoff) & (columns.rows.sizes > 0))


@pytest.mark.parametrize("seed", SEEDS)
def test_after_a_proof_no_pairing_is_below_the_slack(seed):
    network, columns, prices = market(seed)
    for effort in EFFORTS:
        proof = Pricer(network, ONE_THREAD, 1e-6).prove(prices, effort)
        reduced = reduced_costs(network, columns, prices._replace(duals=proof.duals))
        assert reduced.min(initial=0) >= -proof.slack - 1e-6
        assert effort != GENEROUS or proof.slack < 1e-3


@pytest.mark.parametrize("seed", SEEDS)
def test_quick_pricing_counts_the_extra_pilots(seed):
    network, _, prices = market(seed)
    found = DutyPricer(network, np.random.default_rng(seed)).price(prices, Search(1.0), 1.0)
    assert found.costs.tolist() == pytest.approx(network.columns(found.legs).costs.tolist())
    assert reduced_costs(network, found, prices).max(initial=-1.0) < -0.9
