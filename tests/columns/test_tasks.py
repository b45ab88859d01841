"""The worker's side of a run, in this process, with a flight that the first search leaves unsettled."""

import numpy as np
import pytest

import cpop_engine as cpop
from cpop_engine.columns import pairing_source, tasks
from cpop_engine.columns.settling import Settling
from cpop_engine.model.report import check
from cpop_engine.network.coverage import covered_rows
from cpop_engine.network.nodes import decode
from cpop_engine.pool import inside
from cpop_engine.protocol.findings import Uncoverable
from cpop_engine.protocol.incumbent import Incumbent
from tests.samples import sample

PROBLEM = sample("small")


@pytest.fixture
def findings(monkeypatch):
    """What the task emits. Its first search for witnesses misses the flights of one pairing."""
    find_witnesses = pairing_source.find_witnesses

    def miss_some(network, pricer, known):
        found = find_witnesses(network, pricer, known)
        if known is not None:
            return found
        missed = covered_rows(network, found.take(np.array([0])))
        kept = found.take(np.flatnonzero(found.rows.sums(missed[found.rows.items]) == 0))
        network.unsettled = network.needed & ~covered_rows(network, kept)
        network.needed = network.needed & ~network.unsettled
        return kept

    emitted = []
    monkeypatch.setattr(pairing_source, "find_witnesses", miss_some)
    monkeypatch.setattr(inside.WORKER, "state", {"problem": PROBLEM})
    monkeypatch.setattr(inside.WORKER, "send", lambda frame: emitted.append(frame.value()))
    return emitted


def outcome(findings, **settings):
    tasks.solve(cpop.Settings(workers=1, gap=0.5, **settings), True, None, None)
    incumbent = Incumbent()
    for finding in findings:
        incumbent.record(finding)
    return incumbent


def test_a_run_that_ends_first_names_the_unsettled_flights_and_bounds_the_others(findings):
    incumbent = outcome(findings, generations=1000)
    report = check(PROBLEM, decode(PROBLEM, incumbent.whole.legs))
    assert incumbent.unsettled
    assert set(report.uncovered) == incumbent.uncoverable >= incumbent.unsettled
    assert incumbent.bound <= report.cost + 1e-6


def test_flights_that_are_settled_meanwhile_get_a_crew_and_a_new_bound(findings, monkeypatch):
    def take_at_once(settling):
        settling.begin()
        settling._search.result()
        return take(settling)

    take = Settling.take
    monkeypatch.setattr(Settling, "take", take_at_once)
    incumbent = outcome(findings)
    first, last = (finding for finding in findings if isinstance(finding, Uncoverable))
    report = check(PROBLEM, decode(PROBLEM, incumbent.whole.legs))
    assert first.unsettled
    assert not last.unsettled
    assert set(report.uncovered) == last.flights == first.flights - first.unsettled
    assert not report.violations
    assert 0 <= incumbent.gap <= 0.5
