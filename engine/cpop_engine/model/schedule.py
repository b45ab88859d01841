"""Flights and the schedule that holds them. Times are whole minutes since 1970, UTC."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta, timezone
from functools import cached_property
from itertools import chain, pairwise
from operator import attrgetter
from typing import TYPE_CHECKING, Literal, NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.model.clocks import DAY, Clocks
from cpop_engine.model.routes import CodeCheck

if TYPE_CHECKING:
    import pandas as pd

    from cpop_engine.model.edges import Edges

SEARCHED = attrgetter("number", "origin", "destination", "tail", "id")  # the fields that a search looks in
BY_DEPARTURE = attrgetter("departure", "arrival", "id")


class Flight(NamedTuple):
    """One dated flight, or a piece of positioning that crews can only ride."""

    id: str
    number: str
    origin: str
    destination: str
    departure: int
    arrival: int
    origin_offset: int = 0  # the local clock's minutes ahead of UTC at departure
    destination_offset: int = 0
    tail: str = ""
    fleet: str = ""
    kind: Literal["own", "positioning", "ground"] = "own"
    fare: float = 0.0
    assumed: bool = False  # a copy of one of the file's flights, on a day before or after the file

    @property
    def block(self) -> int:
        return self.arrival - self.departure

    @property
    def local_departure(self) -> datetime:
        return moment(self.departure, self.origin_offset)

    @property
    def local_arrival(self) -> datetime:
        return moment(self.arrival, self.destination_offset)

    @property
    def date(self) -> date:
        """The local date of departure."""
        return date_of((self.departure + self.origin_offset) // DAY)

    @property
    def keywords(self) -> str:
        """The text that the window's search looks in."""
        return " ".join(SEARCHED(self))

    def shifted(self, minutes: int) -> "Flight":
        """The same flight in another round of a repeating timetable."""
        return self._replace(departure=self.departure + minutes, arrival=self.arrival + minutes)


def moment(minute: int, offset: int = 0) -> datetime:
    """An instant, on the clock that is `offset` minutes ahead of UTC."""
    return (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=minute)).astimezone(
        timezone(timedelta(minutes=offset))
    )


def minute_of(when: datetime) -> int:
    """The minute since 1970 of a date and time that carries its UTC offset."""
    return int(when.timestamp()) // 60


def date_of(day: int) -> date:
    """The date of a day counted from 1970."""
    return date(1970, 1, 1) + timedelta(days=day)


@dataclass(frozen=True)
class Schedule:
    """Flights with unique ids, kept in order of departure. `bases` holds the crew bases, if the source named any.

    `notes` say what the importer inferred or left out.
    """

    flights: tuple[Flight, ...]
    name: str = field(default="schedule", compare=False)
    bases: tuple[str, ...] = field(default=(), compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        # Sorting holds up every thread, and a schedule that comes from another process or a project is in order.
        in_order = all(one <= other for one, other in pairwise(map(BY_DEPARTURE, self.flights)))
        ordered = tuple(self.flights if in_order else sorted(self.flights, key=BY_DEPARTURE))
        object.__setattr__(self, "flights", ordered)
        if not ordered:
            raise CpopError(f"{self.name} holds no flights. Open a schedule with at least one.")
        if len(self.by_id) < len(ordered):
            repeated = Counter(flight.id for flight in ordered).most_common(1)[0][0]
            raise CpopError(f"{self.name}: two flights have the id {repeated}. Give each flight its own.")
        for flight in ordered:
            if flight.arrival <= flight.departure:
                raise CpopError(f"{self.name}: {flight.id} does not land after it leaves. Check its arrival.")

    def __len__(self) -> int:
        return len(self.flights)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Without the caches, which are cheaper to rebuild than to send."""
        return Schedule, (self.flights, self.name, self.bases, self.notes)

    @cached_property
    def by_id(self) -> dict[str, Flight]:
        return {flight.id: flight for flight in self.flights}

    @cached_property
    def airports(self) -> tuple[str, ...]:
        return tuple(sorted(self.departures.keys() | {f.destination for f in self.flights}))

    @cached_property
    def departures(self) -> Counter[str]:
        """The number of departures from each airport."""
        return Counter(flight.origin for flight in self.flights)

    @cached_property
    def routes(self) -> frozenset[tuple[str, str]]:
        """Each origin and destination that a flight joins."""
        return frozenset((flight.origin, flight.destination) for flight in self.flights)

    @cached_property
    def clocks(self) -> Clocks:
        leaving = ((f.origin, f.departure, f.origin_offset) for f in self.flights)
        landing = ((f.destination, f.arrival, f.destination_offset) for f in self.flights)
        blocks = {(f.origin, f.destination, f.block) for f in self.flights}
        return Clocks(chain(leaving, landing), CodeCheck(self.airports, blocks).names_another)

    @cached_property
    def edges(self) -> "Edges":
        """How the schedule is taken to go on, before its first day and after its last."""
        from cpop_engine.model.edges import Edges

        return Edges(self)

    def to_frame(self) -> "pd.DataFrame":
        """The flights as a pandas frame with the columns of the schedule CSV, which `read_schedule` reads back."""
        from cpop_engine.model.schedule_frame import schedule_frame

        return schedule_frame(self)

    def suggested_bases(self) -> tuple[str, ...]:
        """The source's own bases, or else the hubs: up to eight airports with half the busiest one's departures."""
        if self.bases:
            return self.bases
        busiest = self.departures.most_common(8)
        hubs = [airport for airport, count in busiest if 2 * count > busiest[0][1]]
        return tuple(sorted(hubs[: max(1, len(self.airports) // 3)]))
