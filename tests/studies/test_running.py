import numpy as np
import pytest

import cpop_engine as cpop
from tests.run.shuttles import shuttles

SETTINGS = cpop.Settings(generations=30, workers=1)


def test_a_stopped_study_resumes_and_its_project_keeps_it(tmp_path):
    document = cpop.Document(shuttles(2), SETTINGS)
    question = {"vary": "hotel_night", "values": np.array([100, 200]), "add_base": "AAA"}
    statuses = []
    stopped = cpop.run_study(
        "sweep", document, progress=statuses.append, cancelled=lambda: any(s.made for s in statuses), **question
    )
    assert (stopped.finished, list(stopped.runs)) == (False, ["As given"])
    statuses.clear()
    study = cpop.run_study("sweep", document, progress=statuses.append, **question)
    assert (study.finished, statuses[0].resumed, statuses[-1].made) == (True, 1, 4)

    frame = study.to_frame().set_index("name")
    assert list(frame.index) == ["As given", "hotel_night = 100", "hotel_night = 200", "With AAA"]
    assert frame.cost.tolist() == [run.report.cost for run in study.runs.values()]
    assert frame.change.iloc[1:].tolist() == pytest.approx((frame.cost - frame.cost["As given"]).iloc[1:], abs=0.01)
    assert [str(frame[name].dtype) for name in ("cost", "pairings", "change_proven")] == ["float64", "Int64", "boolean"]
    assert [str(kind) for kind in study.tables["Sweep"].dtypes[["Rules", "Pairings"]]] == ["string", "Int64"]

    document.save(tmp_path / "a.cpop")
    assert cpop.stored_study(cpop.Document.open(tmp_path / "a.cpop"), "sweep").to_frame().equals(study.to_frame())


@pytest.mark.parametrize(
    ("kind", "question", "words"),
    [
        ("swep", {}, "Choose one of: compare"),
        ("sweep", {"value": 5}, "takes no value. It takes: vary, rule, values, add_base"),
        ("front", {"plan": "plan.csv"}, "takes no plan"),
        ("delays", {"plan": 5}, "the path of its file"),
        ("delays", {"prices": -1}, "0.001 or more"),
    ],
)
def test_a_wrong_question_is_refused_before_any_run(kind, question, words):
    with pytest.raises(cpop.CpopError, match=words):
        cpop.run_study(kind, shuttles(), SETTINGS, **question)


def test_a_project_with_no_such_study_says_so():
    with pytest.raises(cpop.CpopError, match="holds no front study"):
        cpop.stored_study(cpop.Document(shuttles()), "front")
