"""The part of a problem in which to look for the pairings of a few flights."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter

from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Capacity
from cpop_engine.model.schedule import BY_DEPARTURE, Flight

_MOST_UNTHINNED = 3000  # flights: a part of this size is searched whole in about a tenth of a second
_DEPARTURE = attrgetter("departure")
_ALIKE = 2  # an end of a flight with up to so many times the other's departures is as hard to reach


@dataclass(frozen=True, eq=False)
class Part(Problem):
    """A problem with only some of the airline's flights. The schedule stays whole, and with it the clocks."""

    kept: Sequence[Flight] = field(default=(), kw_only=True)

    @cached_property
    def flights(self) -> tuple[Flight, ...]:
        return tuple(self.kept)

    @cached_property
    def assumed(self) -> dict[str, Flight]:
        return {flight.id: flight for flight in self.kept if flight.assumed}


def part_of(problem: Problem, flights: Sequence[Flight]) -> Problem:
    """The problem on these flights. Base capacity is left out, as it limits plans and not which pairings there are."""
    kept = list(flights)
    served = {flight.origin for flight in kept}
    for base in set(problem.rules.bases) - served:  # a network needs a flight at each base
        kept += [flight for flight in problem.schedule.flights if base in (flight.origin, flight.destination)][:1]
    if len(kept) > len(flights):
        kept = sorted(set(kept), key=BY_DEPARTURE)
    rules = replace(problem.rules, capacity=Capacity())
    return Part(
        problem.schedule,
        rules,
        carry_in=problem.carry_in,
        hook=problem.hook,
        connections=problem.connections,
        kept=kept,
    )


def flights_around(problem: Problem, wanted: Collection[Flight]) -> Sequence[Flight]:
    """The flights that are near enough in time to share a pairing with a wanted one, or the likeliest of very many."""
    if problem.rules.period.cycle:
        return problem.flights
    away = problem.rules.max_time_away
    near: list[Flight] = []
    last = 0
    for departure in sorted(flight.departure for flight in wanted):
        first = bisect_left(problem.flights, departure - away, last, key=_DEPARTURE)
        last = bisect_left(problem.flights, departure + away, first, key=_DEPARTURE)
        near += problem.flights[first:last]
    if len(near) <= _MOST_UNTHINNED:
        return near
    stations = _stations(problem, wanted)
    on_the_way = _on_the_way(problem, stations)
    return [
        flight
        for flight in near
        if flight.origin in stations
        or flight.destination in stations
        or (flight.origin in on_the_way and flight.destination in on_the_way)
    ]


def _stations(problem: Problem, wanted: Collection[Flight]) -> set[str]:
    """The ends of the flights that have the fewest departures. It is there that a crew has little choice."""
    departures = problem.schedule.departures
    stations = set[str]()
    for ends in {(flight.origin, flight.destination) for flight in wanted}:
        fewest = min(departures[airport] for airport in ends)
        stations.update(airport for airport in ends if departures[airport] <= _ALIKE * fewest)
    return stations


def _on_the_way(problem: Problem, stations: set[str]) -> set[str]:
    """The bases, the airports next to these stations, and the airports on a shortest way from those to each base."""
    neighbours: dict[str, set[str]] = defaultdict(set)
    for origin, destination in problem.schedule.routes:
        neighbours[origin].add(destination)
        neighbours[destination].add(origin)
    starts = set().union(*(neighbours[station] for station in stations))
    airports = starts | set(problem.home)
    for base in problem.home:
        nearer = _next_toward(base, neighbours, problem)
        for airport in starts:
            while airport := nearer.get(airport, ""):
                airports.add(airport)
    return airports


def _next_toward(base: str, neighbours: dict[str, set[str]], problem: Problem) -> dict[str, str]:
    """For each airport, the next one on a way to the base that has the fewest flights and runs by busy airports."""
    departures = problem.schedule.departures
    nearer = {base: ""}
    reached = [base]
    for airport in reached:
        for other in sorted(neighbours[airport] - nearer.keys(), key=lambda other: (-departures[other], other)):
            nearer[other] = airport
            reached.append(other)
    return nearer
