"""Where the flights are in a table: the heading row, the rows under it, and what each column means."""

import re
from dataclasses import dataclass, replace
from itertools import islice, zip_longest

from cpop_engine.errors import CpopError
from cpop_engine.formats.names import BLANKS
from cpop_engine.formats.schedule.cells import Column, is_yes
from cpop_engine.formats.schedule.dates import is_date
from cpop_engine.formats.schedule.options import Question
from cpop_engine.formats.schedule.roles import ROLES, by_heading, by_values
from cpop_engine.formats.schedule.vocabulary import fold, ideas_of
from cpop_engine.formats.schedule.weekdays import weekday_named
from cpop_engine.formats.schedule.writing import OWN_HEADINGS
from cpop_engine.formats.tables import Table
from cpop_engine.formats.tables.progress import checked
from cpop_engine.formats.tables.table import MAX_COLUMNS

Row = tuple[str, ...]
_SEARCHED = 60  # rows, for the headings
_SAMPLED = 120  # rows, for what each column looks like
_NEEDED = ("origin", "destination", "departure", "arrival")
_INSTEAD = {"origin": "route", "destination": "route", "arrival": "duration"}


@dataclass(frozen=True)
class Layout:
    """The filled rows under a table's headings. `numbers[i]` is the number by which the planner knows `rows[i]`."""

    place: str
    headings: Row
    rows: list[Row]
    numbers: list[int]
    roles: dict[str, int]
    sheet: str = ""
    title: str = ""  # whatever stands above the headings
    guessed: tuple[str, ...] = ()  # the roles that were found by their values alone
    row_word: str = "row"
    inferred: bool = True  # False where the file's format says what the columns mean

    @property
    def missing(self) -> list[str]:
        return [name for name in _NEEDED if name not in self.roles and _INSTEAD.get(name) not in self.roles]

    @property
    def merit(self) -> tuple[int, int, int]:
        return -len(self.missing), -len(self.guessed), len(self.roles)

    def heading(self, role: str) -> str:
        index = self.roles[role]
        return self.headings[index] or f"column {index + 1}"

    def ideas(self, role: str) -> frozenset[str]:
        return ideas_of(self.headings[self.roles[role]]) if role in self.roles else frozenset()

    def cells(self, role: str, most: int | None = None) -> list[str]:
        """The role's cell in each row, empty if no column has the role."""
        if role not in self.roles:
            return [""] * len(self.rows)
        index = self.roles[role]
        return [row[index] if index < len(row) else "" for row in self.rows[:most]]


def find_layout(table: Table) -> Layout:
    """The best of the ways in which the table could be headed."""
    numbers = [index + 1 for index, row in enumerate(table.rows) if any(row)]
    rows = [table.rows[number - 1] for number in numbers]
    if rows and max(map(len, rows[:_SEARCHED])) > MAX_COLUMNS:
        raise CpopError(f"{table.place} has more than {MAX_COLUMNS:,} columns. Keep one flight to a row.")
    if rows and rows[0] in (OWN_HEADINGS, OWN_HEADINGS[:-1]):  # whatever the values look like, nothing is inferred
        roles = {heading.removeprefix("flight_"): index for index, heading in enumerate(rows[0])}
        return Layout(table.place, rows[0], rows[1:], numbers[1:], roles, table.sheet)
    layouts = []
    for headings, start in _possible_headings(rows[:_SEARCHED]):
        title = " ".join(cell for row in rows[: max(0, start - 1)] for cell in row if cell)
        width = max(map(len, [headings, *rows[start : start + _SAMPLED]]))
        headings, body = _with_days_joined((*headings, *[""] * (width - len(headings))), rows[start:])
        headings, body = _with_section_dates(headings, body)
        columns = _columns(headings, body)
        named = _consistent(by_heading(columns), columns)
        guessed = by_values(columns, named, headless=not named)
        roles = named | guessed
        layouts.append(Layout(table.place, headings, body, numbers[start:], roles, table.sheet, title, tuple(guessed)))
    return max(layouts, key=lambda layout: layout.merit)


def _possible_headings(rows: list[Row]) -> list[tuple[Row, int]]:
    """Headings, each with the row at which its flights start."""
    known = [len({ideas for cell in row if (ideas := _heading_ideas(cell))}) for row in rows]
    best = max(range(len(rows)), key=lambda index: known[index], default=0)
    if not rows or known[best] < 2 or not _wordy(rows[best]):
        filled = [sum(map(bool, row)) for row in rows]
        usual = sorted(filled)[len(filled) // 2] if rows else 0
        start = next((i for i, row in enumerate(rows) if not _wordy(row) and 2 * filled[i] > usual), 0)
        return [(rows[start - 1] if start and filled[start - 1] > 2 else (), start)]
    possible = [(rows[best], best + 1)]
    if all(len(row) == len(rows[best]) + 1 for row in rows[best + 1 :]):
        possible.append((("", *rows[best]), best + 1))  # R writes no heading over its row names
    for upper in (best - 1, best):
        pair = rows[max(upper, 0) : upper + 2]
        if len(pair) == 2 and all(sum(map(bool, row)) > 1 and not re.search(r"\d", "".join(row)) for row in pair):
            possible.append((_stacked(*pair), upper + 2))
    return possible


def _heading_ideas(cell: str) -> frozenset[str]:
    return frozenset() if re.search(r"\d\d", cell) else ideas_of(cell) - {"unknown"}


def _wordy(row: Row) -> bool:
    """Whether a row has too few numbers to be a flight."""
    return 5 * sum(bool(re.match(r"\d|.*\d:\d", cell)) for cell in row) < max(6, len(row))


def _stacked(upper: Row, lower: Row) -> Row:
    """Headings on two rows, where a merged cell such as "Departure" spans "Airport" and "Time"."""
    headings, spanning = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        continues = not above and ideas_of(below) <= {"airport", "city", "code", "time", "date", "local", "utc"}
        spanning = spanning if continues else above
        headings.append(f"{spanning} {below}".strip())
    return tuple(headings)


def _with_days_joined(headings: Row, rows: list[Row]) -> tuple[Row, list[Row]]:
    """Seven columns, one for each weekday, become one more column that holds the pattern."""
    named = [weekday_named(fold(heading).removesuffix(".").removesuffix("-feira")) for heading in headings]
    if len({day for day in named if day is not None}) < 7:
        numbered = [re.fullmatch(r"(?:day|op|dow)?[ _]?([1-7])", fold(heading)) for heading in headings]
        named = [int(match[1]) - 1 if match else None for match in numbered]
        if len({day for day in named if day is not None}) < 7:
            return headings, rows
    places = [named.index(day) for day in range(7)]

    def flown(cell: str) -> bool:
        return is_yes(cell) or (cell not in BLANKS and not re.fullmatch(r"0(\.0)?|n.*|fa.*|f|[._]", fold(cell)))

    padded = (_padded(row, headings) for row in checked(rows))
    joined = [(*row, "".join(str(day + 1) if flown(row[i]) else "." for day, i in enumerate(places))) for row in padded]
    return (*headings, "Days of operation"), joined


def _with_section_dates(headings: Row, rows: list[Row]) -> tuple[Row, list[Row]]:
    """Where each day's flights stand under a line that holds just their date, that date becomes a column."""

    def is_title(row: Row) -> bool:
        return len(row) - row.count("") == 1 and is_date("".join(row))

    if not rows or not is_title(rows[0]):
        return headings, rows
    dated, day = [], ""
    for row in checked(rows):
        day = "".join(row) if is_title(row) else day
        dated.append(row if len(row) - row.count("") <= 2 else (*_padded(row, headings), day))
    return (*headings, "Date"), dated


def _padded(row: Row, headings: Row) -> Row:
    return (*row, *[""] * len(headings))[: len(headings)]


def _columns(headings: Row, rows: list[Row]) -> list[Column]:
    spread = rows[:: max(1, len(rows) // _SAMPLED)]
    sample = [row for row in spread if row != headings and sum(map(bool, row)) > 2]
    cells = islice(zip_longest(*sample, [""] * len(headings), fillvalue=""), len(headings))
    return [Column(index, heading, column) for index, (heading, column) in enumerate(zip(headings, cells, strict=True))]


def _consistent(roles: dict[str, int], columns: list[Column]) -> dict[str, int]:
    """Without the roles that another column makes needless, or that mean nothing alone."""
    needless = set()
    for side, day in (("departure", "date"), ("arrival", "arrival_date")):
        if side in roles and not columns[roles[side]].within(0, 24):
            needless.add(f"{side}_minute")
        if side in roles and columns[roles[side]].stamps:
            needless.add(day)
    if "date" in roles or "date" in needless:
        needless |= {"year", "month", "day"}
    elif roles.keys() & {"day", "days", "month"} == {"day"}:
        alone = columns[roles["day"]]
        if "month" not in alone.ideas and alone.within(1, 7):
            roles = roles | {"days": roles["day"]}
            needless.add("day")
    if "origin" in roles and "destination" in roles:
        needless.add("route")
    if "day" not in roles:
        needless |= {"year", "month"}
    return {name: index for name, index in roles.items() if name not in needless}


def with_columns(layout: Layout, chosen: tuple[str, ...]) -> Layout:
    """The layout with the planner's own choices, each written role=heading, role=#number or role= for none."""
    roles, guessed = dict(layout.roles), set(layout.guessed)
    for choice in chosen:
        name, equals, column = (part.strip() for part in choice.partition("="))
        if name not in ROLES or not equals:
            raise CpopError(f"Write {choice!r} as role=heading, with one of the roles {', '.join(ROLES)}.", "columns")
        roles.pop(name, None)
        guessed.discard(name)
        if column:
            index = _column_named(layout, column)
            roles = {other: place for other, place in roles.items() if place != index} | {name: index}
    still_guessed = tuple(name for name in roles if name in guessed)
    return replace(layout, roles=roles, guessed=still_guessed)


def _column_named(layout: Layout, name: str) -> int:
    folded = [fold(heading) for heading in layout.headings]
    if fold(name) in folded:
        return folded.index(fold(name))
    if re.fullmatch("#?[0-9]{1,4}", name) and 1 <= int(name.lstrip("#")) <= len(folded):
        return int(name.lstrip("#")) - 1
    raise CpopError(f"{layout.place} has no column {name!r}. {_list_of_columns(layout)}", "columns")


def require_columns(layout: Layout) -> None:
    if not layout.rows:
        raise CpopError(f"{layout.place} holds no flights. Open a schedule with at least one.")
    if layout.missing:
        wanted = " or ".join(layout.missing)
        example = ",".join(f"{name}=HEADING" for name in layout.missing)
        raise Question(f"No column was found for {wanted}. {_list_of_columns(layout)}", "columns", example)


def _list_of_columns(layout: Layout) -> str:
    names = [heading[:30] or f"#{index + 1}" for index, heading in enumerate(layout.headings)]
    return f"The columns are: {', '.join(names[:30])}{', …' * (len(names) > 30)}."
