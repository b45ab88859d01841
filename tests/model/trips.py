"""Trips for the model's tests, with every flat limit out of the way unless a test sets it."""

from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

from cpop_engine.model.airports import known_airport
from cpop_engine.model.clocks import zone_offset
from cpop_engine.model.plan import Leg
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check_pairing
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Flight, Schedule, minute_of
from tests.builders import pairing

LOOSE = Rules(
    min_rest=0, max_rest=20_000, max_duty=2000, max_block=2000, max_legs=20, max_duties=31, max_time_away=40_000
)


def minutes(text):
    hours, rest = text.split(":")
    return int(hours) * 60 + int(rest)


def local(airport, text):
    """The minute at which a real airport's clock shows this date and time."""
    return minute_of(datetime.fromisoformat(text).replace(tzinfo=ZoneInfo(known_airport(airport).zone)))


def hop(origin, destination, departure, block=60, **fields):
    """A flight on its airports' real clocks. An invented airport is on UTC."""

    def offset(code, minute):
        return zone_offset(ZoneInfo(known_airport(code).zone), minute) if known_airport(code) else 0

    name = f"{origin}-{destination}-{departure}"
    arrival = departure + block
    offsets = offset(origin, departure), offset(destination, arrival)
    return Flight(name, name, origin, destination, departure, arrival, *offsets)._replace(**fields)


def chain(route, departure, *spans):
    """Flights along a route such as "A B A", from the lengths of its blocks and gaps in turn."""
    airports = route.split()
    flights = []
    for index, block in enumerate(spans[::2]):
        flights.append(hop(airports[index], airports[index + 1], departure + sum(spans[: 2 * index]), block))
    return flights


def ridden(flight):
    return Leg(flight, operated=False)


def priced(legs, rules=LOOSE, **changes):
    trip = pairing(*legs)
    rules = replace(rules, **{"bases": (trip.legs[0].flight.origin,), **changes})
    return check_pairing(Problem(Schedule(tuple(leg.flight for leg in trip.legs)), rules), trip)


def broken(legs, rules=LOOSE, **changes):
    return [measure.rule for measure in priced(legs, rules, **changes).broken]
