"""When each row operates: on a date, or on some weekdays of a period."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from cpop_engine.formats.names import BLANKS
from cpop_engine.formats.schedule.cells import date_text, read_date_list
from cpop_engine.formats.schedule.column_reader import ColumnReader, each
from cpop_engine.formats.schedule.dates import (
    ORDERS,
    Written,
    day_of,
    days_swapped_back,
    month_named,
    settle_order,
    weekday_of,
    written_date,
)
from cpop_engine.formats.schedule.findings import listed
from cpop_engine.formats.schedule.options import Question
from cpop_engine.formats.schedule.times import Stamp
from cpop_engine.formats.schedule.vocabulary import fold
from cpop_engine.formats.schedule.weekdays import EVERY_DAY, read_weekdays
from cpop_engine.model.schedule import date_of

Days = list[int | None]  # counted from 1970
Weekdays = list[frozenset[int] | None]
_NO_END = re.compile("(?i)00XXX00|.*9999.*|open|ufn")
_HALF_A_YEAR = 183  # days: a date with no year that lies further before the first day belongs to the next year
_PERIOD = ("valid_from", "valid_to")


class Repeat(NamedTuple):
    """When an undated row operates. None leaves that end of its period open."""

    weekdays: frozenset[int] = EVERY_DAY
    first: int | None = None
    last: int | None = None
    every_weeks: int = 1
    excepted: tuple[tuple[int, int], ...] = ()  # the first and last day of each spell in which it does not fly


class Calendar(ColumnReader):
    """Reads the columns that say on which days each row flies."""

    def read(self, leaves: list[Stamp | None], lands: list[Stamp | None]) -> tuple[Days, list[Repeat | None], Days]:
        """Each row's date or else its pattern, and how many days later it says that it lands."""
        layout = self.layout
        count = len(leaves)
        leaving = _with_own_dates(leaves, self._date_cells())
        landing = _with_own_dates(lands, each(date_text, layout.cells("arrival_date")))
        periods = [each(date_text, layout.cells(role)) for role in _PERIOD]
        weekdays = each(read_weekdays, layout.cells("days"))
        exceptions = each(read_date_list, layout.cells("except_dates"))
        excepted = [text for spans in exceptions for span in spans for text in span]
        day = self._days_by_text(leaving, landing, [*periods, excepted], weekdays).__getitem__
        days = list(map(day, leaving))
        dated = 2 * sum(map(bool, leaving)) > count or bool(layout.roles.keys() & {"date", "day"})
        if dated and layout.roles.keys() & _PERIOD != {"valid_to"}:
            if period := [layout.heading(role) for role in (*_PERIOD, "except_dates") if role in layout.roles]:
                self.findings.assume(f"Each row has its own date, so the period under {listed(period)} is not used.")
            self._require_dates(leaving, days)
            self._check_weekdays(days, weekdays)
            return days, [None] * count, self._days_later(days, landing, list(map(day, landing)))
        firsts, lasts = (list(map(day, texts)) for texts in periods)
        if dated:  # with a last day but no first, the date is the first
            self._require_dates(leaving, days)
        repeats = self._repeats(weekdays, days if dated else firsts, lasts)
        return [None] * count, self._with_exceptions(repeats, exceptions, day), [None] * count

    def _with_exceptions(
        self, repeats: list[Repeat], exceptions: list[list[tuple[str, str]]], day: Callable[[str], int | None]
    ) -> list[Repeat | None]:
        """Each row's pattern, with the dates on which it does not fly."""
        spells = [
            tuple((first, last) for a, b in spans if (first := day(a)) and (last := day(b)) and first <= last)
            for spans in exceptions
        ]
        complete = (
            found if spans and len(found) == len(spans) else None
            for found, spans in zip(spells, exceptions, strict=True)
        )
        self.require("except_dates", complete, "a list of dates", optional=True)
        return [
            repeat._replace(excepted=found) if found else repeat for repeat, found in zip(repeats, spells, strict=True)
        ]

    def _check_weekdays(self, days: Days, weekdays: Weekdays) -> None:
        """Dated rows fly once, so days of operation beside them are only evidence that the dates are the flights'."""
        patterned = [
            (day, pattern) for day, pattern in zip(days, weekdays, strict=True) if day and pattern and len(pattern) > 1
        ]
        if not patterned:
            return
        heading = self.layout.heading("days")
        if 4 * sum(weekday_of(day) not in pattern for day, pattern in patterned) > len(patterned):
            doubt = f"Many rows have a date that is not among their weekdays under {heading}, as if it began a period."
            raise Question(doubt, "columns", "valid_from=HEADING, or days= if each row flies once")
        self.findings.assume(f"Each row flies once, on its date, and is not repeated on the weekdays under {heading}.")

    def _date_cells(self) -> list[str]:
        """Each row's date as text, from one column or from the year, the month and the day."""
        layout = self.layout
        first = self.options.first_day
        if "day" not in layout.roles or "date" in layout.roles:
            return self._filled_down(each(date_text, layout.cells("date")))
        if not layout.roles.keys() >= {"year", "month"} and first is None:
            raise Question("The rows give a day but not both its month and year.", "first_day", "YYYY-MM-DD")
        parts = (
            self.names(part) if part in layout.roles else [str(getattr(first, part))] * len(layout.rows)
            for part in ("year", "month", "day")
        )
        return self._carried_over(each(_joined_date, list(zip(*parts, strict=True))))

    def _carried_over(self, texts: list[str]) -> list[str]:
        """Days that count on past the end of their month, as 31, 32, 33, become days of the next month."""
        written = {text: date.numbers for text in set(texts) if (date := written_date(text)) and date.order == "ymd"}
        days = {numbers: day for numbers in written.values() if (day := Written(numbers).day("ymd")) is not None}
        real = set(days.values())
        carried = {}
        for text, (year, month, day) in sorted(written.items(), key=lambda item: item[1]):
            # A day that follows no other, or that the next month lists as well, is more likely mistyped.
            before = days.get((year, month, day - 1))
            if (year, month, day) not in days and before is not None and before + 1 not in real:
                days[year, month, day] = before + 1
                carried[text] = date_of(before + 1).isoformat()
        if not carried:
            return texts
        first = next(iter(carried))
        self.findings.assume(f"Days past the end of a month run on into the next, so {first} is {carried[first]}.")
        return [carried.get(text, text) for text in texts]

    def _filled_down(self, texts: list[str]) -> list[str]:
        """A date that is written once for each day's flights, as in merged cells."""
        written = [text for text in texts if text]
        if not texts[0] or 2 * len(written) >= len(texts) or len(set(written)) < len(written):
            return texts
        self.findings.assume("Rows with no date take the date above them.")
        filled = texts[:1]
        for text in texts[1:]:
            filled.append(text or filled[-1])
        return filled

    def _days_by_text(
        self, leaving: list[str], landing: list[str], periods: list[list[str]], weekdays: Weekdays
    ) -> dict[str, int | None]:
        """The day that each written date means, once the order of day and month is settled."""
        first = self.options.first_day
        order = self.options.date_order
        texts = sum(map(Counter, periods), Counter(leaving))
        yearless = list(filter(_is_yearless, texts))
        if 2 * sum(texts[text] for text in yearless) > texts.total() - texts[""] and not first:
            raise Question(f"The date {yearless[0]} has no year.", "first_day", "YYYY-MM-DD")
        texts.update(landing)
        year = first.year if first else 0
        if order == "auto":
            named = ((text, min(days)) for text, days in zip(leaving, weekdays, strict=True) if days and len(days) == 1)
            order, evidence = settle_order(texts, named, zip(leaving, landing, strict=True), year)
            if evidence:
                self.findings.notes.append(f"Dates are read as {ORDERS[order]}: {evidence}.")
        days = {text: written.day(order, year) if (written := written_date(text)) else None for text in texts}
        for text in filter(_is_yearless, texts):
            # A winter season with no years runs on into the next one.
            if first and (day := days[text]) and day < day_of(first) - _HALF_A_YEAR and (written := written_date(text)):
                days[text] = written.day(order, year + 1)
        if mended := days_swapped_back(days):
            self.findings.assume("A spreadsheet had swapped day and month up to each 12th. They are swapped back.")
        return days | mended

    def _require_dates(self, texts: list[str], days: Days) -> None:
        for index, (text, day) in enumerate(zip(texts, days, strict=True)):
            if day is None:
                self.faults.setdefault(index, f"{text[:40]!r} is not a date" if text else "it has no date")

    def _days_later(self, days: Days, landing: list[str], arrivals: Days) -> Days:
        """How many days after its departure's date each row's arrival date is."""
        needless = BLANKS.union(filter(_is_yearless, set(landing)))  # the zones then give the day
        self._require_dates(landing, [0 if text in needless else a for text, a in zip(landing, arrivals, strict=True)])
        return [None if a is None or b is None else b - a for a, b in zip(days, arrivals, strict=True)]

    def _repeats(self, weekdays: Weekdays, firsts: Days, lasts: Days) -> list[Repeat]:
        """Each row's weekdays and period."""
        self.require("days", weekdays, "days of the week, such as 1.3.5.. or Daily")
        for role, ends in zip(_PERIOD, (firsts, lasts), strict=True):
            open_ended = each(_NO_END.fullmatch, self.layout.cells(role))
            given = (0 if no_end else end for end, no_end in zip(ends, open_ended, strict=True))
            self.require(role, given, "a date", optional=True)
        weeks = each(lambda cell: int(cell) if re.fullmatch("[1-9]", cell) else 1, self.layout.cells("every_weeks"))
        patterns = zip(weekdays, firsts, lasts, weeks, strict=True)
        return [Repeat(days or EVERY_DAY, first, last, every) for days, first, last, every in patterns]


def _is_yearless(text: str) -> bool:
    written = written_date(text)
    return written is not None and written.yearless


def _with_own_dates(stamps: list[Stamp | None], dates: list[str]) -> list[str]:
    return [stamp.date if stamp and stamp.date else text for stamp, text in zip(stamps, dates, strict=True)]


def _joined_date(parts: tuple[str, ...]) -> str:
    year, month, day = parts
    century = "" if len(year) != 2 else "20" if year < "70" else "19"
    return f"{century}{year}-{month_named(fold(month)) or month}-{day}"
