"""Which clock an airport keeps, whatever offsets its schedule writes."""

from dataclasses import replace

import pytest

from cpop_engine.formats.schedule import read_schedule
from cpop_engine.model.schedule import Schedule
from tests.builders import SHARED, at, flight, needs_shared
from tests.model.trips import LOOSE, priced

NOON = at("12:00")


def test_a_real_airport_keeps_its_zone_and_longitude_in_a_schedule_written_in_utc():
    clocks = Schedule((flight("JFK", "LHR", "09:00", "16:00"),)).clocks
    assert clocks.offset("JFK", NOON) == -300
    assert clocks.clock("JFK").longitude == pytest.approx(-73.8, abs=0.1)


def test_an_unknown_airport_keeps_the_offset_of_the_file_beside_real_ones():
    flights = flight("JFK", "BOS", "09:00", "10:00"), flight("BOS", "FIELD", "11:00", "12:00", destination_offset=-240)
    clocks = Schedule(flights).clocks
    assert (clocks.offset("BOS", NOON), clocks.offset("FIELD", NOON)) == (-300, -240)


def test_codes_that_are_real_by_chance_keep_the_offsets_of_the_file():
    too_quick = flight("JFK", "SYD", "09:00", "10:00"), flight("SYD", "JFK", "11:00", "12:00")
    assert Schedule(too_quick).clocks.offset("JFK", NOON) == -300
    assert Schedule((*too_quick, flight("JFK", "Q9Q", "13:00", "14:00"))).clocks.offset("JFK", NOON) == 0
    assert Schedule((*too_quick, flight("JFK", "AAA", "13:00", "14:00"))).clocks.offset("JFK", NOON) == 0


def test_pay_days_are_counted_on_the_real_clock_of_the_base():
    evening = [flight("JFK", "BOS", "22:00", "23:00"), flight("BOS", "JFK", "00:00", "01:00", day=1)]
    assert priced(evening, costs=replace(LOOSE.costs, average_daily_credit=600)).credit == 600


@needs_shared
def test_a_disguised_airline_keeps_the_offsets_of_its_file():
    schedule = read_schedule(SHARED / "cases" / "china" / "schedule.csv")
    assert {offset for airport in schedule.airports for offset in schedule.clocks.clock(airport).offsets} == {0}
