import json
import subprocess
import sys

import pytest

from cpop_engine import read_rules, write_schedule
from cpop_engine.cli.app import execute
from cpop_engine.model.schedule import Schedule
from tests.builders import SHARED, needs_shared
from tests.fit.timetables import daily_return

SOLVE = "solve", "first.csv", "--rules", "faa-117", "--bases", "BOS", "--workers", "1"


@pytest.fixture
def cpop(pool, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flights = daily_return(14).flights
    write_schedule(Schedule(flights[:14]), "first.csv")
    write_schedule(Schedule(flights[14:]), "second.csv")

    def answer(*arguments):
        status = execute([*arguments, "--json"], pool)
        printed = capsys.readouterr()
        return printed.err if status == 2 else json.loads(printed.out)

    return answer


def test_a_run_without_fit_changes_nothing_and_says_what_fit_would_gain(cpop, monkeypatch):
    monkeypatch.setattr("cpop_engine.cli.fitting._FORECAST_SECONDS", 300)  # the search may have to be compiled
    solved = cpop(*SOLVE)
    assert (solved["covered"], solved["fitted"], len(solved["causes"])) == (0, [], 1)
    assert solved["fit_forecast"].startswith("--fit would cover 14 of the 14 flights")


def test_a_fitted_plan_is_the_same_from_its_saved_rules_and_its_project_and_carries_into_the_next(cpop, tmp_path):
    solved = cpop(*SOLVE, "--fit", "--out", "plan.csv", "--save-rules", "used.toml", "--save", "first.cpop")
    assert (solved["flights"], solved["covered"], len(solved["fitted"])) == (14, 14, 2)
    assert solved["cost_inside"] < solved["cost"]
    (tmp_path / "no-edges.toml").write_text('extends = "faa-117"\n[rules]\nbases = ["BOS"]\nmax_rest = "26:00"')
    for rules in "used.toml", "no-edges.toml":
        checked = cpop("check", "first.csv", "plan.csv", "--rules", rules)
        assert checked == cpop("check", "first.cpop")
        assert (checked["cost"], checked["covered"], checked["violations"]) == (solved["cost"], 14, [])
    assert read_rules("used.toml").regulation == read_rules("faa-117").regulation

    following = cpop("solve", "second.csv", "--carry-in", "first.cpop", "--workers", "1")
    assert (following["covered"], following["uncovered"]) == (13, [])


@needs_shared
def test_the_outside_checkers_accept_a_fitted_plan_under_its_saved_rules(cpop):
    solved = cpop(*SOLVE, "--fit", "--out", "plan.csv", "--save-rules", "used.toml")
    for checker in "check_regulation.py", "check_plan.py":
        command = [sys.executable, SHARED / checker, "first.csv", "used.toml", "plan.csv"]
        found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert (found["covered"], found["cost"]) == (14, solved["cost"])


def test_saved_rules_never_replace_an_input(cpop, tmp_path):
    (tmp_path / "own.toml").write_text("[rules]\nbrief = 60")
    assert "would lose that input" in cpop("solve", "first.csv", "--rules", "own.toml", "--save-rules", "own.toml")
    assert "ends in .toml" in cpop("solve", "first.csv", "--save-rules", "first.csv")


def test_saved_rules_state_the_price_of_extra_pilots_once_there_may_be_any(cpop, tmp_path):
    (tmp_path / "own.toml").write_text('extends = "faa-117"\n[regulation]\nmax_pilots = 3')
    cpop("solve", "first.csv", "--rules", "own.toml", "--workers", "1", "--save-rules", "used.toml")
    assert "extra_pilot = 150" in (tmp_path / "used.toml").read_text()
