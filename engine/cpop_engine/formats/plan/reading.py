"""A plan from its file: of the flights of a problem, or of the last period's."""

import dataclasses
from collections import defaultdict
from datetime import UTC, timedelta
from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.formats.names import read_airport, read_name, read_tail
from cpop_engine.formats.plan.legs import FlightFinder, placed
from cpop_engine.formats.plan.rows import ROLES, Row, read_rows, readings
from cpop_engine.model.measure import fault
from cpop_engine.model.plan import Leg, Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report, Violation, check
from cpop_engine.model.schedule import Flight, minute_of


def read_plan(path: str | Path, problem: Problem) -> Plan:
    """A plan of this problem's flights. A row that names no flight or role is refused."""
    plan, unread = scan_plan(path, problem)
    if unread:
        first = unread[0].measure
        more = f", and {len(unread) - 1:,} more rows cannot be read" if len(unread) > 1 else ""
        raise CpopError(f"{first.label} {first.where}{more}. Check that the plan was made for this schedule.")
    return plan


def scan_plan(path: str | Path, problem: Problem) -> tuple[Plan, tuple[Violation, ...]]:
    """A plan of the rows that can be read, and a violation for each row that cannot."""
    finder = FlightFinder(problem)
    unread = []
    pairings: dict[str, list[tuple[Row, Leg]]] = defaultdict(list)
    for row in read_rows(path):
        flight = finder.find(row)
        if flight is None:
            unknown = f"flight {row.flight_id!r} is not in {problem.schedule.name}"
            trouble = unknown if row.flight_id else "the flight_id is empty"
            unread.append(Violation(row.pairing, fault("flight_id", f"{row.place}:", trouble)))
        elif wrong := _row_fault(row):
            unread.append(Violation(row.pairing, fault(wrong[0], f"{row.place}:", wrong[1])))
        else:
            pairings[row.pairing].append((row, Leg(flight, ROLES[row.role.lower()])))
    return Plan(tuple(Pairing(name, placed(problem, rows)) for name, rows in pairings.items())), tuple(unread)


def check_plan_file(path: str | Path, problem: Problem) -> Report:
    """Price and check a plan file. An unknown flight or role is one more violation."""
    plan, unread = scan_plan(path, problem)
    report = check(problem, plan)
    return dataclasses.replace(report, violations=unread + report.violations)


def read_carry_in(path: str | Path) -> Plan:
    """The last period's plan, from its own columns: its schedule is not needed."""
    pairings: dict[str, list[Leg]] = defaultdict(list)
    for row in read_rows(path):
        if wrong := _row_fault(row):
            raise CpopError(f"{row.place}: {wrong[1]}. Mend the row.", "carry_in")
        pairings[row.pairing].append(Leg(own_flight(row), ROLES[row.role.lower()]))
    ordered = {name: tuple(sorted(legs, key=lambda leg: leg.flight.departure)) for name, legs in pairings.items()}
    return Plan(tuple(Pairing(name, legs) for name, legs in ordered.items()))


def _row_fault(row: Row) -> tuple[str, str] | None:
    if row.role.lower() not in ROLES:
        return "role", f"the role {row.role!r} is neither operate nor deadhead"
    return None if row.pairing else ("pairing", f"flight {row.flight_id!r} belongs to no pairing")


def own_flight(row: Row) -> Flight:
    """The flight that a row's own cells describe."""
    if not (row.flight and row.origin and row.destination and row.departure and row.arrival):
        raise CpopError(
            f"{row.place}: a plan to carry in needs each leg's flight, origin, destination, departure and arrival. "
            "Export it again with its schedule open.",
            "carry_in",
        )
    departure, origin_offset = _instant(row, row.departure, row.departure_utc)
    arrival, destination_offset = _instant(row, row.arrival, row.arrival_utc)
    if arrival <= departure:
        raise CpopError(f"{row.place}: {row.flight} does not land after it leaves. Check its arrival.", "carry_in")
    times = departure, arrival, origin_offset, destination_offset
    route = read_airport(row.origin), read_airport(row.destination)
    aircraft = read_tail(row.tail), row.fleet.strip()
    return Flight(row.flight_id, read_name(row.flight), *route, *times, *aircraft, assumed=row.is_assumed)


def _instant(row: Row, local: str, utc: str) -> tuple[int, int]:
    """A cell's minute and UTC offset. A workbook's times have no offsets, but come in both local time and UTC."""
    times = readings(local)
    in_utc = readings(utc)
    if len(times) == 1:
        when = times.pop()
        if (offset := when.utcoffset()) is not None:
            return minute_of(when), offset // timedelta(minutes=1)
        if len(in_utc) == 1:
            minute = minute_of(in_utc.pop().replace(tzinfo=UTC))
            if abs(ahead := minute_of(when.replace(tzinfo=UTC)) - minute) <= 14 * 60:
                return minute, ahead
    raise CpopError(
        f"{row.place}: {local!r} is no time with a UTC offset. Write it as 2026-03-01T08:30+01:00.", "carry_in"
    )
