import json
import subprocess
import sys

import pytest

from cpop_engine.cli.app import execute
from cpop_engine.formats.rules import read_rules, write_rules
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.pool import Pool
from tests.run.shuttles import shuttles

CASE = "schedule.csv", "--rules", "rules.toml"
SOLVE_KEYS = {"flights", "covered", "uncovered", "pairings", "deadheads", "hotel_nights", "cost", "lower_bound"}


@pytest.fixture
def cpop(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_schedule(shuttles().schedule, "schedule.csv")
    write_rules(shuttles().rules, "rules.toml")
    with Pool(0) as pool:
        yield lambda *arguments: (execute(list(map(str, arguments)), pool), *capsys.readouterr())


def test_a_killed_comparison_resumes_and_then_leaves_nothing_behind(cpop, user_folders):
    flags = "--methods", "ga1,ga4", "--seeds", "2", "--generations", "400", "--population", "20", "--workers", "1"
    arguments = "study", "compare", *CASE, *flags, "--json"
    command = [sys.executable, "-c", "from cpop_engine.cli import main; main()", *arguments]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "runs made" in line)
        process.kill()
    status, out, err = cpop(*arguments)
    runs = json.loads(out)["runs"]
    assert status == 0 and "Resuming" in err and "GA1, seed 0" not in err
    assert [(run["method"], run["seed"]) for run in runs] == [("ga1", 0), ("ga4", 0), ("ga1", 1), ("ga4", 1)]
    assert all(run.keys() >= SOLVE_KEYS | {"seconds"} for run in runs)
    assert not list(user_folders.rglob("compare-*.json"))


def test_each_point_of_a_front_is_saved_as_a_plan_that_check_prices_the_same(cpop, tmp_path):
    status, out, _ = cpop("study", "front", *CASE, "--workers", 1, "--out", "front", "--json")
    checked = [json.loads(cpop("check", *CASE, plan, "--json")[1]) for plan in (tmp_path / "front").glob("plan-*")]
    assert status == 0 and checked
    assert sorted(run["cost"] for run in json.loads(out)["runs"]) == sorted(plan["cost"] for plan in checked)
    assert "Deadheads,Cost" in (tmp_path / "front" / "tables.csv").read_text("utf-8-sig")


def test_delays_print_their_table_and_save_rules_that_price_them(cpop):
    status, out, _ = cpop("study", "delays", *CASE, "--workers", 1, "--prices", 3, "--save-rules", "robust.toml")
    assert status == 0 and "Delay at 3 a minute" in out and "Missed connections" in out
    saved = read_rules("robust.toml")
    assert saved.delays.per_minute == 3 and saved.delays.factors and saved.max_legs == 4


@pytest.mark.parametrize(
    "arguments",
    [
        "compare --methods ga7",
        "compare --seeds 0",
        "front --against pairings",
        "front --out schedule.csv",
        "sweep",
        "sweep --vary max_duty --values soon",
        "sweep --close-base AAA",
        "delays --replay schedule.csv",
        "delays --replay missing.csv",
        "delays --prices much",
        "delays --buffers 500",
        "delays --save-rules robust.toml",
    ],
)
def test_bad_input_gets_one_message(cpop, arguments):
    status, out, err = cpop("study", *arguments.split(), *CASE, "--json")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
