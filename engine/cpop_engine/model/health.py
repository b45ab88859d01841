"""Signs that a schedule is incomplete or was misread. None of them stops a run."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from cpop_engine.model.routes import look_disguised, route_between
from cpop_engine.model.schedule import Flight, Schedule

LONGEST_BLOCK = 22 * 60  # minutes: beyond any scheduled flight


class Concern(NamedTuple):
    """`subject` is the airport, tail or flight at fault, and `flights` the ids of the flights to look at."""

    kind: Literal["speed", "overlap", "jump", "balance"]
    subject: str
    text: str
    flights: tuple[str, ...] = ()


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
