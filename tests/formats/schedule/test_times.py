"""Times, dates and clocks: what is inferred, and what is asked."""

from datetime import date

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule.times import Stamp, read_stamp
from cpop_engine.formats.schedule.weekdays import read_weekdays

HEAD = "flight,date,origin,destination,departure,arrival"


@pytest.mark.parametrize(
    ("row", "block", "days_later"),
    [
        ("2026-01-14,AKL,LAX,19:30,10:35", 725, 0),
        ("2026-01-14,LAX,SYD,22:30,08:35", 905, 2),
        ("2026-01-14,ATL,BHM,09:00,08:55", 55, 0),
        ("2026-03-08,JFK,BOS,00:30,03:40", 130, 0),
        ("2026-01-14,DEL,KTM,23:30,01:20", 95, 1),
        ("2026-01-14,HND,HNL,00:30,12:30", 420, -1),
        ("2026-01-14,KATL,KBHM,00:02,23:57", 55, -1),
        ("2026-01-14,JFK,BOS,22:50,24:00", 70, 1),
    ],
)
def test_the_arrival_date_follows_from_the_zones(read, row, block, days_later):
    (flight,) = read(HEAD, f"X1,{row}").schedule.flights
    assert (flight.block, (flight.local_arrival.date() - flight.date).days) == (block, days_later)


@pytest.mark.parametrize(
    ("cell", "stamp"),
    [
        ("5", Stamp("", 5)),
        ("12:10 am", Stamp("", 10)),
        ("12:10 p.m.", Stamp("", 730)),
        ("7pm", Stamp("", 1140)),
        ("0130+1", Stamp("", 90, None, 1)),
        ("01:30 (+1)", Stamp("", 90, None, 1)),
        ("0130Z", Stamp("", 90, 0)),
        ("下午 3:05", Stamp("", 905)),
        ("06:14:59.9", Stamp("", 375)),
        ("1899-12-30 08:55:00", Stamp("", 535)),
        ("20260114T0805-0330", Stamp("20260114", 485, -210)),
        ("2026-01-14 08:05:00+03", Stamp("2026-01-14", 485, 180)),
        ("Jan 14, 2026, 8:05 PM", Stamp("jan 14, 2026", 1205)),
        ("14.01.2026 08.05", Stamp("14.01.2026", 485)),
        ("14JAN26 0805", Stamp("14jan26", 485)),
        ("202601140805", Stamp("20260114", 485)),
        *[
            (bad, None)
            for bad in ("25:10", "875", "8:5", "14 Jan 2026", "08:05 EST", "08:05+01", "13:00 am", "0800-0859x")
        ],
    ],
)
def test_times_as_people_write_them(cell, stamp):
    assert read_stamp(cell) == stamp


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        *[
            (cell, "135")
            for cell in ("1.3.5..", "1 3 5", "1030500", "135", "1010100", "M.W.F..", "Mo, Mi, Fr", "Mon-Wed-Fri")
        ],
        *[
            (cell, "135")
            for cell in ("周一、周三、周五", "月水金", "пн ср пт", "lun/mié/vie", "YNYNYNN", ".M.W.F.", "X2467")
        ],
        *[(cell, "12345") for cell in ("Mon-Fri", "1-5", "Daily except Sat, Sun", "12345--", "weekdays")],
        ("Except WED/FRI", "12467"),
        ("Every TUE", "2"),
        ("täglich", "1234567"),
        ("Fri-Mon", "1567"),
        *[(bad, None) for bad in ("", "0", "8", "sometimes", "T", "1135")],
    ],
)
def test_days_of_the_week(cell, days):
    found = read_weekdays(cell)
    assert (found and "".join(str(day + 1) for day in sorted(found))) == days


def asked(read, *lines, **options):
    with pytest.raises(CpopError) as raised:
        read(*lines, **options)
    assert "--" + raised.value.field.replace("_", "-") in str(raised.value)
    return raised.value.field


def on(*dates):
    return HEAD, *(f"X{n},{day},JFK,BOS,08:00,09:10" for n, day in enumerate(dates))


def test_day_and_month_are_never_guessed(read):
    assert asked(read, *on("01/02/2026", "02/02/2026")) == "date_order"
    assert read(*on("01/02/2026"), date_order="dmy").schedule.flights[0].date == date(2026, 2, 1)
    assert read(*on("01/02/2026"), date_order="mdy").schedule.flights[0].date == date(2026, 1, 2)


@pytest.mark.parametrize(
    ("lines", "evidence"),
    [
        (on("01/02/2026", "13/02/2026"), "no other order"),
        (on("02/01/26", "02/02/26", "02/03/26"), "day by day"),
        (on("26/02/01", "26/02/02", "26/02/03"), "day by day"),
        ((f"{HEAD},weekday", "X1,01/02/2026,JFK,BOS,08:00,09:10,Sun"), "weekdays"),
        (("origin,destination,departure,arrival", "JFK,BOS,01/02/2026 23:30,02/02/2026 00:40"), "overnight"),
    ],
)
def test_evidence_settles_the_order_of_dates_and_is_stated(read, lines, evidence):
    imported = read(*lines)
    assert imported.schedule.flights[0].date == date(2026, 2, 1)
    assert any(evidence in note for note in imported.notes)


def test_one_mistyped_date_does_not_turn_the_others_round(read):
    dates = [f"02/0{1 + n % 5}/2026" for n in range(60)]
    with pytest.raises(CpopError, match="row 62: '13/02/2026' is not a date"):
        read(*on(*dates, "13/02/2026"))


def test_utc_is_told_from_local_by_the_block_time(read):
    for minutes, offset in ((150, "08:00"), (210, "13:00")):
        (flight,) = read(f"{HEAD},block", f"X1,2026-01-14,JFK,ORD,13:00,15:30,{minutes}").schedule.flights
        assert (flight.block, f"{flight.local_departure:%H:%M}") == (minutes, offset)


def test_utc_is_told_from_local_by_the_return_flight(read):
    imported = read(HEAD, "X1,2026-01-14,JFK,ORD,13:00,15:30", "X2,2026-01-14,ORD,JFK,16:30,18:45")
    assert [flight.block for flight in imported.schedule.flights] == [150, 135]


def test_times_that_fit_both_clocks_are_asked_about(read):
    lines = HEAD, "X1,2026-01-14,LHR,CDG,08:00,09:40"
    assert asked(read, *lines) == "clock"
    assert [read(*lines, clock=clock).schedule.flights[0].block for clock in ("local", "utc", "one")] == [40, 100, 100]


def test_a_title_can_say_that_times_are_utc(read):
    assert read("All times UTC", *on("2026-01-14")).schedule.flights[0].local_departure.hour == 3


@pytest.mark.parametrize(
    ("row", "before", "after"),
    [("2026-11-01,JFK,BOS,01:30,02:40", 130, 70), ("2026-03-08,JFK,BOS,02:30,04:40", 70, 130)],
)
def test_an_hour_that_a_clock_change_repeats_or_skips_is_asked_about(read, row, before, after):
    assert asked(read, HEAD, f"X1,{row}") == "clock_change"
    assert read(HEAD, f"X1,{row}", clock_change="before").schedule.flights[0].block == before
    assert read(HEAD, f"X1,{row}", clock_change="after").schedule.flights[0].block == after
    assert read(f"{HEAD},block", f"X1,{row},70").schedule.flights[0].block == 70


def test_disguised_codes_that_happen_to_be_real_get_no_zones(read):
    rows = [
        f"X{n},2026-01-14,{a},{b},08:00,09:10"
        for n, (a, b) in enumerate([("SYD", "OSL"), ("OSL", "LIM"), ("OSL", "SYD")])
    ]
    flights = read(HEAD, *rows).schedule.flights
    assert {(flight.block, flight.origin_offset) for flight in flights} == {(70, 0)}


def test_unknown_airports_whose_clocks_differ_need_zones(read):
    lines = HEAD, "X1,2026-01-14,A1,B1,08:00,11:00", "X2,2026-01-14,B1,A1,12:00,13:00"
    assert asked(read, *lines) == "zones"
    flights = read(*lines, zones=("B1=Europe/Oslo", "*=+00:00")).schedule.flights
    assert [flight.block for flight in flights] == [120, 120]


def test_an_unknown_airport_takes_its_zone_from_the_block_time(read):
    rows = "X1,2026-01-14,JFK,ORD,08:00,09:30,150", "X2,2026-01-14,ORD,Q9Q,12:00,13:00,120"
    flight = read(f"{HEAD},block", *rows).schedule.flights[1]
    assert (flight.block, flight.destination_offset) == (120, -420)


def test_one_mistyped_time_does_not_turn_hhmm_into_minutes(read):
    with pytest.raises(CpopError, match="row 3: departure is '1075'"):
        read(HEAD, "X1,2026-01-14,JFK,BOS,800,910", "X2,2026-01-14,BOS,JFK,1075,1230")


def test_decimals_that_could_be_minutes_are_asked_about(read):
    lines = HEAD, "X1,2026-01-14,JFK,BOS,8.25,9.50"
    assert asked(read, *lines) == "time_format"
    assert [read(*lines, time_format=form).schedule.flights[0].block for form in ("hours", "hhmm")] == [75, 85]


@pytest.mark.parametrize("offsets", ["-500,-600", "-5,-6", "-300,-360", "UTC-05:00,UTC-06:00"])
def test_offsets_in_their_own_columns(read, offsets):
    (flight,) = read(f"{HEAD},depoff,arroff", f"X1,2026-01-14,A1,B1,800,930,{offsets}").schedule.flights
    assert (flight.block, flight.origin_offset) == (150, -300)


def test_dates_that_a_spreadsheet_turned_round_are_turned_back(read):
    imported = read(*on("2026-11-01 00:00:00", "2026-12-01 00:00:00", "13/01/2026", "14/01/2026"))
    assert [flight.date for flight in imported.schedule.flights] == [date(2026, 1, day) for day in (11, 12, 13, 14)]
    assert any("swapped" in note for note in imported.notes)


def test_a_date_written_once_serves_the_rows_below(read):
    flights = read(*on("2026-01-14", "", "2026-01-15", "", "")).schedule.flights
    assert [flight.date.day for flight in flights] == [14, 14, 15, 15, 15]


def test_a_thousands_separator_is_no_part_of_a_flight_number(read):
    assert read(f"carrier,{HEAD}", 'XX,"3,394",2026-01-14,JFK,BOS,08:00,09:10').schedule.flights[0].number == "XX3394"


def test_thousands_separators_in_hhmm(read):
    rows = 'X1,2026-01-14,JFK,BOS,905,"1,015"', 'X2,2026-01-14,BOS,JFK,"1,105","1,215"', "X3,2026-01-15,JFK,BOS,705,815"
    assert {flight.block for flight in read(HEAD, *rows).schedule.flights} == {70}


def test_unreadable_scheduled_times_do_not_give_way_to_actual_ones(read):
    with pytest.raises(CpopError, match="CRSDepTime is 'early'"):
        read("date,origin,dest,DepTime,CRSDepTime,ArrTime,CRSArrTime", "2026-01-14,JFK,BOS,811,early,915,late")


def test_an_impossible_arrival_gives_way_to_the_stated_block_time(read):
    imported = read(f"{HEAD},block", "X1,2026-01-14,JFK,BOS,08:00,07:10,70")
    assert imported.schedule.flights[0].block == 70
    assert any("impossible" in note for note in imported.notes)


def test_times_on_the_home_clock_are_not_taken_for_utc(read):
    rows = [f"X{n},2026-01-14,JFK,ORD,{6 + n // 3:02}:{n % 3}0,{8 + n // 3:02}:{3 + n % 3}0,150" for n in range(12)]
    assert asked(read, f"{HEAD},block", *rows) == "clock"
    first = read(f"{HEAD},block", *rows, clock="one", zones=("*=America/New_York",)).schedule.flights[0]
    assert f"{first.local_departure:%H:%M} {first.local_arrival:%H:%M}" == "06:00 07:30"


def test_two_made_up_codes_that_are_real_far_apart_get_no_zones(read):
    rows = "X1,2026-01-14,AAA,BBB,08:00,09:00", "X2,2026-01-14,BBB,AAA,10:00,11:00"
    assert [(f.block, f.origin_offset) for f in read(HEAD, *rows).schedule.flights] == [(60, 0), (60, 0)]
