"""The clock that a file's times are on: each airport's own, UTC, or one other for them all."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from cpop_engine.formats.schedule.dates import day_of
from cpop_engine.formats.schedule.zones import (
    Zone,
)

# Mondays that stand in for missing dates, each far from any clock change.
WINTER = day_of(date(2026, 1, 5))
SUMMER = day_of(date(2026, 7, 6))
SLACK = 5  # minutes by which a stated block time may differ from the clocks: files round to five
TAXI_AND_DELAY = 45  # minutes by which an airborne or an actual time may differ from a scheduled block time


@dataclass(frozen=True)
class Clock:
    """How to read times that carry no offset. An airport that is not in `zones` is on UTC."""

    zones: Mapping[str, Zone] = field(default_factory=dict)
    common: Zone | None = None  # the clock that all times are written on, if they are not local
    real_airports: bool = False
    stand_in: int = WINTER  # the first day of a timetable that has no dates
    reassigned: frozenset[str] = frozenset()  # codes that belong to other airports today
    stated_offsets: bool = False  # whether the rows give their own UTC offsets
    false_durations: bool = False  # whether the stated block times are just one local clock less the other

    def knows_route(self, origin: str, destination: str) -> bool:
        """Whether the distance between these codes' real airports is the flight's."""
        return self.real_airports and origin not in self.reassigned and destination not in self.reassigned

    def at(self, airport: str, given: Zone | None) -> tuple[Zone, Zone]:
        """The zone that a time is written in, and the airport's own. `given` is the zone that the row names."""
        local = self.zones.get(airport, 0)
        if given is None:
            return local if self.common is None else self.common, local
        if self.common is None:
            return given, given
        return (self.common, given) if self.stated_offsets else (given, local)
