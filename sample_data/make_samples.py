"""Make the sample schedules and their rules. The airline is invented; its airports, distances and clocks are real.

Run `python sample_data/make_samples.py`. The seeds are fixed, so it writes the same files again.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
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


@dataclass(frozen=True)
class Route:
    """One aircraft's trip from the hub, by way of these stops and back by the same."""

    stops: str
    leaves: str  # on the hub's clock
    weekdays: str = "1234567"  # 1 is Monday
    turn: int = 120  # minutes on the ground at the last stop


LONG_HAUL_HUB = "AMS"
LONG_HAUL_DAYS = 14
LONG_HAUL_ROUTES = (
    Route("JFK", "13:20"),
    Route("JFK", "17:10"),
    Route("LAX", "09:50"),
    Route("YVR", "15:20", "36"),
    Route("SFO", "10:30", "15"),
    Route("MEX", "14:35", "246", turn=180),
    Route("CUR", "11:25", "47"),
    Route("GRU", "10:10", turn=150),
    Route("GIG EZE", "21:05", "26", turn=180),
    Route("JNB", "10:35"),
    Route("JRO DAR", "10:15", "14", turn=75),
    Route("DXB", "14:30"),
    Route("DEL", "13:05", "1357"),
    Route("SIN DPS", "20:55", "37", turn=90),
    Route("SIN", "21:25", "12456", turn=480),
    Route("NRT", "14:10", turn=135),
)
LONG_HAUL_RULES = f"""# Nothing else is stated, so the crews and layovers that these routes need are left to be fitted.
extends = "easa-ftl"

[rules]
bases = ["{LONG_HAUL_HUB}"]
"""
HUB_TURN = 180  # minutes that a long-haul aircraft needs at its hub
STOP_TURN = 75  # minutes at a stop on the way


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
    eastward, westward = (15.2, 14.2) if km > 3000 else (13.8, 12.6)  # km a minute: long flights cruise higher
    return 5 * round((35 + km / (eastward if math.sin(east) > 0 else westward)) / 5)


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


def round_trip(hub: str, route: Route, first_number: int, day: date) -> Iterator[Flight]:
    stops = route.stops.split()
    clock = minute_of(datetime.combine(day, time.fromisoformat(route.leaves), ZoneInfo(airport(hub).zone)))
    for index, (origin, destination) in enumerate(pairwise([hub, *stops, *stops[-2::-1], hub])):
        flight = dated(f"ZZ{first_number + index}", origin, destination, clock, "", day)
        yield flight._replace(id=f"{flight.number}-{flight.date:%m%d}")
        clock = flight.arrival + (route.turn if destination == stops[-1] else STOP_TURN)


def long_haul_flights(hub: str, routes: tuple[Route, ...], days: int) -> Iterator[Flight]:
    """The timetable runs before and after these days too, so aircraft are away when the file begins and ends."""
    trips = [
        list(round_trip(hub, route, 601 + 4 * index, day))
        for day in (FIRST_DAY + timedelta(days=number) for number in range(-2, days))
        for index, route in enumerate(routes)
        if str(day.isoweekday()) in route.weekdays
    ]
    ready: list[int] = []  # by aircraft: when it can leave the hub again
    for trip in sorted(trips, key=lambda trip: trip[0].departure):
        if not ready or min(ready) > trip[0].departure:
            ready.append(0)
        aircraft = ready.index(min(ready))
        ready[aircraft] = trip[-1].arrival + HUB_TURN
        for flight in trip:
            if 0 <= (flight.date - FIRST_DAY).days < days:
                yield flight._replace(tail=f"PH-Z{aircraft + 11}")


def main(folder: Path) -> None:
    for name, airline in AIRLINES.items():
        write_schedule(Schedule(tuple(flights_of(airline))), folder / f"{name}.csv")
        write_rules(airline.rules, folder / f"{name}.toml")
    flights = long_haul_flights(LONG_HAUL_HUB, LONG_HAUL_ROUTES, LONG_HAUL_DAYS)
    write_schedule(Schedule(tuple(flights)), folder / "long-haul.csv")
    (folder / "long-haul.toml").write_text(LONG_HAUL_RULES, encoding="utf-8")


if __name__ == "__main__":
    main(Path(__file__).parent)
