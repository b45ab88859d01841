"""Studies that version 0.1 stored in a project. The file is never to be made again."""

from pathlib import Path

import pytest

from cpop_engine import Document, stored_study

PROJECT = Path(__file__).with_name("version-1-studies.cpop")
COSTS = {
    "compare": {"Column generation, seed 0": 17375.83, "Column generation, seed 1": 17375.83},
    "front": {"A deadhead at 0": 17375.83},
    "sweep": {"As given": 17375.83, "max_duty = 8:00": 20678.33, "max_duty = 10:00": 18235.0},
    "delays": {"Cheapest plan": 17375.83, "Delay at 5 a minute": 17375.83},
}


@pytest.mark.parametrize("kind", COSTS)
def test_a_study_of_version_0_1_opens_with_its_plans_and_tables(kind, tmp_path):
    Document.open(PROJECT).save(tmp_path / "again.cpop")
    for path in PROJECT, tmp_path / "again.cpop":
        study = stored_study(Document.open(path), kind)
        assert {name: round(run.report.cost, 2) for name, run in study.runs.items()} == COSTS[kind]
        assert study.finished and study.tables
        assert not any(run.report.violations or run.report.law_warnings for run in study.runs.values())


def test_its_flights_are_known_to_be_the_projects_own():
    document = Document.open(PROJECT)
    result = stored_study(document, "sweep").study.result(document.problem, "As given")
    assert round(result.report.cost, 2) == COSTS["sweep"]["As given"]
