"""Make the sample schedules and their rules. The airline is invented; its airports, distances and clocks are real.

Run `python sample_data/make_samples.py`. The seeds are fixed, so it writes the same files again.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import count, pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

from cpop_engine.formats.rules import write_rules
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.model.airports import Airport, known_airport
from cpop_engine.model.clocks import DAY, zone_offset
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Flight, Schedule, minute_of

FIRST_DAY = date(2026, 5, 4)  # a Monday
BANKS = [int(hour * 60) for hour in (6.75, 8.25, 10, 11.75, 13.5, 15.25, 17, 18.75, 20.25)]  # on the hub's clock
CURFEW = 23 * 60


@dataclass(frozen=True)
class Airline:
    seed: int
    days: int
    hubs: dict[str, tuple[int, str]]  # each hub's aircraft, and the airports that they serve
    tail: str
    rules: Rules
    starts_at_home: bool = True  # every aircraft is at its hub when the file begins and ends


AIRLINES = {
    "small": Airline(2, 3, {"CPH": (4, "OSL ARN HEL AMS BER BGO")}, "OY-Z{:02}", Rules(bases=("CPH",), max_duties=3)),
    "hub": Airline(
        49,
        7,
        {"DEN": (22, "ABQ SLC MCI OMA PHX LAS OKC MSP BOI STL AUS SAN")},
        "N{}ZZ",
        Rules(bases=("DEN",), max_legs=5, max_duties=2, max_time_away=2880),
        starts_at_home=False,
    ),
    "network": Airline(
        1,
        7,
        {
            "ORD": (14, "ATL DFW MSP DTW STL MCI LGA DCA BNA"),
            "ATL": (13, "ORD DFW MCO TPA BNA DCA RDU MSY STL"),
            "DFW": (11, "ORD ATL AUS MSY MCI DEN ABQ STL"),
        },
        "N{}ZZ",
        Rules(bases=("ATL", "DFW", "ORD")),
    ),
}


def airport(code: str) -> Airport:
    found = known_airport(code)
    assert found, code
    return found


def block_minutes(origin: str, destination: str) -> int:
    """Taxi and climb, then the great circle at jet speed, with the west wind."""
    a, b = airport(origin), airport(destination)
    north_a, north_b, east = map(math.radians, (a.latitude, b.latitude, b.longitude - a.longitude))
    km = 6371 * math.acos(
        math.sin(north_a) * math.sin(north_b) + math.cos(north_a) * math.cos(north_b) * math.cos(east)
    )
    return 5 * round((35 + km / (13.8 if east > 0 else 12.6)) / 5)


def spokes_in_turn(spokes: list[str], rng: random.Random) -> Iterator[str]:
    """Every airport once before any comes again, so that each is served through the day."""
    while True:
        yield from rng.sample(spokes, len(spokes))


def rotation(hub: str, night_stop: str, spokes: Iterator[str], rng: random.Random) -> list[tuple[str, str, int]]:
    """One aircraft's day as (origin, destination, departure on the hub's clock). It sleeps where it woke."""

    def next_bank(ready: int) -> int:
        return next((bank for bank in BANKS if bank + 20 >= ready), ready)

    legs, ready = [], 0
    if night_stop != hub:
        legs.append((night_stop, hub, 6 * 60 + 5 * rng.randrange(12)))
        ready = legs[0][2] + block_minutes(night_stop, hub) + 40
    last_out = block_minutes(hub, night_stop) + 40 if night_stop != hub else 0
    while True:
        route = [hub, next(spokes), hub]
        trip, clock = [], max(ready, next_bank(ready) + 5 * rng.randrange(5))
        for origin, destination in pairwise(route):
            trip.append((origin, destination, clock))
            clock += block_minutes(origin, destination) + rng.choice((35, 40, 45))
        if clock - 40 + last_out > CURFEW:
            break
        legs, ready = legs + trip, clock
    return legs + [(hub, night_stop, max(ready, next_bank(ready)))] * (night_stop != hub)


def dated(number: str, origin: str, destination: str, departure: int, tail: str, day: date) -> Flight:
    arrival = departure + block_minutes(origin, destination)
    offsets = [
        zone_offset(ZoneInfo(airport(code).zone), t) for code, t in ((origin, departure), (destination, arrival))
    ]
    return Flight(f"{number}-{day:%m%d}", number, origin, destination, departure, arrival, *offsets, tail)


def flights_of(airline: Airline) -> Iterator[Flight]:
    rng, tails, numbers = random.Random(airline.seed), count(11), count(101)
    for hub, (aircraft, served) in airline.hubs.items():
        spokes, night_stops = spokes_in_turn(served.split(), rng), spokes_in_turn(served.split(), rng)
        midnight = minute_of(datetime.combine(FIRST_DAY, time(), ZoneInfo(airport(hub).zone)))
        for line in range(aircraft):
            legs = rotation(hub, next(night_stops) if line % 2 else hub, spokes, rng)
            tail, numbered = airline.tail.format(next(tails)), [(f"ZZ{next(numbers)}", *leg) for leg in legs]
            for day in range(airline.days):
                skip_first = airline.starts_at_home and day == 0 and legs[0][0] != hub
                skip_last = airline.starts_at_home and day == airline.days - 1 and legs[-1][1] != hub
                today = date.fromordinal(FIRST_DAY.toordinal() + day)
                if today.weekday() == 5 and line % 6 == 0:
                    continue  # Saturday is the quiet day, when some aircraft are in the hangar
                for number, origin, destination, clock in numbered[skip_first : len(legs) - skip_last]:
                    yield dated(number, origin, destination, midnight + day * DAY + clock, tail, today)


def main(folder: Path) -> None:
    for name, airline in AIRLINES.items():
        write_schedule(Schedule(tuple(flights_of(airline))), folder / f"{name}.csv")
        write_rules(airline.rules, folder / f"{name}.toml")


if __name__ == "__main__":
    main(Path(__file__).parent)
