"""The master's descent against HiGHS, on the LP over every pairing."""

import highspy
import numpy as np
import pytest

from cpop_engine.columns.master import Master
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.source import ProofEffort
from cpop_engine.network.enumeration import count_pairings, list_pairings
from cpop_engine.network.network import Network
from tests.network.cases import FEATURES, case, seeds


def lp_value(source, columns):
    highs = highspy.Highs()
    rows = source.rows
    sides, weights = source.sides(columns)
    highs.silent()
    highs.setOptionValue("threads", 1)
    for demand in rows.demand:
        highs.addRow(demand, demand, 0, [], [])
    for index, cost in enumerate(columns.costs):
        entries = np.zeros(len(rows.demand))
        np.add.at(entries, columns.rows.at(index), 1)
        np.add.at(entries, sides.at(index), weights[sides.starts[index] : sides.starts[index + 1]])
        places = np.flatnonzero(entries)
        highs.addCol(cost, 0, np.inf, len(places), places, entries[places])
    for row, (low, high) in enumerate(zip(rows.low, rows.high, strict=True)):
        highs.addCol(high, 0, np.inf, 1, [row], [1.0])
        highs.addCol(-low, 0, np.inf, 1, [row], [-1.0])
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


@pytest.mark.parametrize("seed", seeds(len(FEATURES)))
def test_the_descent_reaches_the_lp_value_and_its_duals_prove_no_more(seed):
    network = Network(case(seed, flights=30))
    source = PairingSource(network)
    master = Master(source, np.random.default_rng(seed))
    master.add(list_pairings(network, count_pairings(network, 10**7)))
    value = lp_value(source, master.columns)
    for _ in range(200):
        master.round(0, 10)
        assert source.prove(master.duals, ProofEffort()).bound <= value + 1e-6 * abs(value) + 1e-6
        if master.value == pytest.approx(value, rel=1e-3) and master.infeasibility < 1e-3:
            break
    assert master.value == pytest.approx(value, rel=1e-3)
