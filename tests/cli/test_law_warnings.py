"""Every command says when the rules are looser than the regulation."""

import json
from pathlib import Path

import pytest

from cpop_engine.cli.app import execute
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.model.schedule import Schedule
from cpop_engine.pool import Pool
from tests.builders import flight

FLIGHTS = flight("A", "B", "08:00", "10:00"), flight("B", "A", "16:13", "23:59")
LOOSE = "schedule.csv", "--rules", "loose.toml", "--bases", "A"
LAWFUL = "schedule.csv", "--rules", "faa-117", "--bases", "A"
WARNING = "looser than the regulation (FAA Part 117): min_rest (Shortest rest) is 5:13"


@pytest.fixture
def cpop(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_schedule(Schedule(FLIGHTS), "schedule.csv")
    Path("loose.toml").write_text('extends = "faa-117"\n[rules]\nmin_rest = "5:13"')

    def printed(*arguments):
        with Pool(0) as pool:
            execute(list(arguments), pool)
        return capsys.readouterr().out

    return printed


def test_solve_and_check_warn_in_the_summary_and_in_json(cpop):
    for command in ("solve", *LOOSE, "--workers", "1", "--out", "plan.csv"), ("check", *LOOSE, "plan.csv"):
        assert WARNING in cpop(*command)
        answer = json.loads(cpop(*command, "--json"))
        assert (answer["covered"], answer["violations"]) == (2, [])
        assert WARNING in answer["law_warnings"][0]
    answer = json.loads(cpop("check", *LAWFUL, "plan.csv", "--json"))
    assert (len(answer["violations"]), answer["law_warnings"]) == (1, [])


def test_a_sweep_names_the_runs_that_cross_the_law(cpop):
    sweep = "--vary", "min_rest", "--values", "5:13, 11:00", "--workers", "1", "--json"
    answer = json.loads(cpop("study", "sweep", *LAWFUL, *sweep))
    assert [bool(run["law_warnings"]) for run in answer["runs"]] == [False, True, False]
    assert answer["remarks"][0].startswith("min_rest = 5:13. ")
    assert WARNING in answer["remarks"][0]
