"""Small files with the faults that real timetables have. Each opens with no options, as `expected.csv` says."""

import csv
from pathlib import Path

import pytest

from cpop_engine.formats.schedule import ImportOptions, read_schedule

FOLDER = Path(__file__).parent / "awkward"
EXPECTED = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda row: row["file"])
def test_the_count_and_one_flight_are_right(expected):
    flights = read_schedule(FOLDER / expected["file"]).flights
    seen = [(f.origin, f.destination, f.local_departure.isoformat(timespec="minutes"), str(f.block)) for f in flights]
    assert len(flights) == int(expected["flights"])
    assert tuple(expected[key] for key in ("origin", "destination", "departure", "block_minutes")) in seen


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("ssim_wet_lease.ssim", "crews of YY fly them: 2 lines (5, 6)"),
        ("ssim_stale_offset_utc.ssim", "clocks at FRA, MUC"),
        ("ssim_stale_offset_local.ssim", "the local times are kept"),
        ("registration_date_column.csv", "Not used: dates under Registration Date"),
        ("flight_date_under_unknown_heading.csv", "date=Operated"),
        ("runway_times_over_gate_times.csv", "Not used: times under Takeoff, Landing"),
        ("through_flight_rows.csv", "through flights whose legs have their own rows: 2 rows (4, 7)"),
        ("same_flight_two_aircraft_types.csv", "with another aircraft: 2 flights"),
        ("wrong_next_day_mark.csv", "row 2, where the arrival's day is impossible"),
        ("arrival_date_not_rolled.csv", "row 5, where the arrival's day is impossible"),
        ("midnight_as_missing_arrival.csv", "land after their stated block times"),
        ("duration_from_clock_difference.csv", "one local clock less the other"),
        ("origin_only_in_title.csv", "taken from the title above them: DUB"),
        ("very_wide_sheet.xlsx", "Cells beyond column 1,000"),
        ("hidden_sheet_first.xlsx", "Old draft (hidden)"),
        ("flight_level_as_flight_number.csv", "Columns not needed: Cruise FL"),
        ("reassigned_airport_code.csv", "too far away for these flights: BSZ"),
        ("market_airline_headings.csv", "Left out as code-shares: 2 flights"),
        ("day_past_month_end.csv", "2026-1-32 is 2026-02-01"),
    ],
)
def test_the_notes_say_what_was_done(name, told):
    assert told in " ".join(read_schedule(FOLDER / name).notes)


def numbers(name, **options):
    return [flight.number for flight in read_schedule(FOLDER / name, ImportOptions(**options)).flights]


def test_flights_have_the_right_numbers():
    assert numbers("market_airline_headings.csv") == ["ZZ181", "ZZ182", "ZZ183", "ZZ184"]
    assert numbers("flight_level_as_flight_number.csv") == ["LHRFCO", "FCOLHR", "LHRMAD", "MADLHR"]


def test_another_airline_s_crews_can_be_planned_on_request():
    assert numbers("ssim_wet_lease.ssim", only_carriers=("YY",)) == ["ZZ723", "ZZ724"]
    assert len(numbers("ssim_wet_lease.ssim", code_shares="keep")) == 4


def test_onward_flights_share_a_tail_unless_that_column_is_ignored():
    assert {flight.tail for flight in read_schedule(FOLDER / "ssim_onward_flight.ssim").flights} == {"ROT1"}
    unlinked = read_schedule(FOLDER / "ssim_onward_flight.ssim", ImportOptions(columns=("onward=",)))
    assert {flight.tail for flight in unlinked.flights} == {""}


def test_rules_are_read_on_the_clock_of_the_airport_that_had_a_reassigned_code():
    schedule = read_schedule(FOLDER / "reassigned_airport_code.csv")
    assert schedule.clocks.offset("BSZ", schedule.flights[0].departure) == -480
