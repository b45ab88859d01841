"""Distances between real airports, and what they say about a schedule's block times and codes."""

import functools
import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from cpop_engine.model.airports import known_airport

_EARTH_RADIUS = 6371.0  # km
_FASTEST = 1200 / 60  # km a minute, gate to gate: a jet in a record jet stream does less
_SLOWEST = 200 / 60  # km a minute: a small propeller aircraft does more
_CRUISE = 14.0  # km a minute: a jet's 840 km/h
_WIND = 0.07  # the share of that speed which the westerlies add to a flight due east
_TAXI_AND_CLIMB = 35  # minutes that a flight takes beyond its distance at cruising speed


class Route(NamedTuple):
    """The great circle between two airports."""

    kilometres: float
    usual_block: float  # a jet's minutes from gate to gate, in the prevailing westerlies

    def allows(self, block: int) -> bool:
        """Whether some aircraft could take this many minutes, with hours to spare for holding or a stop."""
        longest = min(120 + self.kilometres / _SLOWEST, 300 + 1.3 * self.usual_block)
        return self.kilometres / _FASTEST <= block <= longest


@functools.lru_cache(maxsize=65536)
def route_between(origin: str, destination: str) -> Route | None:
    """The great circle between two real airports."""
    here = known_airport(origin)
    there = known_airport(destination)
    if here is None or there is None:
        return None
    start = math.radians(here.latitude)
    end = math.radians(there.latitude)
    east = math.radians((there.longitude - here.longitude + 180) % 360 - 180)
    cosine = math.sin(start) * math.sin(end) + math.cos(start) * math.cos(end) * math.cos(east)
    kilometres = _EARTH_RADIUS * math.acos(max(-1.0, min(1.0, cosine)))
    eastward = math.sin(math.atan2(east * math.cos((start + end) / 2), end - start))
    return Route(kilometres, _TAXI_AND_CLIMB + kilometres / (_CRUISE * (1 + _WIND * eastward)))


def look_disguised(blocks: Iterable[tuple[str, str, int]]) -> bool:
    """Whether codes only happen to be real ones: on many routes, no aircraft could fly any of the block times."""
    possible: dict[tuple[str, str], bool] = defaultdict(bool)
    for origin, destination, minutes in blocks:
        if route := route_between(origin, destination):
            possible[origin, destination] |= route.allows(minutes)
    impossible = len(possible) - sum(possible.values())
    return impossible >= 2 and 4 * impossible > len(possible)


def too_far_from_all(blocks: Iterable[tuple[str, str, int]]) -> set[str]:
    """The airports whose flights are all too quick for the distance, and all lead to airports with sound flights.

    Such a code has passed to another airport since the schedule was made.
    """
    too_quick = []
    sound: set[str] = set()
    for origin, destination, minutes in blocks:
        if route := route_between(origin, destination):
            if minutes < route.kilometres / _FASTEST:
                too_quick.append({origin, destination})
            else:
                sound |= {origin, destination}
    return {airport for ends in too_quick if ends & sound for airport in ends - sound}


def codes_are_invented(airports: Collection[str], blocks: Iterable[tuple[str, str, int]]) -> bool:
    """Whether a schedule's codes were made up, so that those which name real airports do so by chance.

    Both signs are needed: some code is in no database or is a placeholder such as AAA, and the real airports lie at
    distances that the flights cannot cover. Wrong block times alone do not take an airport off its real clock.
    """
    doubtful = any(len(set(code)) == 1 or not known_airport(code) for code in airports)
    return doubtful and look_disguised(blocks)


class CodeCheck:
    """Tells which of a schedule's codes do not mean the real airports that have them. It works only when asked."""

    def __init__(self, airports: Collection[str], blocks: Collection[tuple[str, str, int]]) -> None:
        self._airports = airports
        self._blocks = blocks

    def names_another(self, code: str, in_utc: bool) -> bool:
        """Whether the code was made up, or has passed to another airport since the schedule was made.

        The second needs a stated offset to bear it out, which times that are all `in_utc` do not give.
        """
        return self._invented or (not in_utc and code in self._too_far)

    @functools.cached_property
    def _invented(self) -> bool:
        return codes_are_invented(self._airports, self._blocks)

    @functools.cached_property
    def _too_far(self) -> set[str]:
        return too_far_from_all(self._blocks)
