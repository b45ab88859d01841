"""The small calendar beside each pattern."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta

from cpop_engine.publishing.book.lines import CALENDAR, Cell, Line
from cpop_engine.publishing.wording import MONTHS, WEEKDAYS

_MOST_WEEKS = 6  # as many as a month can touch; of a longer book, a calendar has only the weeks that the pattern needs
_DAY_WIDTH = 3  # characters
_HEADING = Line([Cell(CALENDAR + n * _DAY_WIDTH, 2, name[0], True) for n, name in enumerate(WEEKDAYS)], "muted")


def calendar(dates: Collection[date], first: date, last: date, repeat: str) -> list[Line]:
    """The book's days from `first` to `last`, with a number on each of these dates and a dot on the others."""
    if repeat != "none":
        runs = range(7) if repeat == "daily" else {day.weekday() for day in dates}
        marks = [Cell(CALENDAR + n * _DAY_WIDTH, 2, "X" if n in runs else ".", True) for n in range(7)]
        return [_HEADING, Line(marks), Line([Cell(CALENDAR, 7 * _DAY_WIDTH, "every week")], "muted")]
    mondays = [_monday(first) + timedelta(weeks=n) for n in range((last - _monday(first)).days // 7 + 1)]
    if len(mondays) > _MOST_WEEKS:
        mondays = sorted({_monday(day) for day in dates})
    return [_HEADING, *_weeks(mondays, dates, first, last)]


def _monday(day: date) -> date:
    return day - timedelta(days=day.weekday())


def _weeks(mondays: list[date], dates: Collection[date], first: date, last: date) -> Iterator[Line]:
    """A week in which a month begins ends with that month's name."""
    month = None
    for monday in mondays:
        days = [day for n in range(7) if first <= (day := monday + timedelta(days=n)) <= last]
        cells = [
            Cell(CALENDAR + day.weekday() * _DAY_WIDTH, 2, str(day.day) if day in dates else ".", True) for day in days
        ]
        if days[-1].month != month:
            month = days[-1].month
            cells.append(Cell(CALENDAR + 7 * _DAY_WIDTH + 1, 3, MONTHS[month - 1]))
        yield Line(cells)
