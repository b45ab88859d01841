"""Which flights stay: the planner's filters, cancellations, duplicates and code-shares, each one counted."""

import re
from collections import defaultdict
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule.dates import day_of
from cpop_engine.formats.schedule.entries import Entry
from cpop_engine.formats.schedule.findings import Findings, counted, listed, plural
from cpop_engine.formats.schedule.options import ImportOptions
from cpop_engine.formats.tables.progress import checked
from cpop_engine.model.clocks import DAY
from cpop_engine.model.schedule import Flight

_CARRIER = re.compile(r"([A-Z]{2,3}|[A-Z]\d|\d[A-Z])(?=[ -]?\d)")
_SURFACE = {"BUS", "RFS", "LMO", "TRN", "TRS", "TGV", "ICE", "LCH", "HOV"}  # IATA's equipment codes


class Dated(NamedTuple):
    """A flight and the row that it came from."""

    flight: Flight
    entry: Entry


def carrier_of(entry: Entry) -> str:
    return entry.carrier or (match[1] if (match := _CARRIER.match(entry.number.upper())) else "")


def filtered(entries: list[Entry], options: ImportOptions, findings: Findings) -> list[Entry]:
    filters: dict[str, Callable[[Entry], tuple[str, ...]]] = {
        "carriers": lambda entry: (carrier_of(entry),),
        "fleets": lambda entry: (entry.fleet.upper(),),
        "airports": lambda entry: (entry.origin, entry.destination),
    }
    present = {
        name: {v for e in entries for v in get(e)} for name, get in filters.items() if getattr(options, f"only_{name}")
    }
    for name, found in present.items():
        wanted = {value.upper() for value in getattr(options, f"only_{name}")}
        if absent := sorted(wanted - found):
            there = listed(sorted(found - {""}), 20) or "none"
            raise CpopError(f"The file's {name} do not include {listed(absent)}. They are: {there}.", f"only_{name}")
        kept = [entry for entry in entries if wanted.issuperset(filters[name](entry))]
        findings.notes.append(f"Left out for other {name}: {plural(len(entries) - len(kept), 'row')}.")
        entries = kept
    if surface := [entry.row for entry in entries if entry.fleet.upper() in _SURFACE]:
        findings.assume(f"Kept, though they go by road, rail or water: {counted(surface, 'row')}.")
    if cancelled := sum(entry.cancelled for entry in entries):
        fate = "Left out" if options.drop_cancelled else "Kept, as they were planned"
        findings.notes.append(f"{fate}: {plural(cancelled, 'cancelled flight')}.")
    return [entry for entry in entries if not entry.cancelled] if options.drop_cancelled else entries


def near_period(entries: list[Entry], options: ImportOptions) -> list[Entry]:
    """Without the dated rows far outside the period, so that nothing is asked about them."""
    first, last = _bounds(options)
    return [entry for entry in entries if entry.day is None or first - 2 <= entry.day <= last + 2]


def inside_period(flights: list[Dated], options: ImportOptions) -> list[Dated]:
    first, last = _bounds(options)
    return [d for d in flights if first <= (d.flight.departure + d.flight.origin_offset) // DAY <= last]


def _bounds(options: ImportOptions) -> tuple[int, int]:
    return day_of(options.first_day or date.min), day_of(options.last_day or date.max)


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
            if verdict in ("", "suspect"):
                kept.append(dated)
    for verdict, text in (
        ("copy", "Left out as exact duplicates"),
        ("share", "Left out as code-shares"),
        ("suspect", "Kept, though they may be code-shares"),
    ):
        if rows[verdict]:
            findings.assume(
                f"{text}: {plural(len(rows[verdict]), 'flight')}, in {counted(sorted(set(rows[verdict])), 'row')}."
            )
    return kept


def _verdicts(group: list[Dated]) -> list[tuple[Dated, str]]:
    """Flights with the same route and times: each is the real one (""), a "copy", a "share" or a "suspect"."""
    # A marketing number is usually the longer one.
    group = sorted(group, key=lambda d: (d.entry.code_share, d.entry.cancelled, len(d.flight.number), d.flight.number))
    first, seen, verdicts = group[0], set(), []
    for dated in group:
        flight, entry = dated
        other_carrier = carrier_of(entry) != carrier_of(first.entry)
        if (flight, entry.carrier) in seen:
            verdict = "copy"
        elif entry.code_share:
            verdict = "suspect" if dated is first else "share"
        elif other_carrier and flight.tail and flight.tail == first.flight.tail and not entry.id:
            verdict = "share"
        else:
            verdict = "suspect" if other_carrier and not (flight.tail and first.flight.tail) and not entry.id else ""
        seen.add((flight, entry.carrier))
        verdicts.append((dated, verdict))
    return verdicts
