"""Each duty's crew under the presets, at each limit and one minute past it."""

from dataclasses import replace

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.model.crew import duty_crews
from cpop_engine.model.law import law_of, law_warnings, with_extensions, with_max_pilots
from cpop_engine.model.problem import Problem
from cpop_engine.model.regulation import Regulation
from cpop_engine.model.rules import Costs, Rules
from cpop_engine.model.schedule import Schedule
from tests.builders import at
from tests.model.test_regulations import BRIEF, CABIN, EASA, FAA, OFF, duty, only
from tests.model.trips import broken, chain, hop, minutes, priced, ridden

EXTENDING = replace(only(EASA, extensions=True), min_rest=600)
EVERY_CREW = replace(only(EASA, extensions=True, max_pilots=4), min_rest=600)


def crews(legs, rules):
    checked = priced(legs, rules)
    assert not checked.broken
    flights = tuple(leg.flight for leg in checked.pairing.legs)
    return duty_crews(Problem(Schedule(flights), replace(rules, bases=(checked.base,))), checked.duties)


def remarks(legs, rules):
    return [crew.remark for crew in crews(legs, rules)]


def out_and_back(report, block, rest="40:00"):
    """One long leg out, and after a rest a short one home."""
    return chain("A B A", at(report) + BRIEF, minutes(block), minutes(rest) + OFF, 60)


def extended_days(*gaps):
    """Duties of 13:30 from 07:00 to and fro, with so many days from each report to the next."""
    days = [sum(gaps[:count]) for count in range(len(gaps) + 1)]
    route = ["A", *(f"B{number}" for number in range(len(gaps))), "A"]
    return [hop(route[n], route[n + 1], at("07:45", day), minutes("12:45")) for n, day in enumerate(days)]


@pytest.mark.parametrize(
    ("preset", "report", "block", "pilots"),
    [
        (FAA, "08:00", "9:00", 2),
        (FAA, "08:00", "9:01", 3),
        (FAA, "20:00", "8:01", 3),
        (FAA, "08:00", "13:00", 3),
        (FAA, "08:00", "13:01", 4),
        (FAA, "08:00", "17:00", 4),
        (EASA, "08:00", "12:15", 2),
        (EASA, "08:00", "12:16", 3),
        (EASA, "20:00", "16:15", 3),
        (EASA, "20:00", "16:16", 4),
        (EASA, "20:00", "17:15", 4),
    ],
)
def test_each_duty_takes_the_fewest_pilots_that_may_fly_it(preset, report, block, pilots):
    legs = out_and_back(report, block)
    assert [crew.pilots for crew in crews(legs, only(preset, max_pilots=4))] == [pilots, 2]
    assert pilots == 2 or broken(legs, only(preset, max_pilots=pilots - 1))


@pytest.mark.parametrize(("preset", "block", "rule"), [(FAA, "17:01", "flight_time"), (EASA, "17:16", "fdp")])
def test_a_duty_that_no_crew_may_fly_is_measured_against_the_crew_that_comes_closest(preset, block, rule):
    (measure,) = priced(out_and_back("08:00", block), only(preset, max_pilots=4)).broken
    assert (measure.rule, measure.slack) == (rule, -1)


def test_a_duty_of_too_many_legs_to_augment_is_measured_against_the_basic_table():
    (measure,) = priced(duty(at("08:00"), 5, minutes("11:31"), block=500), only(EASA, max_pilots=4)).broken
    assert (measure.rule, measure.limit) == ("fdp", minutes("11:30"))


@pytest.mark.parametrize(("facility", "limit"), [(1, "16:00"), (2, "15:00"), (3, "14:00")])
@pytest.mark.parametrize(("longest", "extra"), [("9:00", 0), ("9:01", 60)])
def test_in_flight_rest_goes_by_the_facility_and_gains_an_hour_with_a_long_sector(facility, limit, longest, extra):
    rules = only(EASA, max_pilots=3, rest_facility=facility)
    last = minutes(limit) + extra - BRIEF - minutes(longest) - 120
    assert crews(chain("A B A", at("20:45"), minutes(longest), 120, last), rules)[0].fdp_limit == minutes(limit) + extra
    assert broken(chain("A B A", at("20:45"), minutes(longest), 120, last + 1), rules) == ["fdp"]


@pytest.mark.parametrize(
    ("blocks", "pilots"), [((120, 120, 90), 3), ((330, 30, 30), 3), ((329, 60, 60), 4), ((120, 119, 119), 4)]
)
def test_three_pilots_need_room_to_rest_in_turn_and_four_in_pairs(blocks, pilots):
    first, second, third = blocks
    legs = chain("A B C A", at("20:45"), first, 200, second, 200, third)
    assert crews(legs, only(EASA, max_pilots=4))[0].pilots == pilots


def test_in_flight_rest_earns_fourteen_hours_but_only_where_it_is_needed():
    assert broken(out_and_back("20:00", "10:16", rest="13:59"), only(EASA, max_pilots=3)) == ["augmented_rest"]
    assert remarks(out_and_back("20:00", "10:16", rest="14:00"), only(EASA, max_pilots=3)) == ["3 pilots", ""]
    assert broken(out_and_back("20:00", "10:15", rest="11:15"), only(EASA, pilots=3)) == []


@pytest.mark.parametrize(
    ("report", "legs", "limit"),
    [("07:00", 2, "14:00"), ("06:15", 5, "11:45"), ("06:14", 2, "13:00"), ("13:30", 5, "11:15"), ("19:00", 2, "11:00")],
)
def test_an_extension_follows_its_table_and_there_is_none_outside_it(report, legs, limit):
    assert broken(duty(at(report), legs, minutes(limit)), EXTENDING) == []
    assert broken(duty(at(report), legs, minutes(limit) + 1), EXTENDING) == ["fdp"]


@pytest.mark.parametrize(("before", "after"), [("12:00", "16:15"), ("11:59", "18:15")])
def test_an_extension_adds_two_hours_to_both_rests_or_four_to_the_one_after(before, after):
    def trip(rest):
        leaves = at("07:45", 1) - minutes(before) - OFF - 60
        return chain("A B C A", leaves, 60, minutes(before) + OFF, minutes("13:15"), rest + OFF, 60)

    assert remarks(trip(minutes(after)), EXTENDING) == ["", "extension", ""]
    assert broken(trip(minutes(after) - 1), EXTENDING) == ["extension_rest"]
    assert remarks(trip(minutes(after) - 1), EVERY_CREW) == ["", "3 pilots", ""]


def test_positioning_may_cut_an_extensions_rest_short_which_is_then_still_due():
    def trip(rest):
        out, ride, home = chain("A B C A", at("07:45"), minutes("13:15"), 600 + OFF, 60, rest + OFF, 60)
        return [out, ridden(ride), home]

    assert broken(trip(minutes("16:15")), EXTENDING) == []
    assert broken(trip(minutes("16:14")), EXTENDING) == ["extension_rest"]


def test_a_third_extension_in_seven_days_gives_way_to_a_third_pilot():
    assert broken(extended_days(3, 3), EXTENDING) == ["max_extensions"]
    assert remarks(extended_days(3, 3), EVERY_CREW) == ["extension", "extension", "3 pilots"]
    assert remarks(extended_days(3, 4), EVERY_CREW) == ["extension"] * 3


def test_only_pilots_beyond_the_usual_crew_are_charged_and_only_for_their_duty():
    legs = out_and_back("08:00", "14:00")

    def charged(**crew):
        return priced(legs, only(FAA, **crew), costs=Costs(extra_pilot=100)).parts.extra_pilots

    assert (charged(max_pilots=4), charged(pilots=3, max_pilots=4), charged(pilots=4)) == (3000, 1500, 0)


def test_a_provision_needs_its_table():
    with pytest.raises(CpopError, match=r"no row for 3 pilots.* set max_pilots to 2"):
        Regulation(max_pilots=4)
    with pytest.raises(CpopError, match="Planned extensions need"):
        only(FAA, extensions=True)
    assert [with_max_pilots(CABIN, 3), with_max_pilots(Rules(), 3), with_extensions(FAA)] == [None] * 3


def test_rules_stored_without_the_provisions_take_them_from_their_law():
    stored = replace(EASA.regulation, augmented=(), extended_fdp=(), in_flight_rest="landing_crew", augmented_rest=0)
    rules = with_extensions(with_max_pilots(replace(EASA, law="auto", regulation=stored), 4))
    assert rules.regulation == replace(EASA.regulation, max_pilots=4, extensions=True)
    assert (law_of(rules).name, law_warnings(rules)) == ("easa-ftl", ())
