"""Time zones: the offsets that a clock can show, and the zones of airports that no list knows."""

import functools
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from statistics import median
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule.cells import read_zone
from cpop_engine.model.airports import known_airport
from cpop_engine.model.clocks import DAY, zone_offset
from cpop_engine.model.timezones import time_zone

Zone = int | ZoneInfo  # a fixed number of minutes ahead of UTC, or a place whose clocks may change

_HALF_AN_HOUR = 32  # minutes, with a little to spare: a short flight and its return may differ by an hour from padding
_WIND = 0.12  # the share of a long flight's mean time that wind adds one way and takes off the other


class WrittenTimes(NamedTuple):
    """A flight's times as written: `elapsed` is the arrival clock less the departure clock, within a day."""

    origin: str
    destination: str
    day: int
    departure: int
    elapsed: int
    duration: int | None
    distance: float | None


def real_zone(code: str) -> ZoneInfo | None:
    """The zone of the real airport with this code."""
    airport = known_airport(code)
    return time_zone(airport.zone) if airport else None


@functools.lru_cache(maxsize=1 << 17)
def _offsets_around(zone: ZoneInfo, day: int) -> tuple[int, int]:
    """A zone's offsets from the day before this one and the day after it."""
    return zone_offset(zone, (day - 1) * DAY), zone_offset(zone, (day + 2) * DAY)


def offset_at(zone: Zone, instant: int) -> int:
    """A zone's minutes ahead of UTC at an instant."""
    if isinstance(zone, int):
        return zone
    before, after = _offsets_around(zone, instant // DAY)
    return before if before == after else zone_offset(zone, instant)


def steady_offset(zone: Zone, day: int) -> int | None:
    """The zone's offset from the day before this one to the day after, or None if its clocks change then."""
    if isinstance(zone, int):
        return zone
    before, after = _offsets_around(zone, day)
    return before if before == after else None


def offsets_for(zone: Zone, clock: int) -> tuple[int, ...]:
    """The offset of a local time; or, if a clock change repeats or skips it, the offsets before and after."""
    if isinstance(zone, int):
        return (zone,)
    before, after = _offsets_around(zone, clock // DAY)
    if before == after:
        return (before,)
    return tuple(offset for offset in (before, after) if zone_offset(zone, clock - offset) == offset) or (before, after)


def given_zones(choices: Iterable[str]) -> dict[str, Zone]:
    """The planner's zones, by airport."""
    zones = {}
    for choice in choices:
        airport, _, name = (part.strip() for part in choice.rpartition("="))
        if (zone := read_zone(name)) is None:
            raise CpopError(f"{name!r} is no time zone. Write one such as XQA=Europe/Oslo or XQA=+02:00.", "zones")
        zones[airport.upper() or "*"] = zone
    return zones


def local_block(seen: WrittenTimes, zones: Mapping[str, Zone]) -> int:
    """The block time, if the times are local."""
    clock = seen.day * DAY + seen.departure
    leaves = clock - offsets_for(zones[seen.origin], clock)[0]
    ahead = offset_at(zones[seen.destination], leaves + (seen.duration or 0)) - (clock - leaves)
    return (seen.elapsed - ahead) % DAY


def zone_differences(flights: Iterable[WrittenTimes]) -> dict[tuple[str, str], int]:
    """The minutes by which each route's destination is ahead of its origin, where stated block times show that."""
    steps: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
    for seen in flights:
        if seen.duration:
            step = _signed(seen.elapsed - seen.duration)
            steps[seen.origin, seen.destination][step] += 1
            steps[seen.destination, seen.origin][-step] += 1
    usual = {route: counts.most_common(1)[0] for route, counts in steps.items()}
    return {route: step for route, (step, n) in usual.items() if step % 30 == 0 and 2 * n > steps[route].total()}


def return_imbalance(flights: Iterable[WrittenTimes]) -> dict[tuple[str, str], float]:
    """Half of what each route seems to take longer than its return, or 0 if wind explains that.

    In local times, this is roughly how far the destination's clock is ahead of the origin's.
    """
    elapsed = defaultdict(list)
    for seen in flights:
        elapsed[seen.origin, seen.destination].append(seen.elapsed)
    usual = {route: median(minutes) for route, minutes in elapsed.items()}
    halves = {}
    for (origin, destination), out in usual.items():
        if (back := usual.get((destination, origin))) is not None:
            mean = (out + back) % DAY / 2
            half = _signed(round(out - mean))
            halves[origin, destination] = half if abs(half) > max(_HALF_AN_HOUR, _WIND * mean) else 0.0
    return halves


def propagate_zones(zones: Mapping[str, Zone], steps: Mapping[tuple[str, str], int], instant: int) -> dict[str, Zone]:
    """Zones for further airports, each a known number of minutes from one that has a zone. Named zones come first."""
    found = dict(zones)
    usual = {offset_at(zone, instant): zone for zone, _ in reversed(Counter(zones.values()).most_common())}
    onward = defaultdict(list)
    for (origin, destination), step in sorted(steps.items(), key=lambda item: (abs(item[1]), item[0])):
        onward[origin].append((destination, step))
    reached = sorted(found)
    for origin in reached:
        for destination, step in onward[origin]:
            if destination not in found:
                offset = _signed(offset_at(found[origin], instant) + step)
                found[destination] = usual.get(offset, offset) if step else found[origin]
                reached.append(destination)
    return found


def zone_name(zone: Zone) -> str:
    """Such as Europe/Oslo or UTC+02:00."""
    return (
        f"UTC{'-' if zone < 0 else '+'}{abs(zone) // 60:02}:{abs(zone) % 60:02}" if isinstance(zone, int) else zone.key
    )


def _signed(minutes: int) -> int:
    """A difference of clocks, brought within twelve hours either way."""
    return (minutes + DAY // 2) % DAY - DAY // 2
