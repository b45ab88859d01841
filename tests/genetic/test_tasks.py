from itertools import pairwise
from pathlib import Path

import pytest

from cpop_engine import Problem, Settings, read_rules, read_schedule
from cpop_engine.genetic import growing_pool
from cpop_engine.genetic.attribution import SavedByLp, Unevolved
from cpop_engine.genetic.checkpoint import last_saved
from cpop_engine.genetic.tasks import evolve_on_pool
from cpop_engine.pool import inside
from cpop_engine.protocol.findings import Found

SAMPLES = Path(__file__).parents[2] / "sample_data"


def test_while_prices_move_a_growth_replaces_the_population_and_the_best_plan_is_kept(monkeypatch, tmp_path):
    problem = Problem(read_schedule(SAMPLES / "hub.csv"), read_rules(SAMPLES / "hub.toml"))
    told = []
    monkeypatch.setattr(inside.WORKER, "state", {"problem": problem})
    monkeypatch.setattr(inside.WORKER, "folder", tmp_path)
    monkeypatch.setattr(inside, "emit", told.append)
    monkeypatch.setattr("cpop_engine.genetic.monitor._SAVE_SECONDS", float("inf"))
    monkeypatch.setattr(growing_pool, "_WORK", 0)
    monkeypatch.setattr(growing_pool, "_FEWEST_ROUNDS", 1)
    evolve_on_pool(Settings(method="guided", workers=1, generations=11, gap=0, population=6), None, 5000)
    _, rounded = [message.cost for message in told if isinstance(message, Unevolved)]
    assert last_saved().now.population[0].cost == pytest.approx(rounded)
    assert all(later.cost < earlier.cost for earlier, later in pairwise(m for m in told if isinstance(m, Found)))
    assert not any(isinstance(message, SavedByLp) for message in told)
