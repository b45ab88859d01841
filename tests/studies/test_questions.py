"""Studies of patterns and of the contract, and studies under locks."""

import dataclasses
import json

import pytest

from cpop_engine import CpopError, Settings, check
from cpop_engine.model.plan import Connection, Plan
from cpop_engine.model.rules import BaseLimit, Capacity, Costs, NightRig, Rules
from cpop_engine.studies.compare import CompareDesign, rank_tests, seeds_needed
from cpop_engine.studies.conduct import conduct
from cpop_engine.studies.kept import Kept
from cpop_engine.studies.outcome import Outcome
from cpop_engine.studies.patterns import NO_PRICE, Patterns, PatternsDesign
from cpop_engine.studies.sweep import AS_GIVEN, Sweep, SweepDesign
from tests.builders import pairing
from tests.contracts import rule
from tests.run.shuttles import shuttles

LONG_SIT = rule("sit", when={"length": (120, None)}, price=50, max_count=9)


def swept(rules, **design):
    return {job.name: job.rules for job in Sweep(SweepDesign(**design), rules, Settings()).jobs()}


def test_a_study_of_patterns_shows_the_other_costs_of_each_price():
    study = Patterns(PatternsDesign(prices=(100,)), Rules(costs=Costs(pattern=20)), Settings())
    assert [job.rules.costs.pattern for job in study.jobs()] == [0, 20, 100]
    study.record(NO_PRICE, Outcome(cost=10_000.0, pairings=40, patterns=30, whole=True))
    study.record("A pattern at 100", Outcome(cost=11_100.0, pairings=40, patterns=10, whole=True))
    view = study.view()
    assert [row.cells for row in view.tables[0].rows][1] == (100, 10, 40, 4, 10_100, 1, 5)
    assert (view.charts[0].series[0].across, view.charts[0].series[0].up) == ([30, 10], [10_000, 10_100])


def test_a_sweep_varies_a_rules_limit_and_leaves_the_rest_of_it():
    runs = swept(Rules(contract=(LONG_SIT,)), vary="max_count", rule=LONG_SIT.name, values="0, 9, 20")
    assert {name: rules.contract[0] for name, rules in runs.items()} == {
        AS_GIVEN: LONG_SIT,
        "contract.max_count = 0": dataclasses.replace(LONG_SIT, max_count=0),
        "contract.max_count = 20": dataclasses.replace(LONG_SIT, max_count=20),
    }


def test_a_swept_price_scales_a_line_and_lifts_a_ban():
    line = dataclasses.replace(LONG_SIT, price=0, by="length", points=((120, 50), (240, 200)))
    banned = dataclasses.replace(LONG_SIT, price=0, forbid=True)
    scaled, lifted = (
        swept(Rules(contract=(each,)), vary="price", rule=each.name, values="100")["contract.price = 100"].contract[0]
        for each in (line, banned)
    )
    assert scaled.points == ((120, 25), (240, 100))
    assert (lifted.forbid, lifted.price) == (False, 100)


def test_a_sweep_of_a_rule_that_is_not_there_says_so():
    with pytest.raises(CpopError, match="no rule called 'Lung'") as refusal:
        swept(Rules(contract=(LONG_SIT,)), vary="price", rule="Lung", values="1")
    assert refusal.value.field == "rule"


def test_a_sweep_varies_the_night_rigs_share_and_closes_one_of_the_bases_that_share_a_limit():
    capacity = Capacity(bases=(BaseLimit(base=("A", "B"), max_crews=3),))
    rules = Rules(bases=("A", "B"), capacity=capacity, costs=Costs(night_duty_rig=NightRig(0.6, 1320, 359)))
    runs = swept(rules, vary="night_duty_rig", values="0.75", close_bases=("B",))
    assert runs["night_duty_rig = 0.75"].costs.night_duty_rig == NightRig(0.75, 1320, 359)
    assert runs["Without B"].capacity.bases == (BaseLimit(base="A", max_crews=3),)


def test_a_sweeps_chart_marks_a_duration_as_its_form_does():
    study = Sweep(SweepDesign(values="570"), Rules(max_duty=720), Settings())
    study.record(AS_GIVEN, Outcome(cost=1.0, whole=True))
    chart = study.view().charts[0]
    assert (chart.across, chart.marks) == ("Longest duty, h:mm", [(570, "9:30"), (720, "12:00")])


def test_the_default_comparison_can_show_a_difference_even_with_a_method_whose_seeds_all_tie():
    def verdicts(seeds):
        groups = {
            method: {str(seed): Outcome(cost=100.0 * place + seed * bool(place)) for seed in range(seeds)}
            for place, method in enumerate(CompareDesign().methods)
        }
        return {row.cells[-1] == "no clear difference" for row in rank_tests(groups).rows}

    assert verdicts(CompareDesign().seeds) == {False}
    assert (seeds_needed(2), seeds_needed(5)) == (4, 6)


def test_every_run_keeps_the_locks_and_connections_and_says_what_its_bound_is_of(local):
    problem = shuttles()
    flights = problem.schedule.flights
    turns = [(a, b) for a in flights for b in flights if not check(problem, Plan((pairing(a, b),))).violations]
    locked = pairing(*turns[0], name="Mine")
    kept = Kept(Plan((locked,)), (Connection(turns[-1][0].id, turns[-1][1].id, forced=False),))
    study = Sweep(SweepDesign(vary="hotel_night", values="1"), problem.rules, Settings(generations=20))
    study.prepare(problem, kept)
    list(conduct(study, problem, local))
    stored = Sweep.from_data(json.loads(json.dumps(study.to_data())))
    results = dict(stored.results(problem))
    assert len(results) == 2 and stored.locked == {"Mine"}
    for result in results.values():
        assert locked in result.report.plan.pairings
        assert result.report.problem.connections == kept.connections and not result.report.violations
        assert result.lower_bound is None and "locked pairing" in result.bound_of
    free = Sweep(study.design, problem.rules, study.settings)
    free.prepare(problem)
    free.resume(study)
    assert not free.outcomes
