"""Times of day as people write them, alone or with a date, a UTC offset or a count of days."""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from cpop_engine.formats.schedule.dates import EXCEL_DAYS, EXCEL_EPOCH, is_date, written_date
from cpop_engine.formats.schedule.options import Question
from cpop_engine.formats.tables.progress import checked
from cpop_engine.model.clocks import DAY
from cpop_engine.model.schedule import date_of

NUMBER_FORMS = {
    "hhmm": "hours and minutes, so 730 is 07:30",
    "h.mm": "hours and minutes, so 7.30 is 07:30",
    "minutes": "minutes after midnight, so 730 is 12:10",
    "hours": "decimal hours, so 7.5 is 07:30",
    "days": "a spreadsheet's fractions of a day, so 0.5 is 12:00",
    "hhmmss": "hours, minutes and seconds, so 73000 is 07:30",
}
_ISO = re.compile(
    r"((?:19[1-9]|2[01]\d)\d-\d\d-\d\d)[T ]([01]\d|2[0-3]):([0-5]\d)(?::00)?(?:([+-])(0\d|1[0-4]):([0-5]\d))?"
)
_NUMBER = re.compile(r"[0-9]{1,19}(?:[.,][0-9]*)?")
_AFTER = r"""\s*(?:uhr|hrs?|hs?)?\s*(?:(?P<half>[ap])\.?\s?(?:m\.?)?(?![a-z]))?
    \s*\(?(?:(?P<utc>z|utc|gmt)|lt?|local)?(?![a-z])
    \s*(?P<offset>[+-]\d\d:?\d\d|[+-][01]\d(?!\d)|(?<=utc|gmt)[+-]\d(?::\d\d)?)?\)?(?:\[[\w/+-]+\]|\s(?:utc|gmt))?
    \s*(?:[(\[]?(?P<shift>[+-]\s?\d)\s*(?:days?|d|j|tag|dia|天|日)?[)\]]?)?"""
_WITH_COLON = re.compile(
    r"(?P<date>.*?)(?<![\d:])(?P<h>\d\d?)\s?[:h时時]\s?(?P<m>\d\d)分?(?::(?P<s>\d\d)(?:[.,]\d+)?)?"
    + _AFTER
    + r"(?:,?\s+(?P<later>\w.*))?",
    re.VERBOSE,
)
_WITHOUT = re.compile(
    r"(?P<date>.*\d[\st_,]+)?(?P<h>\d\d?)(?:\.?(?P<m>\d\d)(?:\.?(?P<s>\d\d))??|(?=\s?[aph]))" + _AFTER, re.VERBOSE
)
# Reservation systems put a sign before or after a time that falls on the next day, and timetables put words.
_NEXT_DAY = re.compile(
    r"^(?:(?:[#‡¥]|翌日?|次日)\s?|\(?\+1\)?\s)(\d.*)$"
    r"|^(\d.*?)\s?(?:[#‡¥]1?|\+|\(1\)|(?<=\d\d\d\d)/1|(?<=:\d\d)/1|\(?(?:next day|nd|folgetag|[jd]\+1|翌日|次日)\)?)$"
)
_HALVES = {"上午": "am", "午前": "am", "오전": "am", "下午": "pm", "午後": "pm", "오후": "pm"}
_LAST_HHMMSS = 240_000  # midnight, with seconds: the largest number that is a time of day alone
_EPOCH_TICKS = {9: 1, 10: 1, 13: 10**3, 16: 10**6, 19: 10**9}  # in a second, by the digits of a time since 1970
_DAY_ZERO = re.compile(r"\b(1899|1900|1904)\b")  # the dates that spreadsheets put on a bare time


class Stamp(NamedTuple):
    """A time as written. `minute` is at most a day, and `shift` counts days after the date."""

    date: str
    minute: int
    offset: int | None = None
    shift: int | None = None


def number_in(cell: str) -> float | None:
    """The plain number in a cell, with a decimal point or comma."""
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def ungrouped(cells: list[str]) -> list[str]:
    """Without the thousands separators that a spreadsheet put into a column of whole numbers, as in 905 and 1,610."""
    distinct = set(cells)
    grouped = {
        cell: cell[0] + cell[2:] for cell in distinct if len(cell) == 5 and re.fullmatch(r"[12][,.'\s]\d{3}", cell)
    }
    if not grouped or not any(re.fullmatch(r"[1-9]\d\d", cell) for cell in distinct):
        return cells
    return [grouped.get(cell, cell) for cell in cells]


def read_stamp(cell: str, form: str = "hhmm") -> Stamp | None:
    """The time in a cell, if it holds one. `form` is what a plain number means."""
    if iso := _ISO.fullmatch(cell):
        day, hour, minute, sign, ahead, more = iso.groups()
        offset = (int(ahead) * 60 + int(more)) * (-1 if sign == "-" else 1) if sign else None
        return Stamp(day, int(hour) * 60 + int(minute), offset)
    if len(cell) > 70:
        return None
    text = unicodedata.normalize("NFKC", cell).lower().replace("−", "-").lstrip("'")
    if (number := number_in(text)) is not None:
        return _from_number(number, form)
    text = re.sub(r"^12:00 ?n(oon)?$|^noon$", "12:00", text)
    text = _NEXT_DAY.sub(r"\1\2 +1", text)
    for word, half in _HALVES.items():
        if word in text:
            text = text.replace(word, " ").strip() + half
    match = _WITH_COLON.fullmatch(text)
    if match is None and not is_date(text, yearless=False):
        match = _WITHOUT.fullmatch(text)
    return _from_match(match) if match else None


def _from_match(match: re.Match[str]) -> Stamp | None:
    hour, minute, second = (int(match[part] or 0) for part in "hms")
    if match["half"]:
        if hour > 12 and match["half"] == "a":
            return None
        hour = hour if hour > 12 else hour % 12 + 12 * (match["half"] == "p")
    day = re.sub(r"(?<=\d)t$|\bat$", "", f"{match['date'] or ''} {match.groupdict().get('later') or ''}".strip())
    day = day.strip(" ,_-")
    if _DAY_ZERO.search(day):
        day = ""
    offset = read_offset(match["offset"]) if match["offset"] else 0 if match["utc"] else None
    if minute > 59 or second > 59 or hour * 60 + minute > DAY or (day and not written_date(day)):
        return None
    if match["offset"] and (offset is None or (len(match["offset"]) == 3 and not day and not match["utc"])):
        return None  # a bare "+01" could be an offset or a day
    shift = int(match["shift"].replace(" ", "")) if match["shift"] else None
    return Stamp(day, hour * 60 + minute + (second >= 30), offset, shift)


def read_offset(text: str) -> int | None:
    """Minutes ahead of UTC, from +05:30, -400, UTC+2 or 5.5."""
    match = re.fullmatch(r"(?:utc|gmt|z)?\s*(?:([+-]?)(\d\d?)(?::?([0-5]\d)(?::00)?|([.,]\d\d?))?)?", text.lower())
    if not match or not text:
        return None
    sign, hours, minutes, fraction = match.groups("")
    size = int(hours or 0) * 60 + int(minutes or 0) + round(60 * float(fraction.replace(",", ".") or 0))
    return None if size > 15 * 60 else -size if sign == "-" else size


def _from_number(number: float, form: str) -> Stamp | None:
    """A number as a time: a date and time in digits, an epoch time, a serial number, or else a time in this form."""
    digits = str(int(number))
    if len(digits) in (12, 14) and digits[:2] in ("19", "20"):
        clock = _from_number(float(digits[8:12]), "hhmm")
        return clock and clock._replace(date=digits[:8])
    if len(digits) in _EPOCH_TICKS:
        return _at(round(number / (60 * _EPOCH_TICKS[len(digits)])), 0)
    if form == "hhmmss":
        return _from_number(number // 100, "hhmm")
    if form != "minutes" and int(number) in EXCEL_DAYS:
        days, part = divmod(round(number - EXCEL_EPOCH, 8), 1)  # a moment before midnight keeps its date
        return Stamp(date_of(int(days)).isoformat(), round(part * DAY))
    if form in ("hhmm", "minutes") and number < 2 and not number.is_integer():
        form = "days"  # a spreadsheet's own time, in a cell that has lost its format
    if form in ("minutes", "hours", "days"):
        days, minute = divmod(round(number * {"minutes": 1, "hours": 60, "days": DAY}[form]), DAY)
        return Stamp("", minute, None, days or None) if days < 400 else None
    hour, minute = divmod(round(number * 100 if form == "h.mm" else number), 100)
    whole = form == "h.mm" or number.is_integer()
    return Stamp("", hour * 60 + minute) if whole and minute < 60 and hour * 60 + minute <= DAY else None


def _at(minute: int, offset: int | None) -> Stamp:
    return Stamp(date_of(minute // DAY).isoformat(), minute % DAY, offset)


def settle_form(cells: Collection[str], in_minutes: bool, chosen: str) -> str:
    """What the plain numbers among these distinct cells mean; empty if there are none that could mean two things."""
    numbers = {
        cell: number for cell in checked(cells) if (number := number_in(cell)) is not None and number <= _LAST_HHMMSS
    }
    large = [number for number in numbers.values() if number >= EXCEL_DAYS.start]
    if large and chosen == "auto" and not in_minutes:
        if all(number % 100 == 0 for number in large):
            return "hhmmss"
        if 10 * len(large) > 9 * len(numbers):
            return ""
    if not numbers:
        return ""
    whole = {cell: number for cell, number in numbers.items() if number.is_integer()}
    if any(number >= 100 for number in whole.values()) and all(numbers[cell] < 2 for cell in numbers.keys() - whole):
        numbers = whole  # the others are fractions of a day, whatever these are
    fractions = {round(number % 1, 4) for number in numbers.values()} - {0}
    if fractions and 2 * sum(number < 48 for number in numbers.values()) > len(numbers):
        return _decimal_form(numbers, fractions, chosen)
    if chosen != "auto":
        return chosen
    impossible = sum(number % 100 >= 60 for number in numbers.values())
    padded = any(len(cell) == 4 and cell[0] == "0" for cell in numbers)
    if not padded and (in_minutes or (impossible >= 3 and 5 * impossible >= len(numbers))):
        return "minutes"
    if not padded and len(numbers) == len(cells) and max(numbers.values()) <= 24:
        raise Question(f"The time {max(numbers)} could be hours or minutes.", "time_format", "hours or minutes")
    return "hhmm"


def _decimal_form(numbers: dict[str, float], fractions: set[float], chosen: str) -> str:
    """Whether numbers with decimals are hours and minutes, decimal hours, or fractions of a day."""
    if chosen != "auto":
        return "h.mm" if chosen == "hhmm" else chosen
    if max(numbers.values()) < 2:
        return "days"
    beyond = sum(fraction >= 0.6 for fraction in fractions)
    if 4 * beyond >= len(fractions) and not fractions & {0.05, 0.15, 0.35, 0.45, 0.55}:
        return "hours"
    if fractions <= {0.25, 0.5} or 4 * beyond >= len(fractions) or any(round(f, 2) != f for f in fractions):
        example = next(cell for cell, number in numbers.items() if number % 1)
        raise Question(
            f"The time {example} could be hours and minutes, or decimal hours.", "time_format", "hhmm or hours"
        )
    return "h.mm"


_SPELLED = re.compile(
    r"(?:p?t)?(?:(\d\d?)\s*(?:h[a-z.]*|std\.?|sa|ч\.?|小时|時間))?\s*(?:(\d{1,4})\s*(?:m[a-z.]*|dk|м\w*|分钟?)?)?"
)


def read_duration(cell: str, unit: str) -> int | None:
    """Minutes, from 2:20, 2h 20m, PT2H20M or a plain number in this unit."""
    if (number := number_in(cell)) is not None:
        if unit == "hhmm":
            return int(number // 100 * 60 + number % 100) or None
        return round(number * {"seconds": 1 / 60, "minutes": 1, "hours": 60, "days": DAY}[unit]) or None
    if spelled := _SPELLED.fullmatch(cell.lower()):
        return int(spelled[1] or 0) * 60 + int(spelled[2] or 0) or None
    stamp = read_stamp(cell.removeprefix("0 days "))
    return stamp.minute or None if stamp and not stamp.date else None


def duration_unit(cells: Collection[str], ideas: frozenset[str]) -> str:
    """The unit of a duration column's plain numbers, from its heading or from how long flights last."""
    numbers = sorted(number for cell in cells if (number := number_in(cell)))
    middle = numbers[len(numbers) // 2] if numbers else 60
    if "second" in ideas or (middle > DAY and (numbers[0] > DAY / 2 or numbers[-1] > 2 * DAY)):
        return "seconds"
    if middle < 15:
        return "days" if numbers[-1] < 1 and "hour" not in ideas else "hours"
    return "hhmm" if any(len(cell) == 4 and cell[0] == "0" and cell.isdigit() for cell in cells) else "minutes"
