"""Which rows become which flights: ids, periods, filters, duplicates and bad rows."""

import pickle
from datetime import date

import pytest

from cpop_engine.errors import CpopError

OWN = "flight_id,flight,origin,destination,departure,arrival,tail"
GOOD = "a,X1,JFK,BOS,2026-01-14T08:00-05:00,2026-01-14T09:10-05:00,N1"
WEEKLY = (
    "flight,origin,destination,departure,arrival,days",
    "X1,JFK,BOS,08:00,09:10,1.3.5..",
    "X2,BOS,JFK,10:00,11:10,Daily",
)
MIXED = (
    "carrier,flight,date,origin,destination,departure,arrival,tail,fleet,status",
    "AA,1,2026-01-14,JFK,BOS,08:00,09:10,N1,320,",
    "AA,1,2026-01-14,JFK,BOS,08:00,09:10,N1,320,",
    "BA,4001,2026-01-14,JFK,BOS,08:00,09:10,N1,320,",
    "IB,4002,2026-01-14,JFK,BOS,08:00,09:10,,320,",
    "AA,1,2026-01-15,BOS,DCA,10:00,11:30,N1,738,Cancelled",
)


def ids(imported):
    return [flight.id for flight in imported.schedule.flights]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("a,X2,BOS,JFK,2026-01-14T10:00-05:00,2026-01-14T11:10-05:00,", "the flight_id a is a duplicate of row 2"),
        ("b,X2,BOS,JFK,2026-01-14T10:00-05:00,2026-01-14T09:10-05:00,", "b does not land after it leaves"),
        ("b,X2,BOS,,2026-01-14T10:00-05:00,2026-01-14T11:10-05:00,", "destination is empty"),
        ("b,X2,BOS,JFK,2026-02-30T10:00-05:00,2026-03-02T11:10-05:00,", "'2026-02-30' is not a date"),
        ("b,X2,BOS,JFK,2026-01-14T10:00-05:00,2026-01-14T11:10,", "no UTC offset"),
        ("b,X2,BOS,JFK,2026-01-14T10:00-05:00,2026-01-14T11:10-05:00,N1,N2", "more cells"),
        ("b,X2,BO", "destination is empty"),
        ("b;X2;BOS;JFK;2026-01-14T10:00-05:00;2026-01-14T11:10-05:00;", "origin is empty"),
    ],
)
def test_a_bad_row_is_named_and_skipped_only_on_request(read, row, fault):
    other = GOOD.replace("a,X1", "z,X9")
    with pytest.raises(CpopError, match=f"flights.csv, row 3: .*{fault}.*--skip-bad-rows"):
        read(OWN, GOOD, row, other)
    imported = read(OWN, GOOD, row, other, skip_bad_rows=True)
    assert (ids(imported), imported.notes) == (["a", "z"], ("Skipped as unreadable: row 3.",))


def test_our_own_file_needs_no_notes(read):
    assert read(OWN, GOOD).notes == ()


def test_repeated_numbers_get_ids_that_do_not_depend_on_the_order_of_rows(read):
    head = "flight,date,origin,destination,departure,arrival"
    rows = [
        "X1,2026-01-14,JFK,BOS,08:00,09:10",
        "X1,2026-01-14,BOS,JFK,10:00,11:10",
        "X1,2026-01-14,JFK,BOS,12:00,13:10",
    ]
    assert ids(read(head, *rows)) == ids(read(head, *rows[::-1])) == ["X1-140800-JFK", "X1-14-BOS", "X1-141200-JFK"]
    assert ids(read(head, rows[0], rows[0].replace("-01-", "-02-"))) == ["X1-20260114-JFK", "X1-20260214-JFK"]


def test_an_undated_timetable_is_one_round_unless_a_period_is_picked(read):
    imported = read(*WEEKLY)
    assert len(imported.schedule) == 10
    assert any("no dates" in note for note in imported.notes)
    flights = read(*WEEKLY, first_day=date(2026, 3, 6), last_day=date(2026, 3, 9)).schedule.flights
    assert [(f.date.day, f.origin_offset) for f in flights if f.number == "X1"] == [(6, -300), (9, -240)]


def test_too_long_a_period_is_refused_before_it_is_expanded(read):
    rows = (f"X{n},JFK,BOS,08:00,09:10,Daily" for n in range(100))
    with pytest.raises(CpopError, match="3,652,500 flights"):
        read(WEEKLY[0], *rows, first_day=date(2000, 1, 1), last_day=date(2099, 12, 31))


def test_duplicates_code_shares_and_cancellations_are_counted(read):
    imported = read(*MIXED)
    assert ids(imported) == ["AA1-14-JFK", "IB4002-14-JFK", "AA1-15-BOS"]
    for told in (
        "duplicates: 1 flight, in row 3",
        "as code-shares: 1 flight, in row 4",
        "in row 5",
        "1 cancelled flight",
    ):
        assert any(told in note for note in imported.notes)


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({"code_shares": "drop"}, ["AA1-14-JFK", "AA1-15-BOS"]),
        ({"code_shares": "keep", "drop_cancelled": True}, ["AA1-14-JFK", "BA4001-14-JFK", "IB4002-14-JFK"]),
        ({"only_carriers": ("ba",)}, ["BA4001-14-JFK"]),
        ({"only_fleets": ("738",)}, ["AA1-15-BOS"]),
        ({"only_airports": ("BOS", "DCA")}, ["AA1-15-BOS"]),
        ({"first_day": date(2026, 1, 15)}, ["AA1-15-BOS"]),
    ],
)
def test_filters(read, options, kept):
    assert ids(read(*MIXED, **options)) == kept


def test_a_filter_that_matches_nothing_lists_what_there_is(read):
    with pytest.raises(CpopError, match=r"do not include LH. They are: AA, BA, IB"):
        read(*MIXED, only_carriers=("LH",))


def test_a_block_time_that_disagrees_with_the_clocks_is_reported(read):
    imported = read("flight,date,origin,destination,departure,arrival,block", "X1,2026-01-14,JFK,BOS,08:00,09:10,130")
    assert imported.schedule.flights[0].block == 70
    assert any("row 2" in note and "130" in note for note in imported.notes)


@pytest.mark.parametrize(
    ("heading", "days"), [("Дни выполнения", "пн ср"), ("Päivät", "1.3...."), ("Note", "Mon, Wed")]
)
def test_days_of_operation_under_a_strange_heading_are_not_overlooked(read, heading, days):
    imported = read(f"flight;origin;destination;departure;arrival;{heading}", f"X1;JFK;BOS;08:00;09:10;{days}")
    assert [flight.date.isoweekday() for flight in imported.schedule.flights] == [1, 3]


def test_a_script_reads_on_the_schedule_what_was_left_out(read):
    schedule = read(*MIXED, "AA,7,2026-01-15,BOS,DCA,12:00,soon,,,", skip_bad_rows=True).schedule
    for notes in (schedule.notes, pickle.loads(pickle.dumps(schedule)).notes):
        assert "Left out as exact duplicates: 1 flight, in row 3." in notes
        assert "Skipped as unreadable: row 7." in notes
