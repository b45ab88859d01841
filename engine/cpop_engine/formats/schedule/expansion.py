"""The days on which each entry operates, inside the period that the planner picks."""

import functools
from collections.abc import Sequence

from cpop_engine.formats.schedule.calendar import Repeat
from cpop_engine.formats.schedule.dates import day_of, weekday_of
from cpop_engine.formats.schedule.entries import Entry
from cpop_engine.formats.schedule.findings import Findings
from cpop_engine.formats.schedule.options import ImportOptions, Question
from cpop_engine.formats.schedule.weekdays import EVERY_DAY
from cpop_engine.formats.tables.table import MAX_ROWS
from cpop_engine.model.schedule import date_of

MAX_FLIGHTS = MAX_ROWS  # as many as the largest dated file may hold


def operating_days(
    entries: list[Entry], options: ImportOptions, stand_in: int, findings: Findings
) -> list[Sequence[int]]:
    """Each entry's days. They are counted before any is listed, so that too long a period is refused at once."""
    repeats = {entry.repeat for entry in entries if entry.repeat}
    if not repeats:
        return [(entry.day or 0,) for entry in entries]
    first, last = _period(repeats, options, stand_in, findings)
    runs = {repeat: _runs(repeat, first, last) for repeat in repeats}
    total = sum(len(run) for entry in entries if entry.repeat for run in runs[entry.repeat])
    if total > MAX_FLIGHTS:
        doubt = f"The timetable makes {total:,} flights, and the most is {MAX_FLIGHTS:,}. Pick a shorter period."
        raise Question(doubt, "first_day", "YYYY-MM-DD and --last-day YYYY-MM-DD")
    days = functools.cache(lambda repeat: _days_flown(repeat, runs[repeat]))
    for entry in entries:
        if entry.repeat and entry.repeat.first and entry.repeat.last:
            if entry.repeat.last < entry.repeat.first:
                findings.bad_rows[entry.row] = "its period ends before it begins"
            elif not any(_runs(entry.repeat, entry.repeat.first, entry.repeat.last)):
                findings.doubts[entry.row] = "none of its weekdays falls inside its period, so it never flies"
    return [days(entry.repeat) for entry in entries]


def _days_flown(repeat: Repeat, runs: list[range]) -> list[int]:
    days = sorted(day for run in runs for day in run)
    for first, last in repeat.excepted:
        days = [day for day in days if not first <= day <= last]
    return days


def is_undated(entries: list[Entry]) -> bool:
    """Whether no row has a date or either end of a period."""
    return all(entry.repeat and entry.repeat.first is None and entry.repeat.last is None for entry in entries)


def _period(repeats: set[Repeat], options: ImportOptions, stand_in: int, findings: Findings) -> tuple[int, int]:
    """The first and last day over which rows are repeated."""
    first, last = (day_of(day) if day else None for day in (options.first_day, options.last_day))
    ends = [end for repeat in repeats for end in (repeat.first, repeat.last) if end is not None]
    if ends:
        if last is None and any(repeat.last is None for repeat in repeats):
            if all(repeat.last is None for repeat in repeats):
                raise Question("The timetable has no last day.", "last_day", "YYYY-MM-DD")
            findings.assume(f"Flights with no last day are repeated until {date_of(max(ends))}, the file's last.")
        if first is None and any(repeat.first is None for repeat in repeats):
            if all(repeat.first is None for repeat in repeats):
                raise Question("The timetable has no first day.", "first_day", "YYYY-MM-DD")
            findings.assume(f"Flights with no first day are repeated from {date_of(min(ends))}, the file's first.")
        # A leg can leave days after its flight's own date; the surplus is trimmed by local date afterwards.
        return min(ends) if first is None else first - 3, max(ends) if last is None else last + 1
    weekly = any(repeat.weekdays != EVERY_DAY for repeat in repeats)
    length = 6 if weekly else 0
    picked = first is not None or last is not None
    first = first if first is not None else stand_in if last is None else last - length
    last = first + length if last is None else last
    span = f"{date_of(first)} to {date_of(last)}" if last > first else f"{date_of(first)}"
    if picked:
        findings.notes.append(f"The timetable has no dates, and is laid over {span}.")
    else:
        one = "week" if weekly else "day"
        findings.assume(
            f"The timetable has no dates. It is read as one {one}, {span}, until a first and last day are set."
        )
    return first, last


def _runs(repeat: Repeat, first: int, last: int) -> list[range]:
    """For each weekday, its dates. A fortnightly flight counts its weeks from the start of its own period."""
    start = first if repeat.first is None else repeat.first
    step = 7 * repeat.every_weeks
    end = last if repeat.last is None else min(last, repeat.last)
    starts = (start + (weekday - weekday_of(start)) % 7 for weekday in repeat.weekdays)
    return [range(day + max(0, -((day - first) // step)) * step, end + 1, step) for day in starts]
