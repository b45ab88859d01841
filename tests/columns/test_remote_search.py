"""What travels to a cluster's worker and back, with no cluster."""

import pickle

import numpy as np
import pytest

from cpop_engine.columns.master import Master
from cpop_engine.columns.neighbourhood_search import Neighbourhood
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.remote_search import (
    RemoteSearch,
    RemoteSource,
    packed_part,
    packed_root,
    packed_source,
    unpacked_change,
)
from cpop_engine.columns.repair_source import RepairSource
from cpop_engine.columns.rounding import rounded
from cpop_engine.columns.source import solution
from cpop_engine.model.report import check
from cpop_engine.network.evaluation import hashes
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import decode
from cpop_engine.run.locks import Locks
from cpop_engine.run.start import Repair, Start
from cpop_engine.system.scheduler import packed
from tests.network.cases import FEATURES, case
from tests.run.shuttles import shuttles


def started(source):
    """A rough plan, and the LP some rounds later."""
    root = Master(source, np.random.default_rng(0))
    best = rounded(root)
    for _ in range(8):
        root.round(1, 4)
    return best, root


def sent(root):
    return RemoteSearch(RemoteSource(packed_source(root.source)), packed_root(root))


def lp(root):
    """Each column's cost, reduced cost and share, by its hash. A column that is held twice counts once."""
    names, firsts, places = np.unique(hashes(root.columns.legs), return_index=True, return_inverse=True)
    figures = np.stack([root.columns.costs[firsts], root.reduced()[firsts], np.bincount(places, root.shares)], axis=1)
    return dict(zip(names.tolist(), figures.round(6).tolist(), strict=True))


def repair_with_locks(problem):
    plan = decode(problem, started(PairingSource(Network(problem)))[0].columns.legs)
    start = Start(plan, frozenset(pairing.name for pairing in plan.pairings[:2]), Repair())
    return RepairSource(Network(Locks(problem, start).rest))


@pytest.mark.parametrize("feature", ["flat", "seats", "hard_shares", "soft_crews", "wrap", "connections", "carry_in"])
@pytest.mark.parametrize("repair", [False, True])
def test_a_worker_has_the_same_rows_and_the_same_lp(feature, repair):
    problem = case(FEATURES.index(feature), flights=40)
    source = repair_with_locks(problem) if repair else PairingSource(Network(problem))
    root = started(source)[1]
    there = pickle.loads(pickle.dumps(sent(root))).root  # as when Dask moves it to disk and back
    assert type(there.source) is type(source)
    np.testing.assert_equal((there.source.rows, there.source.hard, there.duals), (source.rows, source.hard, root.duals))
    assert lp(there) == lp(root)
    assert there.value == pytest.approx(root.value)


def test_a_large_lp_travels_with_its_whole_mix_and_few_other_columns(monkeypatch):
    monkeypatch.setattr("cpop_engine.columns.remote_search._SENT_BESIDES", 0)
    monkeypatch.setattr("cpop_engine.columns.remote_search._SENT_COLUMNS", 1)
    root = started(PairingSource(Network(shuttles())))[1]
    there = sent(root).root
    assert there.columns.size < root.columns.size
    assert lp(there).items() <= lp(root).items()
    assert there.value == pytest.approx(root.value)


@pytest.mark.parametrize("rules", [{}, {"deadheads_count": False}, {"max_deadheads_per_flight": 1}], ids=str)
def test_a_workers_change_gives_a_cheaper_legal_plan(rules):
    problem = shuttles(**rules)
    source = PairingSource(Network(problem))
    best, root = started(source)
    part = packed_part(best, Neighbourhood(80, True, False), np.random.default_rng(0))
    change = unpacked_change(source.network, sent(root).attempt(part, bool))
    better = solution(source, change.applied(best.columns))
    report = check(problem, decode(problem, better.columns.legs))
    assert better.value < best.value
    assert (report.cost, report.violations) == (pytest.approx(better.cost), ())


def test_an_answer_is_checked_and_priced_here():
    source = PairingSource(Network(shuttles()))
    good = source.first.legs.at(0)
    leaving = np.empty(0, np.int64)
    answer = leaving, np.array([len(good), len(good)]), np.concatenate([good[::-1], good])
    coming = unpacked_change(source.network, packed(answer)).coming
    assert coming.legs.items.tolist() == good.tolist()
    assert coming.costs == pytest.approx(source.first.costs[:1])
    for sizes, codes in ([1], [10**6]), ([1], [-1]), ([0, 1], [0]), ([3], [0]):
        with pytest.raises(ValueError, match="not in this problem"):
            unpacked_change(source.network, packed((leaving, np.array(sizes), np.array(codes))))
