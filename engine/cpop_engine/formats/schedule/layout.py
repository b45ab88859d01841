"""Where the flights are in a table: the heading row, the rows under it, and what each column means."""

import re
from dataclasses import dataclass, replace
from itertools import islice, takewhile, zip_longest
from operator import itemgetter

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule.added_columns import airport_in_title, with_added_columns, with_airport
from cpop_engine.formats.schedule.cells import Column
from cpop_engine.formats.schedule.findings import Findings
from cpop_engine.formats.schedule.guessing import by_values, gate_times, is_scattered
from cpop_engine.formats.schedule.headings import possible_headings
from cpop_engine.formats.schedule.options import Question
from cpop_engine.formats.schedule.roles import ROLES, by_heading
from cpop_engine.formats.schedule.vocabulary import fold, ideas_of
from cpop_engine.formats.schedule.weekdays import read_weekdays
from cpop_engine.formats.schedule.writing import OWN_HEADINGS
from cpop_engine.formats.tables import Table
from cpop_engine.formats.tables.progress import checked
from cpop_engine.formats.tables.table import MAX_COLUMNS, Row

_SEARCHED = 60  # rows that are searched for the headings: more than a page of titles
_SAMPLED = 120  # rows that show what a column holds: enough to outvote a few bad ones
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
    sources: frozenset[int] = frozenset()  # the columns that are read through an added column
    chosen: frozenset[str] = frozenset()  # the roles that the planner gave a column, or none
    title_airport: str = ""  # the airport that the title names, where the rows name only their other end
    one_airport: str = ""  # the role of the last column, if that was added to hold the airport of the whole list
    hidden: bool = False  # this and the next two are as the `Table` has them
    too_wide: bool = False
    instants: bool = False

    @property
    def own_form(self) -> bool:
        """Whether this is a schedule as we write it, which is taken at its word."""
        return self.headings in (OWN_HEADINGS, OWN_HEADINGS[:-1]) and not self.instants

    @property
    def lacks_one_airport(self) -> bool:
        return "route" not in self.roles and len(self.roles.keys() & {"origin", "destination"}) == 1

    @property
    def missing(self) -> list[str]:
        """The roles that every schedule needs and that nothing here fills."""
        needed = ("departure", "arrival") if self.title_airport and self.lacks_one_airport else _NEEDED
        return [name for name in needed if name not in self.roles and _INSTEAD.get(name) not in self.roles]

    @property
    def date_clock(self) -> str:
        """The clock of the dates, "local" or "utc", if the headings put the departure times on the other one."""
        of_date, of_time = (self.ideas(role) & {"local", "utc"} for role in ("date", "departure"))
        differ = len(of_date) == len(of_time) == 1 and of_date != of_time
        return min(of_date) if differ and "arrival_date" not in self.roles else ""

    @property
    def merit(self) -> tuple[int, int, int]:
        """Of two layouts, the one with the greater merit is more likely the schedule."""
        return -len(self.missing), -len(self.guessed), len(self.roles)

    @property
    def footer(self) -> str:
        """The remarks that stand under the last flight."""
        remarks = takewhile(lambda row: sum(map(bool, row)) <= 2, reversed(self.rows))
        return " ".join(cell for row in islice(remarks, _SEARCHED) for cell in row if cell)

    def heading(self, role: str) -> str:
        """What messages call the role's column."""
        index = self.roles[role]
        return self.headings[index] or f"column {index + 1}"

    def ideas(self, role: str) -> frozenset[str]:
        """The ideas in the heading of the role's column."""
        return ideas_of(self.headings[self.roles[role]]) if role in self.roles else frozenset()

    def cells(self, role: str, most: int | None = None) -> list[str]:
        """The role's cell in each row, empty if no column has the role."""
        if role not in self.roles:
            return [""] * len(self.rows)
        index = self.roles[role]
        try:
            return list(map(itemgetter(index), islice(self.rows, most)))
        except IndexError:  # some rows are short
            return [row[index] if index < len(row) else "" for row in self.rows[:most]]

    def sample(self) -> list[Column]:
        """Each column, with its cells in rows that are spread over the table."""
        spread = self.rows[:: max(1, len(self.rows) // _SAMPLED)]
        rows = [row for row in spread if row != self.headings and sum(map(bool, row)) > 2]
        columns = zip_longest(*rows, [""] * len(self.headings), fillvalue="")
        headed = enumerate(zip(self.headings, columns, strict=False))
        return [Column(index, heading, cells[:-1]) for index, (heading, cells) in checked(headed)]


def find_layout(table: Table) -> Layout:
    """The best of the ways in which the table could be headed."""
    numbers = [index + table.first_number for index, row in enumerate(table.rows) if any(row)]
    rows = [table.rows[number - table.first_number] for number in numbers]
    blank = Layout(table.place, (), [], [], {}, table.sheet, hidden=table.hidden, too_wide=table.too_wide)
    blank = replace(blank, instants=table.instants)
    if rows and rows[0] in (OWN_HEADINGS, OWN_HEADINGS[:-1]):  # whatever the values look like, nothing is inferred
        roles = {heading.removeprefix("flight_"): index for index, heading in enumerate(rows[0])}
        return replace(blank, headings=rows[0], rows=rows[1:], numbers=numbers[1:], roles=roles)
    layouts = []
    for headings, start in possible_headings(rows[:_SEARCHED]):
        title = " ".join(cell for row in rows[: max(0, start - 1)] for cell in row if cell)
        width = max(map(len, [headings, *rows[start : start + _SAMPLED]]))
        headings, body, sources = with_added_columns((*headings, *[""] * (width - len(headings))), rows[start:])
        layout = replace(blank, headings=headings, rows=body, numbers=numbers[start:], title=title)
        layouts.append(_with_roles(replace(layout, sources=frozenset(sources))))
    return max(layouts, key=lambda layout: layout.merit)


def _with_roles(layout: Layout) -> Layout:
    columns = layout.sample()
    usable = [column for column in columns if column.index not in layout.sources]
    named = _consistent(_without_aircraft_dates(by_heading(usable), columns), columns)
    at_gate = gate_times(columns, named)
    guessed = at_gate | by_values(columns, named | at_gate, layout.sources.union(named.values()))
    layout = replace(layout, roles=named | guessed, guessed=tuple(guessed))
    if layout.lacks_one_airport and (airport := airport_in_title(layout.title) or airport_in_title(layout.sheet)):
        return replace(layout, title_airport=airport)
    return layout


def with_one_airport(layout: Layout, airport: str, findings: Findings) -> Layout:
    """A list of one airport's departures or arrivals, with a column for that airport. The default is the title's."""
    if airport and not layout.lacks_one_airport:
        raise CpopError(f"{layout.place} does not lack just one airport of each flight. Leave it empty.", "airport")
    if not layout.lacks_one_airport or not (airport or layout.title_airport):
        return layout
    role = "destination" if "origin" in layout.roles else "origin"
    if not airport:
        findings.assume(f"The rows give no {role}, so it is taken from the title above them: {layout.title_airport}.")
    rows = with_airport(layout.headings, layout.rows, airport or layout.title_airport, follow_titles=not airport)
    roles = layout.roles | {role: len(layout.headings)}
    return replace(layout, headings=(*layout.headings, role.capitalize()), rows=rows, roles=roles, one_airport=role)


def _without_aircraft_dates(roles: dict[str, int], columns: list[Column]) -> dict[str, int]:
    """Without a date whose heading leaves doubt, if a period makes it needless or its values are no flights' dates."""
    tails = columns[roles["tail"]] if "tail" in roles else None
    kept = dict(roles)
    if "date" in roles and "unknown" in (dates := columns[roles["date"]]).ideas:
        has_period = roles.keys() >= {"valid_from", "valid_to"}
        if has_period or (dates.dates and is_scattered(dates, tails)):
            del kept["date"]
    if "valid_from" in roles and "valid_to" not in roles:
        starts = columns[roles["valid_from"]]
        if "valid" not in starts.ideas and tails and is_scattered(starts, tails):
            del kept["valid_from"]
    return kept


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
        of_the_month = alone.within(1, 31)
        if "month" not in alone.ideas and (alone.within(1, 7) or (not of_the_month and alone.mostly(read_weekdays))):
            roles = roles | {"days": roles["day"]}
        if "days" in roles or not of_the_month:
            needless.add("day")
    if "origin" in roles and "destination" in roles:
        needless.add("route")
    if "day" not in roles:
        needless |= {"year", "month"}
    return {name: index for name, index in roles.items() if name not in needless}


def with_columns(layout: Layout, chosen: tuple[str, ...]) -> Layout:
    """The layout with the planner's own choices, each written role=heading, role=#number or role= for none."""
    roles = dict(layout.roles)
    settled = set()
    for choice in chosen:
        name, equals, column = (part.strip() for part in choice.partition("="))
        if name not in ROLES or not equals:
            raise CpopError(f"Write {choice!r} as role=heading, with one of the roles {', '.join(ROLES)}.", "columns")
        roles.pop(name, None)
        settled.add(name)
        if column:
            index = _column_named(layout, column)
            roles = {other: place for other, place in roles.items() if place != index} | {name: index}
    still_guessed = tuple(name for name in roles if name in layout.guessed and name not in settled)
    return replace(layout, roles=roles, guessed=still_guessed, chosen=frozenset(settled))


def _column_named(layout: Layout, name: str) -> int:
    folded = [fold(heading) for heading in layout.headings]
    if fold(name) in folded:
        return folded.index(fold(name))
    if re.fullmatch("#?[0-9]{1,4}", name) and 1 <= int(name.lstrip("#")) <= len(folded):
        return int(name.lstrip("#")) - 1
    raise CpopError(f"{layout.place} has no column {name!r}. {_list_of_columns(layout)}", "columns")


def require_columns(layout: Layout) -> None:
    """Refuse a layout with no rows, and ask for any column that it cannot do without."""
    if not layout.rows:
        raise CpopError(f"{layout.place} holds no flights. Open a schedule with at least one.")
    if layout.missing and layout.too_wide and len(layout.headings) >= MAX_COLUMNS:
        raise CpopError(f"{layout.place} has more than {MAX_COLUMNS:,} columns. Keep one flight to a row.")
    if layout.missing in (["origin"], ["destination"]):
        (role,) = layout.missing
        doubt = f"No column was found for {role}. {_list_of_columns(layout)}"
        if any(column.codes and column.index not in layout.roles.values() for column in layout.sample()):
            raise Question(doubt, "columns", f"{role}=HEADING")
        raise Question(doubt, "airport", f"CODE if every flight has the same one, or with --columns {role}=HEADING")
    if layout.missing:
        wanted = " or ".join(layout.missing)
        example = ",".join(f"{name}=HEADING" for name in layout.missing)
        raise Question(f"No column was found for {wanted}. {_list_of_columns(layout)}", "columns", example)


def _list_of_columns(layout: Layout) -> str:
    names = [heading[:30] or f"#{index + 1}" for index, heading in enumerate(layout.headings)]
    return f"The columns are: {', '.join(names[:30])}{', …' * (len(names) > 30)}."
