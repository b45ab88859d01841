"""Delays flown through plans that are small enough to work on paper. Sits need 30 minutes, and turns 25."""

import random

import pytest

from cpop_engine.model.plan import Leg, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Period, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.studies.replay import Primary, Recorded, Replay, drawn_delays, primary_delays
from tests.builders import flight, pairing

OUT = flight("HUB", "AAA", "08:00", "09:00", tail="X")
BACK = flight("AAA", "HUB", "09:45", "10:45", tail="Y")  # 15 spare minutes for the crew of OUT
NEXT = flight("HUB", "BBB", "11:20", "12:20", tail="Y")  # 10 spare minutes for the aircraft of BACK
FEEDER = flight("BBB", "AAA", "08:00", "09:20", tail="Y")  # none spare before BACK


def flown(flights, pairings, primary, **rules):
    problem = Problem(Schedule(tuple(flights)), Rules(bases=("HUB",), **rules))
    day = Replay(problem, Plan(tuple(pairings)), 25).fly({f.id: own for f, own in primary.items()})
    return day, {name: late for (_, name), late in day.arrivals.items()}


def test_a_crew_that_changes_aircraft_passes_on_what_its_spare_time_cannot_take():
    day, late = flown([OUT, BACK, NEXT], [pairing(OUT, BACK)], {OUT: Primary(40, 5), BACK: Primary(3)})
    assert late == {OUT.id: 45, BACK.id: 33, NEXT.id: 23}
    assert (day.held, day.by_crews, day.by_aircraft) == ({(OUT.id, BACK.id): 30}, 30, 23)


@pytest.mark.parametrize(("minutes", "passed"), [(15, 0), (16, 1)])
def test_a_delay_that_just_fits_the_spare_time_misses_nothing(minutes, passed):
    day, _ = flown([OUT, BACK], [pairing(OUT, BACK)], {OUT: Primary(minutes)})
    assert (day.by_crews, len(day.held)) == (passed, passed)


def test_a_crew_is_blamed_only_for_the_wait_beyond_its_late_aircraft():
    day, late = flown([OUT, BACK, FEEDER], [pairing(OUT, BACK)], {OUT: Primary(45), FEEDER: Primary(20)})
    assert (late[BACK.id], day.by_aircraft, day.by_crews) == (30, 20, 10)


def test_a_crew_that_keeps_its_aircraft_passes_nothing_on():
    back = BACK._replace(tail="X")
    day, late = flown([OUT, back], [pairing(OUT, back)], {OUT: Primary(60)})
    assert (late[back.id], day.by_aircraft, day.by_crews, day.held) == (40, 40, 0, {})


def test_a_flight_waits_once_for_the_latest_of_its_crews():
    other = flight("HUB", "AAA", "08:05", "09:05", tail="Z")
    plan = [pairing(OUT, BACK), pairing(other, Leg(BACK, operated=False))]
    day, _ = flown([OUT, other, BACK], plan, {OUT: Primary(20), other: Primary(30)})
    assert (day.by_crews, day.held) == (20, {(OUT.id, BACK.id): 5, (other.id, BACK.id): 20})


def test_a_short_night_delays_the_morning_but_does_not_lengthen_its_duty():
    evening = flight("HUB", "AAA", "19:00", "20:00", tail="X")
    morning = flight("AAA", "HUB", "07:10", "08:10", 1, tail="X")  # a rest of 10:10, against 10:00
    day, late = flown([evening, morning], [pairing(evening, morning)], {evening: Primary(50)}, max_duty=130)
    assert (late[morning.id], day.by_crews, day.broken_duties) == (40, 40, 1)


@pytest.mark.parametrize(
    ("own", "rules", "broken"),
    [
        (Primary(15), {"max_duty": 240}, 0),
        (Primary(16), {"max_duty": 240}, 1),
        (Primary(air=6), {"max_block": 125}, 1),
        (Primary(ground=6), {"max_block": 125}, 0),
    ],
)
def test_a_duty_breaks_one_minute_past_its_limit(own, rules, broken):
    assert flown([OUT, BACK], [pairing(OUT, BACK)], {BACK: own}, **rules)[0].broken_duties == broken


def test_delays_cross_the_end_of_a_repeating_day():
    out = flight("HUB", "AAA", "22:30", "23:50")
    back = flight("AAA", "HUB", "00:30", "01:30")
    day, _ = flown([out, back], [pairing(out, back.shifted(1440))], {out: Primary(25)}, period=Period(repeat="daily"))
    assert day.held == {(out.id, back.id): 15}


def test_a_record_is_split_into_what_the_aircraft_brought_and_the_flights_own():
    records = {FEEDER: Recorded(-3, 20), BACK: Recorded(35, 30), NEXT: Recorded(12, 4)}
    primary = primary_delays(records, 25)
    assert primary == {FEEDER.id: Primary(0, 20), BACK.id: Primary(15, -5), NEXT.id: Primary(0, -8, caught_up=8)}
    _, late = flown(records, [], {f: primary[f.id] for f in records})
    assert late == {f.id: record.arrival for f, record in records.items()}


def test_drawn_delays_follow_their_seed_share_and_mean():
    flights = [OUT._replace(id=str(n)) for n in range(8000)]
    drawn = drawn_delays(flights, 25, 40, random.Random(1))
    assert drawn == drawn_delays(flights, 25, 40, random.Random(1))
    assert len(drawn) == pytest.approx(2000, rel=0.07)
    assert sum(own.ground for own in drawn.values()) / len(drawn) == pytest.approx(40, rel=0.07)
