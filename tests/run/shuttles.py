"""A seeded schedule of shuttles from one hub, with many ways to crew it."""

import random

from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from tests.builders import flight


def shuttles(days=3, **rules):
    draw = random.Random(days)
    flights = [flight("XXX", "YYY", "09:00", "10:00")]
    for day in range(days):
        for city in "AAA", "BBB", "CCC":
            for route in ("HUB", city), (city, "HUB"):
                for hour in draw.sample(range(6, 21), draw.choice((3, 4))):
                    flights.append(flight(*route, f"{hour:02}:00", f"{hour + 1:02}:10", day))
    return Problem(Schedule(tuple(flights)), Rules(**{"bases": ("HUB",), "max_duties": 2, "max_legs": 4} | rules))
