import dataclasses
import json
from pathlib import Path

import pytest

from cpop_engine.cli.app import execute
from cpop_engine.formats.plan import read_plan, write_plan
from cpop_engine.formats.rules import write_rules
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench import Project, edits, read_project, write_project
from tests.workbench.drafts import BACK, DRAFT, OUT, PROBLEM
from tests.workbench.test_repair import FRIDAY

CASE = "schedule.csv", "--rules", "rules.toml", "--workers", "1"


@pytest.fixture
def cpop(pool, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_schedule(PROBLEM.schedule, "schedule.csv")
    write_rules(PROBLEM.rules, "rules.toml")
    write_plan(DRAFT.report, "old.csv")
    write_plan(DRAFT.apply(edits.delete(DRAFT, ["P2", "P3"])).report, "lock.csv")
    return lambda *arguments: (execute(list(map(str, arguments)), pool), *capsys.readouterr())


def test_a_project_is_solved_again_with_its_own_settings_and_locks_and_no_other_file(cpop):
    first = json.loads(cpop("solve", *CASE, "--seed", 7, "--lock", "lock.csv", "--save", "a.cpop", "--json")[1])
    assert (first["lower_bound"], first["bound_of"]) == (None, "plans that keep the locked pairing")
    assert first["restricted_bound"] <= first["cost"]
    for name in "schedule.csv", "rules.toml", "lock.csv":
        Path(name).unlink()
    status, out, _ = cpop("check", "a.cpop", "--json")
    assert status == 0
    assert json.loads(out).items() <= first.items()
    again = json.loads(cpop("solve", "a.cpop", "--method", "cg", "--save", "a.cpop", "--out", "p.csv", "--json")[1])
    assert (again["seed"], again["method"], again["cost"]) == (7, "cg", first["cost"])
    assert DRAFT.plan.pairings[0] in read_plan("p.csv", PROBLEM).pairings
    assert (len(read_project("a.cpop").runs), read_project("a.cpop").draft.locked) == (2, {"P1"})


def test_a_plan_edited_by_hand_is_not_lost_to_a_run(cpop):
    write_project(Project(PROBLEM, draft=DRAFT), "a.cpop")
    cpop("solve", "a.cpop", "--workers", 1, "--save", "a.cpop")
    assert read_project("a.cpop").runs[0].plan == DRAFT.plan


def test_a_project_s_plan_is_checked_under_other_rules(cpop):
    write_project(Project(PROBLEM, draft=DRAFT), "a.cpop")
    write_rules(dataclasses.replace(PROBLEM.rules, min_sit=90), "strict.toml")
    status, out, _ = cpop("check", "a.cpop", "--rules", "strict.toml", "--json")
    assert (status, len(json.loads(out)["violations"])) == (1, 2)


def test_repair_reports_its_changes(cpop):
    write_schedule(FRIDAY.schedule, "schedule.csv")
    status, out, err = cpop("solve", *CASE, "--repair", "old.csv", "--change-penalty", 100, "--json")
    answer = json.loads(out)
    assert (status, answer["kept"], answer["dropped"], answer["lower_bound"]) == (0, 1, 2, None)
    assert "breaks: 2" in err


def test_a_pairing_that_loses_cancelled_legs_is_not_counted_as_kept(cpop):
    write_plan(DRAFT.apply(edits.join(DRAFT, "P1", "P2")).report, "old.csv")
    write_schedule(Schedule((OUT, BACK)), "schedule.csv")  # P1 loses two of its four legs, and P3 all
    answer = json.loads(cpop("solve", *CASE, "--repair", "old.csv", "--json")[1])
    assert (answer["kept"], answer["dropped"], answer["new"]) == (0, 2, 1)


def test_open_flights_are_grouped_by_their_reason(cpop):
    late = [OUT.shifted(5000 + n)._replace(id=f"L{n}") for n in range(5)]
    write_schedule(dataclasses.replace(PROBLEM.schedule, flights=(*PROBLEM.schedule.flights, *late)), "schedule.csv")
    assert "L0, L1, L2 and 2 more: " in cpop("solve", *CASE)[1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("check", "schedule.csv"), "holds no plan"),
        (("check", "empty.cpop"), "holds no plan"),
        (("check", "broken.cpop"), "damaged"),
        (("solve", "none.cpop"), "cannot be read"),
        (("solve", *CASE, "--save", "broken.cpop"), "damaged"),
        (("solve", *CASE, "--save", "schedule.csv"), "end a project's name in .cpop"),
        (("solve", *CASE, "--change-penalty", "3"), "--repair"),
        (("solve", *CASE, "--repair", "rules.toml"), "no column"),
    ],
)
def test_bad_input_gets_one_message_and_changes_no_file(cpop, arguments, words):
    write_project(Project(PROBLEM), "empty.cpop")
    Path("broken.cpop").write_text("PK")
    status, out, err = cpop(*arguments)
    assert (status, out, words in err, Path("broken.cpop").read_text()) == (2, "", True, "PK")
