"""A schedule as a pandas frame. pandas is slow to load, so import this module only when a frame is asked for."""

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from cpop_engine.model.airports import known_airport
from cpop_engine.model.clocks import zone_offset
from cpop_engine.model.schedule import Schedule
from cpop_engine.model.timezones import time_zone


def schedule_frame(schedule: Schedule) -> pd.DataFrame:
    """One row for each flight, with the columns of the schedule CSV.

    A column of timestamps has one zone, so times are in UTC. What the columns cannot hold goes in `attrs["cpop"]`:
    the name, the bases, and the UTC offsets of the airports whose codes do not give them.
    """
    flights = schedule.flights
    columns = {
        "flight_id": _texts([flight.id for flight in flights]),
        "flight": _texts([flight.number for flight in flights]),
        "origin": _texts([flight.origin for flight in flights]),
        "destination": _texts([flight.destination for flight in flights]),
        "departure": pd.to_datetime([60 * flight.departure for flight in flights], unit="s", utc=True),
        "arrival": pd.to_datetime([60 * flight.arrival for flight in flights], unit="s", utc=True),
        "tail": _texts([flight.tail for flight in flights]),
    }
    if any(flight.fleet for flight in flights):
        columns["fleet"] = _texts([flight.fleet for flight in flights])
    frame = pd.DataFrame(columns)
    frame.attrs["cpop"] = {"name": schedule.name, "bases": list(schedule.bases), "offsets": _own_offsets(schedule)}
    return frame


def _texts(texts: Sequence[str]) -> object:
    return pd.array([text or None for text in texts], dtype="string")


def _own_offsets(schedule: Schedule) -> dict[str, list[list[int]]]:
    """For each airport that is not on a real zone's clock: every [minute, offset] at which a new offset shows."""
    seen = defaultdict(set)
    for flight in schedule.flights:
        seen[flight.origin].add((flight.departure, flight.origin_offset))
        seen[flight.destination].add((flight.arrival, flight.destination_offset))
    offsets = {}
    for code, stated in seen.items():
        airport = known_airport(code)
        if airport and all(zone_offset(time_zone(airport.zone), minute) == offset for minute, offset in stated):
            continue
        changes: list[list[int]] = []
        for minute, offset in sorted(stated):
            if not changes or changes[-1][1] != offset:
                changes.append([minute, offset])
        offsets[code] = changes
    return offsets
