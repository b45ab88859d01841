"""A book as blocks of lines: its front page, each base's summary and each pattern."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

from cpop_engine.model.clocks import DAY
from cpop_engine.model.rules import Rules
from cpop_engine.publishing.book.calendar import calendar
from cpop_engine.publishing.book.contents import Book, BookDuty, BookLeg, Entry, LegByDate, Section
from cpop_engine.publishing.book.lines import CALENDAR, WIDTH, Block, Cell, Line, Look, paragraph, wrapped
from cpop_engine.publishing.statistics import FIGURES, TOTALS, Statistic
from cpop_engine.publishing.wording import WEEKDAYS, clock_time, count, day_and_month, hours, plan_warnings
from cpop_engine.system.cancellation import cancellation_point

# Each column of a pattern: its heading, its place and its room in characters, and whether it lines up on the right.
_COLUMNS = (
    ("Day", 0, 3, True),
    ("Flight", 4, 11, False),
    ("From", 16, 5, False),
    ("To", 22, 5, False),
    ("Dep", 28, 5, False),
    ("Arr", 34, 7, False),
    ("Base", 42, 7, False),
    ("Block", 49, 5, True),
    ("Sit", 55, 5, True),
    ("", 62, 32, False),
)
_NOTES_WIDTH = _COLUMNS[-1][2]
_INDENT = _COLUMNS[1][1]
_GUTTER = 8  # characters after a figure of a summary, so that it is not read with the next label
_KEY = (
    "Dep and Arr are local times, and Base is the same moment on the base's clock. +1 is the next day.",
    "A pattern's dates are those of its first departure, which is on day 1.",
    "DH marks a leg that the crew rides. The block time of a duty or a pattern counts only the legs that they operate.",
    "FDP is the flight duty period, from report to the last operated arrival. 'FDP 9:15 of 13:00' gives its limit too.",
    "A sit and an aircraft change come after the leg that they stand beside.",
    "A pattern ends with the name of its pairing on each date.",
)


def front_page(book: Book, pages: Sequence[int] | None = None) -> list[Block]:
    """The title, the warnings, the contents and the key. `pages` are those on which the sections begin."""
    report = book.report
    problem = report.problem
    days = [flight.date for flight in problem.schedule.flights]
    period = f"{_long_date(min(days))} to {_long_date(max(days))}"
    if problem.rules.period.cycle:
        period = f"A {problem.rules.period.repeat} timetable"
    patterns = count(len({entry.number for entry in book.entries}), "pattern")
    cover = f"{count(report.covered, 'flight')} covered, {len(report.uncovered):,} with no crew"
    opening = [*_title(book.title), Line()]
    opening += paragraph(f"{period}. {count(len(report.pairings), 'pairing')} in {patterns}. {cover}.")
    faults = [*plan_warnings(report), *(str(violation) for violation in report.violations if not violation.pairing)]
    opening += [line for fault in faults for line in paragraph(fault, "fault")]
    key = [line for text in _KEY for line in paragraph(text)]
    return [Block(opening), Block(list(_contents(book, pages))), Block([*paragraph("Key", "band"), *key])]


def _title(text: str) -> list[Line]:
    """Its letters are larger, so a line holds fewer."""
    return [Line([Cell(0, WIDTH, part)], "title") for part in wrapped(text, 2 * WIDTH // 3)]


def _long_date(day: date) -> str:
    return f"{day_and_month(day)} {day.year}"


def _contents(book: Book, pages: Sequence[int] | None) -> Iterator[Line]:
    shown = "patterns", "pairings", "credit", "credit_share", "most_crews"

    def row(title: str, figures: list[str], page: object, look: Look) -> Line:
        cells = [Cell(20 + 18 * place, 18, text, True) for place, text in enumerate(figures)]
        return Line([Cell(0, 20, title), *cells, Cell(WIDTH - 8, 8, str(page) if pages else "", True)], look)

    yield row("Base", ["Patterns", "Pairings", "Credit", "Share", "Most crews"], "Page", "band")
    for place, section in enumerate(book.sections):
        figures = [FIGURES[key].text(section.total(key)) for key in shown]
        yield row(section.title, figures, pages and pages[place], "plain")


def section_blocks(book: Book) -> Iterator[list[Block]]:
    """For each section, its summary and then its patterns."""
    dates = [day for entry in book.entries for day in entry.dates]
    rules = book.report.problem.rules
    first = min(dates, default=date.min)
    last = max(dates, default=date.min)
    for section in book.sections:
        patterns = (
            Block(list(_entry(section, entry, rules)), calendar(set(entry.dates), first, last, rules.period.repeat))
            for entry in section.entries
        )
        yield [*_summary(section), *patterns]


def _summary(section: Section) -> Iterator[Block]:
    fleet = f", fleet {section.fleet}" if section.fleet else ""
    yield Block(_title(f"Base {section.base}{fleet}"))
    for group, statistics in groupby(section.statistics, lambda each: FIGURES[each.figure].group):
        yield Block([*paragraph(group, "heading"), *_grid(list(statistics), 3 if group == TOTALS else 4)])


def _grid(statistics: list[Statistic], columns: int) -> Iterator[Line]:
    """Figures with their labels, read down each column."""
    width = WIDTH // columns
    figure_width = width // 4
    label_width = width - figure_width - _GUTTER
    rows = -(-len(statistics) // columns)
    for row in range(rows):
        cells = []
        for column, each in enumerate(statistics[row::rows]):
            cells.append(Cell(column * width, label_width, each.label))
            cells.append(Cell(column * width + label_width, figure_width, FIGURES[each.figure].text(each.value), True))
        yield Line(cells)


def _row(look: Look, *texts: str) -> Line:
    cells = zip(_COLUMNS, texts, strict=True)
    return Line([Cell(start, width, text, right) for (_, start, width, right), text in cells if text], look)


def _with_notes(look: Look, texts: tuple[str, ...], notes: list[str]) -> Iterator[Line]:
    first, *more = wrapped(". ".join(filter(None, notes)), _NOTES_WIDTH)
    yield _row(look, *texts, first)
    for text in more:
        yield _row(look, *[""] * len(texts), text)


def _entry(section: Section, entry: Entry, rules: Rules) -> Iterator[Line]:
    cancellation_point()
    priced = entry.pairings[0]
    dates = count(len(entry.dates), "date") + (" (its others are listed apart)" if entry.other_dates else "")
    totals = f"Block {hours(priced.block)}   Credit {hours(priced.credit)}   Away {hours(priced.time_away)}"
    about = f"{section.title}   {count(entry.days, 'day')}   {dates}"
    yield Line([Cell(0, 15, f"Pattern {entry.number}"), Cell(16, 59, about), Cell(76, 44, totals, True)], "band")
    yield _row("muted", *(heading for heading, *_ in _COLUMNS))
    by_date = entry.legs_by_date()
    for duty in entry.duties:
        yield from _with_notes("muted", _report(duty), [_flight_duty(duty), duty.remark])
        for leg in duty.legs:
            notes = _leg_notes(leg, next(by_date), section, entry, rules)
            yield from _with_notes("deadhead" if leg.ride else "plain", _leg(leg), notes)
        yield from _with_notes("muted", _release(duty), [f"Duty {hours(duty.length)} of {hours(rules.max_duty)}"])
        if duty.rest is not None:
            layover = f"Layover {duty.legs[-1].destination}, rest {hours(duty.rest)}"
            yield from paragraph(layover, "layover", _INDENT, CALENDAR - _INDENT - 1)
    dated = zip(entry.dates, entry.pairings, strict=True)
    names = ", ".join(f"{each.pairing.name} ({_dates([day], rules)})" for day, each in dated)
    yield from paragraph(names, "muted", _INDENT, CALENDAR - _INDENT - 1)
    for each in entry.pairings:
        for measure in each.broken:
            yield from paragraph(f"{each.pairing.name}: {measure}", "fault", _INDENT, CALENDAR - _INDENT - 1)


def _day(minute: int) -> str:
    return str(minute // DAY + 1)


def _time(minute: int, seen_from: int) -> str:
    """A time of day, with the days between it and another moment of its line."""
    days = minute // DAY - seen_from // DAY
    return clock_time(minute) + (f"{days:+}" if days else "")


def _report(duty: BookDuty) -> tuple[str, ...]:
    at_base = _time(duty.report_at_base, duty.report)
    return _day(duty.report), "Report", "", "", clock_time(duty.report), "", at_base, "", ""


def _release(duty: BookDuty) -> tuple[str, ...]:
    at_base = _time(duty.release_at_base, duty.release)
    return _day(duty.release), "Release", "", "", "", clock_time(duty.release), at_base, hours(duty.block), ""


def _leg(leg: BookLeg) -> tuple[str, ...]:
    number = f"DH {leg.number}" if leg.ride else leg.number
    times = clock_time(leg.departs), _time(leg.arrives, leg.departs), ""
    sit = "" if leg.sit is None else hours(leg.sit)
    return _day(leg.departs), number, leg.origin, leg.destination, *times, hours(leg.block), sit


def _flight_duty(duty: BookDuty) -> str:
    limit = "" if duty.fdp_limit is None else f" of {hours(duty.fdp_limit)}"
    return f"FDP {hours(duty.fdp)}{limit}" if duty.fdp else ""


def _leg_notes(leg: BookLeg, by_date: LegByDate, section: Section, entry: Entry, rules: Rules) -> list[str]:
    notes = [leg.ride, "" if by_date.fleets == (section.fleet,) else "/".join(by_date.fleets)]
    for note, dates in ("Aircraft change", by_date.aircraft_changes), ("Assumed flight", by_date.assumed):
        if dates:
            notes.append(note if len(dates) == len(entry.dates) else f"{note} for {_dates(dates, rules)}")
    return notes


def _dates(dates: Sequence[date], rules: Rules) -> str:
    """Such as "30, 31 Jan, 2 Feb"."""
    if rules.period.repeat == "daily":
        return "daily"
    if rules.period.repeat == "weekly":
        return ", ".join(WEEKDAYS[day.weekday()] for day in dates)
    ends = (after is None or after.month != day.month for day, after in zip(dates, [*dates[1:], None], strict=True))
    return ", ".join(day_and_month(day) if end else str(day.day) for day, end in zip(dates, ends, strict=True))
