import threading
from dataclasses import replace
from datetime import date
from pathlib import Path

import psutil
import pytest

from cpop_engine import read_rules, read_schedule
from cpop_engine.genetic.catalogue import PRESETS
from cpop_engine.genetic.method import genetic
from cpop_engine.listing import steps as listing
from cpop_engine.methods import Settings
from cpop_engine.model.hook import Hook
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import BaseLimit, Capacity, Costs, Period, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.network.nodes import encode
from cpop_engine.pool import Pool
from cpop_engine.protocol.clock import Clock
from cpop_engine.protocol.context import Context
from cpop_engine.protocol.findings import Found
from cpop_engine.run import run, solve
from cpop_engine.run.events import Improved, Progress
from cpop_engine.run.reasons import NOT_REACHED
from tests.builders import flight
from tests.run.shuttles import shuttles

SAMPLES = Path(__file__).parents[2] / "sample_data"


@pytest.fixture(scope="module")
def pool():
    with Pool(2) as pool:
        yield pool


def ga(method="ga3", workers=2, **settings):
    return Settings(method=method, workers=workers, **settings)


def sound(result):
    """A legal, whole plan that costs what the run said it did, and no less than the bound."""
    assert (result.report.violations, result.whole) == ((), True)
    assert NOT_REACHED not in result.reasons.values()
    assert result.history[-1].best_cost == pytest.approx(result.report.cost)
    assert result.history[-1].deadheads == result.report.deadheads
    assert result.lower_bound <= result.report.cost + 1e-6


@pytest.mark.parametrize("pairings", ["all", "promising"])
@pytest.mark.parametrize("method", PRESETS)
def test_a_seed_gives_one_legal_plan_on_any_number_of_workers(pool, method, pairings):
    chosen = {"generations": 120, "gap": 0, "seed": 5, "pairings": pairings}
    one, three = (solve(shuttles(), ga(method, workers, **chosen), pool=pool) for workers in (1, 3))
    assert (one.report.plan, one.lower_bound) == (three.report.plan, three.lower_bound)
    assert one.generations == 120 or one.stopped_by == "gap"
    assert one.notes == three.notes
    assert any("pricing grew" in note for note in one.notes) == (pairings == "promising")
    assert any("Rounding the LP's solution" in note for note in one.notes) == (method == "guided")
    sound(one)


@pytest.mark.parametrize("method", ["ga1", "ga2"])
def test_a_schedule_that_is_mostly_uncoverable_gets_the_same_plan_from_two_workers(pool, method):
    strays = [flight("XXX", "YYY", f"{n // 60:02}:{n % 60:02}", "23:00") for n in range(300)]
    flights = flight("HUB", "AAA", "07:00", "08:00"), flight("AAA", "HUB", "09:00", "10:00"), *strays
    problem = Problem(Schedule(flights), Rules(bases=("HUB",)))
    one, two = (solve(problem, ga(method, workers, generations=1, population=1000), pool=pool) for workers in (1, 2))
    assert (two.report.plan, len(two.report.uncovered)) == (one.report.plan, 300)


def test_a_guided_run_says_what_evolution_saved_on_its_first_population(pool):
    problem = Problem(read_schedule(SAMPLES / "hub.csv"), read_rules(SAMPLES / "hub.toml"))
    first, last = (solve(problem, ga("guided", generations=n, gap=0, population=4), pool=pool) for n in (0, 9))
    saved = first.report.cost - last.report.cost
    assert "Evolution added nothing" in first.notes[-1]
    assert f"cost {saved:,.0f} more" in last.notes[-1] and f"saved {saved:,.0f} of that." in last.notes[-1]


def test_a_guided_run_that_is_stopped_still_says_whose_result_it_is(pool):
    stop = threading.Event()
    for event in run(shuttles(5), ga("guided", gap=0), pool=pool, cancelled=stop.is_set):
        if isinstance(event, Improved):
            stop.set()
    assert "Rounding the LP's solution" in event.result.notes[-1]


def crews(most, hard):
    return {"bases": ("HUB", "AAA"), "capacity": Capacity(bases=(BaseLimit(base="AAA", max_crews=most),), hard=hard)}


def share(hard):
    limit = BaseLimit(base="AAA", min_share=30, max_share=45)
    return {"bases": ("HUB", "AAA"), "capacity": Capacity(bases=(limit,), hard=hard)}


RULES = {
    "true deadheads": (2, {"costs": Costs(deadhead_credit=0.5), "deadheads_count": False, "max_legs": 2}),
    "deadheads a duty": (2, {"max_deadheads_per_duty": 1, "max_legs": 3}),
    "deadheads a flight": (2, {"max_deadheads_per_flight": 1, "max_legs": 3}),
    "no costs": (2, {"costs": Costs(pay_per_hour=0, hotel_night=0, per_diem_per_hour=0, deadhead=0)}),
    "wrap-around": (1, {"period": Period(repeat="daily"), "max_legs": 2}),
    "period edges": (3, {"period": Period(start=date(2026, 1, 6), end=date(2026, 1, 6)), "max_legs": 3}),
    "regulation": (2, {"regulation": read_rules("faa-117").regulation, "max_legs": 2}),
    "soft crews": (2, crews(0, hard=False) | {"max_legs": 3}),
    "hard crews": (2, crews(2, hard=True) | {"max_legs": 3}),
    "soft share": (2, share(hard=False) | {"max_legs": 2}),
    "hard share": (2, share(hard=True) | {"max_legs": 2}),
}


@pytest.mark.parametrize("method", ["ga3", "guided"])
@pytest.mark.parametrize("rules", RULES)
def test_under_other_rules_the_plan_is_legal_and_costs_what_the_curve_says(pool, rules, method):
    days, changes = RULES[rules]
    sound(solve(shuttles(days, **changes), ga(method, generations=35, gap=0), pool=pool))


@pytest.mark.parametrize("method", ["ga3", "guided"])
def test_an_airlines_own_rule_is_kept_and_paid_for(pool, tmp_path, method):
    path = tmp_path / "own.py"
    path.write_text(
        "def rule(p):\n    rides = sum(not leg.operated for leg in p.legs)\n    return rides < 2 and 7.0 * rides\n"
    )
    sound(solve(replace(shuttles(2, max_legs=2), hook=Hook(path)), ga(method, generations=35, gap=0), pool=pool))


@pytest.mark.parametrize("method", ["ga3", "guided"])
def test_a_hard_limit_that_no_plan_can_keep_is_told(pool, method):
    problem = shuttles(2, capacity=Capacity(bases=(BaseLimit(base="HUB", max_crews=1),), hard=True))
    result = solve(problem, ga(method, generations=5), pool=pool)
    assert (result.whole, result.gap, result.report.violations[0].measure.rule) == (False, None, "max_crews")


@pytest.mark.parametrize("pairings", ["all", "promising"])
def test_the_first_population_holds_the_plan_to_start_from(pool, pairings):
    problem, settings = shuttles(), ga("ga1", generations=0, pairings=pairings)
    good = solve(problem, ga("guided", generations=30), pool=pool).report
    with pool.session(2) as session:
        context = Context.begin(problem, settings, session, Clock(None), encode(problem, good.plan))
        costs = [finding.cost for finding in genetic(context) if isinstance(finding, Found)]
    assert costs == [pytest.approx(good.cost)]
    assert solve(problem, settings, pool=pool).report.cost > good.cost + 1


@pytest.mark.parametrize("method", ["ga3", "guided"])
def test_a_schedule_with_no_coverable_flight_gets_an_empty_plan(pool, method):
    problem = Problem(Schedule((flight("HUB", "AAA", "09:00", "10:00"),)), Rules(bases=("HUB",)))
    result = solve(problem, ga(method), pool=pool)
    assert (result.report.pairings, len(result.reasons), result.stopped_by) == ((), 1, "done")


def test_a_run_with_no_gain_stops_at_the_same_generation_each_time(pool):
    first, second = (solve(shuttles(), ga("ga1", workers, stall=2), pool=pool) for workers in (1, 2))
    assert (first.stopped_by, first.generations) == ("stall", second.generations)


def with_workers_killed(pool, problem, settings, when):
    """The result of a run whose workers were killed on the way. A run that ends too soon is made longer."""
    for _ in range(3):
        killed = False
        for event in run(problem, settings, pool=pool):
            if when(event) and not killed:
                killed = True
                for pid in pool.pids:
                    psutil.Process(pid).kill()
        if any("died" in note for note in event.result.notes):
            return event.result
        settings = replace(settings, generations=10 * settings.generations)
    pytest.fail("No run told of its dead workers.")


def test_killed_workers_change_nothing_but_the_notes(pool):
    result = with_workers_killed(pool, shuttles(), ga(generations=400), lambda event: isinstance(event, Improved))
    assert result.report.plan == solve(shuttles(), result.settings, pool=pool).report.plan


@pytest.mark.parametrize(
    ("name", "value", "reason"), [("MOST_PAIRINGS", 200, "at most 200"), ("free_memory", lambda: 1000, "memory")]
)
def test_pairings_that_cannot_be_listed_are_grown_and_the_result_says_why(pool, monkeypatch, name, value, reason):
    monkeypatch.setattr(listing, name, value)
    result = solve(shuttles(), ga(generations=30), pool=pool)
    assert reason in result.notes[0] and "pricing grew" in result.notes[0]
    sound(result)


def test_with_no_memory_to_spare_the_pool_is_small_but_the_plan_is_whole(pool, monkeypatch):
    monkeypatch.setattr(listing, "free_memory", lambda: 1000)
    result = solve(shuttles(), ga("guided", generations=120), pool=pool)
    assert "Memory was short" in result.notes[1]
    sound(result)


def test_a_growing_run_outlives_its_workers(pool):
    def after_a_growth(event):
        return isinstance(event, Progress) and event.generation > 100

    settings = ga("ga1", generations=600, pairings="promising", gap=0)
    sound(with_workers_killed(pool, shuttles(5), settings, after_a_growth))
