"""Which flight a plan's row means, and in which round of a repeating timetable."""

import re
from collections import defaultdict
from datetime import UTC, datetime
from decimal import Decimal
from functools import cached_property

from cpop_engine.formats.formulas import escape
from cpop_engine.formats.plan.rows import Row, readings
from cpop_engine.model.plan import Leg
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight, minute_of

_NUMBER = re.compile(r"[+-]?\d{1,40}([.,]\d{1,40})?(e[+-]?\d{1,3})?", re.I)
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_CONVERTIBLE = re.compile(rf"(?:[\d\s.,:/+%-]|e|[ap]m|(?:{_MONTH})[a-z]{{0,6}})+", re.I)


class FlightFinder:
    """Finds a row's flight by its id, even one that a spreadsheet has turned into a number or a date."""

    def __init__(self, problem: Problem) -> None:
        self._flights = problem.rideable
        self._cycle = problem.rules.period.cycle

    def find(self, row: Row) -> Flight | None:
        exact = self._flights.get(row.flight_id) or self._flights.get(escape(row.flight_id))
        if exact is None and row.is_assumed and (assumed := self._assumed_like(row)):
            return assumed
        if not _CONVERTIBLE.fullmatch(row.flight_id):
            return exact
        alike = self._by_number.get(_number(row.flight_id), []) if _NUMBER.fullmatch(row.flight_id) else []
        named = [exact] if exact and exact not in alike else alike
        if len(named) == 1 and (exact or self._agrees(row, named[0])):
            return named[0]
        if exact is None and not named and not _is_kept_whole(row.flight_id):
            named = self._by_route.get((row.origin, row.destination), []) if row.departure else []
        agreeing = [flight for flight in named if self._agrees(row, flight)]
        return agreeing[0] if len(agreeing) == 1 else exact

    def _assumed_like(self, row: Row) -> Flight | None:
        """Another program gives assumed flights ids of its own, so they are found by route, time and then number."""
        alike = [flight for flight in self._assumed.get((row.origin, row.destination), ()) if _shifts(row, flight, 0)]
        return min(alike, key=lambda flight: flight.number != row.flight, default=None)

    @cached_property
    def _assumed(self) -> dict[tuple[str, str], list[Flight]]:
        found = defaultdict(list)
        for flight in self._flights.values():
            if flight.assumed:
                found[flight.origin, flight.destination].append(flight)
        return found

    def _agrees(self, row: Row, flight: Flight) -> bool:
        route = row.origin in ("", flight.origin) and row.destination in ("", flight.destination)
        return route and (not readings(row.departure) or bool(_shifts(row, flight, self._cycle)))

    @cached_property
    def _by_number(self) -> dict[Decimal, list[Flight]]:
        found = defaultdict(list)
        for flight in self._flights.values():
            if _NUMBER.fullmatch(flight.id):
                found[_number(flight.id)].append(flight)
        return found

    @cached_property
    def _by_route(self) -> dict[tuple[str, str], list[Flight]]:
        """The flights whose id a spreadsheet can change past recognition."""
        found = defaultdict(list)
        for flight in self._flights.values():
            if _CONVERTIBLE.fullmatch(flight.id) and not _is_kept_whole(flight.id):
                found[flight.origin, flight.destination].append(flight)
        return found


def _number(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))


def _is_kept_whole(text: str) -> bool:
    """Whether this is a whole number that a spreadsheet shows in full. From 12 digits it may show 1.23457E+11."""
    return text.isdecimal() and len(text) < 12


def _shifts(row: Row, flight: Flight, cycle: int) -> set[int]:
    """How far after the flight's own departure the row's can be. A time with no offset is local."""

    def minute(when: datetime) -> int:
        return minute_of(when) if when.tzinfo else minute_of(when.replace(tzinfo=UTC)) - flight.origin_offset

    shifts = {minute(when) - flight.departure for when in readings(row.departure)}
    return {shift for shift in shifts if (shift % cycle if cycle else shift) == 0}


def placed(problem: Problem, rows: list[tuple[Row, Leg]]) -> tuple[Leg, ...]:
    """One pairing's legs in order of time. A repeating timetable's go by their departure cells, or else by row."""
    legs = [leg for _, leg in rows]
    if cycle := problem.rules.period.cycle:
        shifts = [_shifts(row, leg.flight, cycle) for row, leg in rows]
        if all(len(options) == 1 for options in shifts):
            legs = [Leg(leg.flight.shifted(min(s)), leg.operated) for leg, s in zip(legs, shifts, strict=True)]
        else:
            for index in range(1, len(legs)):
                flight = _next_round(problem, legs[index - 1].flight, legs[index].flight)
                legs[index] = Leg(flight, legs[index].operated)
    return tuple(sorted(legs, key=lambda leg: (leg.flight.departure, leg.flight.arrival)))


def _next_round(problem: Problem, before: Flight, flight: Flight) -> Flight:
    """The first round of a flight that is a legal sit or rest after `before`, or else the very next one."""
    cycle = problem.rules.period.cycle
    soonest = flight.shifted(-((flight.departure - before.arrival) // cycle) * cycle)
    rounds = (soonest.shifted(shift) for shift in range(0, problem.rules.max_time_away + cycle, cycle))
    return next((later for later in rounds if problem.connects(before, later)), soonest)
