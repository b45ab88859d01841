"""Columns that change the meaning of a row are used, named or asked about, and the result is held against the file."""

from datetime import date, datetime

import pytest
import xlsxwriter

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule import import_schedule
from cpop_engine.formats.schedule.options import Question

HEAD = "Date,Flight,From,To,STD,STA"


def notes(imported):
    return " ".join(imported.notes)


def blocks(imported):
    return [flight.block for flight in imported.schedule.flights]


def dates(imported):
    return [f"{flight.date:%m-%d}" for flight in imported.schedule.flights]


def question(read, *lines, **options):
    with pytest.raises(Question) as raised:
        read(*lines, **options)
    return raised.value


@pytest.mark.parametrize(
    "headings",
    [
        "OUT,OFF,ON,IN",
        "Out Time,Off Time,On Time,In Time",
        "Time Out,Time Off,Time On,Time In",
        "Gate Out,Wheels Off,Wheels On,Gate In",
        "Sched Out (LT),Sched Off (LT),Sched On (LT),Sched In (LT)",
        "scheduled_out,scheduled_off,scheduled_on,scheduled_in",
        "Block Out,Take-off,Touchdown,Block In",
        "Blocks Off,Airborne,Landed,Blocks On",
        "Chocks off,Take Off Time,Landing Time,Chocks on",
        "Pushback,Departure (runway),Arrival (runway),Arrival (gate)",
        "Departure,Takeoff Time,Landing Time,Arrival",
        "SOBT,STOT,SLDT,SIBT",
        "AOBT,ATOT,ALDT,AIBT",
        "PLAN_OFF_BLOCK_LT,PLAN_TAKE_OFF_LT,PLAN_LANDING_LT,PLAN_IN_BLOCK_LT",
        "gateDepartureTime,runwayDepartureTime,runwayArrivalTime,gateArrivalTime",
        "Off-Blocks,Start,Landung,On-Blocks",
    ],
)
def test_gate_times_win_over_runway_times(read, headings):
    imported = read(f"Date,Flight,From,To,{headings}", "2026-02-16,X1,BOS,DCA,07:00,07:18,08:31,08:40")
    assert blocks(imported) == [100]
    assert "Not used: times under" in notes(imported)


def test_runway_times_alone_are_owned_up_to(read):
    imported = read("Date,Flight,From,To,Takeoff,Landing", "2026-02-16,X1,BOS,DCA,07:18,08:31")
    assert "block times leave out taxiing" in notes(imported)


@pytest.mark.parametrize("gates", ["A12,B7", "12,7", "114,207"])
def test_the_number_of_a_gate_is_no_time(read, gates):
    lines = "Date,Flight,From,To,Departure gate,Arrival gate,Dep,Arr", f"2026-02-16,X1,BOS,DCA,{gates},0700,0840"
    assert blocks(read(*lines)) == [100]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Runs after,Runs before,Days", "2026-02-02,2026-02-15,1.3...."),
        ("Gäller fr.o.m.,Gäller t.o.m.,Dagar", "2026-02-02,2026-02-15,1.3...."),
        ("Until,Since,Days", "2026-02-15,2026-02-02,1.3...."),
        ("Start date,Finishes,Days", "02FEB26,15FEB26,1.3...."),
        ("Date,Ceases,Days", "2026-02-02,2026-02-15,1.3...."),
        ("Period,Days", "02FEB26-15FEB26,1.3...."),
        ("Validity,Days", "02.02.2026 - 15.02.2026,1.3...."),
        ("Season,Days", "2026-02-02 to 2026-02-15,Mon Wed"),
        ("Dates,Days", "2026-02-02/2026-02-15,1.3...."),
        ("Validity,,Days", "46055,46068,1.3...."),
        ("Eff,Disc,Days,Extra crew on", "02FEB26,15FEB26,1.3....,04FEB26 09FEB26"),
        ("Validity,,Days", "2026-02-02,2026-02-15,1.3...."),
        ("Effective,Discontinued,Days", "2026-02-02T00:00:00,2026-02-15T23:59:59,1.3...."),
        ("Valid from,Valid to,Days", "02/02/2026 00:01,15/02/2026 23:59,1.3...."),
        ("Start,End,Days", "2026-02-02 00:00,2026-02-15 23:59,1.3...."),
        ("Upload date,Valid from,Valid to,Days", "2025-12-01,2026-02-02,2026-02-15,1.3...."),
    ],
)
def test_a_period_is_found_however_it_is_headed(read, headings, cells):
    imported = read(f"Flight,From,To,STD,STA,{headings}", f"X1,WAW,GDN,07:10,08:10,{cells}")
    assert dates(imported) == ["02-02", "02-04", "02-09", "02-11"]


def test_dates_that_could_be_several_things_are_asked_about(read):
    lines = "Flight,From,To,STD,STA,Alpha,Omega", "X1,WAW,GDN,07:10,08:10,2026-02-02,2026-02-15"
    assert "Alpha, Omega" in question(read, *lines).doubt
    assert dates(read(*lines, columns=("date=Omega",))) == ["02-15"]
    assert len(dates(read(*lines, columns=("valid_from=Alpha", "valid_to=Omega")))) == 14
    assert dates(read(*lines, columns=("date=",))) == ["01-05"]


def test_a_date_that_is_not_among_the_row_s_weekdays_is_asked_about(read):
    lines = "Flight,From,To,STD,STA,Week commencing,Days", "X1,WAW,GDN,07:10,08:10,2026-02-02,.2.4..."
    assert "not among their weekdays" in question(read, *lines).doubt


@pytest.mark.parametrize("heading", ["Delivery date", "Built", "In service since", "C of A date", "First flight"])
def test_an_aircraft_s_date_is_not_the_flight_s(read, heading):
    rows = "X1,MAN,DUB,07:00,08:05,G-AAAA,2014-05-19", "X2,MAN,BFS,07:30,08:30,G-AAAB,2017-11-02"
    imported = read(f"Flight,From,To,STD,STA,Tail,{heading}", *rows)
    assert dates(imported) == ["01-05", "01-05"]
    assert f"under {heading}" in notes(imported)


@pytest.mark.parametrize("heading", ["FL", "Flight level", "Planned FL", "Max FL", "RFL"])
def test_a_flight_level_is_no_flight_number(read, heading):
    rows = "2026-02-16,LHR,EDI,07:00,08:25,370", "2026-02-16,EDI,LHR,09:00,10:25,360"
    imported = read(f"Date,From,To,STD,STA,{heading}", *rows)
    assert [flight.number for flight in imported.schedule.flights] == ["LHREDI", "EDILHR"]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Stops", ("0", "0", "0", "2")),
        ("No. of stops", ("non-stop", "non-stop", "non-stop", "2 stops")),
        ("Via", ("", "", "", "TRD BOO")),
        ("Seats", ("180",) * 4),
    ],
)
def test_a_through_flight_gives_way_to_its_legs(read, heading, cells):
    legs = "OSL,TRD,07:00,07:55", "TRD,BOO,08:25,09:25", "BOO,TOS,09:50,10:35", "OSL,TOS,07:00,10:35"
    rows = (f"2026-02-16,X1,{leg},{cell}" for leg, cell in zip(legs, cells, strict=True))
    assert blocks(read(f"{HEAD},{heading}", *rows)) == [55, 60, 45]


def test_a_direct_flight_beside_a_connection_with_the_same_times_is_kept(read):
    rows = "X1,OSL,TRD,07:00,07:40", "X2,TRD,BOO,08:05,08:55", "X3,OSL,BOO,07:00,08:55"
    assert len(blocks(read(HEAD, *(f"2026-02-16,{row}" for row in rows)))) == 3


def test_a_through_flight_with_no_legs_is_doubted(read):
    assert "row 2, where it has 1 stop" in notes(read(f"{HEAD},Stops", "2026-02-16,X1,OSL,BOO,07:00,09:25,1"))


def test_a_flight_and_its_revision_are_doubted(read):
    imported = read(HEAD, "2026-02-16,X1,OSL,TRD,07:00,07:55", "2026-02-16,X1,OSL,TRD,07:10,08:05")
    assert "X1 leaves OSL twice on 2026-02-16, here and in row 2" in notes(imported)


@pytest.mark.parametrize(
    "headings",
    ["Marketing Carrier,Operating Carrier", "MKT_AL,OP_AL", "Airline,Operated by", "Carrier,Operator", "A/L,Op A/L"],
)
def test_only_the_flights_of_the_airline_s_own_crews_stay(read, headings):
    rows = [
        "ZZ,ZZ,181,ATL,MCO,07:00,08:30",
        "YY,ZZ,61,ATL,MCO,07:00,08:30",
        "YY,ZZ,62,MCO,ATL,09:20,10:55",
        "ZZ,XX,4001,ATL,SAV,09:00,10:00",
    ]
    imported = read(f"Date,{headings},Flight,From,To,STD,STA", *(f"2026-02-13,{row}" for row in rows))
    assert [flight.number for flight in imported.schedule.flights] == ["ZZ181", "YY62"]
    assert "crews of XX fly them: row 5" in notes(imported)


def test_an_operator_that_is_blank_is_the_airline_itself(read):
    rows = "2026-02-13,ZZ1,ATL,MCO,07:00,08:30,", "2026-02-13,ZZ2,ATL,SAV,09:00,10:00,Yonder Air"
    assert blocks(read(f"{HEAD},Operated by", *rows)) == [90]


def test_operators_that_cannot_be_told_from_the_airline_are_kept_and_named(read):
    rows = "2026-02-13,ZZ1,ATL,MCO,07:00,08:30,Zed", "2026-02-13,ZZ2,ATL,SAV,09:00,10:00,Yonder"
    assert "different operators: the flights of YONDER, ZED" in notes(read(f"{HEAD},Operator", *rows))
    assert blocks(read(f"{HEAD},Operator", *rows, only_carriers=("Zed",))) == [90]


def test_a_bus_needs_no_crew(read):
    rows = "2026-02-13,ZZ1,ATL,MCO,07:00,08:30,320", "2026-02-13,ZZ2,ATL,MCN,09:00,10:30,BUS"
    assert blocks(read(f"{HEAD},Fleet", *rows)) == [90]
    assert len(blocks(read(f"{HEAD},Fleet", *rows, only_fleets=("320", "BUS")))) == 2


@pytest.mark.parametrize(
    "arrival",
    ["#0655", "0655#", "*0655", "06:55*", "0655+", "06:55 next day", "‡655A", "06:55+2", "06:55-1", "06:55+0"],
)
def test_an_overnight_flight_lands_the_next_day_whatever_its_mark(read, arrival):
    assert blocks(read("All times local", HEAD, f"2026-02-16,X1,JFK,LHR,1855,{arrival}")) == [420]


@pytest.mark.parametrize("arrival", ["2026-02-16 08:00", "2026-03-16 19:20"])
def test_a_wrong_arrival_is_refused_unless_the_distance_bears_out_a_slip_of_one_day(read, arrival):
    with pytest.raises(CpopError, match="row 2: X1"):
        read("Flight,From,To,Departure,Arrival", f"X1,BCN,MAD,2026-02-16 18:00,{arrival}")


def flights_to_oslo(*arrivals, block=",1:00"):
    return [f"2026-02-16,X{n},ARN,OSL,{10 + n}:00,{arrival}{block}" for n, arrival in enumerate(arrivals)]


@pytest.mark.parametrize(
    "arrivals", [("23:59",) * 3, ("0",) * 3, ("11:00", "00:00", "13:00"), ("11:00", "", "13:00"), ("", "", "")]
)
def test_a_block_time_stands_in_for_a_placeholder(read, arrivals):
    assert blocks(read(f"{HEAD},Block", *flights_to_oslo(*arrivals))) == [60, 60, 60]


def test_placeholders_with_no_block_time_are_asked_about(read):
    assert "no arrivals" in question(read, HEAD, *flights_to_oslo("00:00", "00:00", "00:00", block="")).doubt


def test_times_that_mostly_disagree_with_the_block_times_are_asked_about(read):
    lines = f"{HEAD},Block", *flights_to_oslo("12:30", "13:30", "14:30")
    assert "Most times disagree with Block" in question(read, *lines).doubt
    assert blocks(read(*lines, columns=("duration=",))) == [150] * 3
    assert blocks(read(*lines, columns=("arrival=",))) == [60] * 3


def test_a_duration_that_is_one_local_clock_less_the_other_is_no_evidence_of_utc(read):
    rows = "2026-02-16,X1,JFK,LAX,08:00,11:20,200", "2026-02-16,X2,LAX,JFK,12:30,21:00,510"
    assert blocks(read(f"{HEAD},Duration", *rows)) == [380, 330]


def test_headings_that_the_distances_contradict_are_asked_about(read):
    rows = "2026-02-16,X1,JFK,LAX,08:00,11:20", "2026-02-16,X2,LAX,JFK,12:30,21:00"
    assert "the distances disagree" in question(read, "Date,Flight,From,To,STD UTC,STA UTC", *rows).doubt


def test_aircraft_that_cannot_turn_show_that_dates_are_missing(read):
    rows = [f"X{n},MAN,DUB,07:00,08:05,G-AAAA,{n}" for n in range(1, 6)]
    assert "leave before they have landed" in question(read, "Flight,From,To,STD,STA,Tail,Roster line", *rows).doubt
    assert len(blocks(read("Flight,From,To,STD,STA,Tail,Roster line", *rows, columns=("tail=",)))) == 5


def test_a_next_flight_column_links_aircraft(read):
    rows = "ZZ1,OSL,TRD,07:00,07:55,2", "ZZ2,TRD,OSL,08:25,09:20,", "ZZ3,TRD,BOO,08:25,09:25,"
    imported = read(f"{HEAD},Next flight", *(f"2026-02-16,{row}" for row in rows))
    assert [flight.tail for flight in imported.schedule.flights] == ["ROT1", "ROT1", ""]


SOUND = "2026-02-16,X1,LGW,AMS,07:00,09:15", "2026-02-16,X2,AMS,LGW,10:00,10:10"


def test_an_unknown_airport_is_not_left_on_utc(read):
    lines = (
        f"{HEAD} UTC".replace("STD", "STD UTC"),
        "2026-02-16,X1,LGW,AMS,07:00,08:15",
        "2026-02-16,X2,AMS,Q9Q,09:00,10:00",
    )
    assert question(read, *lines).field == "zones"
    assert read(*lines, zones=("Q9Q=Europe/Berlin",)).schedule.flights[1].destination_offset == 60


def test_a_code_that_has_passed_to_a_far_airport_takes_its_zone_from_its_flights(read):
    imported = read(HEAD, *SOUND, "2026-02-16,X3,AMS,PER,11:00,11:50", "2026-02-16,X4,PER,AMS,12:30,13:20")
    assert blocks(imported) == [75, 70, 50, 50]
    assert imported.schedule.flights[3].origin_offset == 60


def test_a_stated_distance_shows_a_code_that_has_passed_on(read):
    rows = f"{SOUND[0]},227", f"{SOUND[1]},227", "2026-02-16,X3,AMS,LIS,11:00,13:00,310"
    assert "LIS today is too far away" in question(read, f"{HEAD},Miles", *rows).doubt


def test_known_airports_at_the_right_distances_show_that_the_unknown_ones_are_real_too(read):
    rows = (
        "LGW,AMS,07:00,09:15",
        "AMS,MAD,10:00,12:30",
        "MAD,Q9Q,13:00,15:00",
        "Q9Q,Q8Q,16:00,17:00",
        "Q8Q,Q7Q,18:00,19:00",
    )
    assert "No time zone is known" in question(read, HEAD, *(f"2026-02-16,X1,{row}" for row in rows)).doubt


def test_a_repeating_row_keeps_its_local_times_over_a_clock_change(read):
    lines = "Flight,From,To,STD,STA,Dep offset,Arr offset", "X1,FRA,MAD,07:00,09:40,+0100,+0100"
    period = {"first_day": date(2026, 3, 28), "last_day": date(2026, 3, 29)}
    flights = read(*lines, **period).schedule.flights
    assert [f"{flight.local_departure:%H:%M%z}" for flight in flights] == ["07:00+0100", "07:00+0200"]
    assert read(*lines, **period, zones=("FRA=+01:00",)).schedule.flights[1].origin_offset == 60


def test_utc_times_beside_columns_of_offsets_may_lack_an_arrival(read):
    headings = "Date,Flight,From,To,STD UTC,STA UTC,Dep offset,Arr offset,Block"
    rows = "2026-02-16,X1,JFK,ORD,13:00,15:30,-5,-6,150", "2026-02-16,X2,ORD,JFK,17:00,,-6,-5,120"
    flights = read(headings, *rows).schedule.flights
    assert [f"{f.local_departure:%H:%M} {f.local_arrival:%H:%M}" for f in flights] == ["08:00 09:30", "11:00 14:00"]


def test_an_undated_timetable_with_summer_offsets_is_laid_over_summer(read):
    assert dates(read("Flight,From,To,STD,STA", "X1,FRA,MAD,07:00+02:00,09:40+02:00")) == ["07-06"]


def test_a_dated_row_keeps_its_instant_unless_its_times_are_said_to_be_local(read):
    lines = "Flight,From,To,STD,STA", "X1,FRA,MAD,2026-04-06T07:00+01:00,2026-04-06T09:40+01:00"
    for clock, departure in (("auto", "08:00+0200"), ("local", "07:00+0200"), ("one", "07:00+0100")):
        assert f"{read(*lines, clock=clock).schedule.flights[0].local_departure:%H:%M%z}" == departure


def test_each_title_gives_the_airport_of_the_rows_below_it(read):
    lines = [
        "Arrivals at DUB - 16 MAR 2026",
        "Date,Flight,From,STD,STA",
        "2026-03-16,X1,MAN,07:00,08:05",
        "Arrivals at Cork (ORK)",
        "2026-03-16,X2,MAN,09:00,10:15",
    ]
    assert [flight.destination for flight in read(*lines).schedule.flights] == ["DUB", "ORK"]


def test_an_airport_that_no_code_names_is_asked_for(read):
    lines = "Departures from Dublin", "Date,Flight,To,STD,STA", "2026-03-16,X1,MAN,07:00,08:05"
    assert question(read, *lines).field == "airport"
    assert read(*lines, airport="dub").schedule.flights[0].origin == "DUB"


@pytest.mark.parametrize(
    ("month", "days", "last"), [("2026,2", (28, 29, 30), date(2026, 3, 2)), ("2026,12", (31, 32), date(2027, 1, 1))]
)
def test_days_run_on_past_the_end_of_a_month(read, month, days, last):
    rows = (f"{month},{day},X1,SEA,PDX,08:00,08:55" for day in days)
    assert read("Year,Month,Day,Flight,From,To,STD,STA", *rows).schedule.flights[-1].date == last


def test_a_day_that_follows_no_other_is_mistyped(read):
    rows = (f"2026,1,{day},X1,SEA,PDX,08:00,08:55" for day in (13, 41))
    with pytest.raises(CpopError, match="row 3: '2026-1-41' is not a date"):
        read("Year,Month,Day,Flight,From,To,STD,STA", *rows)


def test_a_fraction_of_a_day_may_stand_among_other_times(read):
    rows = "2026-02-16,X1,DFW,IAH,705,820", "2026-02-16,X2,IAH,DFW,0.375,10:15", "2026-02-16,X3,DFW,IAH,2330,1.03125"
    assert blocks(read(HEAD, *rows)) == [75, 75, 75]


@pytest.mark.parametrize(
    "headings",
    [
        "OFB,T/O,LDG,ONB",
        "Block Start,Flight Start,Flight End,Block End",
        "Leaves gate,Takes off,Lands,Reaches gate",
        "Pushback,Takeoff,Landing,At gate",
        "Engine start,Takeoff,Landing,Engine stop",
        "Off-stand,Take-off,Touchdown,On-stand",
        "ETD,ETOT,ELDT,ETA",
        "Alpha,Takeoff,Landing,Omega",
    ],
)
def test_times_a_taxi_outside_the_runway_s_are_the_gate_s(read, headings):
    rows = "2026-02-16,X1,BOS,DCA,07:00,07:18,08:31,08:40", "2026-02-16,X2,DCA,BOS,22:25,22:39,23:55,00:05"
    assert blocks(read(f"Date,Flight,From,To,{headings}", *rows)) == [100, 100]


def test_boarding_and_actual_times_are_not_the_gate_s(read):
    headings = "Date,Flight,From,To,Boarding,Takeoff,Landing,Actual"
    assert blocks(read(headings, "2026-02-16,X1,BOS,DCA,07:00,07:18,08:31,08:40")) == [73]


@pytest.mark.parametrize("headings", ["Entry date,Service day", "Query Date,Travel Date", "As of date,When"])
def test_the_date_of_a_record_is_not_the_flight_s(read, headings):
    imported = read(f"Flight,From,To,STD,STA,{headings}", "X1,MAN,DUB,07:00,08:05,2026-01-03,2026-02-16")
    assert dates(imported) == ["02-16"]


def test_two_dates_under_strange_headings_are_asked_about(read):
    lines = "Flight,From,To,STD,STA,Alpha date,Omega date", "X1,MAN,DUB,07:00,08:05,2026-01-03,2026-02-16"
    assert "under Alpha date or under Omega date" in str(question(read, *lines))
    assert dates(read(*lines, columns=("date=Omega date",))) == ["02-16"]


def test_six_digits_may_have_their_year_first(read):
    lines = "DOF,Flight,From,To,STD,STA", "260216,X1,MAN,DUB,07:00,08:05"
    assert question(read, *lines).field == "date_order"
    assert dates(read(*lines, date_order="ymd")) == ["02-16"]


@pytest.mark.parametrize(
    ("heading", "cell", "flown"),
    [
        ("Except", "2026-02-04", ["02-02", "02-06", "02-09"]),
        ("Not operating on", "2026-02-04 2026-02-09", ["02-02", "02-06"]),
        ("Excluded dates", "02FEB26; 05FEB26-09FEB26", ["02-04"]),
    ],
)
def test_a_pattern_does_not_fly_on_its_excepted_dates(read, heading, cell, flown):
    imported = read(
        f"Flight,From,To,STD,STA,Valid from,Valid to,Days,{heading}",
        f"X1,WAW,GDN,07:10,08:10,2026-02-02,2026-02-09,1.3.5..,{cell}",
        "X2,GDN,WAW,08:50,09:50,2026-02-11,2026-02-11,1.3.5..,",
    )
    assert dates(imported) == [*flown, "02-11"]


@pytest.mark.parametrize(
    ("title", "flown"),
    [
        ("Flying programme for 16 February 2026", ["02-16"]),
        ("Valid 02FEB26 - 03FEB26 (printed 2026-01-20)", ["02-02", "02-03"]),
        ("Timetable 2 Feb - 3 Feb 2026", ["02-02", "02-03"]),
        ("Exported on 2026-01-20", ["01-05"]),
        ("Programme 03/02/2026", ["01-05"]),
    ],
)
def test_rows_with_no_dates_take_the_title_s(read, title, flown):
    assert dates(read(title, "Flight,From,To,STD,STA", "X1,MAN,DUB,07:00,08:05")) == flown


@pytest.mark.parametrize(
    ("headings", "own", "sold"),
    [
        ("Sold by,Flown by,Flight", "ZZ,ZZ,181", "YY,ZZ,6181"),
        ("MKT_CXR,OPR_CXR,FLT_NO", "ZZ,ZZ,181", "YY,ZZ,6181"),
        ("Published Carrier,Admin Carrier,Flight No", "ZZ,ZZ,181", "YY,ZZ,6181"),
        ("Flight,Operated as", "ZZ181,", "YY6181,ZZ181"),
        ("Flight,Master flight", "ZZ181,ZZ181", "YY6181,ZZ181"),
        ("Flight,Remarks", "ZZ181,", "YY6181,Operated by ZZ"),
    ],
)
def test_a_code_share_is_left_out_however_its_operator_is_written(read, headings, own, sold):
    rows = (f"{names},ATL,MCO,07:00,08:30,2026-02-13" for names in (sold, own))
    assert [f.number for f in read(f"{headings},From,To,STD,STA,Date", *rows).schedule.flights] == ["ZZ181"]


def test_two_bare_numbers_on_one_route_and_times_are_doubted(read):
    imported = read(HEAD, "2026-02-13,181,ATL,MCO,07:00,08:30", "2026-02-13,6181,ATL,MCO,07:00,08:30")
    assert "may be code-shares: 1 flight, in row 3" in notes(imported)


@pytest.mark.parametrize(
    "lines",
    [
        (HEAD, "2026-02-16,X1,WAW,GDN,07:10,08:10", "All times UTC"),
        (f"{HEAD},Time mode", "2026-02-16,X1,WAW,GDN,07:10,08:10,UTC"),
    ],
)
def test_a_footnote_or_a_column_can_state_the_clock(read, lines):
    assert f"{read(*lines).schedule.flights[0].local_departure:%H:%M}" == "08:10"


def test_local_times_that_are_marked_as_utc_are_asked_about(read):
    lines = (
        "Flight,From,To,Departure,Arrival",
        "X1,JFK,LAX,2026-02-16T08:00:00Z,2026-02-16T11:20:00Z",
        "X2,LAX,JFK,2026-02-16T13:00:00Z,2026-02-16T21:30:00Z",
    )
    assert question(read, *lines).field == "clock"
    assert blocks(read(*lines, clock="local")) == [380, 330]
    assert blocks(read(*lines, clock="utc")) == [200, 510]


@pytest.mark.parametrize("arrival", ["TBA", "--:--", "9999"])
def test_a_block_time_stands_in_for_an_arrival_that_is_not_known(read, arrival):
    assert blocks(read(f"{HEAD},Duration", f"2026-02-16,X1,ARN,CPH,17:00,{arrival},1:15")) == [75]


@pytest.mark.parametrize("wrapping", ['="{}"', "b'{}'", "['{}']"])
def test_cells_are_taken_out_of_their_wrapping(read, wrapping):
    row = ",".join(map(wrapping.format, ["2026-02-16", "X1", "MSP", "MKE", "0715", "0825"]))
    assert blocks(read(HEAD, row)) == [70]


@pytest.mark.parametrize(
    "arrival", ["0655¥1", "06:55(1)", "+1 06:55", "+06:55", "30:55", "0655/1", "06:55 Tue", "翌06:55"]
)
def test_a_mark_of_the_next_day_may_stand_on_either_side(read, arrival):
    assert blocks(read(HEAD, f"2026-02-16,X1,JFK,LHR,18:55,{arrival}", "2026-02-17,X2,LHR,JFK,10:00,13:05")) == [
        420,
        485,
    ]


@pytest.mark.parametrize(
    "headings", ["Departure Time,Arrival Time,Gate Out,Gate In", "Pax STD,Pax STA,Aircraft STD,Aircraft STA"]
)
def test_the_aircraft_s_times_at_the_gate_win_over_plainer_headings(read, headings):
    assert blocks(read(f"Date,From,To,{headings}", "2026-02-16,BOS,DCA,07:17,08:32,07:00,08:40")) == [100]


@pytest.mark.parametrize("last", [datetime(2026, 2, 17, 23, 59, 59, 999_000), 46070.99999])
def test_a_period_that_ends_a_moment_before_midnight_gains_no_day(tmp_path, last):
    with xlsxwriter.Workbook(tmp_path / "flights.xlsx", {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["From", "To", "STD", "STA", "Valid from", "Valid to"])
        sheet.write_row(1, 0, ["LIS", "OPO", "07:00", "08:00", date(2026, 2, 16), last])
    assert dates(import_schedule(tmp_path / "flights.xlsx")) == ["02-16", "02-17"]


def test_a_period_is_read_or_asked_about_and_never_passed_over(read):
    head = "From,To,STD,STA,Period"
    assert dates(read(head, "LIS,OPO,07:00,08:00,16FEB2617FEB26")) == ["02-16", "02-17"]
    assert "periods under Period" in str(question(read, head, "LIS,OPO,07:00,08:00,1602 - 1702"))
    assert dates(read(head, "LIS,OPO,07:00,08:00,1602 - 1702", columns=("date=",))) == ["01-05"]
    assert dates(read(head, "LIS,OPO,07:00,08:00,Winter 2025/26")) == ["01-05"]
    twins = "From,To,STD,STA,Date 1,Date 2", "LIS,OPO,07:00,08:00,2026-02-16,2026-02-20"
    assert "ends of a period" in str(question(read, *twins))
    assert len(dates(read(*twins, columns=("valid_from=Date 1", "valid_to=Date 2")))) == 5


@pytest.mark.parametrize(("headings", "cells"), [("Year,Day of year", "2026,47"), ("Year,Week,Weekday", "2026,8,Mon")])
def test_a_date_may_be_counted_in_days_or_weeks(read, headings, cells):
    assert dates(read(f"{headings},From,To,STD,STA", f"{cells},LIS,OPO,07:00,08:00")) == ["02-16"]


@pytest.mark.parametrize(
    "lines",
    [
        ("Local date,From,To,STD UTC,STA UTC", "2026-02-16,LAX,SFO,04:00,05:30"),
        ("Date UTC,From,To,STD local,STA local", "2026-02-17,LAX,SFO,20:00,21:30"),
    ],
)
def test_dates_may_be_on_another_clock_than_the_times(read, lines):
    (flight,) = read(*lines).schedule.flights
    assert flight.local_departure.isoformat() == "2026-02-16T20:00:00-08:00"


@pytest.mark.parametrize("heading", ["Cockpit Crew Employer", "Crew provided by", "Wet lease", "ACMI provider"])
def test_a_column_can_name_the_employer_of_the_crew(read, heading):
    rows = "2026-02-16,ZZ1,BOS,DCA,07:00,08:40,ZZ", "2026-02-16,ZZ2,DCA,BOS,09:25,10:55,YY"
    assert blocks(read(f"{HEAD},{heading}", *rows)) == [100]


@pytest.mark.parametrize("heading", ["Aircraft Owner", "Xyz"])
def test_an_unused_column_of_airlines_is_named_as_such(read, heading):
    rows = "2026-02-16,ZZ1,BOS,DCA,07:00,08:40,ZZ", "2026-02-16,ZZ2,DCA,BOS,09:25,10:55,YY"
    assert f"Not used: airlines under {heading}" in notes(read(f"{HEAD},{heading}", *rows))


def test_two_numbers_of_one_airline_on_one_route_and_times_are_doubted(read):
    imported = read(HEAD, "2026-02-16,ZZ1,BOS,DCA,07:00,08:40", "2026-02-16,ZZ9001,BOS,DCA,07:00,08:40")
    assert blocks(imported) == [100, 100]
    assert "another flight on their route and times: 1 flight, in row 3" in notes(imported)


def test_lines_that_were_saved_as_one_cell_each_are_cut_again(read):
    assert blocks(read(f'"{HEAD}"', '"2026-02-16,ZZ1,BOS,DCA,07:00,08:40"')) == [100]


def test_wrong_block_times_are_blamed_and_not_the_airports(read):
    rows = "BOS,DCA,07:00,08:40,670", "DCA,BOS,09:25,10:55,660", "BOS,ORD,11:40,13:30,950", "ORD,BOS,14:20,17:40,970"
    assert "Most times disagree with Duration" in str(question(read, "From,To,STD,STA,Duration", *rows))


@pytest.mark.parametrize("number", ["1.81E+02", "１８１"])
def test_a_flight_number_is_read_however_a_spreadsheet_writes_it(read, number):
    imported = read("Date,Airline,Flight,From,To,STD,STA", f"2026-02-16,ZZ,{number},BOS,DCA,07:00,08:40")
    assert imported.schedule.flights[0].number == "ZZ181"


@pytest.mark.parametrize("zeros", [0, 3, 6, 9])
def test_an_epoch_time_may_be_in_any_unit(read, zeros):
    imported = read("From,To,Departure,Arrival", f"BOS,DCA,1771243200{'0' * zeros},1771249200{'0' * zeros}")
    assert imported.schedule.flights[0].local_departure.isoformat() == "2026-02-16T07:00:00-05:00"
