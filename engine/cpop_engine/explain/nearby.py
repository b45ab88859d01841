"""The part of a problem that one flight's pairings can touch."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Capacity
from cpop_engine.model.schedule import Flight


@dataclass(frozen=True, eq=False)
class Subproblem(Problem):
    """A problem whose crews have only these legs. The schedule stays whole, and with it the airports' clocks."""

    legs: Collection[Flight] = field(default=(), kw_only=True)

    @cached_property
    def rideable(self) -> dict[str, Flight]:
        return {leg.id: leg for leg in self.legs}


def around(problem: Problem, flight: Flight) -> Problem | None:
    """A part that has every pairing which holds the flight, or None if no chain of sits and rests makes one."""
    rules = problem.rules
    if rules.period.cycle:
        return problem
    span = rules.max_time_away - rules.shortest_brief - rules.debrief
    near = [f for f in problem.rideable.values() if f.arrival - span <= flight.departure <= f.departure + span]
    out = _joined(problem, near, flight, backward=True)
    home = _joined(problem, near, flight, backward=False)
    ends = {problem.home.get(f.origin) for f in out} & {problem.home.get(f.destination) for f in home}
    if not (bases := tuple(base for base in rules.bases if base in ends)):
        return None
    legs = [*out, *home]
    for base in set(bases).difference(f.origin for f in legs):  # reached at a co-terminal: a base needs a leg
        legs.append(next(f for f in problem.rideable.values() if base in (f.origin, f.destination)))
    rules = replace(rules, bases=bases, capacity=Capacity())  # capacity limits plans, not which pairings there are
    kept = {each.name: getattr(problem, each.name) for each in fields(Problem) if each.name != "rules"}
    return Subproblem(rules=rules, legs=legs, **kept)


def _joined(problem: Problem, flights: list[Flight], start: Flight, backward: bool) -> list[Flight]:
    """The start and all that sits and rests could lead to from it or, `backward`, from which they could lead to it."""
    rules = problem.rules

    def facing(f: Flight) -> tuple[str, str, int, int]:
        if backward:
            return f.destination, f.origin, -f.arrival, -f.departure
        return f.origin, f.destination, f.departure, f.arrival

    waiting: dict[str, list[tuple[int, Flight]]] = defaultdict(list)
    for flight in flights:
        airport, _, leaves, _ = facing(flight)
        if leaves > facing(start)[2]:
            waiting[airport].append((leaves, flight))
    for departures in waiting.values():
        departures.sort()

    def taken(before: Flight, least: int, most: int) -> Iterator[Flight]:
        _, airport, _, lands = facing(before)
        departures = waiting[airport]
        first = bisect_left(departures, (lands + least,))
        last = bisect_right(departures, (lands + most + 1,), first)
        yield from (flight for _, flight in departures[first:last])
        del departures[first:last]

    joined = []
    duty = [start]
    shortest_night = rules.debrief + rules.min_rest + rules.shortest_brief
    longest_night = rules.debrief + rules.max_rest + rules.longest_brief
    for _ in range(rules.max_duties):
        for flight in duty:
            duty += taken(flight, 0, rules.max_sit)
        joined += duty
        resting = [flight for flight in duty if facing(flight)[1] not in rules.no_layover]
        duty = [after for flight in resting for after in taken(flight, shortest_night, longest_night)]
    return joined
