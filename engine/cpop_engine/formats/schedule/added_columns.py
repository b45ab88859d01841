"""Columns that are added to a table, to hold in one cell of each row what the file writes in another way."""

import functools
import re
from datetime import date, datetime

from cpop_engine.formats.names import BLANKS
from cpop_engine.formats.schedule.cells import date_text, is_yes, read_period
from cpop_engine.formats.schedule.dates import is_date, month_named
from cpop_engine.formats.schedule.vocabulary import fold, ideas_of
from cpop_engine.formats.schedule.weekdays import read_weekdays, weekday_named
from cpop_engine.formats.tables.progress import checked
from cpop_engine.formats.tables.table import Row
from cpop_engine.model.airports import known_airport

_FIRST_ROWS = 20  # enough to see what a column holds
_NO_AIRPORTS = {"UTC", "GMT", "STD", "STA", "ALL", "THE", "AND", "FOR", "AIR"}  # words of titles, some also codes


def with_added_columns(headings: Row, rows: list[Row]) -> tuple[Row, list[Row], set[int]]:
    """The headings and rows with any added columns at their ends, and the columns that those were made from."""
    sources: set[int] = set()
    headings, rows = _with_days_joined(headings, rows, sources)
    headings, rows = _with_period_split(headings, rows, sources)
    headings, rows = _with_date_joined(headings, rows, sources)
    headings, rows = _with_section_dates(headings, rows)
    return headings, rows, sources


def with_airport(headings: Row, rows: list[Row], airport: str, follow_titles: bool) -> list[Row]:
    """The rows with this airport at their ends. With `follow_titles`, a title among them can name another."""
    placed = []
    for row in checked(rows):
        if len(row) - row.count("") <= 2:
            airport = (follow_titles and airport_in_title(" ".join(row))) or airport
            placed.append(row)
        else:
            placed.append((*_padded(row, headings), airport))
    return placed


def airport_in_title(title: str) -> str:
    """The one airport that a title such as "Departures from Dublin (DUB)" names by its code, or else nothing."""
    for pattern in (r"\(([A-Z]{3,4})(?:/[A-Z]{3,4})?\)", r"\b[A-Z]{3,4}\b"):
        words = set(re.findall(pattern, title)) - _NO_AIRPORTS
        if re.search(r"\d", title):  # it may hold a date, and MAR or SAT is then no airport
            words = {word for word in words if not month_named(fold(word)) and weekday_named(fold(word)) is None}
        if codes := sorted((word for word in words if known_airport(word)), key=len):
            return codes[0] if len(set(map(known_airport, codes))) == 1 else ""  # KBOS and BOS are one airport
    return ""


def _with_period_split(headings: Row, rows: list[Row], sources: set[int]) -> tuple[Row, list[Row]]:
    """A column whose cells each hold a whole period becomes two more, for its first day and its last."""
    first_rows = [_padded(row, headings) for row in rows[:_FIRST_ROWS] if len(row) - row.count("") > 2]
    if any(sum(len(cell) > 6 and is_date(date_text(cell)) for cell in row) > 1 for row in first_rows):
        return headings, rows  # the period has its own columns, and two dates in a cell are something else
    for index, heading in enumerate(headings):
        if 2 * sum(bool(read_period(row[index])) for row in first_rows) > len(first_rows):
            if "other" in ideas_of(heading):
                continue
            padded = [_padded(row, headings) for row in checked(rows)]
            # A cell with one date is a period of one day.
            ends = {cell: read_period(cell) or (cell, cell) for cell in checked({row[index] for row in padded})}
            sources.add(index)
            return (*headings, "Valid from", "Valid to"), [(*row, *ends[row[index]]) for row in padded]
    return headings, rows


def _with_days_joined(headings: Row, rows: list[Row], sources: set[int]) -> tuple[Row, list[Row]]:
    """Seven columns, one for each weekday, become one more column that holds the pattern."""
    named = [weekday_named(fold(heading).removesuffix(".").removesuffix("-feira")) for heading in headings]
    if len({day for day in named if day is not None}) < 7:
        numbered = [re.fullmatch(r"(?:day|op|dow)?[ _]?([1-7])", fold(heading)) for heading in headings]
        named = [int(match[1]) - 1 if match else None for match in numbered]
        if len({day for day in named if day is not None}) < 7:
            return headings, rows
    places = [named.index(day) for day in range(7)]
    sources.update(places)

    def flown(cell: str) -> bool:
        return is_yes(cell) or (cell not in BLANKS and not re.fullmatch(r"0(\.0)?|n.*|fa.*|f|[._]", fold(cell)))

    padded = (_padded(row, headings) for row in checked(rows))
    joined = [(*row, "".join(str(day + 1) if flown(row[i]) else "." for day, i in enumerate(places))) for row in padded]
    return (*headings, "Days of operation"), joined


def _with_date_joined(headings: Row, rows: list[Row], sources: set[int]) -> tuple[Row, list[Row]]:
    """A date that is given as a day of the year, or as a week and a weekday, becomes one more column."""
    ideas = [ideas_of(heading) - {"number"} for heading in headings]
    if frozenset({"year"}) not in ideas or any(each & {"date", "month"} for each in ideas):
        return headings, rows
    weekdays = [each for each in ideas if each in ({"days"}, {"day", "week"}, {"day"})]
    if frozenset({"year", "day"}) in ideas:
        parts = [frozenset({"year"}), frozenset({"year", "day"})]
    elif frozenset({"week"}) in ideas and weekdays:
        parts = [frozenset({"year"}), frozenset({"week"}), weekdays[0]]
    else:
        return headings, rows
    places = list(map(ideas.index, parts))
    padded = [_padded(row, headings) for row in checked(rows)]
    dates = [_counted_date(*(row[place] for place in places)) for row in padded]
    if 2 * dates.count("") > len(dates):
        return headings, rows
    sources.update(places)
    return (*headings, "Date"), [(*row, day) for row, day in zip(padded, dates, strict=True)]


@functools.lru_cache(maxsize=1024)
def _counted_date(year: str, count: str, weekday: str | None = None) -> str:
    """The date of a year's day, or of a weekday in its ISO week. It is empty if there is no such date."""
    try:
        if weekday is None:
            return datetime.strptime(f"{year} {count}", "%Y %j").date().isoformat()
        (day,) = read_weekdays(weekday) or frozenset()
        return date.fromisocalendar(int(year), int(count), day + 1).isoformat()
    except (ValueError, OverflowError):
        return ""


def _with_section_dates(headings: Row, rows: list[Row]) -> tuple[Row, list[Row]]:
    """Where each day's flights stand under a line that holds just their date, that date becomes a column."""

    def is_title(row: Row) -> bool:
        return len(row) - row.count("") == 1 and is_date("".join(row))

    if not rows or not is_title(rows[0]):
        return headings, rows
    dated = []
    day = ""
    for row in checked(rows):
        day = "".join(row) if is_title(row) else day
        dated.append(row if len(row) - row.count("") <= 2 else (*_padded(row, headings), day))
    return (*headings, "Date"), dated


def _padded(row: Row, headings: Row) -> Row:
    return (*row, *[""] * len(headings))[: len(headings)]
