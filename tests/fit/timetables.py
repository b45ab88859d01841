"""Long-haul timetables that are small enough to check on paper."""

from datetime import date, datetime, time, timedelta

from cpop_engine.model.airports import known_airport
from cpop_engine.model.schedule import Flight, Schedule, minute_of
from cpop_engine.model.timezones import time_zone

MONDAY = date(2026, 1, 5)


def rotation(route, leaves, blocks, days, start=MONDAY, turn=120, fleet=""):
    """An aircraft's flights along a route such as "BOS LIS BOS", leaving at this local time on each of these days."""
    airports = route.split()
    for day in days:
        when = datetime.combine(start + timedelta(day), time.fromisoformat(leaves), _zone(airports[0]))
        departure = minute_of(when)
        for origin, destination, block in zip(airports, airports[1:], blocks, strict=False):
            offsets = _offset(origin, departure), _offset(destination, departure + block)
            number = origin + destination
            yield Flight(
                f"{number}-{day}", number, origin, destination, departure, departure + block, *offsets, "", fleet
            )
            departure += block + turn


def daily_return(days, start=MONDAY):
    """The aircraft turns in two hours, so its crew needs a layover of 25 hours, and at the file's edges a day more."""
    return Schedule(tuple(rotation("BOS LIS BOS", "06:00", (390, 450), range(days), start)))


def _zone(airport):
    return time_zone(known_airport(airport).zone)


def _offset(airport, minute):
    return datetime.fromtimestamp(60 * minute, _zone(airport)).utcoffset() // timedelta(minutes=1)
