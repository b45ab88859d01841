"""`cpop rules`, and what the other commands say of a contract."""

import json
from pathlib import Path

import pytest

from cpop_engine.cli.app import execute
from cpop_engine.formats.plan import write_plan
from cpop_engine.formats.rules import read_rules, write_rules
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.pool import Pool
from tests.builders import flight, pairing
from tests.contracts import rule

EARLY = flight("A", "B", "08:00", "09:00"), flight("B", "A", "10:00", "11:00")
LATE = flight("A", "B", "14:30", "15:30"), flight("B", "A", "16:30", "17:30")
LEARN = "rules", "learn", "schedule.csv", "apart.csv"


@pytest.fixture
def cpop(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    contract = rule("sit", "=Sit", price=20, max_count=2), rule("rest", "Slip", {"airport": "Z"})
    problem = Problem(Schedule(EARLY + LATE), Rules(bases=("A",), contract=contract))
    write_schedule(problem.schedule, "schedule.csv")
    write_rules(problem.rules, "rules.toml")
    write_plan(check(problem, Plan((pairing(*EARLY), pairing(*LATE, name="P2")))), "apart.csv")
    write_plan(check(problem, Plan((pairing(*EARLY, *LATE),))), "joined.csv")

    def run(*arguments):
        with Pool(0) as pool:
            return execute(list(arguments), pool), *capsys.readouterr()

    return run


def test_the_plan_keeps_its_learned_rules_and_another_does_not(cpop):
    status, out, err = cpop(*LEARN, "--out", "learned.toml")
    assert (status, err) == (0, "")
    assert "[x] Longest duty. A duty lasts at most 4:00." in out
    assert [
        cpop("check", "schedule.csv", plan, "--rules", "learned.toml")[0] for plan in ("apart.csv", "joined.csv")
    ] == [0, 1]


def test_a_proposal_is_unticked_by_its_title(cpop):
    answer = json.loads(cpop(*LEARN, "--out", "learned.toml", "--untick", "longest duty", "--json")[1])
    assert [each["title"] for each in answer["proposals"] if not each["ticked"]] == ["Longest duty"]
    assert read_rules("learned.toml").max_duty == Rules().max_duty
    assert "Did you mean Longest duty?" in cpop(*LEARN, "--out", "other.toml", "--untick", "longest dutty")[2]
    assert not Path("other.toml").exists()


def test_learning_never_writes_over_the_plan(cpop):
    before = Path("apart.csv").read_bytes()
    assert (cpop(*LEARN, "--out", "apart.csv")[0], Path("apart.csv").read_bytes()) == (2, before)


def test_two_plans_are_set_side_by_side(cpop):
    out = cpop("rules", "compare", "schedule.csv", "apart.csv", "joined.csv", "--rules", "rules.toml")[1]
    assert ["Pairings", "2", "1", "-1"] in map(str.split, out.splitlines())
    assert out.endswith("less, for the same flights. The second plan has 1 violation under these rules.\n")


def test_check_and_why_show_each_rule(cpop):
    status, out, err = cpop("check", "schedule.csv", "joined.csv", "--rules", "rules.toml")
    assert status == 1
    assert ["=Sit", "3", "100.00%", "at", "most", "2", "(broken)", "60.00"] in map(str.split, out.splitlines())
    assert err == 'Contract rule "Slip", when.airport: The schedule has no airport Z.\n'
    why = cpop("why", "schedule.csv", "--plan", "apart.csv", "--pairing", "P2", "--rules", "rules.toml", "--json")
    assert json.loads(why[1])["contract"] == [{"rule": "=Sit", "matches": 1, "charged": 20}]
