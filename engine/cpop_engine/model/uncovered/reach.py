"""Ways between a flight and the bases, for explanations. They are quick to find, but unlike a solver's not exact."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.system.cancellation import cancellation_point

_Longs = NDArray[np.int64]
_AIRPORT_SPAN = 1 << 40  # minutes: more than any time, so that one number orders legs by airport and then by time
_MASK_BITS = 62  # that fit a 64-bit number. Longer masks are Python's own integers, which is slower


class _Legs(NamedTuple):
    """The flights as a search meets them. Searching backward, their ends are swapped and their times are negated."""

    origins: _Longs  # airports, by number
    destinations: _Longs
    departures: _Longs
    arrivals: _Longs


class _Windows(NamedTuple):
    """By flight: the places in the departures that can follow it after a sit, and after a rest."""

    first_sit: _Longs
    last_sit: _Longs
    first_rest: _Longs
    last_rest: _Longs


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
        self._rules = rules = problem.rules
        self.connections_tried = 0  # by all searches so far: a measure of work that is the same on every computer
        self._base_count = len(rules.bases)
        self._first_base_bits = sum(1 << self._base_count * rests for rests in range(rules.max_duties + 1))
        self._on_duty = rules.shortest_brief + rules.debrief
        airports = sorted({*map(attrgetter("origin"), flights), *map(attrgetter("destination"), flights)})
        legs = _legs(flights, airports, backward)
        bases = np.array([rules.bases.index(problem.home[a]) if a in problem.home else -1 for a in airports])
        leaving = np.lexsort((legs.departures, legs.origins))
        windows = self._windows(legs, leaving, airports, any(flight.kind == "ground" for flight in flights))
        self._masks: list[int] = self._filled_masks(legs, leaving, windows, bases[legs.destinations]).tolist()
        self._departures: list[int] = legs.departures.tolist()
        self._arrivals: list[int] = legs.arrivals.tolist()
        self._ends_at: list[int] = bases[legs.destinations].tolist()  # a base, or -1
        self._leaving = leaving
        self._following = np.stack(windows, axis=1)

    def fewest_rests(self, index: int, base: int) -> int | None:
        """At least so many rests lie between a flight and a base; None if no way joins them."""
        layers = self._masks[index] >> base & self._first_base_bits
        return ((layers & -layers).bit_length() - 1) // self._base_count if layers else None

    def ways(self, chain: list[int], base: int, effort: int) -> Iterator[list[int]]:
        """Some of the ways to carry a chain of flights on to a base within the flat limits, short ones first."""
        rests = 0
        duty = _DutySoFar(self._departures[chain[0]])
        for before, index in zip([None, *chain], chain, strict=False):
            rested = before is not None and self._departures[index] - self._arrivals[before] > self._rules.max_sit
            rests += rested
            duty = self._duty_with(None if rested else duty, index)
        if self._ends_at[chain[-1]] == base:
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
                if self._ends_at[index] == base:
                    yield [*chain, index]
                else:
                    rank = len(chain) + rests + rested + ahead, rests + rested, self._arrivals[index]
                    heapq.heappush(queue, (rank, [*chain, index], rests + rested, after))

    def _duty_with(self, duty: _DutySoFar | None, index: int) -> _DutySoFar:
        """A duty with one more flight. Where deadheads do not count, the crew may be riding every one."""
        start, block, legs = duty or (self._departures[index], 0, 0)
        if not self._rules.deadheads_count:
            return _DutySoFar(start)
        return _DutySoFar(start, block + self._arrivals[index] - self._departures[index], legs + 1)

    def _within_limits(self, first: int, last: int, rests: int, duty: _DutySoFar) -> bool:
        rules = self._rules
        end = self._arrivals[last] + self._on_duty
        fits = end - duty.start <= rules.max_duty and duty.block <= rules.max_block and duty.legs <= rules.max_legs
        return fits and rests < rules.max_duties and end - self._departures[first] <= rules.max_time_away

    def _onward(self, index: int, base: int) -> Iterator[tuple[int, bool]]:
        """The flights that a crew of this base can take next, each with whether a rest lies between."""
        first_sit, last_sit, first_rest, last_rest = self._following[index].tolist()
        yield from ((onward, False) for onward in self._leaving[first_sit:last_sit].tolist())
        if self._ends_at[index] != base:
            yield from ((onward, True) for onward in self._leaving[first_rest:last_rest].tolist())

    def _windows(self, legs: _Legs, leaving: _Longs, airports: list[str], has_ground: bool) -> _Windows:
        rules = self._rules
        keys = (legs.origins * _AIRPORT_SPAN + legs.departures)[leaving]
        landed = legs.destinations * _AIRPORT_SPAN + legs.arrivals
        sits = np.array([0 if has_ground else self._problem.min_sit_at(airport) for airport in airports])
        if rules.min_sit_same_aircraft is not None:
            sits = np.minimum(sits, rules.min_sit_same_aircraft)
        layovers = np.array([airport not in rules.no_layover for airport in airports])[legs.destinations]
        last_sit = np.searchsorted(keys, landed + rules.max_sit, "right")
        first_rest = np.maximum(last_sit, np.searchsorted(keys, landed + self._on_duty + rules.min_rest))
        last_rest = np.searchsorted(keys, landed + rules.debrief + rules.max_rest + rules.longest_brief, "right")
        first_sit = np.searchsorted(keys, landed + sits[legs.destinations])
        return _Windows(first_sit, last_sit, first_rest, np.where(layovers, last_rest, 0))

    def _filled_masks(self, legs: _Legs, leaving: _Longs, windows: _Windows, ends_at: _Longs) -> NDArray[Any]:
        """From the last flights to the first, each takes the bases of those that can follow it."""
        most = self._base_count * self._rules.max_duties  # the top layer stands for so many rests or more
        below_top = (1 << most) - 1
        kind = np.int64 if most + self._base_count <= _MASK_BITS else object
        own = np.array([*(1 << base for base in range(self._base_count)), 0], kind)[ends_at]
        elsewhere = ~(own * self._first_base_bits)
        places = np.argsort(leaving)
        by_place = np.zeros(len(leaving) + 1, kind)  # an empty range can start after the last place
        for batch in _batches(legs):
            cancellation_point()
            rested = _unions(by_place, windows.first_rest[batch], windows.last_rest[batch]) & elsewhere[batch]
            masks = _unions(by_place, windows.first_sit[batch], windows.last_sit[batch]) | own[batch]
            by_place[places[batch]] = masks | (rested & below_top) << self._base_count | rested & ~below_top
        return by_place[places]


def _legs(flights: Sequence[Flight], airports: list[str], backward: bool) -> _Legs:
    numbers = {airport: number for number, airport in enumerate(airports)}
    origins = np.array([numbers[flight.origin] for flight in flights], np.int64)
    destinations = np.array([numbers[flight.destination] for flight in flights], np.int64)
    departures = np.array([flight.departure for flight in flights], np.int64)
    arrivals = np.array([flight.arrival for flight in flights], np.int64)
    if backward:
        return _Legs(destinations, origins, -arrivals, -departures)
    return _Legs(origins, destinations, departures, arrivals)


def _batches(legs: _Legs) -> Iterator[_Longs]:
    """The flights from the last to the first, in batches in which each leaves before any other has landed."""
    order = np.argsort(legs.departures)
    departures = legs.departures[order]
    earliest_arrival = np.minimum.accumulate(legs.arrivals[order][::-1])[::-1]
    edges = [0]
    while edges[-1] < len(order):
        edges.append(int(np.searchsorted(departures, earliest_arrival[edges[-1]])))
    return (order[first:last] for first, last in reversed(list(pairwise(edges))))


def _unions(masks: NDArray[Any], firsts: _Longs, lasts: _Longs) -> NDArray[Any]:
    """The union of the masks in each range."""
    sizes = np.maximum(lasts - firsts, 1)
    starts = np.cumsum(sizes) - sizes
    places = np.repeat(firsts - starts, sizes) + np.arange(starts[-1] + sizes[-1])
    return np.where(firsts < lasts, np.bitwise_or.reduceat(masks[places], starts), 0)
