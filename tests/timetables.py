"""Timetables that repeat, and a price on their patterns."""

import dataclasses

from cpop_engine.model.airports import known_airport
from cpop_engine.model.clocks import DAY, zone_offset
from cpop_engine.model.schedule import Schedule
from cpop_engine.model.timezones import time_zone


def repeated(problem, days):
    """A schedule with each of the problem's flights at the same local times on so many days, on changing tails."""
    flights = problem.schedule.flights
    return Schedule(tuple(_later(flight, day, place) for day in range(days) for place, flight in enumerate(flights)))


def _later(flight, day, place):
    if not day:
        return flight
    moved = flight.shifted(day * DAY)
    leaving = zone_offset(time_zone(known_airport(flight.origin).zone), moved.departure)
    landing = zone_offset(time_zone(known_airport(flight.destination).zone), moved.arrival)
    change = flight.origin_offset - leaving
    tail = f"spare {day}" if (place + day) % 7 == 0 else flight.tail
    return moved.shifted(change)._replace(
        id=f"{flight.id}+{day}", origin_offset=leaving, destination_offset=landing, tail=tail
    )


def with_pattern_price(problem, price):
    costs = dataclasses.replace(problem.rules.costs, pattern=price)
    return dataclasses.replace(problem, rules=dataclasses.replace(problem.rules, costs=costs))
