"""Settings declared once: form rows, files and validation all read the same dataclass fields."""

import dataclasses
import datetime
import functools
import math
import types
import typing
from dataclasses import dataclass
from typing import Any, TypeVar

from cpop_engine.errors import CpopError

T = TypeVar("T")
REQUIRED: Any = dataclasses.MISSING
CLOCK = "clock"  # the unit of a time of day: minutes after midnight, shown and stored as HH:MM


@dataclass(frozen=True, slots=True)
class Setting:
    """One declared field. `kind` is the type of its value, or of each item when `many`."""

    name: str
    kind: type
    many: bool
    optional: bool
    default: Any
    label: str
    help: str = ""
    unit: str = ""
    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()
    advanced: bool = False
    airport: bool = False  # it names one, and is read from text as a schedule's airports are
    one_or_many: bool = False  # a list of one item is held, and written, as that item alone

    @property
    def nested(self) -> bool:
        """Whether the value is a section of settings or, when `many`, a table with one such section a row."""
        return issubclass(self.kind, Section)

    def is_list(self, value: object) -> bool:
        """Whether this value of the setting is a list of items, and not one item."""
        return self.many and (not self.one_or_many or isinstance(value, list | tuple))


def setting(
    default: T,
    label: str,
    help: str = "",
    *,
    unit: str = "",
    low: float | None = None,
    high: float | None = None,
    choices: tuple[str, ...] = (),
    advanced: bool = False,
    airport: bool = False,
) -> T:
    """A dataclass field with its label, unit and range. Pass `REQUIRED` for a field with no default."""
    metadata = {
        "label": label,
        "help": help,
        "unit": unit,
        "low": low,
        "high": high,
        "choices": choices,
        "advanced": advanced,
        "airport": airport,
    }
    return dataclasses.field(default=default, metadata=metadata)


@functools.cache
def settings_of(section: type) -> tuple[Setting, ...]:
    """The declared settings of a dataclass, in order."""
    hints = typing.get_type_hints(section)
    found = []
    for field in (field for field in dataclasses.fields(section) if field.metadata):
        kind = hints[field.name]
        members = typing.get_args(kind) if isinstance(kind, types.UnionType) else ()
        optional = types.NoneType in members
        one_or_many = bool(members) and not optional
        if members:
            kind = members[-1] if one_or_many else members[0]
        many = typing.get_origin(kind) is tuple
        if many:
            kind = typing.get_args(kind)[0]
        found.append(
            Setting(field.name, kind, many, optional, field.default, one_or_many=one_or_many, **field.metadata)
        )
    return tuple(found)


class Section:
    """Base of frozen settings dataclasses: checks each field's type and range, so that later code can trust them."""

    def __post_init__(self) -> None:
        for declared in settings_of(type(self)):  # type: ignore[arg-type]
            value = getattr(self, declared.name)
            if value is None and declared.optional:
                continue
            if declared.one_or_many and isinstance(value, list | tuple) and len(value) == 1:
                value = value[0]
            many = declared.is_list(value)
            if many and not isinstance(value, list | tuple):
                raise CpopError(f"{_named(declared)} must be a list, not {value!r}.", declared.name)
            checked = tuple(_checked(declared, v) for v in value) if many else _checked(declared, value)
            object.__setattr__(self, declared.name, checked)


_KIND_WORDS = {
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    str: "text in quotes",
    datetime.date: "a date such as 2026-03-01",
    datetime.datetime: "a date and time such as 2026-03-01T08:30:00+01:00",
}


def _named(declared: Setting) -> str:
    return f"{declared.name} ({declared.label})"


def _checked(declared: Setting, value: Any) -> Any:
    if type(value) in (int, float) and declared.kind in (int, float) and abs(value) < 1e18:
        value = declared.kind(value) if declared.kind is float or value == int(value) else value
    if type(value) is not declared.kind or (isinstance(value, float) and not math.isfinite(value)):
        wanted = _KIND_WORDS.get(declared.kind, f"a {declared.kind.__name__}")
        raise CpopError(f"{_named(declared)} must be {wanted}, not {value!r}.", declared.name)
    if declared.choices and value not in declared.choices:
        choices = ", ".join(declared.choices)
        raise CpopError(f"{_named(declared)} is {value!r}. Choose one of: {choices}.", declared.name)
    number: Any = value
    if declared.low is not None and number < declared.low:
        raise CpopError(f"{_named(declared)} is {value}. Set it to {declared.low:,.10g} or more.", declared.name)
    if declared.high is not None and number > declared.high:
        raise CpopError(f"{_named(declared)} is {value}. Set it to {declared.high:,.10g} or less.", declared.name)
    return value
