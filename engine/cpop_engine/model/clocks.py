"""Each airport's local clock and longitude, at any instant of a schedule."""

import functools
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

DAY = 1440
TICK = 15  # clocks change only on a quarter of an hour, UTC
_MARGIN = 2 * DAY  # duties begin before the first flight and end after the last


class Airport(NamedTuple):
    zone: str
    latitude: float
    longitude: float


@functools.cache
def _airports(kind: str) -> dict[str, Airport]:
    import airportsdata  # slow to load, and many runs never ask

    records = airportsdata.load("IATA" if kind == "IATA" else "ICAO")
    return {code: Airport(record["tz"], record["lat"], record["lon"]) for code, record in records.items()}


def known_airport(code: str) -> Airport | None:
    """The real airport with this IATA or ICAO code."""
    if len(code) not in (3, 4):
        return None
    return _airports("IATA" if len(code) == 3 else "ICAO").get(code)


def zone_offset(zone: ZoneInfo, minute: int) -> int:
    """A zone's minutes ahead of UTC at an instant."""
    instant = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=minute)
    return (instant.astimezone(zone).utcoffset() or timedelta()) // timedelta(minutes=1)


class Clock(NamedTuple):
    """`offsets[i]` holds from `changes[i - 1]` until `changes[i]`."""

    changes: list[int]
    offsets: list[int]
    longitude: float


class Clocks:
    """Local clocks, from sightings of (airport, instant, offset).

    A real airport follows its own time zone, whatever offsets the schedule writes. An unknown airport follows the
    schedule's offsets, and lies 15 degrees east for each hour. So does one whose code is real only by chance: that is
    an airport whose offsets are not its zone's, in a schedule of which `codes_are_invented` says so.
    """

    def __init__(self, sightings: Iterable[tuple[str, int, int]], codes_are_invented: Callable[[], bool]) -> None:
        self._codes_are_invented = functools.cache(codes_are_invented)
        self._seen: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for airport, minute, offset in sightings:
            self._seen[airport].append((minute, offset))
        self._usual = min(min(seen) for seen in self._seen.values())  # by airport: one long call stalls the window
        last = max(max(seen) for seen in self._seen.values())
        self._span = self._usual[0] - _MARGIN, last[0] + _MARGIN
        self._clocks: dict[str, Clock] = {}

    def offset(self, airport: str, minute: int) -> int:
        """The airport's minutes ahead of UTC at an instant."""
        clock = self.clock(airport)
        return clock.offsets[bisect_right(clock.changes, minute)]

    def day(self, airport: str, minute: int) -> int:
        """The airport's calendar day, counted from 1970, at an instant."""
        return (minute + self.offset(airport, minute)) // DAY

    def clock(self, airport: str) -> Clock:
        if airport not in self._clocks:
            seen = sorted(self._seen.get(airport, []))
            self._clocks[airport] = self._real_clock(airport, seen) or _sighted_clock(seen or [self._usual])
        return self._clocks[airport]

    def _real_clock(self, airport: str, seen: list[tuple[int, int]]) -> Clock | None:
        real = known_airport(airport)
        if real is None:
            return None
        zone = ZoneInfo(real.zone)
        first = self._span[0] // DAY * DAY
        clock = Clock([], [zone_offset(zone, first)], real.longitude)
        for day in range(first, self._span[1], DAY):
            after = zone_offset(zone, day + DAY)
            if after != clock.offsets[-1]:
                ticks = range(day, day + DAY + 1, TICK)
                clock.changes.append(next(tick for tick in ticks if zone_offset(zone, tick) == after))
                clock.offsets.append(after)
        agrees = all(clock.offsets[bisect_right(clock.changes, minute)] == offset for minute, offset in seen)
        return clock if agrees or not self._codes_are_invented() else None


def _sighted_clock(seen: list[tuple[int, int]]) -> Clock:
    clock = Clock([], [seen[0][1]], seen[0][1] / 4)
    for minute, offset in seen:
        if offset != clock.offsets[-1]:
            clock.changes.append(minute // TICK * TICK)
            clock.offsets.append(offset)
    return clock
