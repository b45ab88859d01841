import dataclasses
from datetime import date

import pytest

from cpop_engine.methods import Settings
from cpop_engine.model.rules import AirportRule, Costs
from cpop_engine.run.events import Result
from cpop_engine.workbench import Baseline, SavedRun, breakdowns, compare, edits, same_rules, saving
from tests.contracts import rule
from tests.workbench.drafts import DRAFT, PROBLEM

JOINED = DRAFT.apply(edits.join(DRAFT, "P1", "P2"))
DEARER = dataclasses.replace(PROBLEM, rules=dataclasses.replace(PROBLEM.rules, costs=Costs(hotel_night=250)))


def test_a_comparison_lists_what_differs_and_no_more():
    found = compare([SavedRun.of("A", DRAFT.report), SavedRun.of("B", JOINED.under(DEARER).report)])
    assert found.differences == [("Costs: Hotel night", ("150", "250"))]
    figures = {figure.label: figure.differences for figure in found.figures}
    assert (figures["Pairings"], figures["Cost"]) == ((0, -1), (0, pytest.approx(100 - 1350)))
    assert found.changes[1] == ({"P3": "P3"}, ("P1", "P2"), ("P1",))
    assert same_rules(PROBLEM, dataclasses.replace(PROBLEM))
    assert not same_rules(PROBLEM, DEARER)


def test_settings_differ_only_among_the_plans_that_runs_made():
    def solved(method):
        result = Result(DRAFT.report, None, {}, Settings(method=method), 1.0, 0, "done", (), ())
        return SavedRun.of(method, DRAFT.report, result)

    edited = SavedRun.of("Working plan", JOINED.report)
    assert compare([solved("auto"), edited]).differences == []
    assert compare([solved("auto"), edited, solved("ga1")]).differences == [("Method", ("Automatic", "", "GA1"))]


def test_a_baseline_follows_a_plan_through_its_edits():
    baseline = Baseline(DRAFT.plan)
    assert baseline.changes(JOINED.plan) == ({"P3": "P3"}, ("P1", "P2"), ("P1",))
    split = JOINED.apply(edits.split(JOINED, "P1", 2))
    assert baseline.changes(split.plan) == ({"P1": "P1", "P3": "P3", "P4": "P2"}, (), ())


def test_a_saving_says_when_it_comes_from_leaving_flights_open():
    assert saving(DRAFT.report, JOINED.report) == (1350, pytest.approx(100 * 1350 / DRAFT.report.cost), ())
    (caveat,) = saving(DRAFT.report, DRAFT.apply(edits.delete(DRAFT, ["P1"])).report).caveats
    assert "only the proposed plan leaves open" in caveat


def test_each_value_of_a_view_names_its_pairings():
    monday = date(2026, 1, 5)
    tuesday = date(2026, 1, 6)
    report = DRAFT.report
    assert breakdowns.crews_by_day(report) == {("HUB", monday): (3, ("P1", "P2", "P3")), ("HUB", tuesday): (1, ("P3",))}
    assert breakdowns.hotel_nights(report) == {"BBB": (1, ("P3",))}
    assert breakdowns.pairing_lengths(report) == {1: (2, ("P1", "P2")), 2: (1, ("P3",))}
    assert breakdowns.credit_against_block(report)[2] == ("P3", "HUB", 2, 9)
    assert (breakdowns.on_days(report, tuesday, tuesday), breakdowns.at_base(report, "AAA")) == (["P3"], [])


def test_a_difference_within_two_runs_gaps_is_not_proven():
    def run(report, gap):
        result = Result(report, report.cost - gap, {}, Settings(), 1.0, 1, "time", (), ())
        return SavedRun.of("Run", report, result)

    edited = SavedRun.of("Edited", JOINED.report)
    runs = [run(DRAFT.report, 1000), run(JOINED.report, 400), run(JOINED.report, 300), edited]
    assert compare(runs).verdicts == ["", "not proven", "proven", "proven"]


def test_a_contract_and_a_table_differ_row_by_row():
    def under(price, night):
        contract = rule("leg", "Legs"), rule("rest", "Rests", price=price)
        airports = AirportRule(airport="AAA", hotel_night=90), AirportRule(airport="BBB", hotel_night=night)
        rules = dataclasses.replace(PROBLEM.rules, contract=contract, airports=airports)
        return SavedRun.of("Run", DRAFT.under(dataclasses.replace(PROBLEM, rules=rules)).report)

    contract, table = sorted(compare([under(5, 100), under(7, 120)]).differences, key=lambda row: "row" in row.label)
    assert contract.label.endswith(": Rests") and contract.values == ("Each rest: costs 5.", "Each rest: costs 7.")
    assert table.label.endswith(", row 2") and table.values == ("BBB, 100", "BBB, 120")


def test_plans_of_other_flights_get_no_verdict_on_cost():
    fewer = DRAFT.apply(edits.delete(DRAFT, ["P1"])).under(DEARER)
    assert compare([SavedRun.of("A", DRAFT.report), SavedRun.of("B", fewer.report)]).verdicts == ["", "other flights"]
