"""Dates as people write them, and the order of their day and month."""

import functools
import re
from collections import Counter
from collections.abc import Callable, Iterable
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.formats.schedule.options import Question
from cpop_engine.formats.schedule.vocabulary import fold

EXCEL_EPOCH = 25569  # Excel's number for 1 January 1970
EXCEL_DAYS = range(20_000, 80_000)  # Excel's numbers for 1954 to 2119: no time of day is so large
_ORDINAL_1970 = date(1970, 1, 1).toordinal()
ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
_MONTHS = """jan ene gen oca янв|feb fev sub фев|mar mrz maer mrt мар|apr avr abr nis апр|may mai mag mei мая май
    |jun juin giu haz июн|jul juil lug tem июл|aug aou ago agu авг|sep set eyl сен|oct okt ott out eki окт
    |nov kas ноя|dec dez dic ara дек"""
_MONTH_BY_START = {start: i + 1 for i, names in enumerate(fold(_MONTHS).split("|")) for start in names.split()}


class Written(NamedTuple):
    """A date's numbers as written, and their order if the writing shows it. A missing year is -1."""

    numbers: tuple[int, int, int]
    order: str = ""

    @property
    def yearless(self) -> bool:
        return -1 in self.numbers

    def day(self, order: str, year: int = 0) -> int | None:
        """The day counted from 1970, or None if there is no such date."""
        part = dict(zip(self.order or order, self.numbers, strict=True))
        if part["y"] >= 0:
            year = part["y"] if part["y"] > 99 else part["y"] + (2000 if part["y"] < 70 else 1900)
        try:
            return day_of(date(year, part["m"], part["d"])) if 1910 <= year < 2200 else None
        except (ValueError, OverflowError):
            return None


def day_of(when: date) -> int:
    """A date as a day counted from 1970."""
    return when.toordinal() - _ORDINAL_1970


def weekday_of(day: int) -> int:
    """The weekday of a day counted from 1970; 0 is Monday."""
    return (day + 3) % 7


def month_named(word: str) -> int | None:
    """The month that a word without case or accents names; 1 is January."""
    return _MONTH_BY_START.get(word[:4]) or _MONTH_BY_START.get(word[:3])


@functools.lru_cache(maxsize=8192)
def written_date(text: str) -> Written | None:
    """The numbers of the date in a text, or None if it looks like no date."""
    if len(text) > 60:
        return None
    text = fold(text)
    if plain := re.fullmatch(r"([0-9]+)(?:[.,]0+)?", text):
        return _from_digits(plain[1])
    digits = re.findall("[0-9]+", text)
    numbers = [int(number) for number in digits]
    months = [month for word in re.findall(r"[^\W\d_]+", text) if (month := month_named(word))]
    if len(numbers) == 3 and not re.search(r":|\d[\W_]*[a-zа-я]+[\W_]*\d", text):
        if len(digits[0]) == 4:
            return Written((numbers[0], numbers[1], numbers[2]), "ymd")
        fits = len(digits[0]) <= 2 and len(digits[1]) <= 2 and len(digits[2]) in (2, 4)
        return Written((numbers[0], numbers[1], numbers[2])) if fits else None
    if months and len(numbers) == 2 and ":" not in text:
        year, day = numbers if len(digits[0]) == 4 else numbers[::-1]
        return Written((year, months[-1], day), "ymd")
    if months and len(numbers) == 1 and len(digits[0]) <= 2:
        return Written((-1, months[-1], numbers[0]), "ymd")
    if len(numbers) == 2 and "月" in text:
        return Written((-1, numbers[0], numbers[1]), "ymd")
    if re.fullmatch(r"[0-9]{1,2}(/[0-9]{1,2}|\.[0-9]{1,2}\.)", text):
        return Written((numbers[0], numbers[1], -1))
    return None


def is_date(text: str, yearless: bool = True) -> bool:
    """Whether the text is a real date in some order."""
    written = written_date(text)
    if written is None or (written.yearless and not yearless):
        return False
    return any(written.day(order, 2000) is not None for order in ORDERS)


def _from_digits(digits: str) -> Written | None:
    """A date with no separators: a spreadsheet's serial number, 20260114 or 140126."""
    if len(digits) == 5 and int(digits) in EXCEL_DAYS:
        when = date.fromordinal(int(digits) - EXCEL_EPOCH + _ORDINAL_1970)
        return Written((when.year, when.month, when.day), "ymd")
    if len(digits) == 8 and digits[:2] in ("19", "20") and int(digits[4:6]) <= 12:
        return Written((int(digits[:4]), int(digits[4:6]), int(digits[6:])), "ymd")
    if len(digits) in (7, 8):
        return Written((int(digits[:-6]), int(digits[-6:-4]), int(digits[-4:])))
    return Written((int(digits[:2]), int(digits[2:4]), int(digits[4:]))) if len(digits) == 6 else None


def settle_order(
    texts: Counter[str], weekdays: Iterable[tuple[str, int]], spans: Iterable[tuple[str, str]], year: int
) -> tuple[str, str]:
    """The order of a file's dates and the evidence for it, which is empty if no date needed any.

    `weekdays` pairs dates with their stated weekday, and `spans` pairs departure dates with arrival dates.
    """
    open_dates = {text: written for text in texts if (written := written_date(text)) and not written.order}
    if not open_dates:
        return "ymd", ""
    days = {order: {text: written.day(order, year) for text, written in open_dates.items()} for order in ORDERS}
    failures = {order: sum(texts[text] for text, day in days[order].items() if day is None) for order in ORDERS}
    # One mistyped date must not turn all the others round, so an order that nearly fits stays in the running.
    left = [order for order in ORDERS if failures[order] <= min(failures.values()) + (texts.total() - texts[""]) // 50]
    if len(left) == 1 or min(failures.values()) == sum(texts[text] for text in open_dates):
        return left[0], "no other order gives real dates"
    run_together = all(len(text) == 6 and text.isdecimal() for text in open_dates)  # as 260216, often year first
    named = set(weekdays)
    paired = set(spans)
    tests: dict[str, Callable[[str], bool]] = {
        "the weekdays agree": lambda order: _weekdays_agree(days[order], named),
        "the dates then run day by day": lambda order: _are_consecutive(days[order]),
        "overnight flights then land the next day": lambda order: _land_within_two_days(days[order], paired),
        "no other order gives real dates": lambda order: failures[order] == min(failures[o] for o in left),
        "two-digit years come last": lambda order: order != "ymd" or run_together,
        "dates with dots are written so": lambda order: order == "dmy" and all("." in text for text in open_dates),
    }
    for evidence, holds in tests.items():
        left = [order for order in left if holds(order)] or left
        if len(left) == 1:
            return left[0], evidence
    differing = [text for text in open_dates if len({days[order][text] for order in left}) > 1]
    if not differing:
        return left[0], ""
    if "ymd" in left:
        raise Question(f"The date {differing[0]} could have its year first or last.", "date_order", " or ".join(left))
    raise Question(f"The date {differing[0]} could be day first or month first.", "date_order", "dmy or mdy")


def days_swapped_back(days: dict[str, int | None]) -> dict[str, int | None]:
    """The right days, where a spreadsheet read the dates that it could in the wrong order and left the rest as text."""
    known = {text: written for text, day in days.items() if day is not None and (written := written_date(text))}
    converted = {text: written for text, written in known.items() if written.order}
    left = [text for text, written in known.items() if not written.order and max(written.numbers[:2]) > 12]
    if not converted or not left or len(converted) + len(left) < len(known):
        return {}
    mended = {text: written._replace(order="ydm").day("") for text, written in converted.items()}

    def span(reading: dict[str, int | None]) -> int:
        found = [day for day in reading.values() if day is not None]
        return max(found) - min(found)

    return mended if None not in mended.values() and 2 * span(days | mended) < span(days) else {}


def _weekdays_agree(days: dict[str, int | None], named: set[tuple[str, int]]) -> bool:
    agree = [weekday_of(day) == weekday for text, weekday in named if (day := days.get(text)) is not None]
    return bool(agree) and all(agree)


def _are_consecutive(days: dict[str, int | None]) -> bool:
    steps = [after - before for before, after in pairwise(sorted({day for day in days.values() if day is not None}))]
    return len(steps) >= 2 and 4 * sum(step <= 3 for step in steps) >= 3 * len(steps)


def _land_within_two_days(days: dict[str, int | None], spans: set[tuple[str, str]]) -> bool:
    pairs = [(days.get(leaves), days.get(lands)) for leaves, lands in spans if leaves != lands]
    return bool(pairs) and all(a is not None and b is not None and abs(b - a) <= 2 for a, b in pairs)
