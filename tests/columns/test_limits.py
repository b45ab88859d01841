"""The contract's counts and shares in the master: their prices, their conflicts, and contracts of many rules."""

import random
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from cpop_engine import Settings, solve
from cpop_engine.columns.conflicts import _elastic, conflicts
from cpop_engine.columns.contract_limits import ContractLimits
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.model.capacity import crew_days
from cpop_engine.model.contract.queries import tally
from cpop_engine.model.plan import Plan
from cpop_engine.model.report import assemble
from cpop_engine.model.rules import BaseLimit, Capacity
from cpop_engine.network.columns import Ragged
from cpop_engine.network.contract import counters_of
from cpop_engine.network.evaluation import match_counts
from cpop_engine.network.network import Network
from tests.contracts import random_contract, rule
from tests.network import brute
from tests.network.cases import FEATURES
from tests.samples import sample

DAY_TRIPS = {"days": 1}


def under(problem, *contract):
    return replace(problem, rules=replace(problem.rules, contract=contract))


def sentences(problem):
    source = PairingSource(Network(problem))
    return conflicts(source, source.settle(source.first), bool)


def test_two_limits_that_conflict_are_named_and_a_third_is_not():
    problem = under(
        sample("hub"),
        rule("pairing", "Day trips", DAY_TRIPS, min_percent=60),
        rule("pairing", "Longer trips", {"days": (2, None)}, min_percent=50),
        rule("sit", "Long sits", {"length": (200, None)}, max_percent=90),
    )
    result = solve(problem, Settings(generations=150, workers=1))
    assert '"Day trips" and "Longer trips"' in result.conflicts[0]
    assert "Long sits" not in "".join(result.conflicts)
    assert result.report.violations
    assert result.lower_bound is None


def test_a_count_must_give_by_no_more_than_is_true():
    problem = sample("small")
    covered = int(PairingSource(Network(problem)).network.needed.sum())
    told = sentences(under(problem, rule("leg", "Flying", {"operated": True}, max_count=covered - 5)))
    assert re.search(r"at least [45] legs", told[1])
    assert not sentences(under(problem, rule("leg", "Flying", {"operated": True}, max_count=covered)))


def test_crews_that_suffice_with_deadheads_are_no_conflict():
    problem = sample("small")
    plan = solve(problem, Settings(generations=20, workers=1)).report
    assert plan.deadheads
    out = Counter((priced.base, day) for priced in plan.pairings for day in crew_days(problem, priced.duties))
    most = {base: max(crews for (home, _), crews in out.items() if home == base) for base, _ in out}
    limits = tuple(BaseLimit(base=base, max_crews=most.get(base, 0)) for base in problem.rules.bases)
    limited = replace(problem, rules=replace(problem.rules, capacity=Capacity(bases=limits)))
    elastic = _elastic(PairingSource(Network(limited)))
    assert not elastic.rows.low[: elastic.cover_rows].any(), "a deadhead is free"
    assert not sentences(limited)


def test_a_locked_pairing_counts_once_against_a_limit():
    plain, truth = brute.solved(FEATURES.index("flat"))
    locked = Plan((next(priced.pairing for legs, priced in truth.legal.items() if brute.operated(legs)),))
    problem = under(plain, rule("pairing", "Count", max_count=10), rule("pairing", "Share", max_percent=25))
    rows = ContractLimits(Network(replace(problem, locked=locked))).rows
    assert rows == [("Count", "max_count", 9), ("Share", "max_percent", -0.75)]


def test_a_limits_price_is_what_easing_it_saves():
    def run(most):
        limits = rule("sit", "Sits", {"length": (120, None)}, max_count=most), rule("rest", "Rests", max_count=9999)
        return solve(under(sample("hub"), *limits), Settings(gap=0.05, generations=40, workers=1))

    tight = run(25)
    eased = run(30)
    assert not tight.report.violations
    assert tight.limit_prices["Rests"] == 0
    saved = (tight.lower_bound - eased.lower_bound) / 5
    assert 0 < 0.7 * eased.limit_prices["Sits"] <= saved <= 1.3 * tight.limit_prices["Sits"]


def test_a_contract_of_several_words_a_kind_is_counted_and_priced_as_the_model_does():
    plain, truth = brute.solved(FEATURES.index("true_deadheads"))
    contract = random_contract(random.Random(0), plain, 450, ("price", "by", "max_percent"))
    problem = under(plain, *contract)
    network = Network(problem)
    nodes = {flight: node for node, flight in enumerate(network.flights)}
    trips = [legs for legs in truth.legal if brute.operated(legs)][::7][:30]
    legs = Ragged.of([[2 * nodes[flight] + (not flown) for flight, flown in trip] for trip in trips])
    tallies = [tally(assemble(plain, (truth.legal[trip],)), contract) for trip in trips]
    counts = match_counts(network.graph, network.contract, legs, np.arange(len(network.contract.counters)))
    assert len(trips) > 5
    assert counts[:, counters_of(contract).matches].tolist() == [[each.matches for each in own] for own in tallies]
    charged = [
        truth.legal[trip].cost + sum(each.charged for each in own) for trip, own in zip(trips, tallies, strict=True)
    ]
    assert network.columns(legs).costs.tolist() == pytest.approx(charged)
