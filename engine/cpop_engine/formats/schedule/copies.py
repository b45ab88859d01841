"""Rows that list a flight a second time: duplicates, code-shares, and through flights beside their own legs."""

from collections import defaultdict
from itertools import pairwise

from cpop_engine.formats.schedule.entries import Entry
from cpop_engine.formats.schedule.findings import Findings, counted, plural
from cpop_engine.formats.schedule.selection import Dated, carrier_of
from cpop_engine.formats.tables.progress import checked
from cpop_engine.model.clocks import DAY
from cpop_engine.model.schedule import Flight


def without_copies(flights: list[Dated], code_shares: str, findings: Findings) -> list[Dated]:
    """Each real flight once. Rows with ids of their own are different flights, unless marked as code-shares."""
    together = defaultdict(list)
    for dated in checked(flights):
        flight = dated.flight
        together[flight.origin, flight.destination, flight.departure, flight.arrival].append(dated)
    kept: list[Dated] = []
    rows: dict[str, list[int]] = defaultdict(list)
    for group in checked(together.values()):
        if len(group) == 1 and not group[0].entry.code_share:
            kept += group
            continue
        for dated, verdict in _verdicts(group):
            if code_shares != "auto" and verdict in ("share", "suspect"):
                verdict = "suspect" if code_shares == "keep" else "share"
            rows[verdict].append(dated.entry.row)
            if verdict in ("", "suspect", "twin"):
                kept.append(dated)
    for verdict, text in (
        ("copy", "Left out as exact duplicates"),
        ("variant", "Left out as second listings of a flight, with another aircraft"),
        ("share", "Left out as code-shares"),
        ("suspect", "Kept, though they may be code-shares"),
        ("twin", "Kept, though the same airline has another flight on their route and times"),
    ):
        if rows[verdict]:
            findings.assume(
                f"{text}: {plural(len(rows[verdict]), 'flight')}, in {counted(sorted(set(rows[verdict])), 'row')}."
            )
    return kept


def _verdicts(group: list[Dated]) -> list[tuple[Dated, str]]:
    """Flights with the same route and times, each with a verdict of `without_copies`, or "" for a real flight."""
    group = sorted(group, key=_precedence)
    first = group[0]
    seen = set()
    numbers = set()
    verdicts = []
    for dated in group:
        flight, entry = dated
        other_carrier = carrier_of(entry) != carrier_of(first.entry)
        unnamed_carrier = not carrier_of(entry) and flight.number != first.flight.number
        if (flight, entry.carrier) in seen:
            verdict = "copy"
        elif flight.number and (flight.number, entry.carrier, entry.id) in numbers:
            verdict = "variant"
        elif _sold_by_another(entry) and not other_carrier and entry.marketer != first.entry.marketer:
            verdict = "share"
        elif entry.code_share:
            verdict = "suspect" if dated is first else "share"
        elif other_carrier and flight.tail and flight.tail == first.flight.tail and not entry.id:
            verdict = "share"
        elif dated is not first and not (flight.tail and first.flight.tail) and not entry.id:
            verdict = "suspect" if other_carrier or unnamed_carrier else "twin"
        else:
            verdict = ""
        seen.add((flight, entry.carrier))
        numbers.add((flight.number, entry.carrier, entry.id))
        verdicts.append((dated, verdict))
    return verdicts


def _precedence(dated: Dated) -> tuple[object, ...]:
    """The operating flight comes first. A marketing number is usually the longer one."""
    flight, entry = dated
    return (
        entry.code_share,
        _sold_by_another(entry),
        entry.cancelled,
        len(flight.number),
        flight.number,
        not flight.tail,
    )


def _sold_by_another(entry: Entry) -> bool:
    return entry.marketer not in ("", entry.carrier)


def without_through_flights(flights: list[Dated], findings: Findings) -> list[Dated]:
    """Without the rows that only span legs which are listed too. Flights that overlap under one number are doubted."""
    by_start = defaultdict(list)
    for dated in checked(flights):
        flight = dated.flight
        if flight.number:
            by_start[flight.number, flight.origin, (flight.departure + flight.origin_offset) // DAY].append(dated)
    rivals = [dated for group in by_start.values() if len(group) > 1 for dated in group]
    candidates = {dated.flight: dated.entry for dated in rivals} | {f: entry for f, entry in flights if entry.stops}
    if not candidates:
        return flights
    leaving = defaultdict(list)
    for flight, _ in checked(flights):
        leaving[flight.origin, flight.departure // DAY].append(flight)
    through = {flight for flight, entry in checked(candidates.items()) if _spans_legs(flight, entry.stops, leaving)}
    for flight, entry in candidates.items():
        if entry.stops and flight not in through:
            findings.doubts[entry.row] = (
                f"it has {plural(entry.stops, 'stop')} and no rows for its legs, so it counts as one leg"
            )
    for group in by_start.values():
        if len(group) > 1:
            _doubt_overlaps([dated for dated in group if dated.flight not in through], findings)
    if rows := sorted({entry.row for flight, entry in flights if flight in through}):
        findings.assume(f"Left out as through flights whose legs have their own rows: {counted(rows, 'row')}.")
    return [dated for dated in flights if dated.flight not in through]


def _spans_legs(whole: Flight, stops: int, leaving: dict[tuple[str, int], list[Flight]]) -> bool:
    """Whether other flights lead from its departure to its arrival. With no stated stops, they must have its number."""
    days = range(whole.departure // DAY, whole.arrival // DAY + 1)

    def legs_from(airport: str, earliest: int) -> list[Flight]:
        legs = (leg for day in days for leg in leaving.get((airport, day), ()))
        inside = (leg for leg in legs if earliest <= leg.departure and leg.arrival <= whole.arrival)
        return [leg for leg in inside if stops or leg.number == whole.number]

    first_legs = legs_from(whole.origin, whole.departure)
    waiting = [leg for leg in first_legs if leg.departure == whole.departure and leg.destination != whole.destination]
    reached = set(waiting)
    while waiting:
        leg = waiting.pop()
        if leg.destination == whole.destination and leg.arrival == whole.arrival:
            return True
        onward = set(legs_from(leg.destination, leg.arrival)) - reached
        reached |= onward
        waiting += onward
    return False


def _doubt_overlaps(group: list[Dated], findings: Findings) -> None:
    """One number cannot leave an airport again while it is still in the air: that is a flight and its revision."""
    group.sort(key=lambda dated: (dated.flight.departure, dated.entry.row))
    for (before, first), (after, second) in pairwise(group):
        if after.departure < before.arrival and first.carrier == second.carrier and not (second.id or second.stops):
            findings.doubts[second.row] = (
                f"{after.number} leaves {after.origin} twice on {after.date}, here and in row {first.row}"
            )
