import json
import os
import signal
import subprocess
import sys

import pytest

from cpop_engine.cli.app import execute
from cpop_engine.formats.rules import write_rules
from cpop_engine.formats.schedule import write_schedule
from tests.builders import SHARED, needs_shared
from tests.run.shuttles import shuttles

CASE = "schedule.csv", "--rules", "rules.toml"
SOLVE = "solve", *CASE, "--method", "ga3", "--workers", "1"


@pytest.fixture
def cpop(pool, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_schedule(shuttles().schedule, "schedule.csv")
    write_rules(shuttles().rules, "rules.toml")
    return lambda *arguments: (execute(list(map(str, arguments)), pool), *capsys.readouterr())


def test_solve_writes_a_plan_that_check_accepts_with_the_same_figures(cpop):
    status, out, _ = cpop(*SOLVE, "--generations", 5, "--seed", 3, "--crossover", "greedy", "--out", "p.csv", "--json")
    solved = json.loads(out)
    assert (status, solved["method"], solved["seed"]) == (0, "ga3", 3)
    assert 0 < solved["lower_bound"] <= solved["cost"]
    assert (solved["operators"]["crossover"], solved["generations"]) == ("greedy", 5)
    assert solved["covered"] + len(solved["uncovered"]) == solved["flights"]
    status, out, _ = cpop("check", *CASE, "p.csv", "--json")
    assert status == 0
    assert json.loads(out).items() <= solved.items()


@pytest.mark.parametrize("row", ["P1,no-such-flight,operate", "P1,XXX-YYY-0-09:00,pilot"])
def test_an_unknown_flight_or_role_is_a_violation(cpop, tmp_path, row):
    (tmp_path / "p.csv").write_text(f"pairing,flight_id,role\n{row}\n")
    status, out, _ = cpop("check", *CASE, "p.csv", "--json")
    assert (status, len(json.loads(out)["violations"])) == (1, 1)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--out", "missing/p.csv"), "no folder"),
        (("--out", "schedule.csv"), "would lose"),
        (("--bases", "ZZZ"), "Base ZZZ"),
        (("--bases", ","), "no airport"),
        (("--fleet", "B747"), "B747"),
        (("--hook", "missing.py"), "missing.py"),
        (("--carry-in", "missing.csv"), "missing.csv"),
        (("--time", "nan"), "time"),
        (("--population", "1"), "population"),
        (("--method", "best"), "Choose one of"),
        (("--method", "cg", "--mutation", "density"), "genetic"),
    ],
)
def test_bad_input_gets_one_message_before_any_run(cpop, flags, words):
    status, out, err = cpop(*SOLVE, *flags, "--json")
    assert (status, out) == (2, "")
    assert words in err.splitlines()[-1]
    assert "Counting" not in err


def test_a_run_with_no_plan_still_answers_in_json_and_writes_nothing(cpop, tmp_path, monkeypatch):
    monkeypatch.setattr("cpop_engine.cli.stopwatch.seconds", lambda: 1e9)
    status, out, err = cpop(*SOLVE, "--time", 1, "--out", "p.csv", "--json")
    assert (status, json.loads(out)["cost"], (tmp_path / "p.csv").exists()) == (1, None, False)
    assert "before it had a plan" in err


def test_a_hook_shapes_the_plan_and_what_it_prints_stays_out_of_the_json(cpop, tmp_path):
    (tmp_path / "hook.py").write_text("print('loaded')\ndef rule(pairing):\n    return len(pairing.legs) <= 2\n")
    (tmp_path / "short.toml").write_text('[rules]\nbases = ["HUB"]\nmax_duties = 1\nmax_legs = 4\n')
    status, out, _ = cpop(*SOLVE, "--rules", "short.toml", "--generations", 5, "--hook", "hook.py", "--json")
    solved = json.loads(out)
    assert (status, solved["covered"] + solved["deadheads"]) == (0, 2 * solved["pairings"])


def test_a_plan_whose_file_is_taken_during_the_run_is_saved_beside_it(cpop, tmp_path, monkeypatch):
    monkeypatch.setattr("cpop_engine.cli.solve._check_out", lambda out, inputs: out.mkdir())
    status, _, err = cpop(*SOLVE, "--generations", 1, "--out", "p.csv")
    (spare,) = tmp_path.glob("p-*.csv")
    assert status == 2
    assert spare.name in err


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_ctrl_c_still_writes_the_best_plan(cpop):
    command = [sys.executable, "-c", "from cpop_engine.cli import main; main()", *SOLVE, "--time", "600"]
    command += ["--gap", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--out", "p.csv", "--json"], **pipes) as process:
        next(line for line in process.stderr if "cost" in line)
        process.send_signal(signal.SIGINT)
        solved = json.loads(process.communicate()[0])
    assert (process.returncode, solved["stopped_by"]) == (0, "user")
    assert json.loads(cpop("check", *CASE, "p.csv", "--json")[1])["cost"] == solved["cost"]


@needs_shared
def test_dallas_has_its_known_counts(cpop):
    case = SHARED / "cases" / "dallas"
    counts = json.loads(cpop("enumerate", case / "schedule.csv", "--rules", case / "rules.toml", "--json")[1])
    assert [counts[key] for key in ("flights", "coverable", "duties", "pairings")] == [839, 816, 27_187, 430_611]
