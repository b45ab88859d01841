import dataclasses

import pytest

from cpop_engine.formats.plan import read_plan, write_plan
from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.schedule import read_schedule
from cpop_engine.methods import Settings
from cpop_engine.model.plan import Leg, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Schedule
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import encode
from cpop_engine.run import solve
from cpop_engine.workbench import Draft, Repair, plan_changes, read_old_plan, revise
from tests.builders import SHARED, flight, needs_shared, pairing
from tests.run.shuttles import shuttles
from tests.workbench.drafts import BACK, BACK_2, DRAFT, EVENING, MORNING, OUT, OUT_2, PROBLEM, SPARE, built

EXTRA = flight("HUB", "AAA", "05:00", "06:00")


def revised(*flights):
    """Ids are row numbers, as in many files."""
    return Problem(Schedule(tuple(f._replace(id=str(row)) for row, f in enumerate(flights))), PROBLEM.rules)


FRIDAY = revised(EXTRA, OUT, BACK.shifted(10), OUT_2.shifted(45), BACK_2, EVENING, SPARE)


def test_a_revision_is_told_by_flights_not_ids_and_names_the_pairings_that_broke():
    found, broken, draft = revise(DRAFT.lock(["P1", "P2"]).connect(OUT.id, BACK.id, True), FRIDAY)
    assert ([f.number for f in found.added], found.cancelled) == ([EXTRA.number], (MORNING,))
    assert [(was, now.departure - was.departure) for was, now in found.retimed] == [(BACK, 10), (OUT_2, 45)]
    assert (set(broken), "min_sit" in broken["P2"], "cancelled" in broken["P3"]) == ({"P2", "P3"}, True, True)
    assert (draft.locked, draft.problem.connections) == ({"P1"}, (("1", "2", True),))


def test_a_cancelled_daily_flight_is_not_taken_for_the_next_day_s():
    tomorrow = OUT.shifted(1440)
    found = revise(Draft.of(revised(OUT, BACK)), revised(BACK, tomorrow)).changes
    assert (len(found.added), len(found.cancelled), found.retimed) == (1, 1, ())


def test_an_old_plan_s_file_is_read_against_a_schedule_with_other_ids(tmp_path):
    write_plan(DRAFT.report, tmp_path / "old.csv")
    draft, broken = read_old_plan(tmp_path / "old.csv", FRIDAY)
    assert (draft.plan, broken) == (revise(DRAFT, FRIDAY).draft.plan, revise(DRAFT, FRIDAY).broken)


def test_a_plan_of_ids_alone_is_read_too(tmp_path):
    (tmp_path / "old.csv").write_text(f"pairing,flight_id,role\nA,{OUT.id},operate\nA,gone,operate\n")
    draft, broken = read_old_plan(tmp_path / "old.csv", PROBLEM)
    assert (draft.crews, "'gone'" in broken["A"]) == ({OUT.id: draft.by_name["A"]}, True)


@pytest.mark.parametrize("rules", [{}, {"deadheads_count": False}])
def test_more_reluctance_keeps_more_pairings_at_a_higher_true_cost(rules, pool):
    draft = built(shuttles(2, **rules))
    settings = Settings(workers=1, gap=0, generations=400)
    cheap, calm = (
        solve(draft.problem, settings, pool=pool, start=draft.start(repair=Repair(change_penalty=penalty)))
        for penalty in (0, 80)
    )
    assert len(plan_changes(draft.plan, calm.report.plan).kept) > len(plan_changes(draft.plan, cheap.report.plan).kept)
    assert calm.history[-1].best_cost == pytest.approx(calm.report.cost)
    assert (calm.bound, calm.report.violations, calm.report.uncovered) == (None, (), cheap.report.uncovered)
    assert cheap.lower_bound <= cheap.report.cost < calm.report.cost


@needs_shared
def test_dallas_with_four_flights_cancelled_keeps_most_pairings_at_little_cost(pool):
    folder = SHARED / "cases" / "dallas"
    old = Problem(read_schedule(folder / "schedule.csv"), read_rules(folder / "rules.toml"))
    draft = Draft.of(old, read_plan(folder / "optimal-plan.csv", old))
    left = tuple(f for row, f in enumerate(old.schedule.flights) if row not in (150, 300, 450, 600))
    new = revise(draft, dataclasses.replace(old, schedule=Schedule(left))).draft
    settings = Settings(workers=1, generations=10_000)
    result = solve(new.problem, settings, pool=pool, start=new.start(repair=Repair()))
    assert (result.whole, result.report.violations, result.stopped_by != "generations") == (True, (), True)
    assert len(plan_changes(draft.plan, result.report.plan).kept) >= 0.9 * len(draft.by_name)
    assert result.report.cost <= 1.01 * solve(new.problem, Settings(workers=1, gap=0.2), pool=pool).lower_bound


RIDER = pairing(Leg(OUT_2, operated=False), SPARE, name="Rider")
WITH_A_RIDER = Plan((RIDER, pairing(OUT_2, BACK_2, name="Other")))


def repaired(flights, pool, penalty=10, method="auto", **rules):
    rules = dataclasses.replace(PROBLEM.rules, **rules)
    old = Draft.of(Problem(Schedule((OUT_2, BACK_2, SPARE)), rules), WITH_A_RIDER)
    draft = revise(old, Problem(Schedule(flights), rules)).draft
    settings = Settings(method=method, workers=1, generations=20)
    return solve(draft.problem, settings, pool=pool, start=draft.start(repair=Repair(change_penalty=penalty)))


def test_a_crew_that_must_operate_what_it_rode_has_a_new_pairing_and_earns_no_discount(pool):
    result = repaired((OUT_2, SPARE), pool)
    assert plan_changes(WITH_A_RIDER, result.report.plan) == ({}, ("Rider", "Other"), ("P001",))
    assert result.history[-1].best_cost == pytest.approx(result.report.cost)
    network = Network(dataclasses.replace(PROBLEM, favoured=((RIDER, 50.0),)))
    assert network.discounts(encode(PROBLEM, Plan((RIDER, pairing(OUT_2, SPARE))))).tolist() == [50, 0]


@pytest.mark.parametrize(("method", "penalty"), [("auto", 10), ("auto", 0), ("ga1", 10)])
@pytest.mark.parametrize("deadheads_count", [True, False])
def test_a_rider_stays_one_if_a_new_crew_can_operate_the_flight(pool, method, penalty, deadheads_count):
    later = flight("AAA", "HUB", "15:00", "16:00")
    result = repaired((OUT_2, SPARE, later), pool, penalty, method, deadheads_count=deadheads_count)
    if penalty or deadheads_count:
        assert plan_changes(WITH_A_RIDER, result.report.plan).kept == {"Rider": "Rider"}
    assert (result.report.violations, result.report.uncovered) == ((), ())
    assert result.history[-1].best_cost == pytest.approx(result.report.cost)
