"""Each format's file was saved by the program of its day, and is never to be made again."""

import json
import zipfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from cpop_engine import Costs, Document, Problem, Settings, check, read_rules
from cpop_engine.formats.project import container
from cpop_engine.model.crew import duty_crews
from cpop_engine.model.plan import Plan
from cpop_engine.model.provenance import Provenance
from cpop_engine.model.rules import Period
from cpop_engine.model.schedule import Schedule
from cpop_engine.run.events import Result
from tests.builders import flight, pairing
from tests.contracts import rule

CONTRACT = (
    rule("rest", "Short rest", {"length": (None, 1500)}, by="length", points=((600, 300), (1500, 0))),
    rule("sit", "After a red-eye", {"before": {"departs": (1260, 120)}}, forbid=True),
    rule("pairing", "Day trips", {"base": "HUB", "days": 1}, max_percent=15),
)
PROVENANCE = Provenance(("max_rest",), (("max_block", "1020"),))


def saved_by(version):
    return Path(__file__).with_name(f"version-{version}.cpop")


def second_format():
    """A long flight out on each day, with three pilots. The last day's crew comes home on an assumed flight."""
    law = read_rules("faa-117")
    rules = replace(
        law,
        bases=("HUB",),
        max_block=1020,
        contract=CONTRACT,
        costs=Costs(pattern=50, extra_pilot=100),
        period=Period(assume_after=1),
        regulation=replace(law.regulation, max_pilots=4),
        provenance=PROVENANCE,
    )
    flights = [flight("HUB", "FAR", "08:00", "18:00", day, number="1") for day in range(14)]
    flights += [flight("FAR", "HUB", "12:00", "20:00", day, number="2") for day in range(14)]
    problem = Problem(Schedule(tuple(flights)), rules)
    (home,) = (each for each in problem.rideable.values() if each.assumed and each.number == "2")
    report = check(problem, Plan((pairing(flights[13], home),)))
    result = Result(report, None, {}, Settings(), 1.0, 1, "time", (), ())
    document = Document(problem)
    document.add_report("Run", report, result=replace(result, limit_prices={"Day trips": 2.5}, conflicts=("No.",)))
    return document


@pytest.mark.parametrize("saved", ["then", "now"])
def test_a_project_keeps_its_contract_fitting_assumed_flights_crews_and_prices(saved, tmp_path):
    second_format().save(tmp_path / "now.cpop")
    opened = Document.open(saved_by(2) if saved == "then" else tmp_path / "now.cpop")
    (priced,) = opened.report.pairings
    last = priced.pairing.legs[-1].flight
    assert (opened.rules.contract, opened.rules.provenance, opened.outdated) == (CONTRACT, PROVENANCE, False)
    assert (last.assumed, last.date, opened.report.covered) == (True, date(2026, 1, 19), 1)
    assert [crew.pilots for crew in duty_crews(opened.problem, priced.duties)] == [3, 2]
    parts = opened.report.parts
    assert (parts.contract, parts.patterns, parts.extra_pilots) == pytest.approx((160, 50, 1100))
    result = opened.runs[0].result
    assert (result.limit_prices, result.conflicts, opened.report.violations) == ({"Day trips": 2.5}, ("No.",), ())


@pytest.mark.parametrize("version", range(1, container.VERSION + 1))
def test_a_project_of_each_format_is_saved_again_in_today_s_with_nothing_lost(version, tmp_path):
    def manifest(path):
        with zipfile.ZipFile(path) as archive:
            return json.loads(archive.read("manifest.json"))["version"]

    def held(document):
        runs = [
            (run.label, run.report.plan, run.report.cost, replace(run.result, report=None)) for run in document.runs
        ]
        return document.schedule, document.rules, document.settings, document.report.plan, document.locked, runs

    old = Document.open(saved_by(version))
    old.save(tmp_path / "again.cpop")
    assert (manifest(saved_by(version)), manifest(tmp_path / "again.cpop")) == (version, container.VERSION)
    assert held(Document.open(tmp_path / "again.cpop")) == held(old)


@pytest.mark.parametrize(("changes", "shown"), [({"contract": CONTRACT[1:]}, "Run"), ({"max_legs": 3}, "Later")])
def test_a_project_opens_on_its_last_run_unless_that_only_tried_another_contract(changes, shown, tmp_path):
    document = second_format()
    other = replace(document.problem, rules=replace(document.rules, **changes))
    document.add_report("Later", check(other, document.report.plan))
    document.save(tmp_path / "tried.cpop")
    opened = Document.open(tmp_path / "tried.cpop")
    assert (opened.plans.shown.label, opened.unsaved) == (shown, False)
