"""Signs that a schedule is incomplete or was misread. None of them stops a run."""

import functools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from cpop_engine.model.clocks import known_airport
from cpop_engine.model.schedule import Flight, Schedule

LONGEST_BLOCK = 22 * 60  # beyond any scheduled flight
_EARTH_RADIUS = 6371.0
_FASTEST = 1200 / 60  # km a minute, gate to gate: a jet in a record jet stream does less
_SLOWEST = 200 / 60  # a small propeller aircraft does more


class Concern(NamedTuple):
    """`subject` is the airport, tail or flight at fault, and `flights` the ids of the flights to look at."""

    kind: Literal["speed", "overlap", "jump", "balance"]
    subject: str
    text: str
    flights: tuple[str, ...] = ()


class Route(NamedTuple):
    kilometres: float
    usual_block: float  # a jet's minutes from gate to gate, in the prevailing westerlies

    def allows(self, block: int) -> bool:
        return (
            self.kilometres / _FASTEST <= block <= min(120 + self.kilometres / _SLOWEST, 300 + 1.3 * self.usual_block)
        )


@functools.lru_cache(maxsize=65536)
def route_between(origin: str, destination: str) -> Route | None:
    """The great circle between two real airports."""
    here, there = known_airport(origin), known_airport(destination)
    if here is None or there is None:
        return None
    north, south = math.radians(here.latitude), math.radians(there.latitude)
    east = math.radians((there.longitude - here.longitude + 180) % 360 - 180)
    cosine = math.sin(north) * math.sin(south) + math.cos(north) * math.cos(south) * math.cos(east)
    kilometres = _EARTH_RADIUS * math.acos(max(-1.0, min(1.0, cosine)))
    eastward = math.sin(math.atan2(east * math.cos((north + south) / 2), south - north))
    return Route(kilometres, 35 + kilometres / (14 * (1 + 0.07 * eastward)))


def look_disguised(blocks: Iterable[tuple[str, str, int]]) -> bool:
    """Whether codes only happen to be real ones: on many routes, no aircraft could fly any of the block times."""
    possible: dict[tuple[str, str], bool] = defaultdict(bool)
    for origin, destination, minutes in blocks:
        if route := route_between(origin, destination):
            possible[origin, destination] |= route.allows(minutes)
    impossible = len(possible) - sum(possible.values())
    return impossible >= 2 and 4 * impossible > len(possible)


def block_doubt(flight: Flight, real_airports: bool) -> str:
    """Why a flight's block time looks wrong; empty if it does not."""
    if flight.block > LONGEST_BLOCK:
        return f"{_hours(flight.block)} is longer than any flight"
    route = route_between(flight.origin, flight.destination) if real_airports else None
    if route is None or route.allows(flight.block) or flight.origin == flight.destination:
        return ""
    speed = route.kilometres / flight.block * 60
    return f"{route.kilometres:,.0f} km in {_hours(flight.block)} is {speed:,.0f} km/h"


def check_health(schedule: Schedule) -> list[Concern]:
    """Impossible speeds, aircraft that overlap or jump, and airports that do not balance, the gravest first."""
    rotations = sorted(_rotations(schedule), key=lambda concern: concern.kind != "overlap")
    return [*_speeds(schedule), *rotations, *_balances(schedule)]


def _speeds(schedule: Schedule) -> Iterator[Concern]:
    blocks = {(flight.origin, flight.destination, flight.block) for flight in schedule.flights}
    real = not look_disguised(blocks)
    for flight in schedule.flights:
        if doubt := block_doubt(flight, real):
            text = f"{flight.origin} to {flight.destination} on {flight.date}: {doubt}."
            yield Concern("speed", flight.number or flight.id, text, (flight.id,))


def _rotations(schedule: Schedule) -> Iterator[Concern]:
    flown = defaultdict(list)
    for flight in schedule.flights:
        if flight.tail:
            flown[flight.tail].append(flight)
    for tail, flights in sorted(flown.items()):
        for before, after in pairwise(flights):
            pair = before.id, after.id
            if after.departure < before.arrival:
                early = before.arrival - after.departure
                text = f"Leaves as {after.number} on {after.date}, {early:,} min before it lands as {before.number}."
                yield Concern("overlap", tail, text, pair)
            elif after.origin != before.destination:
                text = f"Lands at {before.destination} as {before.number}, then leaves {after.origin} as {after.number}"
                yield Concern("jump", tail, f"{text} on {after.date}.", pair)


def _balances(schedule: Schedule) -> Iterator[Concern]:
    leaving = schedule.departures
    landing = Counter(flight.destination for flight in schedule.flights)
    for airport in sorted(schedule.airports, key=lambda airport: -abs(leaving[airport] - landing[airport])):
        if leaving[airport] != landing[airport]:
            yield Concern("balance", airport, f"Arrivals {landing[airport]:,}, departures {leaving[airport]:,}.")


def _hours(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02}"
