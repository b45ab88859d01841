"""F2 is too long to operate, and is the only way home for the crew of F1."""

import json

import pytest

from cpop_engine.cli.app import execute

SCHEDULE = """flight_id,flight,origin,destination,departure,arrival,tail
F1,ZZ1,CPH,OSL,2026-01-12T08:00+01:00,2026-01-12T09:00+01:00,
F2,ZZ2,OSL,CPH,2026-01-12T10:00+01:00,2026-01-12T11:30+01:00,
"""
CASE = "ride.csv", "--rules", "ride.toml", "--json"


@pytest.fixture
def cpop(pool, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ride.csv").write_text(SCHEDULE)
    (tmp_path / "ride.toml").write_text('[rules]\nbases = ["CPH"]\nmax_block = 60\ndeadheads_count = false\n')
    (tmp_path / "plan.csv").write_text("pairing,flight_id,role\nP1,F1,operate\nP1,F2,deadhead\n")

    def answer(command, *arguments):
        execute([command, *CASE, *arguments], pool)
        return json.loads(capsys.readouterr().out)

    return answer


def test_a_flight_that_is_only_ridden_is_not_covered(cpop):
    checked = cpop("check", "plan.csv")
    assert (checked["covered"], checked["uncovered"]) == (1, ["F2"])


def test_a_lock_that_rides_a_flight_with_no_crew_is_named(cpop):
    solved = cpop("solve", "--workers", "1", "--lock", "plan.csv")
    assert solved["covered"] == 1
    assert solved["notes"] == ["P1 is locked, and rides F2, which no crew can operate. Unlock it to mend it."]


def test_two_locks_that_operate_one_flight_are_named(cpop, tmp_path):
    (tmp_path / "ride.toml").write_text('[rules]\nbases = ["CPH"]\n')
    rows = [f"{name},{flight},operate\n" for name in ("P1", "P2") for flight in ("F1", "F2")]
    (tmp_path / "plan.csv").write_text("pairing,flight_id,role\n" + "".join(rows))
    (note,) = cpop("solve", "--workers", "1", "--lock", "plan.csv")["notes"]
    assert note.startswith("P1 and P2 are locked, and both operate F1")


def test_a_run_gives_the_reason_that_why_gives(cpop):
    reason = cpop("solve", "--workers", "1")["reasons"]["F1"]
    assert "needs a deadhead on a flight that has no crew" in reason
    assert reason == cpop("why", "--flight", "F1")["reason"]
