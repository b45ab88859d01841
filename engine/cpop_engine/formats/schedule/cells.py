"""What a column's cells look like, and the plain values in them: routes, dates, yes and no."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from zoneinfo import ZoneInfo

from cpop_engine.formats.names import BLANKS, read_airport
from cpop_engine.formats.schedule.dates import is_date, written_date
from cpop_engine.formats.schedule.times import number_in, read_offset, read_stamp
from cpop_engine.formats.schedule.vocabulary import fold, ideas_of
from cpop_engine.model.clocks import DAY
from cpop_engine.model.timezones import time_zone

FLIGHT_NUMBER = r"([A-Z]{2,3}|[A-Z]\d|\d[A-Z])[ -]?\d{1,5}[A-Z]?"
REGISTRATION = r"N\d[0-9A-Z]{2,4}|[A-Z0-9]{1,2}-[A-Z0-9]{3,5}|(JA|HL)\d[0-9A-Z]{3}"
AIRCRAFT_TYPE = r"(?i)(airbus|boeing|embraer|atr|crj|erj|dash|dh|md|at|cr).*|[abe]?-?[1-3789]\d[0-9a-z]{1,2}([ -]?\w+)?"
_YES = re.compile(r"1([.,]0*)?|y|yes|true|t|x|ja|j|wahr|oui|vrai|si|sim|s|verdadero|evet|да|是|iscodeshared|[✓✔●•]")
_OPERATED_BY = re.compile(r"(?i)\b(?:operated|flown|op\.?) (?:by|as):? +(\w[^;,]*)")
_CLOCKS = dict.fromkeys(("utc", "gmt", "zulu"), "utc") | dict.fromkeys(("local", "local time", "lt"), "local")
_CANCELLED = re.compile(fold("cancel|^cnl|^cx|annul|gestrichen|iptal|отмен|取消|欠航|결항"))


def is_yes(cell: str) -> bool:
    """Whether a cell says yes, in any of the main languages or by a tick."""
    return bool(_YES.fullmatch(fold(cell)))


def says_cancelled(cell: str) -> bool:
    """Whether a status says that the flight is cancelled."""
    return bool(_CANCELLED.search(text := fold(cell))) and not re.match(r"(not?|non|nao)\b", text)


def operator_in_remark(cell: str) -> str:
    """The airline in a remark such as "Operated by YY", or else nothing."""
    return match[1] if (match := _OPERATED_BY.search(cell)) else ""


def read_clock(cell: str) -> str:
    """Which of "utc" and "local" a cell says that its row's times are, or else nothing."""
    return _CLOCKS.get(cell.lower(), "")


def read_route(cell: str) -> tuple[str, str]:
    """The two airports of a cell such as JFK-BOS, or two empty names."""
    ends = re.split(r"\s*(?:->|[-–—/>→]| to )\s*", cell) if len(cell) < 100 else []
    if re.fullmatch(r"[A-Z]{3} ?[A-Z]{3}", cell):
        ends = [cell[:3], cell[-3:]]
    return (read_airport(ends[0]), read_airport(ends[1])) if len(ends) == 2 else ("", "")


def read_stops(cell: str) -> int | None:
    """The number of stops on the way, from 0, "1 stop", "non-stop" or the airports that the flight goes by."""
    if re.fullmatch(r"(?i)non?[ -]?(stop)?|none|nil|n|dire[ck]t[oa]?", cell):
        return 0
    if count := re.fullmatch(r"(?i)(\d)(?:\.0)?(?:[ -]?[a-z]+)?", cell):
        return int(count[1])
    if re.fullmatch(r"[A-Z]{3,4}(?:[ ,;/-]+[A-Z]{3,4})*", cell):
        return len(re.findall("[A-Z]+", cell))
    return 1 if is_yes(cell) else None


def read_period(cell: str) -> tuple[str, str] | None:
    """The first and the last date of a cell such as "02FEB26-15FEB26" or "2026-02-02 to 2026-02-15"."""
    if not 9 <= len(cell) <= 60:
        return None
    if run_together := re.fullmatch(r"(?i)(\d\d[a-z]{3}\d\d)(\d\d[a-z]{3}\d\d)", cell):  # as SSIM writes it
        return run_together[1], run_together[2]
    for joint in re.finditer(r"\s*(?:[-–—~/]|\.\.|\b(?:to|until|till|bis|au|al?)\b)\s*|\s", cell):
        first = cell[: joint.start()]
        last = cell[joint.end() :]
        if _shape(first) == _shape(last) and is_date(first) and is_date(last):
            return first, last
        if (start := _with_year_of(first, last)) and joint[0].strip():
            return start, last
    return None


def read_date_list(cell: str) -> list[tuple[str, str]]:
    """The first and last date of each item of a cell such as "04FEB26, 09FEB26-11FEB26". Empty if any is no date."""
    for separator in (r"\s*[;|]\s*", r"\s*[;|,]\s*", r"[\s;|,]+"):
        items = list(filter(None, re.split(separator, cell)))
        spans = [(item, item) if is_date(item) else _dashed_period(item) for item in items]
        if None not in spans:
            return list(filter(None, spans))
    return []


def _dashed_period(text: str) -> tuple[str, str] | None:
    """In a list, two dates with only a space between are two items, and no period."""
    period = read_period(text)
    return None if period and " ".join(period) == text else period


def _with_year_of(first: str, last: str) -> str:
    """The whole first date of a period that writes its year once, as "2 Feb - 15 Feb 2026" does, or else nothing."""
    start = written_date(first)
    end = written_date(last)
    if not (start and end and start.order and end.order and start.yearless and is_date(first)) or end.yearless:
        return ""
    year = end.numbers[0] - (start.numbers[1:] > end.numbers[1:])
    return f"{first} {year}"


def _shape(text: str) -> str:
    """The text with each number and each word reduced to one character, which two dates of one period share."""
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", text))


def read_zone(cell: str) -> int | ZoneInfo | None:
    """A UTC offset in minutes, or a named time zone."""
    if (offset := read_offset(cell.replace("−", "-"))) is not None:
        return offset
    try:
        return time_zone(cell) if re.fullmatch(r"[A-Za-z_]{1,30}(/[\w+-]{1,30}){1,2}", cell) else None
    except (KeyError, ValueError, OSError):
        return None


def date_text(cell: str) -> str:
    """The date in a cell that may also hold a time."""
    stamp = read_stamp(cell) if len(cell) > 9 or "." in cell else None
    return stamp.date if stamp and stamp.date else cell


class Column:
    """A heading and a sample of the cells under it."""

    def __init__(self, index: int, heading: str, cells: Iterable[str]) -> None:
        self.index = index
        self.heading = heading
        self.ideas = ideas_of(heading)
        self.by_row = list(cells)  # with the blanks, so that columns can be compared row by row
        self.cells = [cell for cell in self.by_row if cell not in BLANKS]

    def mostly(self, fits: Callable[[str], object]) -> bool:
        """A few bad cells are bad rows, and do not change what the column is."""
        verdict = {cell: bool(fits(cell)) for cell in set(self.cells)}
        return bool(self.cells) and 2 * sum(verdict[cell] for cell in self.cells) >= len(self.cells)

    def matches(self, pattern: str) -> bool:
        """Whether most cells match this regular expression."""
        return self.mostly(re.compile(pattern).fullmatch)

    def within(self, low: int, high: int) -> bool:
        """Whether nearly every cell is a whole number in this range."""
        numbers = [number_in(cell) for cell in self.cells]
        inside = sum(number is not None and number.is_integer() and low <= number <= high for number in numbers)
        return bool(numbers) and inside >= 0.9 * len(numbers) - (len(numbers) > 4)

    @cached_property
    def numeric(self) -> bool:
        """Plain numbers."""
        return self.mostly(lambda cell: number_in(cell) is not None)

    @cached_property
    def yes_or_no(self) -> bool:
        """Marks that say only yes or no."""
        return self.matches("(?i)y|n|yes|no|true|false")

    @cached_property
    def patterns(self) -> bool:
        """Days of operation, each digit in its own place. Some of them, such as 12.4.67, could pass for dates."""
        return self.matches(r"(?i)daily|(?=.*[1-7])" + "".join(f"[{day}0._ -]" for day in range(1, 8)))

    @cached_property
    def clocks(self) -> bool:
        """Words that say whether a row's times are local or UTC."""
        return bool(self.cells) and all(map(read_clock, self.cells))

    @cached_property
    def dates(self) -> bool:
        """Dates, with or without times."""
        return not self.patterns and self.mostly(lambda cell: is_date(date_text(cell)))

    @cached_property
    def bare_dates(self) -> bool:
        """Dates with no time of day but midnight."""
        return self.dates and not any((stamp := read_stamp(cell)) and stamp.minute for cell in self.cells)

    @cached_property
    def period_ends(self) -> bool:
        """Dates with no time of day but the start or the end of a day."""
        stamps = filter(None, map(read_stamp, set(self.cells)))
        return self.dates and all(stamp.minute in (0, DAY - 1, DAY) for stamp in stamps)

    @cached_property
    def serials(self) -> bool:
        """Whole numbers that a spreadsheet would show as dates from 2009 to 2036."""
        return self.within(40_000, 50_000)

    @cached_property
    def stamps(self) -> bool:
        """Times that bring their own dates."""
        return self.mostly(lambda cell: (stamp := read_stamp(cell)) and stamp.date)

    @cached_property
    def times(self) -> bool:
        """Times of day, or numbers that could be."""
        return not self.bare_dates and (self.numeric or self.mostly(read_stamp))

    @cached_property
    def places(self) -> bool:
        """Text that could name airports."""
        return self.mostly(lambda cell: len(cell) < 100 and not read_stamp(cell)) and not (
            self.numeric or self.whole_dates
        )

    @cached_property
    def whole_dates(self) -> bool:
        """Dates with enough digits to hold a year."""
        return self.dates and self.mostly(lambda cell: len(re.findall(r"\d", cell)) > 3)

    @cached_property
    def codes(self) -> bool:
        """Names of three or four letters, as airport codes are."""
        return self.mostly(lambda cell: re.fullmatch("[A-Z]{3,4}", read_airport(cell)))
