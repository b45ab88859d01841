"""The flights that a timetable is assumed to have before and after its file, so that trips can run over its edges."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import median

from cpop_engine.model.clocks import DAY
from cpop_engine.model.schedule import Flight, Schedule

WEEK = 7  # days after which most timetables repeat
_WHOLE_DAY_SHARE = 0.5  # of the flights of a usual day: a first or last day with fewer is taken to be cut short
_DAILY_SHARE = 0.5  # of the flights: if so many are on routes flown every day, one day can stand for another


class Edges:
    """How a schedule goes on. Days are local dates of departure, counted since 1970.

    A week or more goes on as its first and last weeks do. A shorter file repeats as a whole if its days are alike,
    and else it is a week with days on which nothing flies. `cycle` is the days after which it repeats.
    """

    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._by_day: dict[int, list[Flight]] = defaultdict(list)
        for flight in schedule.flights:
            self._by_day[_day(flight)].append(flight)
        self.whole_days = self._without_days_cut_short()
        self.cycle = len(self.whole_days) if self._repeats_as_a_whole() else WEEK
        self._latest: dict[tuple[int, int], list[Flight]] = {}  # each change of a rule asks for the same days again

    def assumed(self, days_before: int, days_after: int) -> list[Flight]:
        """The flights of so many days before and after the file, each with an id of its own and no known aircraft."""
        days = days_before, days_after
        if days not in self._latest:
            self._latest = {days: self._assume(*days)}
        return self._latest[days]

    def _assume(self, days_before: int, days_after: int) -> list[Flight]:
        first = self.whole_days[0]
        last = self.whole_days[-1]
        copies = [
            *(self._copies(range(first, first - days_before - 1, -1), +1) if days_before else ()),
            *(self._copies(range(last, last + days_after + 1), -1) if days_after else ()),
        ]
        days = {_day(copy) for copy in copies}
        own = [flight for day in days for flight in self._by_day.get(day, ())]
        taken = {key for flight in own for key in _keys(flight)}
        models: dict[tuple[object, ...], int] = {}  # the day of the file that each copy's key was first copied from
        found = []
        for copy in copies:
            keys = _keys(copy)
            model = _day(self._schedule.by_id[copy.id])
            if taken.isdisjoint(keys) and all(models.setdefault(key, model) == model for key in keys):
                found.append(copy._replace(id=self._new_id(copy, _day(copy) - model), tail="", assumed=True))
        return found

    def days_outside(self, flight: Flight) -> tuple[int, int]:
        """The fewest days before and after the file that must be assumed, for this flight to be among the assumed."""
        first = self.whole_days[0]
        if _day(flight) < first or flight.departure < self._schedule.flights[0].departure:
            return max(1, first - _day(flight)), 0
        return 0, max(1, _day(flight) - self.whole_days[-1])

    def _copies(self, days: range, inward: int) -> Iterator[Flight]:
        """Copies for these days. A day that is cut short needs a second model, one cycle further into the file."""
        for day in days:
            models = range(day + inward * self.cycle, self._far_end(inward), inward * self.cycle)
            for model in (model for model in models if self._is_model(model, inward)):
                copies = (self._moved(flight, day - model) for flight in self._by_day.get(model, ()))
                yield from filter(self._is_outside, copies)

    def _far_end(self, inward: int) -> int:
        return max(self._by_day) + 1 if inward > 0 else min(self._by_day) - 1

    def _is_model(self, day: int, inward: int) -> bool:
        """Whether a day lies in the cycle at this edge of the file, or is one that is cut short beside that cycle."""
        edge = self.whole_days[0] if inward > 0 else self.whole_days[-1]
        return (day - edge) * inward < self.cycle or len(self.whole_days) <= self.cycle

    def _is_outside(self, copy: Flight) -> bool:
        """A file that is cut at an instant, as at midnight UTC, also lacks a part of its first and last whole days."""
        flights = self._schedule.flights
        return _day(copy) not in self.whole_days or not flights[0].departure <= copy.departure <= flights[-1].departure

    def _moved(self, flight: Flight, days: int) -> Flight:
        """The flight on another day. It leaves at the same local time and flies as long, even if the clocks change."""
        moved = flight.shifted(days * DAY)
        change = self._clock_change(flight.origin, flight.departure, flight.origin_offset, moved.departure)
        moved = moved.shifted(-change) if change else moved
        there = self._clock_change(flight.destination, flight.arrival, flight.destination_offset, moved.arrival)
        if not (change or there):
            return moved
        return moved._replace(
            origin_offset=flight.origin_offset + change, destination_offset=flight.destination_offset + there
        )

    def _clock_change(self, airport: str, minute: int, written: int, other_minute: int) -> int:
        """How far an airport's clock moves between two instants. A time that is written in UTC stays on UTC."""
        clocks = self._schedule.clocks
        return clocks.offset(airport, other_minute) - written if clocks.offset(airport, minute) == written else 0

    def _new_id(self, copy: Flight, days: int) -> str:
        name = f"{copy.id}{days:+}d"
        while name in self._schedule.by_id:
            name += "'"
        return name

    def _without_days_cut_short(self) -> range:
        first = min(self._by_day)
        last = max(self._by_day)
        if last - first + 1 == WEEK:
            return range(first, last + 1)
        usual = median(len(flights) for flights in self._by_day.values() for _ in flights)
        starts_short = len(self._by_day[first]) < _WHOLE_DAY_SHARE * usual
        ends_short = len(self._by_day[last]) < _WHOLE_DAY_SHARE * usual
        return range(first + starts_short, last + 1 - ends_short)

    def _repeats_as_a_whole(self) -> bool:
        if len(self.whole_days) >= WEEK:
            return False
        by_day = [Counter((f.origin, f.destination) for f in self._by_day.get(day, ())) for day in self.whole_days]
        daily = set.intersection(*map(set, by_day))
        on_daily_routes = sum(routes[route] for routes in by_day for route in daily)
        return on_daily_routes >= _DAILY_SHARE * sum(routes.total() for routes in by_day)


def original_id(assumed: Flight) -> str:
    """The id of the flight of which an assumed one is a copy."""
    return assumed.id[: max(assumed.id.rfind("+"), assumed.id.rfind("-"))]


def _day(flight: Flight) -> int:
    return (flight.departure + flight.origin_offset) // DAY


def _keys(flight: Flight) -> list[tuple[object, ...]]:
    """What shows that two flights are the same one: the route with the time, or with the number and the date."""
    route = flight.origin, flight.destination
    by_time = (*route, flight.departure)
    return [by_time, (*route, flight.number, _day(flight))] if flight.number else [by_time]
