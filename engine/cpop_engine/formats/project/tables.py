"""A project's flights, schedules and problems. Each is stored once, and named elsewhere by its place in its table."""

import dataclasses
import typing
from typing import Any, TypeVar

from cpop_engine.formats.project.data import typed
from cpop_engine.formats.rules.data import rules_from_data, rules_to_data
from cpop_engine.model.clocks import DAY
from cpop_engine.model.plan import Connection, Leg, Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.provenance import Provenance
from cpop_engine.model.schedule import Flight, Schedule
from cpop_engine.system.cancellation import cancellation_point

T = TypeVar("T")
_ABOUT_SCHEDULE = {
    field.name: typing.get_type_hints(Schedule)[field.name] for field in dataclasses.fields(Schedule)[1:]
}
_YEARS = range(-70 * 366 * DAY, 232 * 366 * DAY)  # minutes from before 1900 to after 2200


class TableWriter:
    """Collects each distinct flight, schedule and problem, and gives its place in its table."""

    def __init__(self) -> None:
        self._flights: dict[Flight, int] = {}
        self._schedules: list[dict[str, Any]] = []
        self._problems: list[dict[str, Any]] = []

    def problem(self, problem: Problem) -> int:
        schedule = {name: getattr(problem.schedule, name) for name in _ABOUT_SCHEDULE}
        schedule["flights"] = [self._flight(flight) for flight in problem.schedule.flights]
        data = {
            "schedule": _place(self._schedules, schedule),
            "rules": rules_to_data(problem.rules),
            "provenance": problem.rules.provenance,
            "carry_in": self.plan(problem.carry_in),
            "connections": problem.connections,
        }
        return _place(self._problems, data)

    def plan(self, plan: Plan) -> list[Any]:
        return [[p.name, [[self._flight(flight), operated] for flight, operated in p.legs]] for p in plan.pairings]

    def _flight(self, flight: Flight) -> int:
        cancellation_point()
        return self._flights.setdefault(flight, len(self._flights))

    def parts(self) -> dict[str, Any]:
        flights = {"columns": Flight._fields, "rows": list(self._flights)}
        return dict(zip(TableReader.PARTS, (flights, self._schedules, self._problems), strict=True))


class TableReader:
    """Reads the tables back. Damaged data raises ValueError, TypeError, KeyError or CpopError."""

    PARTS = ("flights.json", "schedules.json", "problems.json")

    def __init__(self, flights: Any, schedules: Any, problems: Any) -> None:
        self._flights = _flights(typed(tuple[str, ...], flights["columns"]), typed(list, flights["rows"]))
        self._schedules = [self._schedule(data) for data in typed(list, schedules)]
        self._problems = [self._problem(data) for data in typed(list, problems)]

    def problem(self, place: Any) -> Problem:
        return _at(self._problems, place)

    def plan(self, data: Any) -> Plan:
        return Plan(tuple(self._pairing(*trip) for trip in typed(tuple[tuple[str, list], ...], data)))  # type: ignore[type-arg]

    def _pairing(self, name: str, legs: list[Any]) -> Pairing:
        if not legs or any(type(operated) is not bool for _, operated in legs):
            raise ValueError(f"{name} has no legs, or one with no role")
        return Pairing(name, tuple([Leg(_at(self._flights, place), operated) for place, operated in legs]))

    def _schedule(self, data: Any) -> Schedule:
        flights = tuple(_at(self._flights, place) for place in typed(list, data["flights"]))
        return Schedule(
            flights, **{key: typed(kind, data[key]) for key, kind in _ABOUT_SCHEDULE.items() if key in data}
        )

    def _problem(self, data: Any) -> Problem:
        rules = rules_from_data(typed(dict, data["rules"]))
        stated, fitted = typed(tuple[tuple[str, ...], tuple[tuple[str, str], ...]], data.get("provenance", [[], []]))
        return Problem(
            _at(self._schedules, data["schedule"]),
            dataclasses.replace(rules, provenance=Provenance(stated, fitted)),
            carry_in=self.plan(data["carry_in"]),
            connections=typed(tuple[Connection, ...], data["connections"]),
        )


def _flights(columns: tuple[str, ...], rows: list[Any]) -> list[Flight]:
    """The stored flights. A column that the file lacks takes its default, so that flights can gain fields."""
    hints = typing.get_type_hints(Flight)
    kinds: Any = tuple(hints[name] for name in columns)
    values = typed(tuple[tuple[kinds], ...], rows)
    flights = [Flight(**dict(zip(columns, row, strict=True))) for row in values]
    for flight in flights:
        timely = flight.departure in _YEARS and flight.arrival in _YEARS and flight.block > 0
        if not timely or max(abs(flight.origin_offset), abs(flight.destination_offset)) >= DAY:
            raise ValueError(f"flight {flight.id} has impossible times")
    return flights


def _place(table: list[T], entry: T) -> int:
    if entry not in table:
        table.append(entry)
    return table.index(entry)


def _at(table: list[T], place: Any) -> T:
    if type(place) is not int or not 0 <= place < len(table):
        raise ValueError(f"{place!r:.40} is no place in a table of {len(table)}")
    return table[place]
