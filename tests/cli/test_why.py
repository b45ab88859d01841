import json

import pytest

from cpop_engine.cli.app import execute
from cpop_engine.formats.plan import write_plan
from cpop_engine.formats.rules import write_rules
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.pool import Pool
from tests.builders import flight, pairing

TURN = flight("A", "B", "08:00", "10:00"), flight("B", "A", "10:35", "13:00")
TIGHT = flight("A", "C", "08:00", "09:00"), flight("C", "A", "09:20", "10:00")


@pytest.fixture
def why(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem = Problem(Schedule(TURN + TIGHT), Rules(bases=("A",)))
    write_schedule(problem.schedule, "schedule.csv")
    write_rules(problem.rules, "rules.toml")
    write_plan(check(problem, Plan((pairing(*TURN),))), "plan.csv")

    def ask(*flags):
        with Pool(0) as pool:
            status = execute(["why", "schedule.csv", "--rules", "rules.toml", *flags], pool)
        return status, *capsys.readouterr()

    return ask


def test_a_flight_gets_its_remedy(why):
    (remedy,) = json.loads(why("--flight", TIGHT[0].id, "--json")[1])["remedies"]
    assert (remedy["rule"], remedy["amount"], remedy["unit"]) == ("min_sit", 10, "min")
    assert [leg["flight_id"] for leg in remedy["legs"]] == [each.id for each in TIGHT]


def test_a_flight_that_has_a_crew_names_it(why):
    assert "pairing P1 operates it" in why("--plan", "plan.csv", "--flight", TURN[0].id)[1]


def test_a_plan_gets_its_binding_rules_dearest_flights_and_open_flights(why):
    answer = json.loads(why("--plan", "plan.csv", "--json")[1])
    assert answer["binding"] == [{"rule": "min_sit", "label": "Shortest sit", "pairings": ["P1"]}]
    assert [dear["flight"] for dear in answer["dearest"]] == [TURN[1].id, TURN[0].id]
    assert set(answer["uncovered"]) == {each.id for each in TIGHT}
    assert "Shortest sit         1    100%" in why("--plan", "plan.csv")[1]


def test_a_pairing_gets_each_rules_slack(why):
    rules = json.loads(why("--plan", "plan.csv", "--pairing", "P1", "--json")[1])["rules"]
    assert {each["rule"]: each["slack"] for each in rules}.items() >= {"min_sit": 5, "max_block": 215}.items()


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ((), "Say what to explain"),
        (("--plan", "plan.csv", "--pairing", "P9"), "such as P1"),
        (("--flight", "X"), "such as"),
    ],
)
def test_a_question_that_cannot_be_answered_gets_advice(why, flags, advice):
    status, out, err = why(*flags)
    assert (status, out) == (2, "")
    assert advice in err
