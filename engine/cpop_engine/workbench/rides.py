"""Deadheads that take a crew from one leg to another, or between a leg and its base."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from cpop_engine.model.plan import Leg
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.network.nodes import node_flights
from cpop_engine.workbench.draft import Draft

Legs = tuple[Leg, ...]
_EACH_END = 2  # of the flights that would do, so many of the earliest and of the latest are tried


@lru_cache(maxsize=2)
def _timetable(problem: Problem) -> dict[str, dict[str, list[Flight]]]:
    """The rideable flights by origin and destination, in order of departure."""
    routes: dict[str, dict[str, list[Flight]]] = defaultdict(lambda: defaultdict(list))
    for flight in node_flights(problem):
        routes[flight.origin][flight.destination].append(flight)
    return {origin: dict(flights) for origin, flights in routes.items()}


class Rides:
    """A shortlist of deadheads, on flights that have a crew and a free seat. It is no search of every way."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._problem = draft.problem
        self._routes = _timetable(draft.problem)
        rules = draft.problem.rules
        self._longest = max(rules.max_sit, rules.max_rest + rules.longest_brief + rules.debrief)
        self._known: dict[tuple[Flight | str, Flight | str, int], list[Legs]] = {}

    def between(self, start: Flight | str, end: Flight | str, most: int) -> list[Legs]:
        """Ways from a leg or a base to a leg or a base, with the fewest deadheads that will do, up to `most`."""
        if (start, end, most) not in self._known:
            found = (list(self._ways(start, end, hops)) for hops in range(most + 1))
            self._known[start, end, most] = next(filter(None, found), [])
        return self._known[start, end, most]

    def _ways(self, start: Flight | str, end: Flight | str, hops: int) -> Iterator[Legs]:
        if not hops:
            if self._meet(start, end):
                yield ()
        elif not isinstance(start, str):
            for flights in self._onward(start, end if hops == 1 else None):
                for flight in self._shortlist(flights, start, end if hops == 1 else None):
                    yield from ((Leg(flight, False), *rest) for rest in self._ways(flight, end, hops - 1))
        elif not isinstance(end, str):
            for origin, routes in self._routes.items():
                if hops > 1 or self._problem.home.get(origin) == start:
                    flights = self._leaving(
                        routes.get(end.origin, []), end.departure - 2 * self._longest, end.departure
                    )
                    for flight in self._shortlist(flights, None, end):
                        yield from ((*rest, Leg(flight, False)) for rest in self._ways(start, flight, hops - 1))

    def _onward(self, start: Flight, end: Flight | str | None) -> Iterator[list[Flight]]:
        for airport, flights in self._routes.get(start.destination, {}).items():
            if end is None or (
                self._problem.home.get(airport) == end if isinstance(end, str) else airport == end.origin
            ):
                yield self._leaving(flights, start.arrival, start.arrival + self._longest)

    @staticmethod
    def _leaving(flights: list[Flight], earliest: int, latest: int) -> list[Flight]:
        first, last = (bisect_left(flights, minute, key=lambda f: f.departure) for minute in (earliest, latest + 1))
        return flights[first:last]

    def _shortlist(self, flights: list[Flight], start: Flight | None, end: Flight | str | None) -> list[Flight]:
        fit = [
            flight
            for flight in flights
            if (start is None or self._meet(start, flight)) and (end is None or self._meet(flight, end))
            if self.has_seat(flight)
        ]
        return fit if len(fit) <= 2 * _EACH_END else fit[:_EACH_END] + fit[-_EACH_END:]

    def _meet(self, start: Flight | str, end: Flight | str) -> bool:
        if isinstance(start, str):
            return not isinstance(end, str) and self._problem.home.get(end.origin) == start
        if isinstance(end, str):
            return self._problem.home.get(start.destination) == end
        return start.destination == end.origin and self._problem.connects(start, end)

    def has_seat(self, flight: Flight) -> bool:
        cap = self._problem.rules.max_deadheads_per_flight
        crewed = flight.id in self._draft.crews or flight.id not in self._problem.required
        return crewed and (cap is None or flight.kind != "own" or self._draft.report.crewing.riders[flight.id] < cap)
