import psutil
import pytest

from cpop_engine.errors import CpopError
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import BaseLimit, Capacity, Costs, Period, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.pool import Pool
from cpop_engine.run import listing, run, solve
from cpop_engine.run.census import take_census
from cpop_engine.run.events import Improved
from cpop_engine.run.reporter import NOT_REACHED
from cpop_engine.run.settings import Settings
from tests.builders import flight
from tests.run.shuttles import shuttles


@pytest.fixture(scope="module")
def pool():
    with Pool(2) as pool:
        yield pool


def ga(method="ga3", workers=2, **settings):
    return Settings(method=method, workers=workers, **settings)


@pytest.mark.parametrize("method", ["ga1", "ga2", "ga3", "ga4"])
def test_a_seed_gives_one_legal_plan_on_any_number_of_workers(pool, method):
    one, three = (solve(shuttles(), ga(method, workers, generations=60, seed=5), pool=pool) for workers in (1, 3))
    assert one.report.plan == three.report.plan
    assert (one.stopped_by, one.generations, one.report.violations, one.notes) == ("generations", 60, (), ())
    assert one.history[-1].best_cost == pytest.approx(one.report.cost)
    assert one.history[-1].deadheads == one.report.deadheads


@pytest.mark.parametrize(
    ("days", "rules"),
    [
        (2, {"costs": Costs(deadhead_credit=0.5), "deadheads_count": False, "max_legs": 2}),
        (2, {"max_deadheads_per_duty": 1, "max_legs": 3}),
        (2, {"costs": Costs(pay_per_hour=0, hotel_night=0, per_diem_per_hour=0, deadhead=0)}),
        (1, {"period": Period(repeat="daily"), "max_legs": 2}),
        (2, {"capacity": Capacity(bases=(BaseLimit(base="HUB", max_crews=1),), hard=False)}),
    ],
)
def test_under_other_rules_the_plan_is_legal_and_costs_what_the_curve_says(pool, days, rules):
    result = solve(shuttles(days, **rules), ga(generations=30), pool=pool)
    assert result.report.violations == ()
    assert NOT_REACHED not in result.reasons.values()
    assert result.history[-1].best_cost == pytest.approx(result.report.cost)


def test_a_schedule_with_no_coverable_flight_gets_an_empty_plan(pool):
    problem = Problem(Schedule((flight("HUB", "AAA", "09:00", "10:00"),)), Rules(bases=("HUB",)))
    result = solve(problem, ga(), pool=pool)
    assert (result.report.pairings, len(result.reasons), result.stopped_by) == ((), 1, "done")


def test_a_run_with_no_gain_stops_at_the_same_generation_each_time(pool):
    first, second = (solve(shuttles(), ga(workers=workers, stall=25), pool=pool) for workers in (1, 2))
    assert (first.stopped_by, first.generations) == ("stall", second.generations)


def test_killed_workers_change_nothing_but_the_notes(pool):
    settings, killed = ga(generations=400), False
    for event in run(shuttles(), settings, pool=pool):
        if isinstance(event, Improved) and not killed:
            killed = True
            for pid in pool.pids:
                psutil.Process(pid).kill()
    assert "died" in event.result.notes[0]
    assert event.result.report.plan == solve(shuttles(), settings, pool=pool).report.plan


def test_the_census_counts_what_can_be_counted_on_paper(pool):
    legs = flight("HUB", "AAA", "07:00", "08:00"), flight("AAA", "HUB", "09:00", "10:00")
    others = flight("AAA", "HUB", "10:00", "11:00"), flight("XXX", "YYY", "09:00", "10:00")
    problem = Problem(Schedule((*legs, *others)), Rules(bases=("HUB",)))
    assert take_census(problem, ga(), pool, lambda stage: None) == (4, 3, 6, 2)


def test_too_many_pairings_are_refused_with_their_number_and_a_rule_that_would_help(pool, monkeypatch):
    monkeypatch.setattr(listing, "MOST_PAIRINGS", 200)
    with pytest.raises(CpopError, match=r"has about [\d,]+ legal pairings.*Lowering max_\w+ to \d+ would leave about"):
        solve(shuttles(), ga(), pool=pool)


def test_a_list_that_would_not_fit_in_memory_is_refused(pool, monkeypatch):
    monkeypatch.setattr(listing, "_free_memory", lambda: 1000)
    with pytest.raises(CpopError, match="memory"):
        solve(shuttles(), ga(), pool=pool)
