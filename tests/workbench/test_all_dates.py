from dataclasses import replace

import pytest

from cpop_engine import Document, Problem, Rules
from cpop_engine.model.plan import Plan
from cpop_engine.model.rules import Period
from cpop_engine.model.schedule import Schedule
from tests.builders import flight, pairing

TIMES = {"1": ("07:00", "08:00"), "2": ("09:00", "10:00"), "3": ("11:00", "12:00"), "4": ("13:00", "14:00")}


def on(day, number):
    route = ("OSL", "CPH") if int(number) % 2 else ("CPH", "OSL")
    return flight(*route, *TIMES[number], day=day, number=number)


def document(trips, days=range(3), rules=None):
    """Each trip is a name that ends in its day, and the numbers of its flights."""
    schedule = Schedule(tuple(on(day, number) for day in days for number in TIMES))
    made = Document(Problem(schedule, replace(rules or Rules(), bases=("OSL",))))
    pairings = (pairing(*(on(int(name[1:]), n) for n in numbers), name=name) for name, numbers in trips.items())
    made.add_plan("Plan", Plan(tuple(pairings)))
    return made


def trips(made):
    legs = {each.name: [leg.flight for leg in each.legs] for each in made.report.plan.pairings}
    return {
        name: ("".join(f.number for f in flights), {f.date.day - 5 for f in flights}) for name, flights in legs.items()
    }


def test_an_edit_is_one_step_on_all_dates_and_otherwise_changes_one():
    made = document({"A0": "1234", "A1": "1234", "A2": "1234"})
    before = trips(made)
    assert made.split("A1", 2, all_dates=True) == {}
    assert sorted(trips(made).values(), key=str) == [(numbers, {day}) for numbers in ("12", "34") for day in range(3)]
    assert (made.undo_label, made.report.violations, made.report.uncovered) == ("Split A1, on 3 dates", (), ())
    made.undo()
    assert trips(made) == before
    made.split("A1", 2)
    assert len(trips(made)) == 4


def test_a_date_is_skipped_if_it_is_locked_or_lacks_the_other_pattern():
    made = document({"A0": "12", "B0": "34", "A1": "12", "B1": "34", "A2": "12", "A3": "12", "B3": "34"}, range(4))
    made.lock(["B3"])
    skipped = made.join("A0", "B0", all_dates=True)
    assert skipped == {"A2": "the pattern of B0 does not run on the matching date", "A3": "B3 is locked"}
    assert [name for name, (numbers, _) in trips(made).items() if numbers == "1234"] == ["A0", "A1"]


def test_an_added_flight_is_that_of_each_date_and_never_gets_a_second_crew():
    made = document({"A0": "12", "A1": "12", "A2": "12", "B2": "34"})
    assert made.add_leg("A0", on(0, "3").id, all_dates=True) == {"A2": "3 has a crew on Wed 07 Jan"}
    assert trips(made) == {"A0": ("123", {0}), "A1": ("123", {1}), "A2": ("12", {2}), "B2": ("34", {2})}


def test_two_dates_of_one_pattern_are_each_changed_once():
    made = document({"A0": "12", "A1": "12", "A2": "12"})
    assert set(made.join("A0", "A1", all_dates=True)) == {"A1", "A2"}
    assert trips(made) == {"A0": ("1212", {0, 1}), "A2": ("12", {2})}


def test_deleting_takes_every_date_of_each_pattern():
    made = document({"A0": "12", "A1": "12", "B1": "34", "B2": "34", "C2": "1"})
    made.delete(["A0", "B2"], all_dates=True)
    assert list(trips(made)) == ["C2"]


@pytest.mark.parametrize("first", [0, 6])
def test_a_weekly_timetable_wraps_around(first):
    weekly = Rules(period=Period(repeat="weekly"))
    made = document({f"A{day}": "1" for day in range(7)}, range(7), weekly)
    following = on((first + 1) % 7, "2")
    made.add_leg(f"A{first}", following.id)
    (edited,) = (each for each in made.report.plan.pairings if len(each.legs) == 2)
    made.undo()
    assert made.add_leg(f"A{first}", following.id, all_dates=True) == {}
    gaps = {each.legs[1].flight.departure - each.legs[0].flight.departure for each in made.report.plan.pairings}
    assert gaps == {edited.legs[1].flight.departure - edited.legs[0].flight.departure} == {26 * 60}
    assert made.report.covered == 14
