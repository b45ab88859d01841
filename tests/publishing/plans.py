"""A week between New York and the west, small enough to check on paper."""

from dataclasses import replace

from cpop_engine import Problem, check, read_rules
from cpop_engine.model.plan import Plan
from cpop_engine.model.schedule import Schedule
from tests.builders import pairing
from tests.model.trips import hop, local, ridden

RULES = replace(read_rules("faa-117"), bases=("JFK",))
TIMETABLE = {
    "1": ("JFK", "ORD", "08:00", 150),
    "2": ("ORD", "LAX", "10:30", 270),
    "3": ("LAX", "JFK", "22:30", 330),
    "4": ("ORD", "JFK", "11:00", 120),
    "5": ("JFK", "ORD", "15:00", 150),
    "6": ("ORD", "JFK", "17:30", 120),
}


def flown(number, day, /, month=1, **fields):
    origin, destination, time, block = TIMETABLE[str(number)]
    departure = local(origin, f"2026-{month:02}-{day:02}T{time}")
    return hop(origin, destination, departure, block, **{"number": f"ZZ{number}", **fields})


def west(name, day, month=1, tail="N1", **fields):
    """Out by Chicago, 32 hours in Los Angeles, and home on the red-eye."""
    legs = flown(1, day, month, tail="N1", **fields), flown(2, day, month, tail=tail, **fields)
    return pairing(*legs, flown(3, day + 1, month, **fields), name=name)


def turn(name, day, **fields):
    """It rides to Chicago and flies back."""
    return pairing(ridden(flown(1, day, tail="N1", **fields)), flown(4, day, **fields), name=name)


def report_of(*pairings, rules=RULES, spare=(), name="week", **changes):
    flights = {leg.flight.id: leg.flight for each in pairings for leg in each.legs} | {f.id: f for f in spare}
    rules = replace(rules, **{"max_rest": 2400, **changes})
    return check(Problem(Schedule(tuple(flights.values()), name), rules), Plan(pairings))


WEEK = report_of(west("A", 5), west("B", 7, tail="N2"), turn("C", 5))
