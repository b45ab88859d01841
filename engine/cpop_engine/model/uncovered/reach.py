"""Ways between a flight and the bases, for explanations. They are quick to find, but unlike a solver's not exact."""

import heapq
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.system.cancellation import cancellation_point


class _Leg(NamedTuple):
    """A flight as a search meets it. Searching backward, its ends are swapped and its times are negated."""

    origin: str
    destination: str
    departure: int
    arrival: int


class _DutySoFar(NamedTuple):
    """A duty's first departure, and the flying time and legs that count toward its limits."""

    start: int
    block: int = 0
    legs: int = 0


class Reach:
    """The ways on from each flight to a base. With `backward`, time runs in reverse: the ways to it from a base.

    Bit `rests * len(bases) + base` of a flight's mask says that legal sits and so many legal rests lead to that base.
    Masks ignore the limits on duties, so a missing bit proves that there is no such way, and a set one proves nothing.
    """

    def __init__(self, problem: Problem, flights: Sequence[Flight], backward: bool) -> None:
        self._problem = problem
        self._rules = problem.rules
        self._blocks = [flight.block for flight in flights]
        self.connections_tried = 0  # by all searches so far: a measure of work that is the same on every computer
        self._legs = [
            _Leg(f.destination, f.origin, -f.arrival, -f.departure)
            if backward
            else _Leg(f.origin, f.destination, f.departure, f.arrival)
            for f in flights
        ]
        self._base_count = len(self._rules.bases)
        self._base = {airport: self._rules.bases.index(base) for airport, base in problem.home.items()}
        self._first_base_bits = sum(1 << self._base_count * rests for rests in range(self._rules.max_duties + 1))
        self._has_ground = any(flight.kind == "ground" for flight in flights)
        order = sorted(range(len(flights)), key=lambda index: self._legs[index].departure)
        self._leaving: dict[str, list[int]] = defaultdict(list)
        for index in order:
            self._leaving[self._legs[index].origin].append(index)
        self._times = {
            airport: [self._legs[i].departure for i in leaving] for airport, leaving in self._leaving.items()
        }
        self._masks = [0] * len(flights)
        self._fill_masks(order)

    def fewest_rests(self, index: int, base: int) -> int | None:
        """At least so many rests lie between a flight and a base; None if no way joins them."""
        layers = self._masks[index] >> base & self._first_base_bits
        return ((layers & -layers).bit_length() - 1) // self._base_count if layers else None

    def ways(self, chain: list[int], base: int, effort: int) -> Iterator[list[int]]:
        """Some of the ways to carry a chain of flights on to a base within the flat limits, short ones first."""
        rests = 0
        duty = _DutySoFar(self._legs[chain[0]].departure)
        for before, index in zip([None, *chain], chain, strict=False):
            rested = (
                before is not None and self._legs[index].departure - self._legs[before].arrival > self._rules.max_sit
            )
            rests += rested
            duty = self._duty_with(None if rested else duty, index)
        if self._ends_at(chain[-1], base):
            yield chain
            return
        queue = [((0, 0, 0), chain, rests, duty)]
        seen = set()
        while queue and (effort := effort - 1) >= 0:
            _, chain, rests, duty = heapq.heappop(queue)
            for index, rested in self._onward(chain[-1], base):
                self.connections_tried += 1
                if (index, rested) in seen or (ahead := self.fewest_rests(index, base)) is None:
                    continue
                after = self._duty_with(None if rested else duty, index)
                if not self._within_limits(chain[0], index, rests + rested + ahead, after):
                    continue
                seen.add((index, rested))
                if self._ends_at(index, base):
                    yield [*chain, index]
                else:
                    rank = len(chain) + rests + rested + ahead, rests + rested, self._legs[index].arrival
                    heapq.heappush(queue, (rank, [*chain, index], rests + rested, after))

    def _ends_at(self, index: int, base: int) -> bool:
        return self._base.get(self._legs[index].destination) == base

    def _duty_with(self, duty: _DutySoFar | None, index: int) -> _DutySoFar:
        """A duty with one more flight. Where deadheads do not count, the crew may be riding every one."""
        start, block, legs = duty or (self._legs[index].departure, 0, 0)
        if not self._rules.deadheads_count:
            return _DutySoFar(start)
        return _DutySoFar(start, block + self._blocks[index], legs + 1)

    def _within_limits(self, first: int, last: int, rests: int, duty: _DutySoFar) -> bool:
        rules = self._rules
        end = self._legs[last].arrival + rules.shortest_brief + rules.debrief
        fits = end - duty.start <= rules.max_duty and duty.block <= rules.max_block and duty.legs <= rules.max_legs
        return fits and rests < rules.max_duties and end - self._legs[first].departure <= rules.max_time_away

    def _onward(self, index: int, base: int) -> Iterator[tuple[int, bool]]:
        """The flights that a crew of this base can take next, each with whether a rest lies between."""
        airport = self._legs[index].destination
        sits, rests = self._windows(index)
        yield from ((onward, False) for onward in self._leaving[airport][sits])
        if self._base.get(airport) != base:
            yield from ((onward, True) for onward in self._leaving[airport][rests])

    def _windows(self, index: int) -> tuple[slice, slice]:
        """Which of the departures from a flight's destination can follow it after a sit, and which after a rest."""
        rules = self._rules
        _, airport, _, arrival = self._legs[index]
        times = self._times.get(airport, [])
        least_rest = rules.debrief + rules.min_rest + rules.shortest_brief  # from arrival to departure
        most_rest = rules.debrief + rules.max_rest + rules.longest_brief
        sit = 0 if self._has_ground else self._problem.min_sit_at(airport)
        if rules.min_sit_same_aircraft is not None:
            sit = min(sit, rules.min_sit_same_aircraft)
        last_sit = bisect_right(times, arrival + rules.max_sit)
        first_rest = max(last_sit, bisect_left(times, arrival + least_rest))
        last_rest = 0 if airport in rules.no_layover else bisect_right(times, arrival + most_rest)
        return slice(bisect_left(times, arrival + sit), last_sit), slice(first_rest, last_rest)

    def _fill_masks(self, order: list[int]) -> None:
        """From the last flight to the first, each takes the bases of those that can follow it."""
        by_airport = {airport: [0] * len(leaving) for airport, leaving in self._leaving.items()}
        unfilled = {airport: len(leaving) for airport, leaving in self._leaving.items()}
        most = self._base_count * self._rules.max_duties  # the top layer stands for so many rests or more
        below_top = (1 << most) - 1
        for index in reversed(order):
            cancellation_point()
            origin, destination, _, _ = self._legs[index]
            sits, rests = self._windows(index)
            masks = by_airport.get(destination, [])
            rested = reduce(or_, set(masks[rests]), 0)
            mask = reduce(or_, set(masks[sits]), 0)
            if (base := self._base.get(destination)) is not None:
                rested &= ~(self._first_base_bits << base)
                mask |= 1 << base
            mask |= (rested & below_top) << self._base_count | rested & ~below_top
            unfilled[origin] -= 1
            self._masks[index] = by_airport[origin][unfilled[origin]] = mask
