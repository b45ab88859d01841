"""A plan's figures by base, day, airport and length. Each figure names the pairings behind it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple, TypeVar

from cpop_engine.model.capacity import crew_days
from cpop_engine.model.clocks import DAY
from cpop_engine.model.costs import days_out
from cpop_engine.model.report import Report
from cpop_engine.model.schedule import date_of
from cpop_engine.system.cancellation import cancellation_point

K = TypeVar("K")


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


def _tallies(entries: Iterable[tuple[K, str]]) -> dict[K, Tally]:
    names: dict[K, Counter[str]] = defaultdict(Counter)
    for key, name in entries:
        cancellation_point()
        names[key][name] += 1
    return {key: Tally(counts.total(), tuple(counts)) for key, counts in names.items()}


def crews_by_day(report: Report) -> dict[tuple[str, date], Tally]:
    """Crews out, by base and by day on its clock, as base capacity counts them. A repeating timetable wraps around."""
    problem = report.problem
    first = (min(flight.date for flight in problem.schedule.flights[:1000]) - date_of(0)).days
    cycle = problem.rules.period.cycle // DAY
    entries = (
        ((priced.base, date_of(first + (day - first) % cycle if cycle else day)), priced.pairing.name)
        for priced in report.pairings
        for day in crew_days(problem, priced.duties)
    )
    return dict(sorted(_tallies(entries).items()))


def hotel_nights(report: Report) -> dict[str, Tally]:
    """Rests by airport, the busiest first."""
    tallies = _tallies((duty.origin, p.pairing.name) for p in report.pairings for duty in p.duties[1:])
    return dict(sorted(tallies.items(), key=lambda item: (-item[1].value, item[0])))


def pairing_lengths(report: Report) -> dict[int, Tally]:
    """Pairings by the calendar days, on the base's clock, that they touch."""
    return dict(
        sorted(_tallies((len(days_out(report.problem, p.duties)), p.pairing.name) for p in report.pairings).items())
    )


def credit_against_block(report: Report) -> list[CreditPoint]:
    return [CreditPoint(p.pairing.name, p.base, p.block / 60, p.credit / 60) for p in report.pairings]


def at_base(report: Report, base: str) -> list[str]:
    """The names of a base's pairings."""
    return [priced.pairing.name for priced in report.pairings if priced.base == base]


def on_days(report: Report, first: date, last: date) -> list[str]:
    """The names of the pairings that are out on any of these days."""
    out = (tally.pairings for (_, day), tally in crews_by_day(report).items() if first <= day <= last)
    return sorted({name for names in out for name in names})
