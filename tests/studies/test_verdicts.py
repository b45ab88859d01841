import pytest

from cpop_engine.methods import Settings
from cpop_engine.studies.delays import CHEAPEST, GIVEN, Delays, DelaysDesign
from cpop_engine.studies.front import Front, FrontDesign
from cpop_engine.studies.outcome import Outcome
from cpop_engine.studies.result import StudyResult
from cpop_engine.studies.sweep import AS_GIVEN, Sweep, SweepDesign
from cpop_engine.studies.view import write_view
from tests.run.shuttles import shuttles

PROBLEM = shuttles()
CHANGED = "max_duty = 11:00"


def outcome(cost, bound, **more):
    return Outcome(**{"cost": cost, "lower_bound": bound, "whole": True, "stopped_by": "gap"} | more)


def verdicts(study):
    table = study.view().tables[0]
    return [row.cells[list(table.columns).index("The change is")] for row in table.rows]


@pytest.mark.parametrize(
    ("given", "changed", "verdict"),
    [
        (outcome(100, 89), outcome(90, 90), "not proven"),
        (outcome(100, 94), outcome(90, 85), "not proven"),
        (outcome(100, 96), outcome(90, 85), "proven"),
        (outcome(100, 96), outcome(110, 103), "not proven"),
        (outcome(100, 100), outcome(100, 100), "proven"),
        (outcome(100, 99), outcome(100, 99), "not proven"),
        (outcome(100, None), outcome(10, 10), "not proven"),
        (outcome(100, 100, whole=False), outcome(10, 10), "not proven"),
        (outcome(100, 100, reasons={"A": ""}), outcome(90, 90, reasons={"B": ""}), "other flights"),
    ],
)
def test_a_sweep_s_change_is_proven_only_beyond_both_gaps(given, changed, verdict, tmp_path):
    study = Sweep(SweepDesign(values="11:00"), PROBLEM.rules, Settings())
    study.outcomes = {AS_GIVEN: given, CHANGED: changed}
    assert verdicts(study) == [verdict, None]
    assert any("not proven" in remark for remark in study.view().remarks) == (verdict == "not proven")
    findings = StudyResult(study, PROBLEM).findings()
    assert findings[CHANGED] == {"change": changed.cost - given.cost, "change_proven": verdict == "proven"}
    write_view(study.view(), tmp_path / "tables.csv")
    assert f",{verdict}," in (tmp_path / "tables.csv").read_text("utf-8-sig")


@pytest.mark.parametrize(("gap", "verdict"), [(100, "proven"), (300, "not proven")])
def test_a_front_says_whether_the_cost_of_each_step_is_proven(gap, verdict):
    study = Front(FrontDesign(), PROBLEM.rules, Settings())
    study.prepare(PROBLEM)
    while pending := study.pending():
        price = pending[0].rules.costs.deadhead
        cost, deadheads = min((other + price * number, number) for number, other in ((3, 1000), (2, 1500)))
        study.record(pending[0].name, outcome(cost, cost - gap, deadheads=deadheads))
    assert verdicts(study) == [None, verdict]


def test_a_delays_study_says_whether_the_cost_of_each_plan_is_proven():
    def replayed(cost, bound, plain_cost):
        figures = dict.fromkeys(("crew_minutes", "missed_connections", "broken_duties"), 1.0)
        return outcome(cost, bound, extra=figures | {"plain_cost": plain_cost, "fragile": []})

    study = Delays(DelaysDesign(prices=(5,), buffers=(10,)), PROBLEM.rules, Settings())
    study.outcomes = {
        GIVEN: replayed(120, None, 120),
        CHEAPEST: replayed(100, 98, 100),
        "Delay at 5 a minute": replayed(150, 148, 103),
        "Buffer of 10 min": replayed(110, 108, 110),
    }
    assert verdicts(study) == ["proven", None, "not proven", "proven"]
