"""Small schedules that can be checked on paper, and the way to the shared data."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from cpop_engine.model.plan import Leg, Pairing
from cpop_engine.model.schedule import Flight, minute_of

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared data is not beside the checkout")
DAY_ONE = minute_of(datetime(2026, 1, 5, tzinfo=UTC))  # a Monday


def at(time, day=0):
    hours, minutes = time.split(":")
    return DAY_ONE + day * 1440 + int(hours) * 60 + int(minutes)


def flight(origin, destination, departs, arrives, day=0, **fields):
    """A flight on UTC clocks. An arrival earlier than the departure is on the next day."""
    departure = at(departs, day)
    arrival = at(arrives, day)
    arrival += 1440 * (arrival <= departure)
    name = f"{origin}-{destination}-{day}-{departs}"
    return Flight(name, name, origin, destination, departure, arrival)._replace(**fields)


def pairing(*legs, name="P1"):
    """A pairing of flights, which it operates, or of legs."""
    return Pairing(name, tuple(leg if isinstance(leg, Leg) else Leg(leg) for leg in legs))
