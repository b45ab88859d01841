"""A layout's rows as entries: the values of their cells, before days and time zones are worked out."""

import re
from collections import Counter
from itertools import starmap
from typing import NamedTuple

from cpop_engine.formats.formulas import unescape
from cpop_engine.formats.names import BLANKS, plain_number, read_airport, read_code, read_name, read_tail
from cpop_engine.formats.schedule import cells
from cpop_engine.formats.schedule.calendar import Calendar, Repeat
from cpop_engine.formats.schedule.column_reader import ColumnReader, each
from cpop_engine.formats.schedule.findings import Findings, counted
from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.options import ImportOptions, Question
from cpop_engine.formats.schedule.times import (
    NUMBER_FORMS,
    Stamp,
    duration_unit,
    number_in,
    read_duration,
    read_stamp,
    settle_form,
    ungrouped,
)
from cpop_engine.formats.schedule.vocabulary import fold
from cpop_engine.formats.schedule.weekdays import weekday_named
from cpop_engine.formats.schedule.zones import Zone
from cpop_engine.formats.tables.progress import PARSING, checked, checkpoint
from cpop_engine.formats.tables.table import Row
from cpop_engine.model.clocks import DAY

_WEIGHED_ROWS = 2000  # a placeholder that fills a column shows in its first rows
_AIRLINE = re.compile(r"([A-Z]{2,3}|[A-Z]\d|\d[A-Z])(?=[ -]?\d)")
_NO_TIME = re.compile(r"(?i)[-_?x.]+:?[-_?x.]*|tb[acdn]|unknown|99:?99")
_TOTAL = re.compile(fold(r"\W*((sub|grand )?tota|sum\b|summe|gesamt|toplam|итого|всего|合计|总计|合計|count\b)"))


class Entry(NamedTuple):
    """One row. Times are minutes after the midnight that begins `day`, each on its own clock."""

    row: int
    id: str
    carrier: str  # the airline whose crew flies it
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
    marketer: str  # the airline whose number it carries, if the file tells the two apart
    stops: int
    distance: float | None  # in the file's own unit
    onward: str  # the number of the aircraft's next flight
    layover_days: int  # whole days that the aircraft waits for that flight


def read_entries(layout: Layout, options: ImportOptions, findings: Findings) -> list[Entry]:
    """The rows that can be read. The others go to the findings, as bad rows or as remarks."""
    return _Reader(layout, options, findings, {}).entries()


class _Reader(ColumnReader):
    """Reads each column of a layout whole, and joins the columns into entries."""

    def entries(self) -> list[Entry]:
        layout = self.layout
        checkpoint(PARSING)
        origins, destinations = self._airports()
        durations = self._durations()
        leaves, lands = self._stamps(durations)
        if "arrival" not in layout.roles:
            self.require("duration", durations, "a block time")
        days, repeats, arrival_days = Calendar(layout, self.options, self.findings, self.faults).read(leaves, lands)
        checkpoint(PARSING, 0.5)
        departures = self._minutes("departure", leaves, [0] * len(days))
        arrivals = self._minutes("arrival", lands, arrival_days)
        numbers, carriers, marketers = self._airlines()
        onward = each(_onward_flight, list(zip(numbers, self.names("onward"), strict=True)))
        columns = zip(
            layout.numbers,
            each(unescape, layout.cells("id")),
            carriers,
            numbers,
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
            marketers,
            each(lambda cell: cells.read_stops(cell) or 0, layout.cells("stops")),
            each(number_in, layout.cells("distance")),
            [number for number, _ in onward],
            [days for _, days in onward],
            strict=True,
        )
        self._report_faults(origins, destinations, leaves, lands)
        return list(starmap(Entry, (row for index, row in enumerate(checked(columns)) if index not in self.faults)))

    def _airlines(self) -> tuple[list[str], list[str], list[str]]:
        """Each row's flight number with its airline in front, its operator, and the airline that sells it."""
        named = each(read_code, self.names("carrier"))
        operators = named
        if "operator" in self.layout.roles:
            in_remarks = "operator" in self.layout.guessed
            written = each(cells.operator_in_remark, self.names("operator")) if in_remarks else self.names("operator")
            stated = each(_read_operator, written)
            operators = [operator or carrier for operator, carrier in zip(stated, named, strict=True)]
        by_operator = "carrier" not in self.layout.roles or "operating" in self.layout.ideas("flight")
        numbers = each(_full_number, list(zip(operators if by_operator else named, self.names("flight"), strict=True)))
        if "operator" not in self.layout.roles:
            return numbers, operators, [""] * len(numbers)
        marketers = [carrier or prefix for carrier, prefix in zip(named, each(airline_in, numbers), strict=True)]
        return (
            numbers,
            [operator or marketer for operator, marketer in zip(operators, marketers, strict=True)],
            marketers,
        )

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

    def _stamps(self, durations: list[int | None]) -> tuple[list[Stamp | None], list[Stamp | None]]:
        """Each row's departure and arrival as written."""
        written = {side: self._time_cells(side) for side in ("departure", "arrival")}
        distinct = {*written["departure"], *written["arrival"]} - BLANKS
        in_minutes = self.layout.ideas("departure") & {"minute", "hour"} == {"minute"}
        form = settle_form(distinct, in_minutes, self.options.time_format)
        if form and self.options.time_format == "auto":
            self.findings.notes.append(f"Times are read as {NUMBER_FORMS[form]}.")
        stamps = {side: each(lambda cell: read_stamp(cell, form), written[side]) for side in written}
        wanted = "a time in hhmm (for minutes after midnight, set the time format)" if form == "hhmm" else "a time"
        self.require("departure", stamps["departure"], wanted)
        # A block time stands in for an arrival that was left blank.
        arrivals = zip(stamps["arrival"], written["arrival"], durations, strict=True)
        self.require(
            "arrival", (stamp or (block if cell in BLANKS else None) for stamp, cell, block in arrivals), wanted
        )
        return stamps["departure"], self._without_placeholders(stamps["departure"], stamps["arrival"], durations)

    def _without_placeholders(
        self, leaves: list[Stamp | None], lands: list[Stamp | None], durations: list[int | None]
    ) -> list[Stamp | None]:
        """The arrivals, without any that only fill the cell. A block time must then stand in."""
        if _placeholder(leaves, lands) == 0:
            doubt = f"Nearly every time under {self.layout.heading('departure')} is 00:00, so they are no departures."
            raise Question(doubt, "columns", "departure=HEADING")
        if (minute := _placeholder(lands, leaves)) is None or (minute not in (0, DAY - 1) and not any(durations)):
            return lands  # flights to a hub may well all land at once
        same = f"Nearly every time under {self.layout.heading('arrival')} is {minute // 60:02}:{minute % 60:02}"
        if not any(durations):
            raise Question(f"{same}, so they are no arrivals.", "columns", "arrival=HEADING or duration=HEADING")
        self.findings.assume(f"{same}, so those flights land after their stated block times.")
        real = [None if stamp and stamp.minute % DAY == minute else stamp for stamp in lands]
        self.require("duration", (stamp or block for stamp, block in zip(real, durations, strict=True)), "a block time")
        return real

    def _time_cells(self, side: str) -> list[str]:
        hours = self.layout.cells(side)
        if side == "arrival":
            hours = each(_without_day_mark, hours)
        if side == "arrival" and "duration" in self.layout.roles:
            hours = each(lambda cell: "" if _NO_TIME.fullmatch(cell) else cell, hours)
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
        """Each row's UTC offset or zone, from its time or from the role's column."""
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
        layout = self.layout
        remarks = []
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


def _placeholder(stamps: list[Stamp | None], other_end: list[Stamp | None]) -> int | None:
    """The one time of day that nearly all of a column has, though the flights' other ends have many."""
    minutes = Counter(stamp.minute % DAY for stamp in stamps[:_WEIGHED_ROWS] if stamp)
    others = {stamp.minute for stamp in other_end[:_WEIGHED_ROWS] if stamp}
    for minute, count in minutes.most_common(1):
        if 10 * count >= 9 * minutes.total() and len(others) >= 3:
            return minute if 10 * sum(bool(s and s.minute % DAY == minute) for s in stamps) >= 8 * len(stamps) else None
    return None


def _without_day_mark(arrival: str) -> str:
    """Without a star, a plus, a weekday or an hour past 24 that marks a later day. The clocks show that day anyway."""
    if late := re.fullmatch(r"(?!24:00)(2[4-9]|3[0-5])(:\d\d(?::00)?)", arrival):
        return f"{int(late[1]) - 24}{late[2]}"
    time, _, word = arrival.rpartition(" ")
    if ":" in time and len(word) > 2 and weekday_named(fold(word.strip("()"))) is not None:
        return time
    return re.sub(r"^\+(?=\d\d:?\d\d$)", "", arrival.strip("*† ")) or arrival


def airline_in(number: str) -> str:
    """The airline's code at the front of a flight number, if there is one."""
    return match[1] if (match := _AIRLINE.match(number.upper())) else ""


def _read_operator(cell: str) -> str:
    """The operating airline, from its code, its name or the number of its own flight."""
    name = read_code(cells.operator_in_remark(cell) or cell)
    return airline_in(name) if re.fullmatch(cells.FLIGHT_NUMBER, name) else name


def _onward_flight(parts: tuple[str, str]) -> tuple[str, int]:
    """The next flight's full number and the days of layover, from a flight's number and a cell such as "732/1"."""
    number, cell = parts
    onward, _, days = cell.partition("/")
    return _full_number((airline_in(number), onward)), int(days) if days.isdecimal() and len(days) == 1 else 0


def _is_remark(row: Row, headings: Row, found: list[bool]) -> bool:
    """Whether an unreadable row is a heading, a total or a comment. `found` says which airports and times it has."""
    filled = [cell for cell in row if cell]
    if filled == [heading for heading in headings if heading] or not re.search(r"\w", "".join(filled)):
        return True
    if any(_TOTAL.match(fold(cell)) for cell in filled[:2]) or row[0].startswith("#"):
        return sum(found) < 4
    clocks = re.findall(r"\d:\d\d|\b\d{3,4}\b", " ".join(filled))
    one_line = len(filled) == 1 and len(re.findall(r"[,;|\t]", filled[0])) > 2 and len(clocks) > 1
    return not any(found) and len(filled) <= 2 and not one_line


def _full_number(parts: tuple[str, str]) -> str:
    """A flight number with its airline in front, from the airline and the number as written."""
    carrier = parts[0]
    number = re.sub(r"^(\d)[,.\s](\d{3})$", r"\1\2", plain_number(parts[1]))  # a spreadsheet's 3,394
    bare = re.fullmatch(r"\d+[A-Za-z]?", number) and not number.startswith(carrier)
    return carrier + number if bare and len(carrier) <= 3 else number


def _read_shift(cell: str) -> int | None:
    if re.fullmatch(r"[+-]?[0-9](\.0)?", cell):
        return int(float(cell))
    return 1 if cells.is_yes(cell) else 0 if cell.lower() in ("false", "no", "n") else None


def _offset_in_minutes(cell: str) -> int | None:
    return int(cell) if re.fullmatch(r"[+-]?[0-9]{1,3}", cell) and int(cell) % 15 == 0 else None
