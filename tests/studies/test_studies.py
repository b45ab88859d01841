import dataclasses
import json
import random

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.methods import Settings
from cpop_engine.model.hook import Hook
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import AirportRule, Costs
from cpop_engine.model.schedule import Schedule
from cpop_engine.pool import Pool
from cpop_engine.run import solve
from cpop_engine.studies import resuming
from cpop_engine.studies.compare import Compare, CompareDesign, rank_tests
from cpop_engine.studies.delays import CHEAPEST, GIVEN, Delays, DelaysDesign
from cpop_engine.studies.front import Front, FrontDesign
from cpop_engine.studies.outcome import Outcome
from cpop_engine.studies.sweep import AS_GIVEN, Sweep, SweepDesign
from cpop_engine.studies.view import Row, Table, View, write_view
from tests.builders import flight, pairing
from tests.run.shuttles import shuttles

EXACT = Settings(gap=0, generations=300)
BRIEF = Settings(generations=4)
RACE = CompareDesign(methods=("ga1", "GA3+greedy"), seeds=2)


def again(study):
    return type(study).from_data(json.loads(json.dumps(study.to_data())))


def prepared(problem, settings=BRIEF, design=RACE):
    study = Compare(design, problem.rules, settings)
    study.prepare(problem)
    return study


def test_each_run_of_a_comparison_is_the_one_that_solve_makes(finish):
    study = finish(Compare, RACE, shuttles(), BRIEF)
    results = dict(study.results(shuttles()))
    assert [(r.settings.method, r.settings.crossover, r.settings.seed) for r in results.values()] == [
        ("ga1", None, 0),
        ("ga3", "greedy", 0),
        ("ga1", None, 1),
        ("ga3", "greedy", 1),
    ]
    last = list(results.values())[-1]
    with Pool(1) as pool:
        assert (
            solve(shuttles(), dataclasses.replace(last.settings, workers=1), pool=pool).report.plan == last.report.plan
        )
    a, b = (results[f"GA1, seed {seed}"].report.cost for seed in (0, 1))
    assert study.view().tables[0].rows[0].cells[:4] == (
        "GA1",
        2,
        pytest.approx((a + b) / 2),
        pytest.approx(abs(a - b) / 2**0.5),
    )
    assert again(study).view() == study.view()


def test_the_rank_test_is_exact_and_corrected_for_the_number_of_pairs():
    costs = {"A": [1, 2, 3, 4, 5], "B": [6, 7, 8, 9, 10], "C": [0.5, 2.5, 4.5, 8.5, 11]}
    rows = rank_tests({m: {str(c): Outcome(cost=c) for c in each} for m, each in costs.items()}).rows
    assert rows[0].cells == ("A", "B", -5, pytest.approx(3 * 2 / 252), "A is cheaper")
    assert [row.cells[-1] for row in rows[1:]] == ["no clear difference"] * 2


@pytest.mark.parametrize("method", ["ga9", "ga3+nothing", "cg+greedy", "ga3+greedy+fusion"])
def test_an_unknown_method_or_mix_is_refused(method):
    with pytest.raises(CpopError) as refusal:
        CompareDesign(methods=(method,))
    assert refusal.value.field == "methods"


def test_a_stopped_study_makes_only_the_runs_that_it_lacks(local, finish):
    first = prepared(shuttles())
    problem = shuttles()
    for _ in resuming.conduct_resumably(first, problem, local, lambda: bool(first.outcomes)):
        pass
    second = prepared(problem, dataclasses.replace(BRIEF, workers=7))
    resuming.recall(second)
    assert second.outcomes == first.outcomes and second.pending()
    made = [status.recorded for status in resuming.conduct_resumably(second, problem, local, lambda: False)]
    assert sorted(filter(None, made)) == sorted(job.name for job in first.pending())
    whole = finish(Compare, RACE, problem, BRIEF)
    assert {name: run.plan for name, run in second.outcomes.items()} == {n: r.plan for n, r in whole.outcomes.items()}


def test_a_study_never_resumes_from_other_inputs(tmp_path):
    problem = shuttles()
    rule = tmp_path / "rule.py"
    rule.write_text("def rule(pairing): return True")
    hooked = dataclasses.replace(problem, hook=Hook(rule))
    for each in problem, hooked:
        earlier = prepared(each)
        earlier.record("GA1, seed 0", Outcome())
        resuming.remember(earlier)
    rule.write_text("def rule(pairing): return 5")
    first, *rest = problem.schedule.flights
    for other in (
        prepared(shuttles(max_duty=700)),
        prepared(problem, Settings(generations=5)),
        prepared(Problem(Schedule((first.shifted(1), *rest)), problem.rules)),
        prepared(dataclasses.replace(problem, carry_in=Plan((pairing(first),)))),
        prepared(hooked),
    ):
        resuming.recall(other)
        other.resume(earlier)
        assert not other.outcomes


def test_damaged_data_is_refused_and_a_damaged_file_is_started_over(user_folders):
    study = prepared(shuttles())
    study.record("GA1, seed 0", Outcome(cost=5.0))
    resuming.remember(study)
    (path,) = user_folders.rglob("compare-*.json")
    path.write_text(path.read_text().replace('"cost": 5.0', '"cost": 4.0'))
    for data in json.loads(path.read_text()), [], {"kind": "compare"}:
        with pytest.raises(CpopError, match="damaged"):
            Compare.from_data(data)
    resuming.recall(fresh := prepared(shuttles()))
    assert not fresh.outcomes


def test_the_search_finds_every_corner_of_a_known_front_in_any_order():
    plans = {30: 1000, 20: 1500, 19: 1900, 12: 4000, 11: 5000, 5: 9000, 4: 14_000}  # deadheads: cost besides them
    problem = shuttles()
    searches = []
    for seed in range(3):
        study = Front(FrontDesign(), problem.rules, EXACT)
        study.prepare(problem)
        while pending := study.pending():
            job = random.Random(seed).choice(pending)
            cost, number = min((rest + job.rules.costs.deadhead * n, n) for n, rest in plans.items())
            study.record(job.name, Outcome(cost=cost, deadheads=number, whole=True, lower_bound=cost))
        searches.append(sorted(study.outcomes))
    assert [point.number for point in study.points()] == [30, 20, 12, 5, 4]
    assert searches[0] == searches[1] == searches[2]
    for price in range(0, 6000, 37):
        assert study.bound_at(price) <= min(rest + price * n for n, rest in plans.items()) + 1e-6


@pytest.mark.parametrize(
    ("against", "days", "duties", "costs", "hotel"),
    [
        ("deadheads", 5, 2, Costs(deadhead=20, pay_per_hour=10, hotel_night=900), 800),
        ("hotel-nights", 3, 3, Costs(deadhead=20), 90),
    ],
)
def test_a_front_is_priced_under_the_given_rules_and_holds_their_optimum(finish, against, days, duties, costs, hotel):
    airports = (AirportRule(airport="AAA", hotel_night=hotel),)
    problem = shuttles(days, max_legs=3, max_duties=duties, costs=costs, airports=airports)
    study = again(finish(Front, FrontDesign(against=against), problem, EXACT))
    results = [result for _, result in study.results(problem)]
    numbers = [getattr(result.report, against.replace("-", "_")) for result in results]
    assert numbers == sorted(set(numbers), reverse=True) and len(numbers) > 1
    assert [r.report.cost for r in results] == pytest.approx([row.cells[1] for row in study.view().tables[0].rows])
    assert all(r.report.problem.rules == problem.rules and not r.report.violations for r in results)
    assert {round(r.lower_bound, 2) for r in results} == {round(min(r.report.cost for r in results), 2)}


def test_a_sweep_changes_one_thing_at_a_time(finish):
    design = SweepDesign(vary="Hotel-Night", values="100 to 200 by 50", add_bases=("aaa",))
    study = finish(Sweep, design, shuttles(), EXACT)
    costs = {row.cells[0]: row.cells[1] for row in study.view().tables[0].rows}
    assert list(costs) == ["Hotel night: 100", AS_GIVEN, "Hotel night: 200", "With AAA"]
    assert costs["Hotel night: 100"] < costs[AS_GIVEN] < costs["Hotel night: 200"]
    assert study.result(shuttles(), "With AAA").report.problem.rules == shuttles(bases=("HUB", "AAA")).rules
    with pytest.raises(CpopError, match="flights have changed"):
        study.result(shuttles(2), AS_GIVEN)


@pytest.mark.parametrize(
    ("values", "numbers"),
    [("10:00, 660", [600, 660]), ("600..700/45", [600, 645, 690]), ("10:00 to 12:00", [600, 630, 660, 690, 720])],
)
def test_values_are_lists_or_ranges(values, numbers):
    assert SweepDesign(values=values).numbers() == numbers


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"vary": "max_dutty", "values": "1"}, "Did you mean max_duty"),
        ({"values": "700..600"}, "must rise"),
        ({"values": "1..1e9/1"}, "must rise"),
        ({"values": "nan"}, "no number"),
        ({"vary": "min_sit", "values": "500"}, "min_sit at 500"),
        ({"add_bases": ("ZZZ",)}, "With ZZZ: Base ZZZ has no flights"),
        ({"close_bases": ("HUB",)}, "one must stay"),
        ({}, "Give some values"),
    ],
)
def test_a_sweep_that_cannot_be_run_is_refused_before_any_run(design, words):
    with pytest.raises(CpopError, match=words):
        Sweep(SweepDesign(**design), shuttles().rules, BRIEF).prepare(shuttles())


def test_pricing_delay_gives_a_plan_that_passes_less_of_it_on(finish):
    tight, loose = (
        flight("AAA", "HUB", *times, tail=tail)
        for tail, times in (("C", ("09:30", "10:30")), ("D", ("10:30", "11:30")))
    )
    early, late = (
        flight("HUB", "AAA", *times, tail=tail)
        for tail, times in (("A", ("07:00", "08:00")), ("B", ("08:00", "09:00")))
    )
    problem = Problem(Schedule((early, late, tight, loose)), shuttles().rules)
    given = Plan((pairing(early, loose), pairing(late, tight, name="P2")))
    study = again(finish(Delays, DelaysDesign(prices=(5,), buffers=(20,), draws=200), problem, EXACT, plan=given))
    minutes = {name: run.extra["crew_minutes"] for name, run in study.outcomes.items()}
    assert 0 < minutes["Delay at 5 a minute"] == minutes["Buffer of 20 min"] < minutes[GIVEN] / 2
    assert list(study.fragile(GIVEN)) == [(late.id, tight.id)]
    assert study.result(problem, "Delay at 5 a minute").report.cost == pytest.approx(study.outcomes[CHEAPEST].cost)
    assert study.outcomes["Delay at 5 a minute"].cost > study.outcomes[CHEAPEST].cost


def test_exported_tables_hold_plain_numbers_and_no_formulas(tmp_path):
    write_view(View([Table("T", {"Run": "", "Cost": ",.2f"}, [Row(("=1+1", -1234.5))])]), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text("utf-8-sig").splitlines()[:3] == ["T", "Run,Cost", "'=1+1,-1234.50"]
