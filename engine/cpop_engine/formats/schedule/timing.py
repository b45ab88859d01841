"""An entry on a given day as a flight: its instants, and the day on which it lands."""

from cpop_engine.formats.schedule.clock import SLACK, Clock
from cpop_engine.formats.schedule.entries import Entry
from cpop_engine.formats.schedule.options import Question
from cpop_engine.formats.schedule.zones import Zone, offset_at, offsets_for
from cpop_engine.model.clocks import DAY
from cpop_engine.model.health import LONGEST_BLOCK
from cpop_engine.model.schedule import Flight, date_of


class Impossible(Exception):
    """The row's times make no flight."""


def flight_on(entry: Entry, day: int, clock: Clock, clock_change: str) -> Flight:
    written_here, here = clock.at(entry.origin, entry.departure_zone)
    written_there, there = clock.at(entry.destination, entry.arrival_zone)
    if entry.arrival_day_known and entry.arrival and isinstance(written_here, int) and isinstance(written_there, int):
        departure, arrival = day * DAY + entry.departure - written_here, day * DAY + entry.arrival - written_there
    else:
        departure, arrival = _instants(entry, day, written_here, written_there, clock_change)
    if not 0 < arrival - departure <= (5 * DAY if entry.arrival_day_known else LONGEST_BLOCK):
        early = arrival <= departure or not entry.arrival_day_known
        fault = "does not land after it leaves" if early else "lands days after it leaves"
        raise Impossible(f"{entry.id or entry.number or 'the flight'} {fault}")
    offsets = offset_at(here, departure), offset_at(there, arrival)
    names = entry.id, entry.number, entry.origin, entry.destination
    return Flight(*names, departure, arrival, *offsets, entry.tail, entry.fleet)


def _instants(entry: Entry, day: int, here: Zone, there: Zone, clock_change: str) -> tuple[int, int]:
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
