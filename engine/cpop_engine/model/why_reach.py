"""Ways between a flight and the bases, for explanations. Quick, where the solvers' network is exact."""

import heapq
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.turns import stand_aside


class Reach:
    """The ways on from each flight to a base. With `backward`, time runs in reverse: the ways to it from a base.

    Bit `rests * len(bases) + base` of a flight's mask says that legal sits and so many legal rests lead to that base.
    Masks ignore the limits on duties, so a missing bit proves that there is no such way, and a set one proves nothing.
    """

    def __init__(self, problem: Problem, flights: Sequence[Flight], backward: bool) -> None:
        self._problem = problem
        self._rules = problem.rules
        self._flights = flights
        self._legs = [
            (f.destination, f.origin, -f.arrival, -f.departure)
            if backward
            else (f.origin, f.destination, f.departure, f.arrival)
            for f in flights
        ]
        self._width = len(self._rules.bases)
        self._base = {airport: self._rules.bases.index(base) for airport, base in problem.home.items()}
        self._any_rests = sum(1 << self._width * rests for rests in range(self._rules.max_duties + 1))
        self._has_ground = any(flight.kind == "ground" for flight in flights)
        order = sorted(range(len(flights)), key=lambda index: self._legs[index][2])
        self._leaving: dict[str, list[int]] = defaultdict(list)
        for index in order:
            self._leaving[self._legs[index][0]].append(index)
        self._times = {airport: [self._legs[i][2] for i in leaving] for airport, leaving in self._leaving.items()}
        self._masks = [0] * len(flights)
        self._fill_masks(order)

    def fewest_rests(self, index: int, base: int) -> int | None:
        """At least so many rests lie between a flight and a base; None if no way joins them."""
        layers = self._masks[index] >> base & self._any_rests
        return ((layers & -layers).bit_length() - 1) // self._width if layers else None

    def ways(self, chain: list[int], base: int, effort: int) -> Iterator[list[int]]:
        """Some of the ways to carry a chain of flights on to a base within the flat limits, short ones first."""
        rests = 0
        duty = (self._legs[chain[0]][2], 0, 0)
        for before, index in zip([None, *chain], chain, strict=False):
            rested = before is not None and self._legs[index][2] - self._legs[before][3] > self._rules.max_sit
            rests = rests + rested
            duty = self._duty_with(None if rested else duty, index)
        if self._ends_at(chain[-1], base):
            yield chain
            return
        queue = [((0, 0, 0), chain, rests, duty)]
        seen = set()
        while queue and (effort := effort - 1) >= 0:
            _, chain, rests, duty = heapq.heappop(queue)
            for index, rested in self._onward(chain[-1], base):
                if (index, rested) in seen or (ahead := self.fewest_rests(index, base)) is None:
                    continue
                after = self._duty_with(None if rested else duty, index)
                if not self._within_limits(chain[0], index, rests + rested + ahead, after):
                    continue
                seen.add((index, rested))
                if self._ends_at(index, base):
                    yield [*chain, index]
                else:
                    rank = len(chain) + rests + rested + ahead, rests + rested, self._legs[index][3]
                    heapq.heappush(queue, (rank, [*chain, index], rests + rested, after))

    def _ends_at(self, index: int, base: int) -> bool:
        return self._base.get(self._legs[index][1]) == base

    def _duty_with(self, duty: tuple[int, int, int] | None, index: int) -> tuple[int, int, int]:
        """A duty's first departure, flying time and legs, with one more flight."""
        start, block, legs = duty or (self._legs[index][2], 0, 0)
        return (start, block + self._flights[index].block, legs + 1) if self._rules.deadheads_count else (start, 0, 0)

    def _within_limits(self, first: int, last: int, rests: int, duty: tuple[int, int, int]) -> bool:
        rules = self._rules
        end = self._legs[last][3] + rules.brief + rules.debrief
        fits = end - duty[0] <= rules.max_duty and duty[1] <= rules.max_block and duty[2] <= rules.max_legs
        return fits and rests < rules.max_duties and end - self._legs[first][2] <= rules.max_time_away

    def _onward(self, index: int, base: int) -> Iterator[tuple[int, bool]]:
        airport = self._legs[index][1]
        sits, rests = self._windows(index)
        yield from ((onward, False) for onward in self._leaving[airport][sits])
        if self._base.get(airport) != base:
            yield from ((onward, True) for onward in self._leaving[airport][rests])

    def _windows(self, index: int) -> tuple[slice, slice]:
        """Which of the departures from a flight's destination can follow it after a sit, and which after a rest."""
        rules = self._rules
        (_, airport, _, arrival) = self._legs[index]
        times = self._times.get(airport, [])
        off = rules.brief + rules.debrief
        sit = 0 if self._has_ground else self._problem.min_sit_at(airport)
        if rules.min_sit_same_aircraft is not None:
            sit = min(sit, rules.min_sit_same_aircraft)
        last_sit = bisect_right(times, arrival + rules.max_sit)
        first_rest = max(last_sit, bisect_left(times, arrival + off + rules.min_rest))
        last_rest = 0 if airport in rules.no_layover else bisect_right(times, arrival + off + rules.max_rest)
        return slice(bisect_left(times, arrival + sit), last_sit), slice(first_rest, last_rest)

    def _fill_masks(self, order: list[int]) -> None:
        by_airport = {airport: [0] * len(leaving) for airport, leaving in self._leaving.items()}
        unfilled = {airport: len(leaving) for airport, leaving in self._leaving.items()}
        most = self._width * self._rules.max_duties  # the top layer stands for so many rests or more
        below_top = (1 << most) - 1
        for index in reversed(order):
            stand_aside()
            origin, destination, _, _ = self._legs[index]
            sits, rests = self._windows(index)
            masks = by_airport.get(destination, [])
            rested = reduce(or_, set(masks[rests]), 0)
            mask = reduce(or_, set(masks[sits]), 0)
            if (base := self._base.get(destination)) is not None:
                rested &= ~(self._any_rests << base)
                mask |= 1 << base
            mask |= (rested & below_top) << self._width | rested & ~below_top
            unfilled[origin] -= 1
            self._masks[index] = by_airport[origin][unfilled[origin]] = mask
