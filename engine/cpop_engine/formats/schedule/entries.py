"""A layout's rows as entries: each cell understood, but not yet placed on a calendar or a clock."""

import re
from itertools import starmap
from typing import NamedTuple

from cpop_engine.formats.formulas import unescape
from cpop_engine.formats.names import BLANKS, read_airport, read_code, read_name, read_tail
from cpop_engine.formats.schedule import cells
from cpop_engine.formats.schedule.calendar import Calendar, Repeat
from cpop_engine.formats.schedule.column_reader import ColumnReader, each
from cpop_engine.formats.schedule.findings import Findings, counted
from cpop_engine.formats.schedule.layout import Layout, Row
from cpop_engine.formats.schedule.options import ImportOptions
from cpop_engine.formats.schedule.times import (
    NUMBER_FORMS,
    Stamp,
    duration_unit,
    read_duration,
    read_stamp,
    settle_form,
    ungrouped,
)
from cpop_engine.formats.schedule.vocabulary import fold
from cpop_engine.formats.schedule.zones import Zone
from cpop_engine.formats.tables.progress import PARSING, checked, checkpoint
from cpop_engine.model.clocks import DAY

_TOTAL = re.compile(fold(r"\W*((sub|grand )?tota|sum\b|summe|gesamt|toplam|итого|всего|合计|总计|合計|count\b)"))


class Entry(NamedTuple):
    """One row. Times are minutes after the midnight that begins `day`, each on its own clock."""

    row: int
    id: str
    carrier: str
    number: str
    origin: str
    destination: str
    day: int | None
    repeat: Repeat | None
    departure: int
    arrival: int | None
    arrival_day_known: bool
    departure_zone: Zone | None
    arrival_zone: Zone | None
    duration: int | None
    tail: str
    fleet: str
    cancelled: bool
    code_share: bool


def read_entries(layout: Layout, options: ImportOptions, findings: Findings) -> list[Entry]:
    return _Reader(layout, options, findings, {}).entries()


class _Reader(ColumnReader):
    def entries(self) -> list[Entry]:
        layout = self.layout
        checkpoint(PARSING)
        origins, destinations = self._airports()
        leaves, lands = self._stamps()
        durations = self._durations()
        if "arrival" not in layout.roles:
            self.require("duration", durations, "a block time")
        days, repeats, arrival_days = Calendar(layout, self.options, self.findings, self.faults).read(leaves, lands)
        checkpoint(PARSING, 0.5)
        departures = self._minutes("departure", leaves, [0] * len(days))
        arrivals = self._minutes("arrival", lands, arrival_days)
        carriers = each(read_code, self.names("carrier"))
        columns = zip(
            layout.numbers,
            each(unescape, layout.cells("id")),
            carriers,
            each(_full_number, list(zip(carriers, self.names("flight"), strict=True))),
            origins,
            destinations,
            days,
            repeats,
            [minute for minute, _ in departures],
            [minute for minute, _ in arrivals],
            [known for _, known in arrivals],
            self._zones("departure_zone", leaves),
            self._zones("arrival_zone", lands),
            durations,
            each(read_tail, self.names("tail")),
            self.names("fleet"),
            each(self._is_cancelled, layout.cells("cancelled")),
            each(cells.is_yes, layout.cells("code_share")),
            strict=True,
        )
        self._report_faults(origins, destinations, leaves, lands)
        return list(starmap(Entry, (row for index, row in enumerate(checked(columns)) if index not in self.faults)))

    def _is_cancelled(self, cell: str) -> bool:
        return cells.says_cancelled(cell) or ("status" not in self.layout.ideas("cancelled") and cells.is_yes(cell))

    def _airports(self) -> tuple[list[str], list[str]]:
        found = []
        for end, role in enumerate(("origin", "destination")):
            if role in self.layout.roles:
                found.append(each(lambda cell: read_airport(unescape(cell)), self.layout.cells(role)))
            else:
                role = "route"
                found.append([route[end] for route in each(cells.read_route, self.layout.cells(role))])
            self.require(role, found[-1], "two airports" if role == "route" else "an airport")
        return found[0], found[1]

    def _stamps(self) -> tuple[list[Stamp | None], list[Stamp | None]]:
        written = {side: self._time_cells(side) for side in ("departure", "arrival")}
        distinct = {*written["departure"], *written["arrival"]} - BLANKS
        in_minutes = self.layout.ideas("departure") & {"minute", "hour"} == {"minute"}
        form = settle_form(distinct, in_minutes, self.options.time_format)
        if form and self.options.time_format == "auto":
            self.findings.notes.append(f"Times are read as {NUMBER_FORMS[form]}.")
        stamps = {side: each(lambda cell: read_stamp(cell, form), written[side]) for side in written}
        wanted = "a time in hhmm (for minutes after midnight, set the time format)" if form == "hhmm" else "a time"
        for side in written:
            self.require(side, stamps[side], wanted)
        return stamps["departure"], stamps["arrival"]

    def _time_cells(self, side: str) -> list[str]:
        hours = self.layout.cells(side)
        if f"{side}_minute" not in self.layout.roles:
            return ungrouped(hours)
        minutes = self.names(f"{side}_minute")
        self.require(
            f"{side}_minute", [m if m.isdecimal() and m.zfill(2) < "60" else None for m in minutes], "a minute"
        )
        return [f"{read_name(hour)}:{minute.zfill(2)}" for hour, minute in zip(hours, minutes, strict=True)]

    def _durations(self) -> list[int | None]:
        written = self.layout.cells("duration")
        unit = duration_unit(set(written), self.layout.ideas("duration"))
        return each(lambda cell: m if (m := read_duration(cell, unit)) and m < 2 * DAY else None, written)

    def _minutes(self, side: str, stamps: list[Stamp | None], days: list[int | None]) -> list[tuple[int | None, bool]]:
        """Each time in minutes after the flight's date begins, and whether the row says which day it falls on."""
        shifts = each(_read_shift, self.layout.cells(f"{side}_shift"))
        self.require(f"{side}_shift", shifts, "a number of days", optional=True)
        minutes: list[tuple[int | None, bool]] = []
        for stamp, shift, day in checked(zip(stamps, shifts, days, strict=True)):
            if stamp is not None and stamp.shift is not None:
                shift = stamp.shift
            later = day if day or shift is None else shift
            minutes.append((stamp and stamp.minute + DAY * (later or 0), later is not None))
        return minutes

    def _zones(self, role: str, stamps: list[Stamp | None]) -> list[Zone | None]:
        if role not in self.layout.roles:
            bare = [index for index, stamp in enumerate(stamps) if stamp and stamp.offset is None]
            if 2 * len(bare) < len(stamps) - stamps.count(None):
                for index in bare:
                    self.faults.setdefault(index, "a time has no UTC offset, though the others have")
            return [stamp and stamp.offset for stamp in stamps]
        both = {*self.layout.cells("departure_zone"), *self.layout.cells("arrival_zone")}
        whole = [abs(int(cell)) for cell in both if re.fullmatch(r"[+-]?[0-9]{1,4}", cell)]
        in_minutes = "minute" in self.layout.ideas(role) or any(n > 15 and n % 100 not in (0, 30, 45) for n in whole)
        zones = each(
            lambda cell: _offset_in_minutes(cell) if in_minutes else cells.read_zone(cell), self.layout.cells(role)
        )
        self.require(role, zones, "a UTC offset or a time zone")
        return [s.offset if s and s.offset is not None else zone for s, zone in zip(stamps, zones, strict=True)]

    def _report_faults(self, *essentials: list[str] | list[Stamp | None]) -> None:
        """A row that holds no flight at all, such as a total, is a remark. Any other with a fault is a bad row."""
        layout, remarks = self.layout, []
        width = max((index + 1 for index, heading in enumerate(layout.headings) if heading), default=0)
        overlong = [index for index, row in enumerate(layout.rows) if len(row) > width and any(row[width:])]
        if not layout.sheet and 2 * len(overlong) < len(layout.rows):
            for index in overlong:
                self.faults.setdefault(index, "it has more cells than there are headings")
        for index, fault in checked(self.faults.items()):
            if _is_remark(layout.rows[index], layout.headings, [bool(column[index]) for column in essentials]):
                remarks.append(layout.numbers[index])
            else:
                self.findings.bad_rows[layout.numbers[index]] = fault
        if remarks:
            self.findings.notes.append(f"Left out as titles, totals or remarks: {counted(sorted(remarks), 'row')}.")


def _is_remark(row: Row, headings: Row, found: list[bool]) -> bool:
    filled = [cell for cell in row if cell]
    if filled == [heading for heading in headings if heading] or not re.search(r"\w", "".join(filled)):
        return True
    if any(_TOTAL.match(fold(cell)) for cell in filled[:2]) or row[0].startswith("#"):
        return sum(found) < 4
    clocks = re.findall(r"\d:\d\d|\b\d{3,4}\b", " ".join(filled))
    one_line = len(filled) == 1 and len(re.findall(r"[,;|\t]", filled[0])) > 2 and len(clocks) > 1
    return not any(found) and len(filled) <= 2 and not one_line


def _full_number(parts: tuple[str, str]) -> str:
    carrier, number = parts[0], re.sub(r"^(\d)[,.\s](\d{3})$", r"\1\2", parts[1])  # a spreadsheet's 3,394
    bare = re.fullmatch(r"\d+[A-Za-z]?", number) and not number.startswith(carrier)
    return carrier + number if bare and len(carrier) <= 3 else number


def _read_shift(cell: str) -> int | None:
    if re.fullmatch(r"[+-]?[0-9](\.0)?", cell):
        return int(float(cell))
    return 1 if cells.is_yes(cell) else 0 if cell.lower() in ("false", "no", "n") else None


def _offset_in_minutes(cell: str) -> int | None:
    return int(cell) if re.fullmatch(r"[+-]?[0-9]{1,3}", cell) and int(cell) % 15 == 0 else None
