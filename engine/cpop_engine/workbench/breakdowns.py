"""A plan's figures by base, day, airport and length. Each figure names the pairings behind it."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple, TypeVar

from cpop_engine.model.capacity import crew_days
from cpop_engine.model.clocks import DAY, Clocks
from cpop_engine.model.costs import days_out
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.model.schedule import Flight, date_of
from cpop_engine.system.cancellation import cancellation_point

K = TypeVar("K")
Among = Sequence[PairingReport] | None  # the pairings to count, or None for the whole plan

# The lower limit of each class, in minutes. Classes are narrowest near the usual legal limits, where a planner looks.
BLOCK_CLASSES = (0, 2 * 60, 4 * 60, 6 * 60, 7 * 60, 8 * 60)
REST_CLASSES = (0, 10 * 60, 11 * 60, 12 * 60, 14 * 60, 16 * 60, 20 * 60, 24 * 60)
SIT_CLASSES = (0, 45, 60, 90, 2 * 60, 3 * 60)


class Tally(NamedTuple):
    """A count, and the names of the pairings that it counts."""

    value: int
    pairings: tuple[str, ...]


class CreditPoint(NamedTuple):
    """One pairing's hours flown and hours paid."""

    pairing: str
    base: str
    block_hours: float
    credit_hours: float


def _chosen(report: Report, among: Among) -> Sequence[PairingReport]:
    return report.pairings if among is None else among


def _tallies(entries: Iterable[tuple[K, str]]) -> dict[K, Tally]:
    names: dict[K, Counter[str]] = defaultdict(Counter)
    for key, name in entries:
        cancellation_point()
        names[key][name] += 1
    return {key: Tally(counts.total(), tuple(counts)) for key, counts in names.items()}


def _by_class(limits: Sequence[int], entries: Iterable[tuple[int, str]]) -> dict[int, Tally]:
    """Lengths by the lower limit of their class. One below the first limit, as an illegal sit is, joins that class."""
    classed = ((limits[max(bisect_right(limits, length) - 1, 0)], name) for length, name in entries)
    return dict(sorted(_tallies(classed).items()))


def crews_by_day(report: Report, among: Among = None) -> dict[tuple[str, date], Tally]:
    """Crews out, by base and by day on its clock, as base capacity counts them. A repeating timetable wraps around."""
    problem = report.problem
    first = (min(flight.date for flight in problem.schedule.flights[:1000]) - date_of(0)).days
    cycle = problem.rules.period.cycle // DAY
    entries = (
        ((priced.base, date_of(first + (day - first) % cycle if cycle else day)), priced.pairing.name)
        for priced in _chosen(report, among)
        for day in crew_days(problem, priced.duties)
    )
    return dict(sorted(_tallies(entries).items()))


def hotel_nights(report: Report, among: Among = None) -> dict[str, Tally]:
    """Rests by airport, the busiest first."""
    tallies = _tallies((duty.origin, p.pairing.name) for p in _chosen(report, among) for duty in p.duties[1:])
    return dict(sorted(tallies.items(), key=lambda item: (-item[1].value, item[0])))


def pairing_lengths(report: Report, among: Among = None) -> dict[int, Tally]:
    """Pairings by the calendar days, on the base's clock, that they touch."""
    entries = ((len(days_out(report.problem, p.duties)), p.pairing.name) for p in _chosen(report, among))
    return dict(sorted(_tallies(entries).items()))


def duties_by_legs(report: Report, among: Among = None) -> dict[int, Tally]:
    """Duties by the legs that they operate."""
    entries = ((len(duty.operated), p.pairing.name) for p in _chosen(report, among) for duty in p.duties)
    return dict(sorted(_tallies(entries).items()))


def duties_by_block(report: Report, among: Among = None) -> dict[int, Tally]:
    """Duties by the block time that they operate, in the classes of `BLOCK_CLASSES`."""
    entries = (
        (sum(flight.block for flight in duty.operated), priced.pairing.name)
        for priced in _chosen(report, among)
        for duty in priced.duties
    )
    return _by_class(BLOCK_CLASSES, entries)


def rests_by_length(report: Report, among: Among = None) -> dict[int, Tally]:
    """Rests from release to report, in the classes of `REST_CLASSES`."""
    entries = (
        (after.report - before.release, priced.pairing.name)
        for priced in _chosen(report, among)
        for before, after in pairwise(priced.duties)
    )
    return _by_class(REST_CLASSES, entries)


def sits_by_length(report: Report, among: Among = None) -> dict[int, Tally]:
    """Sits in the classes of `SIT_CLASSES`."""
    entries = (
        (after.flight.departure - before.flight.arrival, priced.pairing.name)
        for priced in _chosen(report, among)
        for duty in priced.duties
        for before, after in pairwise(duty.legs)
    )
    return _by_class(SIT_CLASSES, entries)


def is_red_eye(clocks: Clocks, flight: Flight) -> bool:
    """Whether it leaves from 21:00 to 02:00 and lands from 04:00 to 09:00, on its airports' clocks."""
    departs = (flight.departure + clocks.offset(flight.origin, flight.departure)) % DAY
    arrives = (flight.arrival + clocks.offset(flight.destination, flight.arrival)) % DAY
    return not 2 * 60 < departs < 21 * 60 and 4 * 60 <= arrives <= 9 * 60


def credit_against_block(report: Report) -> list[CreditPoint]:
    return [CreditPoint(p.pairing.name, p.base, p.block / 60, p.credit / 60) for p in report.pairings]


def at_base(report: Report, base: str) -> list[str]:
    """The names of a base's pairings."""
    return [priced.pairing.name for priced in report.pairings if priced.base == base]


def on_days(report: Report, first: date, last: date) -> list[str]:
    """The names of the pairings that are out on any of these days."""
    out = (tally.pairings for (_, day), tally in crews_by_day(report).items() if first <= day <= last)
    return sorted({name for names in out for name in names})
