"""Pairings grouped into patterns."""

from datetime import date

from cpop_engine.model.patterns import pattern_of, patterns_of
from cpop_engine.model.plan import Leg, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from tests.builders import flight, pairing


def trip(day, base="A", back="10:00", **fields):
    out = flight(base, "B", "08:00", "09:00", day, number="X1", **fields)
    return pairing(out, flight("B", base, back, "11:00", day, number="X2"), name=f"{base}{day}")


def test_the_date_the_tail_and_the_clocks_offset_make_no_other_pattern():
    summer = pairing(*(f.shifted(-60)._replace(origin_offset=60, destination_offset=60) for f, _ in trip(90).legs))
    assert pattern_of(trip(0)) == pattern_of(trip(3, tail="N1")) == pattern_of(summer)


def test_a_role_a_time_or_a_longer_rest_makes_another():
    out, back = (leg.flight for leg in trip(0).legs)
    others = trip(0), pairing(out, Leg(back, False)), trip(0, back="10:05"), pairing(out, back.shifted(1440))
    assert len(set(map(pattern_of, others))) == 4


def test_patterns_are_numbered_by_base_and_first_date_with_their_dates_in_order():
    trips = trip(0, base="C"), trip(3), trip(2, back="10:05"), trip(1)
    schedule = Schedule(tuple(leg.flight for each in trips for leg in each.legs))
    found = patterns_of(check(Problem(schedule, Rules(bases=("A", "C"))), Plan(trips)))
    assert [(each.number, each.base, each.dates) for each in found] == [
        (1, "A", (date(2026, 1, 6), date(2026, 1, 8))),
        (2, "A", (date(2026, 1, 7),)),
        (3, "C", (date(2026, 1, 5),)),
    ]
