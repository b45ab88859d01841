"""A unique id for each flight, which does not depend on the order of the rows."""

import functools
from collections import Counter

from cpop_engine.formats.schedule.entries import Entry
from cpop_engine.formats.schedule.findings import Findings
from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.selection import Dated
from cpop_engine.formats.schedule.vocabulary import fold
from cpop_engine.formats.tables.progress import checked
from cpop_engine.model.clocks import DAY
from cpop_engine.model.schedule import Flight, date_of


def spans_months(entries: list[Entry], flights: list[Dated]) -> bool:
    """Whether a day of the month can mean two dates. It looks at the whole file, so that a filter changes no id."""
    days = {entry.day for entry in entries} | {
        end for e in entries if e.repeat for end in (e.repeat.first, e.repeat.last)
    }
    known = {day for day in days if day is not None} or {dated.flight.departure // DAY for dated in flights} or {0}
    first = date_of(min(known))
    last = date_of(max(known))
    return (last.year * 12 + last.month, last.day) >= (first.year * 12 + first.month + 1, first.day)


def named(flights: list[Dated], layout: Layout, long_dates: bool, findings: Findings) -> list[Dated]:
    """The file's own ids if they are unique; otherwise number, day and origin, as in WN906-04-LBB."""
    if "id" in layout.roles:
        rows = {entry.row: entry.id for _, entry in flights}
        few_faults = len(set(rows.values()) - {""}) >= min(len(rows) - 1, 0.8 * len(rows))
        if fold(layout.heading("id")) == "flight_id" and few_faults:
            flights = _without_repeated_ids(flights, findings)
        if len({dated.flight.id for dated in flights} - {""}) == len(flights):
            if "flight" in layout.roles:
                return flights
            return [Dated(flight._replace(number=flight.id), entry) for flight, entry in flights]
    day_text = functools.cache(lambda day: f"{date_of(day):%Y%m%d}" if long_dates else f"{date_of(day):%d}")

    def name(flight: Flight, timed: bool = False) -> str:
        day, minute = divmod(flight.departure + flight.origin_offset, DAY)
        time = f"{minute // 60:02}{minute % 60:02}" if timed else ""
        return f"{_number(flight).replace(' ', '')}-{day_text(day)}{time}-{flight.origin}"

    ids = [name(dated.flight) for dated in checked(flights)]
    uses = Counter(ids)
    taken = Counter[str]()
    for index in sorted((i for i, text in enumerate(ids) if uses[text] > 1), key=lambda i: flights[i].flight):
        timed = name(flights[index].flight, timed=True)
        taken[timed] += 1
        ids[index] = timed if taken[timed] == 1 else f"{timed}-{taken[timed]}"
    if ids:
        findings.notes.append(f"Flights are given ids from their number, day and origin, such as {ids[0]}.")
    return [
        Dated(Flight(text, _number(f), *f[2:]), entry) for text, (f, entry) in checked(zip(ids, flights, strict=True))
    ]


def _number(flight: Flight) -> str:
    return flight.number or flight.id or f"{flight.origin}{flight.destination}"


def _without_repeated_ids(flights: list[Dated], findings: Findings) -> list[Dated]:
    first_row: dict[str, int] = {}
    for _, entry in flights:
        first_row[entry.id] = min(entry.row, first_row.get(entry.id, entry.row))
    faulty = {entry.row: entry.id for _, entry in flights if not entry.id or first_row[entry.id] != entry.row}
    for row, name in faulty.items():
        findings.bad_rows[row] = (
            f"the flight_id {name} is a duplicate of row {first_row[name]}" if name else "flight_id is empty"
        )
    return [dated for dated in flights if dated.entry.row not in faulty] if faulty else flights
