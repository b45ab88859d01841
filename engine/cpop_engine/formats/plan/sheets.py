"""What each sheet of a plan's workbook holds."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from cpop_engine.formats.rules.text import value_text
from cpop_engine.model.clocks import DAY
from cpop_engine.model.costs import COST_LABELS, PLAN_PARTS
from cpop_engine.model.crew import duty_crews
from cpop_engine.model.duty import Duty
from cpop_engine.model.fleets import fleet_results
from cpop_engine.model.period_cost import assumed_legs, cost_inside
from cpop_engine.model.planned_legs import planned_legs
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.model.schedule import Flight, date_of, moment
from cpop_engine.setting import CLOCK, Section, Setting, settings_of

Cell = str | int | float | date | datetime | timedelta | None
_FLIGHT = "Flight id, Flight, Origin, Destination, Departure (local), Arrival (local), Departure (UTC), Arrival (UTC)"
_RIDES = {"own": "Own flight", "positioning": "Other airline", "ground": "Ground transfer"}
_PAIRING_PARTS = [name for name in COST_LABELS if name not in PLAN_PARTS]
_NIGHT_ENDS = 6 * 60  # minutes after midnight: a crew that checks in earlier needs the room of the evening before


class Sheet(NamedTuple):
    """One sheet's name, headings and rows."""

    name: str
    heading: str  # the column names, with commas between
    rows: list[tuple[Cell, ...]]
    filtered: bool = True


def sheets_of(report: Report, reasons: Mapping[str, str]) -> list[Sheet]:
    flights = report.problem.schedule.by_id
    pairing = "Pairing, Base, Report (local), Release (local), Report (UTC), Release (UTC), Route, Duties, Legs"
    figures = "Deadheads, Hotel nights, Block, Credit, Time away, Cost"
    sheets = [
        Sheet("Summary", "Figure, Value", list(_summary(report)), filtered=False),
        Sheet(
            "Pairings",
            ", ".join([pairing, figures, *(COST_LABELS[name] for name in _PAIRING_PARTS)]),
            [_pairing(priced) for priced in report.pairings],
        ),
        Sheet(
            "Legs",
            f"Pairing, Base, Duty, {_FLIGHT}, Role, Tail, Block, Fleet, Pilots, Extension, Assumed",
            list(_legs(report)),
        ),
        Sheet(
            "Hotels", "Airport, Night of, Crews, Cost, First in (local), Last out (local), Pairings", _hotels(report)
        ),
        Sheet("Deadheads", f"{_FLIGHT}, On, Crews, Fares, Pairings, Assumed", list(_deadheads(report))),
        Sheet(
            "Uncovered",
            f"{_FLIGHT}, Reason",
            [(*_flight(flights[name]), reasons.get(name, "")) for name in report.uncovered],
        ),
        Sheet("Rules", "Section, Setting, Value, Unit, Key", list(_settings("Rules", report.problem.rules))),
    ]
    if fleets := fleet_results(report):
        heading = "Fleet, Flights, Covered flights, Pairings, Deadheads, Hotel nights, Cost"
        sheets.insert(1, Sheet("Fleets", heading, [(*row[:-1], float(row.cost)) for row in fleets], filtered=False))
    if report.violations:
        broken: list[tuple[Cell, ...]] = [(v.pairing, v.measure.rule, str(v.measure)) for v in report.violations]
        sheets.insert(1, Sheet("Violations", "Pairing, Rule, What is wrong", broken))
    return sheets


def _summary(report: Report) -> Iterator[tuple[Cell, ...]]:
    problem = report.problem
    yield "Schedule", problem.schedule.name
    yield "First day", min(flight.date for flight in problem.schedule.flights)
    yield "Last day", max(flight.date for flight in problem.schedule.flights)
    yield "Bases", ", ".join(problem.rules.bases)
    if problem.hook:
        yield "Own rule", problem.hook.path.name
    if problem.carry_in.pairings:
        yield "Pairings carried in", len(problem.carry_in.pairings)
    yield "Rules broken", len(report.violations)
    for warning in report.law_warnings:
        yield "Warning", warning
    yield "Flights", len(problem.schedule)
    yield "Covered flights", report.covered
    yield "Uncovered flights", len(report.uncovered)
    yield "Pairings", len(report.pairings)
    yield "Duties", report.duties
    yield from _unusual_crews(report)
    if assumed := assumed_legs(report):
        yield "Legs on assumed flights", assumed
    yield "Deadheads", report.deadheads
    yield "Hotel nights", report.hotel_nights
    yield "Block hours", float(report.block_hours)
    yield "Credit hours", float(report.credit_hours)
    yield "Cost", float(report.cost)
    for label, part in zip(COST_LABELS.values(), report.parts, strict=True):
        if part:
            yield f"Cost: {label.lower()}", float(part)
    if (inside := cost_inside(report)) != report.cost:
        yield "Cost inside the period", float(inside)


def _unusual_crews(report: Report) -> Iterator[tuple[Cell, ...]]:
    if report.problem.rules.regulation.crews_vary:
        crews = [crew for priced in report.pairings for crew in duty_crews(report.problem, priced.duties)]
        for pilots, count in sorted(Counter(crew.pilots for crew in crews if crew.pilots > 2).items()):
            yield f"Duties with {pilots} pilots", count
        if extensions := sum(crew.extension for crew in crews):
            yield "Duties with an extension", extensions


def _report_time(duty: Duty) -> datetime:
    return moment(duty.report, duty.legs[0].flight.origin_offset)


def _release_time(duty: Duty) -> datetime:
    return moment(duty.release, duty.legs[-1].flight.destination_offset)


def _pairing(priced: PairingReport) -> tuple[Cell, ...]:
    first = priced.duties[0]
    last = priced.duties[-1]
    legs = priced.pairing.legs
    route = " / ".join("-".join([d.origin, *(leg.flight.destination for leg in d.legs)]) for d in priced.duties)
    times = _report_time(first), _release_time(last), moment(first.report), moment(last.release)
    counts = len(priced.duties), len(legs), priced.deadheads, priced.hotel_nights
    spans = (timedelta(minutes=minutes) for minutes in (priced.block, priced.credit, priced.time_away))
    money = map(float, (priced.cost, *(getattr(priced.parts, name) for name in _PAIRING_PARTS)))
    return priced.pairing.name, priced.base, *times, route, *counts, *spans, *money


def _flight(flight: Flight) -> tuple[Cell, ...]:
    times = flight.local_departure, flight.local_arrival, moment(flight.departure), moment(flight.arrival)
    return flight.id, flight.number, flight.origin, flight.destination, *times


def _legs(report: Report) -> Iterator[tuple[Cell, ...]]:
    for planned in planned_legs(report):
        flight = planned.leg.flight
        flying = planned.leg.role, flight.tail, timedelta(minutes=flight.block), flight.fleet
        yield planned.pairing, planned.base, planned.duty, *_flight(flight), *flying, planned.pilots, *planned.marks


def night_of(problem: Problem, duty: Duty) -> date:
    """The night for which a crew that rests after this duty needs its rooms."""
    return date_of(problem.schedule.clocks.day(duty.destination, duty.release - _NIGHT_ENDS))


def nights_of(problem: Problem, before: Duty, after: Duty) -> list[date]:
    """The nights for which a crew needs its rooms between two duties. A rest of up to 24 hours takes one."""
    first = night_of(problem, before)
    leaves = date_of(problem.schedule.clocks.day(after.origin, after.report))
    count = max(1, (leaves - first).days) if after.report - before.release > DAY else 1
    return [first + timedelta(days=later) for later in range(count)]


def _hotels(report: Report) -> list[tuple[Cell, ...]]:
    """A stay is listed on each of its nights. Its price is for the whole rest, and stands on the first."""
    stays: dict[tuple[str, date], list[tuple[datetime, datetime, str, bool]]] = defaultdict(list)
    for priced in report.pairings:
        for before, after in pairwise(priced.duties):
            for later, night in enumerate(nights_of(report.problem, before, after)):
                stay = _release_time(before), _report_time(after), priced.pairing.name, not later
                stays[after.origin, night].append(stay)
    rows: list[tuple[Cell, ...]] = []
    for (airport, night), crews in sorted(stays.items()):
        ins, outs, names, arriving = zip(*crews, strict=True)
        cost = float(sum(arriving) * report.problem.hotel_night(airport))
        rows.append((airport, night, len(crews), cost, min(ins), max(outs), ", ".join(names)))
    return rows


def _deadheads(report: Report) -> Iterator[tuple[Cell, ...]]:
    riders: dict[Flight, list[str]] = defaultdict(list)
    for pairing in report.plan.pairings:
        for leg in pairing.legs:
            if not leg.operated:
                riders[leg.flight].append(pairing.name)
    for flight, names in sorted(riders.items(), key=lambda ride: (ride[0].departure, ride[0].id)):
        seats = _RIDES[flight.kind], len(names), float(flight.fare * len(names)), ", ".join(names)
        yield *_flight(flight), *seats, "yes" if flight.assumed else None


def _settings(title: str, section: Section) -> Iterator[tuple[Cell, ...]]:
    kind: type = type(section)
    for declared in settings_of(kind):
        value = getattr(section, declared.name)
        if not declared.nested:
            shown = _setting_cell(declared, value)
            unit = "h:mm" if declared.unit == "min" else "" if declared.unit == CLOCK else declared.unit
            yield title, declared.label, shown, unit, declared.name
        elif declared.many:
            for row in value:
                cells = ((s.label, value_text(s, getattr(row, s.name))) for s in settings_of(declared.kind))
                text = "; ".join(f"{label} {cell}" for label, cell in cells if cell)
                yield title, declared.label, text, "", declared.name
        elif value != declared.default or declared.name == "costs":
            yield from _settings(declared.label, value)


def _setting_cell(declared: Setting, value: Any) -> Cell:
    if value is None or value == () or value == "":
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if declared.many or declared.unit == CLOCK:
        return value_text(declared, value)
    cell: Cell = timedelta(minutes=value) if declared.unit == "min" else value
    return cell
