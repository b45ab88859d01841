"""Small plans whose verdict under the law is known. `law_cases/expected.csv` gives each with its paragraph."""

import csv
from pathlib import Path

import pytest

from cpop_engine.formats.plan import check_plan_file
from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.schedule import read_schedule
from cpop_engine.model.problem import Problem

CASES = Path(__file__).with_name("law_cases")
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
BROKEN = {
    "utc-flight-time": "flight_time",
    "utc-rest-after-zones": "zone_crossing_rest",
    "room-monitoring-pilot": "monitoring_pilot_rest",
    "utc": "fdp",
    "steps": "fdp",
    "deadhead": "deadhead_rest",
    "room": "landing_pilot_rest",
}


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["case"])
def test_a_case_breaks_the_expected_rule_and_no_other(row):
    folder = CASES / row["case"]
    problem = Problem(read_schedule(folder / "schedule.csv"), read_rules(folder / "rules.toml"))
    broken = {violation.measure.rule for violation in check_plan_file(folder / "plan.csv", problem).violations}
    rule = next((rule for start, rule in BROKEN.items() if row["case"].startswith(start)), None)
    assert broken == (set() if row["legal"] == "yes" else {rule}), row["why"]
