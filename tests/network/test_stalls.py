import numpy as np
import pytest

from cpop_engine.network import pricing
from cpop_engine.network.stalls import Pace
from cpop_engine.network.threads import ONE_THREAD
from tests.network.test_crews import market
from tests.network.test_pricing import GENEROUS, reduced_costs


@pytest.mark.parametrize(("starts_a_pass", "stalls"), [(20, False), (10, True)])
def test_a_proof_has_stalled_once_several_passes_show_that_it_needs_very_many(starts_a_pass, stalls):
    pace = Pace(0, 1000)
    assert [pace.has_stalled(1000 - done * starts_a_pass) for done in range(1, 5)] == [False] * 3 + [stalls]


@pytest.mark.parametrize("seed", [0, 2])
def test_a_proof_that_stalls_under_every_rule_ends_by_duty_credit_with_a_true_bound(seed, monkeypatch):
    network, columns, prices = market(seed)
    relaxed = []
    by_duty_credit = pricing.by_duty_credit
    monkeypatch.setattr(pricing, "by_duty_credit", lambda given: relaxed.append(1) or by_duty_credit(given))
    monkeypatch.setattr(pricing, "_STEPS_A_BOUND_PASS", 0.1)
    monkeypatch.setattr(Pace, "has_stalled", lambda *_: True)
    proof = pricing.Pricer(network, ONE_THREAD, 1e-6).prove(prices, GENEROUS._replace(history_passes=20))
    assert relaxed
    assert proof.slack < 1e-3
    assert np.min(reduced_costs(network, columns, prices._replace(duals=proof.duals))) >= -1e-3
