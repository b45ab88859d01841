"""The presets, at each limit and one minute past it."""

from dataclasses import replace

import pytest

from cpop_engine.formats.rules import preset_names, read_rules
from cpop_engine.model.acclimatisation import body_clocks
from cpop_engine.model.legality import measures
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Schedule
from tests.builders import at, pairing
from tests.model.trips import LOOSE, broken, chain, hop, local, minutes, priced, ridden

FAA, EASA, CABIN = (read_rules(name) for name in ("faa-117", "easa-ftl", "us-cabin"))
BRIEF = 45  # OFF is brief and debrief: a gap less this is a rest
OFF = 60


def only(preset, **changes):
    """A preset's regulation with no flat limit in the way."""
    return replace(LOOSE, regulation=replace(preset.regulation, **changes))


def duty(report, legs, fdp, origin="A", destination="A", block=None):
    """Flights that end `fdp` minutes after the report, with sits as long as they may be."""
    span = fdp - BRIEF
    sit = min(240, (span - (block or 20 * legs)) // (legs - 1)) if legs > 1 else 0
    flying = span - sit * (legs - 1)
    spans = [n for index in range(legs) for n in (flying // legs + flying % legs * (index == 0), sit)]
    route = " ".join([origin, *(f"S{index}" for index in range(1, legs)), destination])
    return chain(route, report + BRIEF, *spans[:-1])


def limit_of(rule, legs, rules):
    trip = pairing(*legs)
    problem = Problem(Schedule(tuple(legs)), replace(rules, bases=(legs[0].origin,)))
    return [measure.limit for measure in measures(problem, trip) if measure.rule == rule]


@pytest.mark.parametrize("name", preset_names())
def test_a_preset_names_no_bases_and_switches_a_regulation_on(name):
    rules = read_rules(name)
    assert rules.bases == () and rules.regulation.active


@pytest.mark.parametrize(
    ("preset", "report", "legs", "limit"),
    [
        (FAA, "07:00", 2, "14:00"),
        (FAA, "06:59", 2, "13:00"),
        (FAA, "07:00", 3, "13:00"),
        (FAA, "05:00", 5, "11:30"),
        (FAA, "04:59", 5, "9:00"),
        (FAA, "23:00", 4, "9:00"),
        (FAA, "23:00", 3, "10:00"),
        (FAA, "07:00", 8, "11:30"),
        (EASA, "13:29", 2, "13:00"),
        (EASA, "13:30", 2, "12:45"),
        (EASA, "04:59", 4, "10:00"),
        (EASA, "05:00", 4, "11:00"),
        (EASA, "17:00", 1, "11:00"),
        (EASA, "06:00", 10, "9:00"),
    ],
)
def test_the_longest_flight_duty_follows_report_time_and_legs(preset, report, legs, limit):
    # Two legs of a 14-hour duty fit Table A only around a sit longer than the preset plans.
    rules = replace(preset, regulation=replace(preset.regulation, flight_time=()))
    assert broken(duty(at(report), legs, minutes(limit)), rules) == []
    assert broken(duty(at(report), legs, minutes(limit) + 1), rules) == ["fdp"]


def test_every_easa_cell_is_half_an_hour_less_for_each_sector_down_to_nine_hours():
    for row in EASA.regulation.fdp:
        assert list(row.limits) == [max(540, row.limits[0] - 30 * max(0, legs - 2)) for legs in range(1, 11)]


def test_more_sectors_than_the_easa_table_has_are_illegal():
    assert broken(duty(at("08:00"), 11, 500, block=110), only(EASA)) == ["fdp"]


@pytest.mark.parametrize(("report", "limit"), [("04:59", 480), ("05:00", 540), ("19:59", 540), ("20:00", 480)])
def test_flight_time_follows_report_time(report, limit):
    assert broken(chain("A B A", at(report) + BRIEF, 240, 30, limit - 240), FAA) == []
    assert broken(chain("A B A", at(report) + BRIEF, 240, 30, limit - 239), FAA) == ["flight_time"]


@pytest.mark.parametrize(("past", "faults"), [(0, []), (1, ["fdp"])])
def test_a_deadhead_before_flying_is_flight_duty_but_no_segment(past, faults):
    first, *flown = duty(at("08:00"), 3, 840 + past)
    assert broken([ridden(first), *flown], FAA) == faults


@pytest.mark.parametrize(("rest", "faults"), [(900, []), (899, ["deadhead_rest"])])
def test_a_deadhead_after_flying_may_outlast_the_table_and_earns_a_longer_rest(rest, faults):
    flown = duty(at("08:00"), 2, 660, destination="B")
    ride = hop("B", "C", flown[-1].arrival + 105, 120)  # released after 15 hours
    assert broken([*flown, ridden(ride), hop("C", "A", ride.arrival + OFF + rest)], FAA) == faults


def test_a_deadhead_within_the_table_earns_no_longer_rest():
    flown = duty(at("08:00"), 2, 660, destination="B")
    ride = hop("B", "C", flown[-1].arrival + 45, 120)  # released after exactly 14 hours
    assert broken([*flown, ridden(ride), hop("C", "A", ride.arrival + OFF + 600)], FAA) == []


@pytest.mark.parametrize(("report", "limit"), [("12:59", "16:30"), ("13:00", "15:00")])
def test_three_pilots_with_a_flat_seat_follow_table_c(report, limit):
    rules = only(FAA, pilots=3, rest_facility=2)
    assert broken(duty(at(report), 2, minutes(limit)), rules) == []
    assert broken(duty(at(report), 2, minutes(limit) + 1), rules) == ["fdp"]


def test_augmented_crews_have_their_own_flight_time_and_three_segments():
    rules = only(FAA, pilots=3)
    assert broken(chain("A B A", at("08:00"), 390, 30, 390), rules) == []
    assert broken(chain("A B A", at("08:00"), 390, 30, 391), rules) == ["flight_time"]
    assert broken(duty(at("08:00"), 3, 800, block=600), rules) == []
    assert broken(duty(at("08:00"), 4, 800, block=600), rules) == ["augmented_max_legs"]


def test_a_duty_within_the_basic_tables_needs_nothing_of_an_augmented_crew():
    assert broken(duty(at("08:00"), 5, 600), only(FAA, pilots=3)) == []


@pytest.mark.parametrize(
    ("last", "margin", "faults"), [(120, 0, []), (119, 0, ["landing_pilot_rest"]), (120, 1, ["landing_pilot_rest"])]
)
def test_the_landing_pilot_rests_two_hours_on_one_leg_of_the_second_half(last, margin, faults):
    legs = chain("A B C A", at("07:45"), 360, 150, 90, 150, last)
    assert broken(legs, only(FAA, pilots=3, climb_and_descent=margin)) == faults


@pytest.mark.parametrize(
    ("pilots", "last", "faults"), [(3, 210, []), (3, 209, ["monitoring_pilot_rest"]), (4, 209, [])]
)
def test_three_pilots_rest_one_at_a_time_and_four_in_pairs(pilots, last, faults):
    assert broken(chain("A B C A", at("07:45"), 80, 240, 80, 240, last), only(FAA, pilots=pilots)) == faults


@pytest.mark.parametrize(("rest", "faults"), [(930, []), (929, ["deadhead_rest"])])
def test_the_text_of_the_deadhead_rule_asks_only_for_the_length_of_the_deadheads(rest, faults):
    ride, home = chain("A B A", at("08:45"), 930, rest + OFF, 60)
    assert broken([ridden(ride), home], only(FAA, pilots=4, deadhead_rest_matches="deadheads")) == faults


@pytest.mark.parametrize(("rest", "faults"), [(780, []), (779, ["rest_matches_duty"])])
def test_a_rest_cut_short_by_positioning_is_still_due_before_the_next_flight_duty(rest, faults):
    out, ride, home = chain("A B C A", at("08:00"), 720, 600 + OFF, 60, rest + OFF, 60)
    assert broken([out, ridden(ride), home], EASA) == faults


@pytest.mark.parametrize(("past", "faults"), [(0, []), (1, ["fdp"])])
def test_a_crew_not_acclimated_keeps_its_home_clock_less_half_an_hour(past, faults):
    out = hop("JFK", "LHR", local("JFK", "2026-01-05 09:00"), 420)
    home = duty(local("JFK", "2026-01-06 07:00"), 2, minutes("13:30") + past, "LHR", "JFK")
    assert broken([out, *home], only(FAA)) == faults


def clocks_kept(legs, preset):
    duties = priced(legs).duties
    return body_clocks(preset.regulation, Schedule(tuple(legs)).clocks, legs[0].origin, duties)


def test_thirty_six_hours_of_rest_acclimate_a_crew():
    start = local("JFK", "2026-01-05 09:00")
    assert clocks_kept(chain("JFK LHR JFK", start, 420, 2160 + OFF, 420), FAA)[1] == ("LHR", 0, False)
    assert clocks_kept(chain("JFK LHR JFK", start, 420, 2159 + OFF, 420), FAA)[1] == ("JFK", 30, False)


@pytest.mark.parametrize(("stay", "clock"), [(4320, ("LHR", 0, False)), (4319, ("JFK", 30, False))])
def test_seventy_two_hours_in_a_theater_acclimate_a_crew(stay, clock):
    last_gap = stay + BRIEF - 2 * (1400 + 60)
    legs = chain("JFK LHR CDG LHR JFK", local("JFK", "2026-01-05 09:00"), 420, 1400, 60, 1400, 60, last_gap, 420)
    assert clocks_kept(legs, FAA)[-1] == clock


def test_within_one_theater_the_base_clock_holds_with_no_cut():
    legs = chain("JFK LAX JFK", local("JFK", "2026-01-05 09:00"), 360, 800, 300)
    assert clocks_kept(legs, FAA)[1] == ("JFK", 0, False)


@pytest.mark.parametrize(
    ("away", "hours", "state"),
    [
        ("ATH", 20, "local"),  # two hours from London
        *[("IST", 47.99, "home"), ("IST", 48, "local")],
        *[("DXB", 47.99, "home"), ("DXB", 48, "unknown"), ("DXB", 71.99, "unknown"), ("DXB", 72, "local")],
        *[("ORD", 71.99, "unknown"), ("ORD", 72, "local")],
        *[("BKK", 95.99, "unknown"), ("BKK", 96, "local"), ("NRT", 96, "local")],
        *[("SYD", 119.99, "unknown"), ("SYD", 120, "local"), ("AKL", 119.99, "unknown")],
    ],
)
def test_easa_acclimatisation_follows_time_difference_and_time_elapsed(away, hours, state):
    legs = chain(f"LHR {away} LHR", local("LHR", "2026-01-05 09:00"), 300, int(hours * 60) - 300, 300)
    body = clocks_kept(legs, EASA)[1]
    assert ("unknown" if body.unknown else {"LHR": "home", away: "local"}[body.airport]) == state


@pytest.mark.parametrize(("past", "faults"), [(0, []), (1, ["fdp"])])
def test_an_unknown_state_has_its_own_limit(past, faults):
    out = hop("LHR", "DXB", local("LHR", "2026-01-05 03:00"), 420)
    home = duty(local("DXB", "2026-01-07 10:00"), 3, minutes("10:30") + past, "DXB", "LHR")
    assert broken([out, *home], only(EASA)) == faults


@pytest.mark.parametrize(("rest", "faults"), [(690, []), (689, ["rest_matches_duty"])])
def test_an_easa_rest_is_as_long_as_the_whole_duty_before(rest, faults):
    day = duty(at("05:00"), 4, 660, destination="B")
    assert broken([*day, hop("B", "A", day[-1].arrival + 30 + rest + BRIEF)], EASA, debrief=30) == faults


@pytest.mark.parametrize(
    ("away", "rest", "faults"), [("DXB", 840, []), ("DXB", 839, ["zone_crossing_rest"]), ("IST", 600, [])]
)
def test_crossing_four_hours_earns_fourteen_of_rest(away, rest, faults):
    assert broken(chain(f"LHR {away} LHR", local("LHR", "2026-01-05 09:00"), 400, rest + OFF, 400), EASA) == faults


def days(*reports, legs=(1, 1, 1, 1, 1, 1, 1, 1), fdp=300):
    """A duty on each day, from A through a new hotel each night and back."""
    stops = ["A", *(f"H{day}" for day in range(1, len(reports))), "A"]
    return [
        flight
        for day, report in enumerate(reports)
        for flight in duty(at(report, day), legs[day], fdp, stops[day], stops[day + 1])
    ]


@pytest.mark.parametrize(("legs", "legal"), [((4, 4), True), ((4, 5), False), ((5, 4), False)])
def test_easa_nights_in_a_row_have_four_sectors_each(legs, legal):
    assert broken(days("22:00", "22:00", legs=legs, fdp=540), EASA) == ["max_legs_consecutive_nights"] * (not legal)


def test_a_single_night_may_have_five_sectors():
    assert broken(days("08:00", "22:00", legs=(5, 5), fdp=540), only(EASA)) == []


@pytest.mark.parametrize(("last", "legal"), [("05:59", False), ("06:00", True), ("21:00", True), ("21:01", False)])
def test_a_fourth_flight_duty_in_a_row_may_not_touch_the_night(last, legal):
    rules = only(FAA, weekly_rest=None)
    assert broken(days("03:00", "03:00", "03:00", last), rules) == ["max_consecutive_nights"] * (not legal)


def test_thirty_free_hours_end_a_run_of_nights():
    assert broken(days("03:00", "03:00", "03:00", "21:01"), only(FAA)) == []


@pytest.mark.parametrize(("release", "nights"), [("2026-03-28 23:00", 2), ("2026-03-28 23:01", 1)])
def test_a_local_night_is_eight_real_hours_when_the_clocks_go_forward(release, nights):
    legs = chain("FRA MUC FRA", local("FRA", release) - 75, 60, 2160 + OFF, 60)
    assert (broken(legs, only(EASA, max_since_weekly_rest=600)) == []) == (nights == 2)


def test_a_day_duty_parts_nights_and_a_day_of_deadheads_does_not():
    legs = days("03:00", "03:00", "10:00", "03:00", "03:00")
    assert broken(legs, only(FAA)) == []
    assert broken([*legs[:2], ridden(legs[2]), *legs[3:]], only(FAA)) == ["max_consecutive_nights"]


@pytest.mark.parametrize(("preset", "fdp"), [(FAA, 720), (EASA, 705)])
def test_sixty_hours_a_week_are_of_flight_duty_for_the_faa_and_of_duty_for_easa(preset, fdp):
    legs = days(*["08:00"] * 5, legs=[2] * 5, fdp=fdp)
    assert broken(legs, only(preset)) == []
    assert broken([*legs[:-1], legs[-1]._replace(arrival=legs[-1].arrival + 1)], only(preset)) == ["cumulative"]


def test_a_rolling_window_counts_only_the_part_of_a_leg_inside_it():
    row = replace(FAA.regulation.cumulative[2], window=1000, limit=400)
    assert broken(chain("A B A", at("08:00"), 300, 600, 300), only(FAA, cumulative=(row,))) == []
    assert broken(chain("A B A", at("08:00"), 300, 599, 300), only(FAA, cumulative=(row,))) == ["cumulative"]


@pytest.mark.parametrize(("last", "faults"), [("06:00", []), ("06:01", ["max_since_weekly_rest"])])
def test_the_week_before_each_faa_report_holds_thirty_free_hours(last, faults):
    assert broken(days(*["12:00"] * 6, last), only(FAA)) == faults


@pytest.mark.parametrize(("rest", "faults"), [(1800, []), (1799, ["max_since_weekly_rest"])])
def test_a_long_layover_is_a_weekly_rest(rest, faults):
    spans = [60, rest + OFF] + [60, 1380] * 5 + [60]
    assert broken(chain("A B C D E F G A", at("12:00"), *spans), only(FAA)) == faults


@pytest.mark.parametrize(("release", "legal"), [("00:00", True), ("00:01", False)])
def test_an_easa_recovery_rest_needs_two_local_nights(release, legal):
    spans = [60, 2160 + OFF] + [60, 1380] * 6 + [60]
    legs = chain("A B C D E F G H A", at(release) - 75, *spans)
    assert broken(legs, only(EASA)) == ["max_since_weekly_rest"] * (not legal)


def test_cabin_duty_is_fourteen_hours_to_release():
    assert broken(duty(at("03:00"), 3, 825), CABIN) == []
    assert broken(duty(at("03:00"), 3, 826), CABIN) == ["max_duty"]


@pytest.mark.parametrize(
    ("length", "rest", "faults"),
    [(840, 600, []), (840, 599, ["min_rest"]), (841, 720, []), (841, 719, ["long_duty_rest"])],
)
def test_cabin_rest_is_ten_hours_and_twelve_after_a_long_duty(length, rest, faults):
    day = duty(at("06:00"), 3, length - 15, destination="B")
    assert broken([*day, hop("B", "A", day[-1].arrival + OFF + rest)], CABIN, max_duty=960) == faults


@pytest.mark.parametrize("day", ["2026-03-07", "2026-03-08", "2026-10-31", "2026-11-01"])
def test_the_row_follows_the_wall_clock_on_days_when_it_changes(day):
    for report, limit in ("06:59", 780), ("07:00", 840):
        assert limit_of("fdp", duty(local("JFK", f"{day} {report}"), 2, 300, "JFK", "JFK"), FAA) == [limit]


def test_a_report_just_before_the_clocks_go_forward_is_on_the_old_clock():
    report = local("JFK", "2026-03-08 01:59")  # the first departure is at 03:44, on summer time
    legs = duty(report, 2, 300, "JFK", "JFK")
    table = (replace(FAA.regulation.fdp[0], limits=(500,)), replace(FAA.regulation.fdp[0], report=120, limits=(600,)))
    assert limit_of("fdp", legs, only(FAA, fdp=table)) == [500]
    assert limit_of("fdp", duty(report + 1, 2, 300, "JFK", "JFK"), only(FAA, fdp=table)) == [600]


@pytest.mark.parametrize(
    ("evening", "morning", "faults"), [("2026-03-07", "2026-03-08", ["min_rest"]), ("2026-10-31", "2026-11-01", [])]
)
def test_a_rest_is_real_time_whatever_the_clocks_do(evening, morning, faults):
    out = hop("JFK", "BOS", local("JFK", f"{evening} 20:00"))
    assert broken([out, hop("BOS", "JFK", local("BOS", f"{morning} 08:00"))], FAA) == faults  # 10 hours by the clock
