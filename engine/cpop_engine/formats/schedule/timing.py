"""An entry on a given day as a flight: its instants, and the day on which it lands."""

import contextlib
from collections.abc import Iterator, Sequence

from cpop_engine.formats.schedule.clock import SLACK, TAXI_AND_DELAY, Clock
from cpop_engine.formats.schedule.entries import Entry
from cpop_engine.formats.schedule.findings import Findings
from cpop_engine.formats.schedule.options import Question
from cpop_engine.formats.schedule.zones import Zone, offset_at, offsets_for, steady_offset
from cpop_engine.model.clocks import DAY
from cpop_engine.model.health import LONGEST_BLOCK
from cpop_engine.model.routes import route_between
from cpop_engine.model.schedule import Flight, date_of

_LONGEST_LITERAL = 5 * DAY  # minutes: our own file may hold any leg that was made in Python, but not a mistyped month
_LONGEST_UNCHECKED = 8 * 60  # minutes: with no distance to check it by, a longer flight may be a mistyped time instead


class Impossible(Exception):
    """The row's times make no flight."""


def flights_of(
    entry: Entry, days: Sequence[int], clock: Clock, clock_change: str, literal: bool, findings: Findings
) -> list[Flight]:
    """The entry's flight on each day. Where its arrival is impossible, the rest of the row may show the right one.

    A `literal` row is one that we wrote, which is never corrected.
    """
    if literal:
        return [_flight_on(entry, day, clock, clock_change, _LONGEST_LITERAL) for day in days]
    try:
        flights = [_flight_on(entry, day, clock, clock_change) for day in days]
    except Impossible:
        for corrected, doubt in _corrections(entry):
            with contextlib.suppress(Impossible):
                flights = [_flight_on(corrected, day, clock, clock_change) for day in days]
                if all(_is_believable(flight, entry, clock) for flight in flights):
                    findings.doubts[entry.row] = doubt
                    return flights
        raise
    at_midnight = entry.arrival is not None and entry.arrival % DAY == 0
    if at_midnight and entry.duration and flights and abs(flights[0].block - entry.duration) > TAXI_AND_DELAY:
        findings.doubts[entry.row] = "an arrival of 00:00 only fills the cell, so the stated block time is used"
        return flights_of(_without_arrival(entry), days, clock, clock_change, literal, findings)
    return flights


def days_late(flight: Flight, day: int, date_clock: str) -> int:
    """How many days after this one the flight leaves, by the "local" or the "utc" clock."""
    return (flight.departure + (flight.origin_offset if date_clock == "local" else 0)) // DAY - day


def _corrections(entry: Entry) -> Iterator[tuple[Entry, str]]:
    """Other readings of a row whose arrival is impossible, each with what the planner is told."""
    if entry.arrival is not None and entry.arrival_day_known:
        doubt = "the arrival's day is impossible, so it lands when the clock there first shows that time"
        yield entry._replace(arrival=entry.arrival % DAY, arrival_day_known=False), doubt
    if entry.arrival is not None and entry.duration:
        yield _without_arrival(entry), "the arrival time is impossible, so the stated block time is used"


def _without_arrival(entry: Entry) -> Entry:
    return entry._replace(arrival=None, arrival_day_known=False)


def _is_believable(flight: Flight, entry: Entry, clock: Clock) -> bool:
    """Whether the stated block time, or else the distance, bears out a corrected flight."""
    if entry.duration:
        return abs(flight.block - entry.duration) <= TAXI_AND_DELAY
    if (entry.arrival or 0) - entry.departure > 3 * DAY or (entry.arrival or 0) < -DAY:
        return False  # that is no slip of one day
    known = clock.stated_offsets or clock.knows_route(flight.origin, flight.destination)
    route = route_between(flight.origin, flight.destination) if known else None
    return route.allows(flight.block) if route else flight.block <= _LONGEST_UNCHECKED


def _flight_on(entry: Entry, day: int, clock: Clock, clock_change: str, longest: int = LONGEST_BLOCK) -> Flight:
    """The entry's flight on this day. If the row states its arrival day, it may last up to `longest` minutes."""
    written_here, here = clock.at(entry.origin, entry.departure_zone)
    written_there, there = clock.at(entry.destination, entry.arrival_zone)
    departure, arrival = _steady_instants(entry, day, written_here, written_there) or _instants(
        entry, day, written_here, written_there, clock_change
    )
    if not 0 < arrival - departure <= (longest if entry.arrival_day_known else LONGEST_BLOCK):
        early = arrival <= departure or not entry.arrival_day_known
        hours, minutes = divmod(arrival - departure, 60)
        fault = "does not land after it leaves" if early else f"takes {hours}:{minutes:02}, longer than any flight"
        raise Impossible(f"{entry.id or entry.number or 'the flight'} {fault}")
    offsets = offset_at(here, departure), offset_at(there, arrival)
    names = entry.id, entry.number, entry.origin, entry.destination
    return Flight(*names, departure, arrival, *offsets, entry.tail, entry.fleet)


def _steady_instants(entry: Entry, day: int, here: Zone, there: Zone) -> tuple[int, int] | None:
    """The departure and the arrival, unless a clock changes near them. Nearly all flights take this quick way."""
    if entry.arrival is None:
        return None
    leaves = day * DAY + entry.departure
    lands = day * DAY + entry.arrival
    ahead_here = steady_offset(here, leaves // DAY)
    ahead_there = steady_offset(there, leaves // DAY)
    if ahead_here is None or ahead_there is None:
        return None
    departure = leaves - ahead_here
    if not entry.arrival_day_known:
        lands += (departure + ahead_there - lands) // DAY * DAY + DAY
    return (departure, lands - ahead_there) if steady_offset(there, lands // DAY) == ahead_there else None


def _instants(entry: Entry, day: int, here: Zone, there: Zone, clock_change: str) -> tuple[int, int]:
    """The departure and the arrival, from every reading that a clock change allows."""
    leaves = day * DAY + entry.departure
    readings = [
        (leaves - offset, arrival)
        for offset in offsets_for(here, leaves)
        for arrival in _arrivals(entry, day, leaves - offset, there)
    ]
    return readings[0] if len(readings) == 1 else _chosen(readings, entry, day, clock_change)


def _arrivals(entry: Entry, day: int, departure: int, zone: Zone) -> list[int]:
    """When it lands: two instants if a clock change leaves that open."""
    if entry.arrival is None:
        return [departure + (entry.duration or 0)]
    lands = day * DAY + entry.arrival
    if not entry.arrival_day_known:
        # The first time after take-off that the clock there shows this time, which may be the day before.
        clock_there = departure + offset_at(zone, departure)
        lands += (clock_there - 60 - lands) // DAY * DAY + DAY
        if lands - min(offsets_for(zone, lands)) <= departure:
            lands += DAY
    return [lands - offset for offset in offsets_for(zone, lands)]


def _chosen(readings: list[tuple[int, int]], entry: Entry, day: int, clock_change: str) -> tuple[int, int]:
    """The reading that the stated block time, the order of events or the planner picks."""
    possible = [(leaves, lands) for leaves, lands in readings if 0 < lands - leaves <= LONGEST_BLOCK] or readings[:1]
    agreeing = [(leaves, lands) for leaves, lands in possible if abs(lands - leaves - (entry.duration or 0)) <= SLACK]
    possible = agreeing if agreeing and entry.duration else possible
    if len(possible) > 1 and clock_change == "auto":
        flight = f"{entry.number or 'The flight'} from {entry.origin} to {entry.destination} on {date_of(day)}"
        doubt = f"{flight} (row {entry.row}) has a time that a clock change repeats or skips."
        raise Question(doubt, "clock_change", "before or after")
    return possible[-1] if clock_change == "after" else possible[0]
