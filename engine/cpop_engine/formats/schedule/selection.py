"""Which flights stay: the planner's filters, the period, cancellations and other airlines' crews, each one counted."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule.dates import day_of
from cpop_engine.formats.schedule.entries import Entry, airline_in
from cpop_engine.formats.schedule.findings import Findings, counted, listed, plural
from cpop_engine.formats.schedule.options import ImportOptions
from cpop_engine.model.clocks import DAY
from cpop_engine.model.schedule import Flight

_SURFACE = {"BUS", "RFS", "LMO", "TRN", "TRS", "TGV", "ICE", "LCH", "HOV"}  # IATA's equipment codes


class Dated(NamedTuple):
    """A flight and the row that it came from."""

    flight: Flight
    entry: Entry


def carrier_of(entry: Entry) -> str:
    """The airline that operates a row."""
    return entry.carrier or airline_in(entry.number)


def filtered(entries: list[Entry], options: ImportOptions, row_word: str, findings: Findings) -> list[Entry]:
    """The rows that pass the planner's filters, and that the airline's own crews fly."""
    carriers = {carrier.upper() for carrier in options.only_carriers}
    # Operators may be written by name, and the airlines that sell their flights by code.
    by_marketer = carriers and carriers.isdisjoint(map(carrier_of, entries)) and any(e.marketer for e in entries)
    filters: dict[str, Callable[[Entry], tuple[str, ...]]] = {
        "carriers": lambda entry: (entry.marketer if by_marketer else carrier_of(entry),),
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
    if not carriers and options.code_shares != "keep":
        entries = _own_crews(entries, row_word, findings)
    by_surface = {fleet for fleet in {entry.fleet for entry in entries} if fleet.upper() in _SURFACE}
    if by_surface and not options.only_fleets:
        rows = [entry.row for entry in entries if entry.fleet in by_surface]
        findings.assume(f"Left out, as they go by road, rail or water: {counted(rows, row_word)}.")
        entries = [entry for entry in entries if entry.fleet not in by_surface]
    if cancelled := sum(entry.cancelled for entry in entries):
        fate = "Left out" if options.drop_cancelled else "Kept, as they were planned"
        findings.notes.append(f"{fate}: {plural(cancelled, 'cancelled flight')}.")
    return [entry for entry in entries if not entry.cancelled] if options.drop_cancelled else entries


def _own_crews(entries: list[Entry], row_word: str, findings: Findings) -> list[Entry]:
    """Without the flights of any operator that has none under its own code in the file. Other crews fly those."""
    airlines = {(entry.marketer, entry.carrier) for entry in entries if entry.marketer}
    own = {carrier for marketer, carrier in airlines if _same_airline(marketer, carrier)}
    others = {carrier for _, carrier in airlines} - own
    if not own:
        if len(others) > 1:
            findings.assume(f"Kept, though they have different operators: the flights of {listed(sorted(others))}.")
        return entries
    if rows := [entry.row for entry in entries if entry.carrier in others]:
        findings.assume(
            f"Left out, as the crews of {listed(sorted(others))} fly them: {counted(rows, row_word)}. "
            "Keeping all code-shares keeps these too."
        )
    return [entry for entry in entries if entry.carrier not in others]


def _same_airline(marketer: str, operator: str) -> bool:
    """Whether an operator, which may be written as "Zed Air (ZZ)", is the airline itself."""
    return marketer == operator or f"({marketer})" in operator


def near_period(entries: list[Entry], options: ImportOptions) -> list[Entry]:
    """Without the dated rows far outside the period, so that nothing is asked about them."""
    first, last = _bounds(options)
    return [entry for entry in entries if entry.day is None or first - 2 <= entry.day <= last + 2]


def inside_period(flights: list[Dated], options: ImportOptions) -> list[Dated]:
    """The flights whose local date of departure is inside the period."""
    first, last = _bounds(options)
    return [d for d in flights if first <= (d.flight.departure + d.flight.origin_offset) // DAY <= last]


def _bounds(options: ImportOptions) -> tuple[int, int]:
    return day_of(options.first_day or date.min), day_of(options.last_day or date.max)
