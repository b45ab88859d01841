"""A program written for version 0.1 keeps working. test_surface.py holds the product to what is listed today."""

import json
import threading
import tomllib
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

import cpop_engine as engine
from tests.docs.pages import PAGES
from tests.docs.test_surface import PUBLIC, SMALL, listed

RELEASED = tomllib.loads(Path(__file__).with_name("public-0.1.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("table", ["api", "flags", "json"])
def test_no_name_flag_or_key_has_been_taken_away(table):
    missing = {name: listed(table, name, RELEASED) - listed(table, name, PUBLIC) for name in RELEASED[table]}
    assert not any(missing.values()), missing


def test_no_attribute_has_been_taken_away():
    documented = {(owner, name) for owner, names, _ in PAGES["api"].rows("Attributes") for name in names}
    assert {(owner, name) for owner, names in RELEASED["attributes"].items() for name in names.split()} <= documented


def test_a_script_passes_every_argument_by_its_name(desk, pool):
    options = engine.ImportOptions(date_order="dmy", only_airports=("CPH", "OSL"), last_day=date(2026, 5, 5))
    schedule = engine.read_schedule(path=SMALL, options=options)
    rules = replace(engine.read_rules(source="faa-117"), max_duty=600, costs=engine.Costs(hotel_night=200))
    problem = engine.Problem(schedule=schedule, rules=rules)
    settings = engine.Settings(method="cg", generations=5, seed=1, workers=1)
    result = engine.solve(problem=problem, settings=settings, pool=pool)
    engine.write_plan(report=result.report, path="plan.xlsx")
    report = engine.check(problem=problem, plan=engine.read_plan(path="plan.xlsx", problem=problem))
    assert (report.cost, report.covered, report.violations) == (result.report.cost, len(schedule.flights), ())

    stop = threading.Event()
    for event in engine.run_events(problem=problem, settings=settings, pool=pool, cancelled=stop.is_set):
        if isinstance(event, engine.Improved):
            stop.set()
    assert isinstance(event, engine.Finished) and event.result.report.covered


@pytest.mark.parametrize("method", ["auto", "cg", "guided", "ga1", "ga2", "ga3", "ga4"])
def test_every_method_keeps_its_name(method):
    assert engine.Settings(method=method).method == method


def test_the_keys_of_a_plan_keep_their_types(cpop):
    answer = json.loads(cpop("solve", SMALL, "--workers", "1", "--json"))
    types = dict.fromkeys(["flights", "covered", "pairings", "deadheads", "hotel_nights", "seed", "generations"], int)
    types |= dict.fromkeys(["cost", "lower_bound", "gap", "seconds"], int | float)
    types |= {"uncovered": list, "violations": list, "notes": list, "reasons": dict, "method": str, "stopped_by": str}
    assert [key for key, kind in types.items() if not isinstance(answer[key], kind)] == []
