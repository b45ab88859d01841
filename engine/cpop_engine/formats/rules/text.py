"""A setting's value as a planner reads and types it."""

import datetime
import re
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.formats.names import read_code
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.contract.wording import sentence
from cpop_engine.model.rules import NightRig
from cpop_engine.setting import CLOCK, Setting

_HOURS_MINUTES = re.compile(r"(\d{1,9})\s*(?::|h)\s*([0-5]\d)(?::00|\s*m|\s*min)?")
_WITH_UNIT = re.compile(r"(\d{1,9}(?:\.\d{1,9})?)\s*(m|min|h|d)?")
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::00)?|([01]\d|2[0-3])([0-5]\d)")
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+\.\d+|[1-9]\d{0,2}(,\d{3}){2,}")
_DECIMAL_COMMA = re.compile(r"\d+,(\d{1,2}|\d{4,})|0,\d{3}")
_NIGHT_RIG = re.compile(r"(\S+?),?\s+(?:from\s+)?([\d:]+)\s*(?:to|-|–)\s*([\d:]+)")
_MINUTES_IN = {None: 1, "m": 1, "min": 1, "h": 60, "d": 1440}


def hours_text(minutes: float) -> str:
    """A duration as h:mm, or in minutes where it is no whole number of them."""
    if minutes != int(minutes):
        return f"{minutes} min"
    return f"{'-' * (minutes < 0)}{abs(int(minutes)) // 60}:{abs(int(minutes)) % 60:02}"


def item_text(declared: Setting, value: Any) -> str:
    """One value, in words that `parse_item` reads back exactly. A contract rule is only for reading."""
    if isinstance(value, ContractRule):
        return f"{value.name}: {sentence(value)}"
    if isinstance(value, NightRig):
        return f"{value.share} from {hours_text(value.start)} to {hours_text(value.end)}"
    if declared.unit == CLOCK:
        return f"{value // 60:02}:{value % 60:02}"
    if declared.unit == "min":
        return hours_text(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def value_text(declared: Setting, value: Any) -> str:
    """A whole setting: empty when it is off, and with commas when it is a list."""
    if value is None:
        return ""
    items = value if declared.is_list(value) else [value]
    return (" " if declared.kind is ContractRule else ", ").join(item_text(declared, item) for item in items)


def parse_value(declared: Setting, text: str) -> Any:
    """Undo `value_text`. The range is left for the section to check."""
    text = text.strip()
    if declared.one_or_many:  # a space does not split it, since one name may hold spaces
        items = tuple(parse_item(declared, item) for item in re.split(r"[,;+]", text))
        return items if len(items) > 1 else items[0]
    if declared.many:
        between = r"\s*[,;]\s*" if declared.kind is str and not declared.airport else r"[,;\s]+"
        return tuple(parse_item(declared, item) for item in re.split(between, text) if item)
    if not text and declared.optional:
        return None
    return parse_item(declared, text)


def parse_item(declared: Setting, text: str) -> Any:
    try:
        if declared.airport:
            return _airport(text, may_be_empty=declared.default == "")
        if declared.kind is str:
            return text
        if declared.kind is NightRig:
            return _night_rig(text)
        if declared.unit == CLOCK:
            return parse_time_of_day(text)
        if declared.unit == "min":
            return parse_duration(text.lower())
        if declared.kind in (datetime.date, datetime.datetime):
            return declared.kind.fromisoformat(text)
        return parse_number(text)
    except ValueError:
        given = f"not {text!r}" if text else "not empty"
        raise CpopError(
            f"{declared.name} ({declared.label}) must be {_wanted(declared)}, {given}.", declared.name
        ) from None


def _wanted(declared: Setting) -> str:
    if declared.airport:
        return "an airport's code"
    by_unit = {CLOCK: 'a time of day such as "06:30"', "min": 'minutes, or hours and minutes such as "9:30"'}
    by_kind: dict[type, str] = {
        datetime.date: "a date such as 2026-03-01",
        datetime.datetime: "a date and time such as 2026-03-01 08:30+01:00",
        NightRig: "a share and two times of day, such as 0.6667 from 22:00 to 5:59",
    }
    return by_unit.get(declared.unit) or by_kind.get(declared.kind, "a number such as 1200 or 0.5")


def _airport(text: str, may_be_empty: bool) -> str:
    if not (text.strip() or may_be_empty):
        raise ValueError(text)
    return read_code(text)


def _night_rig(text: str) -> NightRig:
    if not (match := _NIGHT_RIG.fullmatch(text)):
        raise ValueError(text)
    return NightRig(parse_number(match[1]), parse_time_of_day(match[2]), parse_time_of_day(match[3]))


def parse_time_of_day(text: str) -> int:
    if not (match := _TIME_OF_DAY.fullmatch(text)):
        raise ValueError(text)
    return int(match[1] or match[3]) * 60 + int(match[2] or match[4])


def parse_duration(text: str) -> float:
    if match := _HOURS_MINUTES.fullmatch(text):
        return int(match[1]) * 60 + int(match[2])
    if match := _WITH_UNIT.fullmatch(text):
        minutes = float(match[1]) * _MINUTES_IN[match[2]]
        return round(minutes) if abs(minutes - round(minutes)) < 1e-9 else minutes
    return parse_number(text.removesuffix(" min"))


def parse_number(text: str) -> float:
    """A number with a decimal point or comma. 1,200 could be either, and is refused."""
    if _GROUPED.fullmatch(text):
        text = text.replace(",", "")
    elif _DECIMAL_COMMA.fullmatch(text):
        text = text.replace(",", ".")
    try:
        return int(text)
    except ValueError:
        return float(text)
