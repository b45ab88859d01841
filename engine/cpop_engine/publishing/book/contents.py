"""What a pairing book holds: a section for each base and fleet, and in it an entry for each pattern."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.model.clocks import DAY
from cpop_engine.model.costs import days_out
from cpop_engine.model.crew import duty_crews
from cpop_engine.model.duty import Duty, changes_aircraft
from cpop_engine.model.patterns import patterns_of
from cpop_engine.model.plan import Leg
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.model.schedule import date_of
from cpop_engine.publishing.fleets import pairings_by_fleet
from cpop_engine.publishing.statistics import Statistic, statistics_of
from cpop_engine.system.cancellation import cancellation_point

_RIDES = {"own": "Deadhead", "positioning": "Deadhead, other airline", "ground": "Ground transfer"}


class BookLeg(NamedTuple):
    """A leg of any date. Its times are local, in minutes from the midnight before the pattern's first departure."""

    number: str
    origin: str
    destination: str
    ride: str  # how the crew rides it, or nothing if they operate it
    departs: int
    arrives: int
    block: int
    sit: int | None  # after it; None for a duty's last leg


class BookDuty(NamedTuple):
    """A duty of any date, with times as a `BookLeg` has them."""

    legs: tuple[BookLeg, ...]
    report: int
    report_at_base: int
    release: int
    release_at_base: int
    length: int
    block: int
    fdp: int
    fdp_limit: int | None
    pilots: int
    extension: bool
    remark: str
    rest: int | None  # after it; None for the last duty


class LegByDate(NamedTuple):
    """What can differ between the dates of a pattern's leg."""

    fleets: tuple[str, ...]
    aircraft_changes: tuple[date, ...]  # the entry's dates on which the next leg is on another aircraft
    assumed: tuple[date, ...]  # and those on which the flight is assumed


class Entry(NamedTuple):
    """A pattern with its dates. Where a change of clocks alters its hours, those dates have an entry of their own."""

    number: int
    duties: tuple[BookDuty, ...]
    dates: tuple[date, ...]  # of each pairing's first departure
    pairings: tuple[PairingReport, ...]
    days: int  # at the base, as pay counts them
    other_dates: bool  # the pattern has another entry too

    def legs_by_date(self) -> Iterator[LegByDate]:
        """One for each leg of each duty, in order."""
        sits = (leg.sit is not None for duty in self.duties for leg in duty.legs)
        dated = [(day, priced.pairing.legs) for day, priced in zip(self.dates, self.pairings, strict=True)]
        for i, sit in enumerate(sits):
            yield LegByDate(
                tuple(sorted({legs[i].flight.fleet for _, legs in dated} - {""})),
                tuple(day for day, legs in dated if sit and changes_aircraft(legs[i].flight, legs[i + 1].flight)),
                tuple(day for day, legs in dated if legs[i].flight.assumed),
            )


class Section(NamedTuple):
    base: str
    fleet: str
    statistics: list[Statistic]
    entries: list[Entry]

    @property
    def title(self) -> str:
        return f"{self.base} {self.fleet}".strip()

    def total(self, figure: str) -> float:
        return next(each.value for each in self.statistics if each.figure == figure)


class Book(NamedTuple):
    report: Report
    sections: list[Section]

    @property
    def title(self) -> str:
        return f"Pairing book for {self.report.problem.schedule.name}"

    @property
    def entries(self) -> list[Entry]:
        return [entry for section in self.sections for entry in section.entries]


def book_of(report: Report) -> Book:
    fleet_of = {id(priced): fleet for fleet, pairings in pairings_by_fleet(report).items() for priced in pairings}
    entries: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for pattern in patterns_of(report):
        alike = defaultdict(list)
        for priced in pattern.pairings:
            cancellation_point()
            day, duties = _undated(report.problem, priced)
            alike[fleet_of[id(priced)], duties, priced.credit].append((day, priced))
        for (fleet, duties, _), dated in alike.items():
            dates, pairings = zip(*dated, strict=True)
            days = len(days_out(report.problem, pairings[0].duties))
            entries[pattern.base, fleet].append(Entry(pattern.number, duties, dates, pairings, days, len(alike) > 1))
    sections = [
        Section(base, fleet, statistics_of(report, [p for entry in listed for p in entry.pairings], base), listed)
        for (base, fleet), listed in sorted(entries.items())
    ]
    return Book(report, sections)


def _undated(problem: Problem, priced: PairingReport) -> tuple[date, tuple[BookDuty, ...]]:
    """A pairing's date, and its duties as they read on any date."""
    clocks = problem.schedule.clocks
    first = priced.pairing.legs[0].flight
    day = clocks.day(first.origin, first.departure)

    def local(airport: str, minute: int) -> int:
        return minute + clocks.offset(airport, minute) - day * DAY

    def book_leg(leg: Leg, after: Leg | None) -> BookLeg:
        flight = leg.flight
        return BookLeg(
            flight.number,
            flight.origin,
            flight.destination,
            "" if leg.operated else _RIDES[flight.kind],
            local(flight.origin, flight.departure),
            local(flight.destination, flight.arrival),
            flight.block,
            after.flight.departure - flight.arrival if after else None,
        )

    following: list[Duty | None] = [*priced.duties[1:], None]
    duties = (
        BookDuty(
            legs=(*(book_leg(leg, after) for leg, after in pairwise(duty.legs)), book_leg(duty.legs[-1], None)),
            report=local(duty.origin, duty.report),
            report_at_base=local(priced.base, duty.report),
            release=local(duty.destination, duty.release),
            release_at_base=local(priced.base, duty.release),
            length=duty.length,
            block=crew.flight_time,
            fdp=crew.fdp,
            fdp_limit=crew.fdp_limit,
            pilots=crew.pilots,
            extension=crew.extension,
            remark=crew.remark,
            rest=after.report - duty.release if after else None,
        )
        for duty, after, crew in zip(priced.duties, following, duty_crews(problem, priced.duties), strict=True)
    )
    return date_of(day), tuple(duties)
