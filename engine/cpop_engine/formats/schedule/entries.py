"""A layout's rows as entries: each cell understood, but not yet placed on a calendar or a clock."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import starmap
from typing import NamedTuple, TypeVar

from cpop_engine.formats.files import unescape
from cpop_engine.formats.schedule import cells
from cpop_engine.formats.schedule.dates import ORDERS, day_of, month_named, settle_order, written_date
from cpop_engine.formats.schedule.findings import Findings, counted
from cpop_engine.formats.schedule.layout import Layout, Row
from cpop_engine.formats.schedule.options import ImportOptions, Question
from cpop_engine.formats.schedule.times import (
    NUMBER_FORMS,
    Stamp,
    duration_unit,
    read_duration,
    read_stamp,
    settle_form,
)
from cpop_engine.formats.schedule.vocabulary import fold
from cpop_engine.formats.schedule.weekdays import EVERY_DAY, read_weekdays
from cpop_engine.formats.schedule.zones import Zone
from cpop_engine.model.clocks import DAY

K = TypeVar("K")
V = TypeVar("V")
_TOTAL = re.compile(fold(r"\W*((sub|grand )?tota|sum\b|summe|gesamt|toplam|итого|всего|合计|总计|合計|count\b)"))
_NO_END = re.compile("(?i)00XXX00|.*9999.*|open|ufn")


class Repeat(NamedTuple):
    """When an undated row operates. Days count from 1970, and None leaves that end open."""

    weekdays: frozenset[int] = EVERY_DAY
    first: int | None = None
    last: int | None = None
    every_weeks: int = 1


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


def each(read: Callable[[K], V], values: list[K]) -> list[V]:
    """Read each distinct value once: a schedule repeats itself a great deal."""
    known = {value: read(value) for value in set(values)}
    return [known[value] for value in values]


def read_entries(layout: Layout, options: ImportOptions, findings: Findings) -> list[Entry]:
    return _Reader(layout, options, findings).entries()


class _Reader:
    """Reads column by column, and keeps the first fault of each row."""

    def __init__(self, layout: Layout, options: ImportOptions, findings: Findings) -> None:
        self.layout, self.options, self.findings = layout, options, findings
        self.faults: dict[int, str] = {}
        self.order = "ymd"
        self.year = options.first_day.year if options.first_day else 0

    def entries(self) -> list[Entry]:
        layout = self.layout
        origins, destinations = self._airports()
        leaves, lands = self._stamps()
        durations = self._durations()
        if "arrival" not in layout.roles:
            self._require("duration", durations, "a block time")
        days, repeats, arrival_days = self._calendar(leaves, lands)
        departures = self._minutes("departure", leaves, [0] * len(days))
        arrivals = self._minutes("arrival", lands, arrival_days)
        carriers = each(str.upper, self._names("carrier"))
        columns = zip(
            layout.numbers,
            each(unescape, layout.cells("id")),
            carriers,
            each(_full_number, list(zip(carriers, self._names("flight"), strict=True))),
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
            self._names("tail"),
            self._names("fleet"),
            each(self._is_cancelled, layout.cells("cancelled")),
            each(cells.is_yes, layout.cells("code_share")),
            strict=True,
        )
        self._report_faults(origins, destinations, leaves, lands)
        return list(starmap(Entry, (row for index, row in enumerate(columns) if index not in self.faults)))

    def _names(self, role: str) -> list[str]:
        return each(lambda cell: unescape(cells.read_name(cell)), self.layout.cells(role))

    def _is_cancelled(self, cell: str) -> bool:
        return cells.says_cancelled(cell) or ("status" not in self.layout.ideas("cancelled") and cells.is_yes(cell))

    def _require(self, role: str, values: Iterable[object], wanted: str, optional: bool = False) -> None:
        if role not in self.layout.roles:
            return
        heading = self.layout.heading(role)
        for index, (cell, value) in enumerate(zip(self.layout.cells(role), values, strict=True)):
            if (value is None or value == "") and not (optional and cell in cells.BLANKS):
                fault = f"{heading} is {cell[:40]!r}, which is not {wanted}" if cell else f"{heading} is empty"
                self.faults.setdefault(index, fault)

    def _airports(self) -> tuple[list[str], list[str]]:
        found = []
        for end, role in enumerate(("origin", "destination")):
            if role in self.layout.roles:
                found.append(each(lambda cell: cells.read_airport(unescape(cell)), self.layout.cells(role)))
            else:
                role = "route"
                found.append([route[end] for route in each(cells.read_route, self.layout.cells(role))])
            self._require(role, found[-1], "two airports" if role == "route" else "an airport")
        return found[0], found[1]

    def _stamps(self) -> tuple[list[Stamp | None], list[Stamp | None]]:
        written = {side: self._time_cells(side) for side in ("departure", "arrival")}
        distinct = {*written["departure"], *written["arrival"]} - cells.BLANKS
        in_minutes = self.layout.ideas("departure") & {"minute", "hour"} == {"minute"}
        form = settle_form(distinct, in_minutes, self.options.time_format)
        if form and self.options.time_format == "auto":
            self.findings.notes.append(f"Times are read as {NUMBER_FORMS[form]}.")
        stamps = {side: each(lambda cell: read_stamp(cell, form), written[side]) for side in written}
        wanted = "a time in hhmm (for minutes after midnight, set the time format)" if form == "hhmm" else "a time"
        for side in written:
            self._require(side, stamps[side], wanted)
        return stamps["departure"], stamps["arrival"]

    def _time_cells(self, side: str) -> list[str]:
        hours = self.layout.cells(side)
        if f"{side}_minute" not in self.layout.roles:
            return hours
        minutes = self._names(f"{side}_minute")
        self._require(
            f"{side}_minute", [m if m.isdecimal() and m.zfill(2) < "60" else None for m in minutes], "a minute"
        )
        return [f"{cells.read_name(hour)}:{minute.zfill(2)}" for hour, minute in zip(hours, minutes, strict=True)]

    def _durations(self) -> list[int | None]:
        written = self.layout.cells("duration")
        unit = duration_unit(set(written), self.layout.ideas("duration"))
        return each(lambda cell: read_duration(cell, unit), written)

    def _minutes(self, side: str, stamps: list[Stamp | None], days: list[int | None]) -> list[tuple[int | None, bool]]:
        """Each time in minutes after the flight's date begins, and whether the row says which day it falls on."""
        shifts = each(_read_shift, self.layout.cells(f"{side}_shift"))
        self._require(f"{side}_shift", shifts, "a number of days", optional=True)
        minutes: list[tuple[int | None, bool]] = []
        for stamp, shift, day in zip(stamps, shifts, days, strict=True):
            if stamp is not None and stamp.shift is not None:
                shift = stamp.shift
            later = day if day or shift is None else shift
            minutes.append((stamp and stamp.minute + DAY * (later or 0), later is not None))
        return minutes

    def _zones(self, role: str, stamps: list[Stamp | None]) -> list[Zone | None]:
        if role not in self.layout.roles:
            return [stamp and stamp.offset for stamp in stamps]
        both = {*self.layout.cells("departure_zone"), *self.layout.cells("arrival_zone")}
        whole = [abs(int(cell)) for cell in both if re.fullmatch(r"[+-]?[0-9]{1,4}", cell)]
        in_minutes = "minute" in self.layout.ideas(role) or any(n > 15 and n % 100 not in (0, 30, 45) for n in whole)
        zones = each(
            lambda cell: _offset_in_minutes(cell) if in_minutes else cells.read_zone(cell), self.layout.cells(role)
        )
        self._require(role, zones, "a UTC offset or a time zone")
        return [s.offset if s and s.offset is not None else zone for s, zone in zip(stamps, zones, strict=True)]

    def _calendar(
        self, leaves: list[Stamp | None], lands: list[Stamp | None]
    ) -> tuple[list[int | None], list[Repeat | None], list[int | None]]:
        """Each row's date or else its pattern, and how many days later it says that it lands."""
        layout, count = self.layout, len(leaves)
        leaving = _with_own_dates(leaves, self._date_cells())
        landing = _with_own_dates(lands, each(cells.date_text, layout.cells("arrival_date")))
        periods = [each(cells.date_text, layout.cells(role)) for role in ("valid_from", "valid_to")]
        weekdays = each(read_weekdays, layout.cells("days"))
        self._settle_order(leaving, landing, periods, weekdays)
        days = self._days(leaving)
        dated = 2 * sum(map(bool, leaving)) > count or bool(layout.roles.keys() & {"date", "day"})
        if dated and not ("valid_to" in layout.roles and "valid_from" not in layout.roles):
            for index in (index for index, day in enumerate(days) if day is None):
                self.faults.setdefault(
                    index, f"{leaving[index][:40]!r} is not a date" if leaving[index] else "it has no date"
                )
            return days, [None] * count, self._days_later(days, landing)
        self._require("days", weekdays, "days of the week, such as 1.3.5.. or Daily")
        firsts, lasts = days if dated else self._days(periods[0]), self._days(periods[1])
        for role, ends, texts in (("valid_from", firsts, periods[0]), ("valid_to", lasts, periods[1])):
            open_ended = each(_NO_END.fullmatch, texts)
            self._require(
                role, [0 if no_end else end for end, no_end in zip(ends, open_ended, strict=True)], "a date", True
            )
        weeks = each(lambda cell: int(cell) if re.fullmatch("[1-9]", cell) else 1, layout.cells("every_weeks"))
        patterns = zip(weekdays, firsts, lasts, weeks, strict=True)
        return [None] * count, [Repeat(days or EVERY_DAY, *rest) for days, *rest in patterns], [None] * count

    def _date_cells(self) -> list[str]:
        layout = self.layout
        if "day" not in layout.roles or "date" in layout.roles:
            return each(cells.date_text, layout.cells("date"))
        first = self.options.first_day
        if not layout.roles.keys() >= {"year", "month"} and first is None:
            raise Question("The rows give a day but not both its month and year.", "first_day", "YYYY-MM-DD")
        years = self._names("year") if "year" in layout.roles or not first else [str(first.year)] * len(layout.rows)
        months = self._names("month") if "month" in layout.roles or not first else [str(first.month)] * len(layout.rows)
        return each(_joined_date, list(zip(years, months, self._names("day"), strict=True)))

    def _settle_order(
        self, leaving: list[str], landing: list[str], periods: list[list[str]], weekdays: list[frozenset[int] | None]
    ) -> None:
        texts = Counter(leaving) + Counter(periods[0]) + Counter(periods[1])
        yearless = [text for text in texts if (written := written_date(text)) and written.yearless]
        if 2 * sum(texts[text] for text in yearless) > texts.total() - texts[""] and not self.year:
            raise Question(f"The date {yearless[0]} has no year.", "first_day", "YYYY-MM-DD")
        self.order = self.options.date_order
        if self.order == "auto":
            texts.update(landing)
            del texts[""]
            named = ((text, min(days)) for text, days in zip(leaving, weekdays, strict=True) if days and len(days) == 1)
            self.order, evidence = settle_order(texts, named, zip(leaving, landing, strict=True), self.year)
            if evidence:
                self.findings.notes.append(f"Dates are read as {ORDERS[self.order]}: {evidence}.")

    def _days(self, texts: list[str]) -> list[int | None]:
        def day(text: str) -> int | None:
            written, first = written_date(text), self.options.first_day
            if written is None:
                return None
            found = written.day(self.order, self.year)
            # A winter season with no years runs on into the next one.
            wraps = written.yearless and first and found and found < day_of(first) - 183
            return written.day(self.order, self.year + 1) if wraps else found

        return each(day, texts)

    def _days_later(self, days: list[int | None], landing: list[str]) -> list[int | None]:
        arrivals = self._days(landing)
        unread = {text for text in set(landing) - cells.BLANKS if not ((w := written_date(text)) and w.yearless)}
        for index, (text, day) in enumerate(zip(landing, arrivals, strict=True)):
            if day is None and text in unread:
                self.faults.setdefault(index, f"{text[:40]!r} is not a date")
        return [None if a is None or b is None else b - a for a, b in zip(days, arrivals, strict=True)]

    def _report_faults(self, *essentials: list[str] | list[Stamp | None]) -> None:
        """A row that holds no flight at all, such as a total, is a remark. Any other with a fault is a bad row."""
        layout, remarks = self.layout, []
        width = max((index + 1 for index, heading in enumerate(layout.headings) if heading), default=0)
        overlong = [index for index, row in enumerate(layout.rows) if len(row) > width and any(row[width:])]
        if not layout.sheet and 2 * len(overlong) < len(layout.rows):
            for index in overlong:
                self.faults.setdefault(index, "it has more cells than there are headings")
        for index, fault in self.faults.items():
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


def _with_own_dates(stamps: list[Stamp | None], dates: list[str]) -> list[str]:
    return [stamp.date if stamp and stamp.date else text for stamp, text in zip(stamps, dates, strict=True)]


def _joined_date(parts: tuple[str, str, str]) -> str:
    year, month, day = parts
    century = "" if len(year) != 2 else "20" if year < "70" else "19"
    return f"{century}{year}-{month_named(fold(month)) or month}-{day}"


def _full_number(parts: tuple[str, str]) -> str:
    carrier, number = parts
    return (
        carrier + number
        if len(carrier) <= 3
        and re.fullmatch(r"\d+[A-Za-z]?", number)
        and not (carrier[:1].isdigit() and number.startswith(carrier))
        else number
    )


def _read_shift(cell: str) -> int | None:
    if re.fullmatch(r"[+-]?[0-9](\.0)?", cell):
        return int(float(cell))
    return 1 if cells.is_yes(cell) else 0 if cell.lower() in ("false", "no", "n") else None


def _offset_in_minutes(cell: str) -> int | None:
    return int(cell) if re.fullmatch(r"[+-]?[0-9]{1,3}", cell) and int(cell) % 15 == 0 else None
