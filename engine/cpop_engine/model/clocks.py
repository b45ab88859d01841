"""Each airport's local clock and longitude, at any instant of a schedule."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cpop_engine.model.airports import known_airport
from cpop_engine.model.timezones import time_zone

DAY = 1440  # minutes
TICK = 15  # minutes: clocks change only on a quarter of an hour, UTC
_MARGIN = 35 * DAY  # minutes before the first flight and after the last: a month of assumed flights, and their duties


def zone_offset(zone: ZoneInfo, minute: int) -> int:
    """A zone's minutes ahead of UTC at an instant."""
    instant = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=minute)
    return (instant.astimezone(zone).utcoffset() or timedelta()) // timedelta(minutes=1)


class Clock(NamedTuple):
    """One airport's UTC offsets over a schedule. `offsets[i]` holds from `changes[i - 1]` until `changes[i]`."""

    changes: list[int]
    offsets: list[int]
    longitude: float


class Clocks:
    """Each airport's local clock, from the (airport, instant, offset) of each departure and arrival.

    A real airport follows its own time zone, whatever offsets the schedule writes. An unknown airport follows the
    schedule's offsets, and lies 15 degrees east for each hour. So does one whose offsets are not its zone's, if
    `names_another` says that the schedule uses its code for some other airport.
    """

    def __init__(self, stated: Iterable[tuple[str, int, int]], names_another: Callable[[str, bool], bool]) -> None:
        self._names_another = names_another
        self._seen: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for airport, minute, offset in stated:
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
            self._clocks[airport] = self._real_clock(airport, seen) or _stated_clock(seen or [self._usual])
        return self._clocks[airport]

    def _real_clock(self, airport: str, seen: list[tuple[int, int]]) -> Clock | None:
        real = known_airport(airport)
        if real is None:
            return None
        zone = time_zone(real.zone)
        first = self._span[0] // DAY * DAY
        clock = Clock([], [zone_offset(zone, first)], real.longitude)
        for day in range(first, self._span[1], DAY):
            after = zone_offset(zone, day + DAY)
            if after != clock.offsets[-1]:
                ticks = range(day, day + DAY + 1, TICK)
                clock.changes.append(next(tick for tick in ticks if zone_offset(zone, tick) == after))
                clock.offsets.append(after)
        agrees = all(clock.offsets[bisect_right(clock.changes, minute)] == offset for minute, offset in seen)
        in_utc = not any(offset for _, offset in seen)
        return clock if agrees or not self._names_another(airport, in_utc) else None


def _stated_clock(seen: list[tuple[int, int]]) -> Clock:
    """A clock that changes whenever the schedule's offset does."""
    clock = Clock([], [seen[0][1]], seen[0][1] / 4)
    for minute, offset in seen:
        if offset != clock.offsets[-1]:
            clock.changes.append(minute // TICK * TICK)
            clock.offsets.append(offset)
    return clock
