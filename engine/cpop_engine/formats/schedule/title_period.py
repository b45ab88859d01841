"""The day or the period that a title gives to a timetable whose rows have no dates."""

import re
from dataclasses import replace

from cpop_engine.formats.schedule.cells import read_period
from cpop_engine.formats.schedule.dates import written_date
from cpop_engine.formats.schedule.entries import Entry
from cpop_engine.formats.schedule.findings import Findings
from cpop_engine.formats.schedule.options import ImportOptions
from cpop_engine.formats.schedule.vocabulary import ideas_of
from cpop_engine.formats.schedule.weekdays import EVERY_DAY
from cpop_engine.model.schedule import date_of

_LONGEST_TITLE = 400  # characters: more is a page of remarks, whose dates could be anything
_DAY_AND_MONTH = r"\d\d?\.?[ -]?[^\W\d_]{3,9}"
_DATE = (
    rf"\d{{4}}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{{4}}|{_DAY_AND_MONTH}[ -]?(?:\d{{4}}|\d\d)|[^\W\d_]{{3,9}} \d\d?, \d{{4}}"
)
_DATES = re.compile(rf"\b(?:{_DAY_AND_MONTH} ?(?:[-–—]|to) ?(?=\d))?(?:{_DATE})\b")
_LEADING_WORDS = 3  # as many as "printed by dispatch" has


def with_title_period(options: ImportOptions, title: str, entries: list[Entry], findings: Findings) -> ImportOptions:
    """The options with the title's first and last day, unless the planner has picked a period."""
    if options.first_day or options.last_day or len(title) > _LONGEST_TITLE:
        return options
    days = _days_in(title, options.date_order)
    weekly = any(entry.repeat and entry.repeat.weekdays != EVERY_DAY for entry in entries)
    if len(days) not in ((2,) if weekly else (1, 2)) or days[0] > days[-1]:
        return options
    first = date_of(days[0])
    last = date_of(days[-1])
    period = f"{first} to {last}" if last > first else f"{first}"
    findings.assume(f"The dates are taken from the title above the rows: {period}.")
    return replace(options, first_day=first, last_day=last)


def _days_in(title: str, date_order: str) -> list[int]:
    """The title's dates, but for such as the day of printing. There are none if day and month cannot be told apart."""
    texts: list[str] = []
    since = 0
    for match in _DATES.finditer(title):
        leading = title[since : match.start()].split()[-_LEADING_WORDS:]
        since = match.end()
        if "other" not in ideas_of(" ".join(leading)):
            texts += read_period(match[0]) or [match[0]]
    written = list(filter(None, map(written_date, texts)))
    orders = ("dmy", "mdy") if date_order == "auto" else (date_order,)
    readings = {tuple(date.day(order) for date in written) for order in orders}
    possible = [[day for day in days if day is not None] for days in readings if None not in days]
    return possible[0] if len(possible) == 1 else []
