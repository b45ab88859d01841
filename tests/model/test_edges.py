from datetime import date

import pytest

from cpop_engine.model.edges import original_id
from cpop_engine.model.schedule import Schedule
from tests.builders import flight
from tests.fit.timetables import daily_return, rotation


def ids(schedule, before, after):
    return sorted(each.id for each in schedule.edges.assumed(before, after))


def test_a_long_file_goes_on_as_its_first_and_last_weeks_do():
    assert ids(daily_return(20), 1, 1) == ["BOSLIS-13+7d", "BOSLIS-6-7d", "LISBOS-13+7d", "LISBOS-6-7d"]
    assert ids(daily_return(20), 0, 0) == []


@pytest.mark.parametrize(("days", "cycle"), [([0], 1), ([0, 1, 2], 3), ([0, 3], 7), (range(7), 7), (range(9), 7)])
def test_a_short_file_repeats_as_a_whole_only_if_its_days_are_alike(days, cycle):
    schedule = Schedule(tuple(rotation("CPH OSL CPH", "07:00", (70, 70), days)))
    assert schedule.edges.cycle == cycle
    for copy in schedule.edges.assumed(10, 10):
        original = schedule.by_id[original_id(copy)]
        assert (copy.departure - original.departure) % (cycle * 1440) == 0
        assert copy.assumed
        assert copy in schedule.edges.assumed(*schedule.edges.days_outside(copy))
        assert not schedule.flights[0].date <= copy.date <= schedule.flights[-1].date


def test_a_copy_leaves_at_its_local_time_after_the_clocks_change():
    schedule = daily_return(7, start=date(2026, 3, 1))  # Boston's clocks go forward on the 8th, and Lisbon's do not
    out, home = (each for each in schedule.edges.assumed(0, 2) if each.date == date(2026, 3, 9))
    assert (out.local_departure.isoformat(), out.block) == ("2026-03-09T06:00:00-04:00", 390)
    assert (home.local_departure.isoformat(), home.destination_offset) == ("2026-03-09T19:30:00+00:00", -240)


def test_a_day_whose_last_leg_leaves_after_midnight_repeats_with_that_leg():
    legs = [flight("AAA", "BBB", f"{hour}:00", f"{hour}:50") for hour in (8, 12, 23)]
    schedule = Schedule((*legs, flight("BBB", "AAA", "01:00", "02:00", day=1)))
    departures = sorted(each.departure for each in (*schedule.flights, *schedule.edges.assumed(1, 2)))
    assert len(departures) == 16
    assert [later - earlier for earlier, later in zip(departures, departures[4:], strict=False)] == [1440] * 12
