"""What each sheet of the book's workbook holds."""

from collections.abc import Iterator
from datetime import date, timedelta

from cpop_engine.formats.plan.sheets import Cell, Sheet
from cpop_engine.model.clocks import DAY
from cpop_engine.publishing.book.contents import Book, BookDuty, Entry
from cpop_engine.publishing.statistics import Statistic, StatisticRow, statistic_rows, statistics_by_base
from cpop_engine.publishing.wording import plan_warnings
from cpop_engine.system.cancellation import cancellation_point

Row = tuple[Cell, ...]
_PATTERN = "Base, Fleet, Pattern, First date"
_DUTY = "Day, Report (local), Report (base), Release (local), Release (base), Duty time, Duty limit, Block"
_LEG = "Day, Flight, Origin, Destination, Departure (local), Arrival (local), Block, Role, Sit"


def sheets_of_book(book: Book) -> list[Sheet]:
    """A pattern is known by its number and its first date, since it can have more than one entry."""
    longest_duty = book.report.problem.rules.max_duty
    patterns: list[Row] = []
    dates: list[Row] = []
    duties: list[Row] = []
    legs: list[Row] = []
    for section in book.sections:
        for entry in section.entries:
            cancellation_point()
            key = section.base, section.fleet, entry.number, entry.dates[0]
            patterns.append((*key, *_pattern(entry)))
            for day, priced in zip(entry.dates, entry.pairings, strict=True):
                dates.append((*key, day, priced.pairing.name, "; ".join(map(str, priced.broken))))
            duties += [(*key, number, *_duty(duty, longest_duty)) for number, duty in enumerate(entry.duties, 1)]
            legs += [(*key, *leg) for leg in _legs(entry)]
    limits = "Flight duty period, Flight duty limit, Pilots, Extension, Layover, Rest"
    return [
        Sheet("Summary", "Figure, Value", list(_summary(book)), filtered=False),
        _statistics(book),
        Sheet(
            "Patterns",
            f"{_PATTERN}, Runs, Days, Report (local), Release (local), Block, Credit, Time away, Route, Dates",
            patterns,
        ),
        Sheet("Dates", f"{_PATTERN}, Date, Pairing, Rules broken", dates),
        Sheet("Duties", f"{_PATTERN}, Duty, {_DUTY}, {limits}", duties),
        Sheet("Legs", f"{_PATTERN}, Duty, {_LEG}, Aircraft, Aircraft change, Assumed", legs),
    ]


def _summary(book: Book) -> Iterator[Row]:
    report = book.report
    yield "Schedule", report.problem.schedule.name
    for warning in (*plan_warnings(report), *(str(each) for each in report.violations if not each.pairing)):
        yield "Warning", warning
    if report.problem.rules.period.cycle:
        yield "Repeats", report.problem.rules.period.repeat
    yield "Patterns", len({entry.number for entry in book.entries})
    yield "Pairings", len(report.pairings)
    yield "Covered flights", report.covered
    yield "Uncovered flights", len(report.uncovered)


def _statistics(book: Book) -> Sheet:
    columns = {base or "All bases": each for base, each in statistics_by_base(book.report).items()}
    if len({section.fleet for section in book.sections}) > 1:
        columns |= {section.title: section.statistics for section in book.sections}
    rows: list[Row] = [
        (row.figure.group, row.label, *(_value(row, cell) for cell in row.cells))
        for row in statistic_rows(list(columns.values()))
    ]
    names = (name.replace(", ", ",") for name in columns)  # a comma and a space would start another column
    return Sheet("Statistics", ", ".join(["Group", "Figure", *names]), rows)


def _value(row: StatisticRow, statistic: Statistic | None) -> Cell:
    value = statistic.value if statistic else 0
    if row.figure.unit == "minutes":
        return timedelta(minutes=value)
    return int(value) if row.figure.unit == "count" else float(value)


def _span(minutes: float | None) -> timedelta | None:
    return None if minutes is None else timedelta(minutes=minutes)


def _time(minute: int) -> timedelta:
    """A time of day, which a spreadsheet holds as the time since midnight."""
    return timedelta(minutes=minute % DAY)


def _listed(dates: tuple[date, ...]) -> str:
    return " ".join(map(str, dates))


def _pattern(entry: Entry) -> Row:
    priced = entry.pairings[0]
    times = _time(entry.duties[0].report), _time(entry.duties[-1].release)
    spans = map(_span, (priced.block, priced.credit, priced.time_away))
    return len(entry.dates), entry.days, *times, *spans, priced.route, _listed(entry.dates)


def _duty(duty: BookDuty, longest_duty: int) -> Row:
    times = map(_time, (duty.report, duty.report_at_base, duty.release, duty.release_at_base))
    spans = map(_span, (duty.length, longest_duty, duty.block, duty.fdp, duty.fdp_limit))
    layover = "" if duty.rest is None else duty.legs[-1].destination
    return duty.report // DAY + 1, *times, *spans, duty.pilots, "yes" * duty.extension, layover, _span(duty.rest)


def _legs(entry: Entry) -> Iterator[Row]:
    by_date = entry.legs_by_date()
    for number, duty in enumerate(entry.duties, 1):
        for leg in duty.legs:
            fleets, *dated = next(by_date)
            flight = leg.departs // DAY + 1, leg.number, leg.origin, leg.destination
            times = _time(leg.departs), _time(leg.arrives), _span(leg.block)
            when = ("yes" if len(dates) == len(entry.dates) else _listed(dates) for dates in dated)
            yield number, *flight, *times, leg.ride or "Operated", _span(leg.sit), "/".join(fleets), *when
