from datetime import date

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import BaseLimit, Capacity, Period, Rules
from cpop_engine.model.schedule import Schedule
from tests.builders import at, flight, pairing
from tests.model.trips import chain, hop, local, ridden


def turn(base, day=0, time="08:00"):
    return chain(f"{base} X {base}", at(time, day), 60, 30, 60)


def checked(trips, extra=(), carry_in=(), **rules):
    plan = Plan(tuple(pairing(*legs, name=f"P{number}") for number, legs in enumerate(trips, 1)))
    flights = {leg.flight.id: leg.flight for trip in plan.pairings for leg in trip.legs} | {f.id: f for f in extra}
    carried = Plan(tuple(pairing(*legs) for legs in carry_in))
    return check(
        Problem(Schedule(tuple(flights.values())), Rules(**{"bases": ("A",), **rules}), carry_in=carried), plan
    )


def faults(report):
    return [violation.measure.rule for violation in report.violations]


def test_a_flight_with_no_crew_is_listed_and_breaks_no_rule():
    spare = flight("X", "Y", "20:00", "21:00")
    report = checked([turn("A")], [spare])
    assert (report.covered, report.uncovered, report.violations) == (2, (spare.id,), ())


def test_an_empty_plan_costs_nothing():
    report = checked([], turn("A"))
    assert (report.cost, report.covered, len(report.uncovered)) == (0, 0, 2)


def test_a_flight_has_exactly_one_operating_crew():
    out, back = turn("A")
    assert faults(checked([[out, back], [out, ridden(back)]])) == ["role"]
    assert faults(checked([[out, ridden(back)]])) == ["role"]


def test_crews_riding_a_flight_are_capped():
    out, back = turn("A")
    plan = [[out, back], *([ridden(out), hop("X", "A", back.departure + n)] for n in (1, 2))]
    assert faults(checked(plan, max_deadheads_per_flight=2)) == []
    assert faults(checked(plan, max_deadheads_per_flight=1)) == ["max_deadheads_per_flight"]


THREE_TO_ONE = [turn("A"), turn("A", 0, "12:00"), turn("A", 1), turn("B")]  # 4.5 hours of credit each


def staffed(trips, hard=True, carry_in=(), **limit):
    capacity = Capacity(bases=(BaseLimit(base="A", **limit),), hard=hard)
    return checked(trips, carry_in=carry_in, bases=("A", "B"), capacity=capacity)


@pytest.mark.parametrize(
    ("rule", "limit", "past"), [("max_share", 75, 74.9), ("min_share", 75, 75.1), ("max_crews", 2, 1)]
)
def test_a_hard_base_limit_is_legal_when_met(rule, limit, past):
    assert faults(staffed(THREE_TO_ONE, **{rule: limit})) == []
    assert faults(staffed(THREE_TO_ONE, **{rule: past})) == [rule]


def test_a_soft_base_limit_is_paid_for():
    report = staffed(THREE_TO_ONE, hard=False, max_share=50, max_crews=1)
    assert (faults(report), report.parts.capacity) == ([], 4.5 * 100 + 1000)
    assert report.cost == sum(trip.cost for trip in report.pairings) + 1450


def test_carried_in_crews_take_up_their_bases_capacity():
    away = chain("A Y A", at("18:00", -1), 60, 800, 60)
    assert faults(staffed(THREE_TO_ONE, carry_in=[away], max_crews=3)) == []
    assert faults(staffed(THREE_TO_ONE, carry_in=[away], max_crews=2)) == ["max_crews"]


def test_a_pairing_of_deadheads_cannot_pad_a_share():
    assert faults(staffed([*THREE_TO_ONE, map(ridden, turn("A"))], min_share=80)) == ["capacity"]


def test_flights_outside_the_period_need_no_crew_and_can_be_flown_or_ridden():
    out, back = chain("A X A", at("18:00"), 60, 800, 60)
    period = Period(start=date(2026, 1, 5), end=date(2026, 1, 5))
    for home in back, ridden(back):
        report = checked([[out, home]], turn("A", 2), period=period)
        assert (report.uncovered, report.violations) == ((), ())


def test_the_period_goes_by_the_local_date_of_departure():
    late, next_day = (hop("LAX", "SFO", local("LAX", time)) for time in ("2026-01-05 23:59", "2026-01-06 00:00"))
    assert checked([], [late, next_day], bases=("LAX",), period=Period(end=date(2026, 1, 5))).uncovered == (late.id,)


def test_a_carried_in_flight_is_known_by_number_and_time_and_can_only_be_ridden():
    out, back = turn("A")
    back = back._replace(number="0012")
    carried = [[hop("A", "X", at("18:00", -1)), back._replace(id="last month's id", number="12")]]
    assert checked([], [out, back], carried).uncovered == (out.id,)
    assert faults(checked([[out, ridden(back)]], carry_in=carried)) == []
    assert faults(checked([[out, back]], carry_in=carried)) == ["role"]


def test_a_daily_timetable_wraps_around_and_a_two_day_pairing_takes_two_crews():
    back = flight("X", "A", "08:00", "09:00")
    out = flight("A", "X", "18:00", "19:00")
    plan = Plan((pairing(out, back.shifted(1440)),))
    for crews, expected in (2, []), (1, ["max_crews"]):
        capacity = Capacity(bases=(BaseLimit(base="A", max_crews=crews),))
        rules = Rules(bases=("A",), period=Period(repeat="daily"), capacity=capacity)
        report = check(Problem(Schedule((back, out)), rules), plan)
        assert (faults(report), report.uncovered, report.hotel_nights) == (expected, (), 1)


def test_a_repeating_pairing_may_not_operate_a_flight_twice():
    a, b, c, d = chain("A X Y X A", at("08:00"), 60, 30, 60, 30, 60, 30, 60)
    problem = Problem(Schedule((a, b, c, d)), Rules(bases=("A",), period=Period(repeat="daily")))
    trip = pairing(a, b, c, *(leg.shifted(1440) for leg in (b, c, d)))
    assert set(faults(check(problem, Plan((trip,))))) == {"role"}


@pytest.mark.parametrize(
    ("rules", "field"),
    [
        ({"bases": ("Q",)}, "bases"),
        ({"fleet": "777"}, "fleet"),
        ({"period": Period(repeat="daily")}, "repeat"),
        ({"period": Period(start=date(2027, 1, 1))}, "start"),
        ({"capacity": Capacity(bases=(BaseLimit(base="X"),))}, "capacity"),
    ],
)
def test_rules_that_do_not_fit_the_schedule_name_their_field(rules, field):
    with pytest.raises(CpopError) as caught:
        checked([turn("A"), turn("A", 1)], **rules)
    assert caught.value.field == field
