"""Every column of a file is accounted for: the notes say what it was used as, or that it was not used."""

from collections import defaultdict

from cpop_engine.formats.schedule import cells
from cpop_engine.formats.schedule.cells import Column
from cpop_engine.formats.schedule.entries import airline_in
from cpop_engine.formats.schedule.findings import Findings, listed
from cpop_engine.formats.schedule.guessing import LONGEST_FLIGHT_DAYS, could_date_flights, days_between
from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.options import Question
from cpop_engine.formats.schedule.roles import ROLES
from cpop_engine.formats.schedule.times import read_stamp
from cpop_engine.formats.tables.table import MAX_COLUMNS

_NAMED = 40  # columns of one kind that a note names: public data sets have fewer times or dates than this
_SIDES = ("departure", "arrival")
_SEASON = r"\D*20\d\d ?[-–/] ?(20)?\d\d\D*"  # such as Winter 2025/26


def account_for_columns(layout: Layout, findings: Findings) -> None:
    """Say how each column is read. If rows would go undated beside a column of dates, ask."""
    _note_used(layout, findings)
    if layout.too_wide:
        findings.notes.append(f"Cells beyond column {MAX_COLUMNS:,} are not read.")
    if len(layout.roles) == len(layout.headings):
        return
    columns = layout.sample()
    used = layout.sources.union(layout.roles.values())
    unused = [column for column in columns if column.index not in used and column.cells]
    _refuse_unused_dates(layout, columns, unused)
    _doubt_date_heading(layout, columns, unused, findings)
    _refuse_twin_dates(layout, columns, unused)
    _note_unused(layout, unused, _airlines(layout, columns), findings)


def _note_used(layout: Layout, findings: Findings) -> None:
    def mapping(roles: list[str]) -> str:
        return ", ".join(f"{role}={layout.heading(role)}" for role in ROLES if role in roles)

    plain = [role for role in layout.roles if layout.heading(role).lower() in (role, f"flight_{role}")]
    if renamed := [role for role in layout.roles if role not in layout.guessed and role not in plain]:
        findings.notes.append(f"Columns: {mapping(renamed)}.")
    if layout.guessed:
        findings.assume(f"Columns found by their values alone: {mapping(list(layout.guessed))}.")
    if any("actual" in layout.ideas(side) for side in _SIDES):
        findings.assume("Actual times are used, not scheduled ones.")
    if on_runway := [layout.heading(side) for side in _SIDES if "runway" in layout.ideas(side)]:
        findings.assume(f"Times on the runway are used ({listed(on_runway)}), so block times leave out taxiing.")


def _refuse_unused_dates(layout: Layout, columns: list[Column], unused: list[Column]) -> None:
    roles = layout.roles
    if (roles.keys() | layout.chosen) & {"date", "day", "valid_from", "valid_to"} or columns[roles["departure"]].stamps:
        return
    tails = columns[roles["tail"]] if "tail" in roles else None
    if dates := [_name(column) for column in unused if could_date_flights(column, tails)]:
        doubt = f"There are dates under {listed(dates)}, but nothing shows which is the flight's date, if any is."
        raise Question(doubt, "columns", "date=HEADING, or valid_from=HEADING,valid_to=HEADING, or date= for none")
    if periods := [_name(column) for column in unused if _could_be_period(column)]:
        doubt = f"There seem to be periods under {listed(periods)}, but their dates cannot be read."
        raise Question(doubt, "columns", "valid_from=HEADING,valid_to=HEADING, or date= to read the rows as undated")


def _could_be_period(column: Column) -> bool:
    """Whether a column is headed as a period, and has digits enough for two dates. A season's name, W26, has not."""
    return "valid" in column.ideas and column.matches(r"(\D*\d){4}.*[-–—~/ ].*\d.*") and not column.matches(_SEASON)


def _refuse_twin_dates(layout: Layout, columns: list[Column], unused: list[Column]) -> None:
    """Two columns of dates under the same heading, further apart than any flight lasts, may be a period."""
    if "date" not in layout.roles or layout.chosen & {"date", "valid_from", "valid_to"}:
        return
    used = columns[layout.roles["date"]]
    for twin in unused:
        if twin.ideas == used.ideas and twin.period_ends and (days_between(used, twin) or 0) > LONGEST_FLIGHT_DAYS:
            doubt = f"The dates under {_name(used)} and {_name(twin)} could be the ends of a period."
            raise Question(doubt, "columns", "valid_from=HEADING,valid_to=HEADING, or date=HEADING")


def _doubt_date_heading(layout: Layout, columns: list[Column], unused: list[Column], findings: Findings) -> None:
    """A date whose heading has a strange word may be that of something else. If another could be the flight's, ask."""
    if "unknown" not in layout.ideas("date") or "date" in layout.chosen or "date" in layout.guessed:
        return
    used = columns[layout.roles["date"]]
    tails = columns[layout.roles["tail"]] if "tail" in layout.roles else None
    rivals = [c for c in unused if could_date_flights(c, tails) and c.by_row != used.by_row and "arr" not in c.ideas]
    if rivals and not used.ideas & {"flight", "dep", "operating"}:
        doubt = f"The flight's date could be under {_name(used)} or under {listed(list(map(_name, rivals)))}."
        raise Question(doubt, "columns", "date=HEADING")
    findings.assume(f"The dates under {_name(used)} are taken to be the flights'.")


def _airlines(layout: Layout, columns: list[Column]) -> set[str]:
    """The codes of the airlines that the used columns name."""
    written = (columns[layout.roles[role]].cells for role in ("carrier", "operator", "flight") if role in layout.roles)
    return {airline_in(cell) or cell for column in written for cell in column if not cell.isdecimal()}


def _note_unused(layout: Layout, unused: list[Column], airlines: set[str], findings: Findings) -> None:
    by_kind = defaultdict(list)
    for column in unused:
        by_kind[_kind(column, airlines)].append(column)
    others = by_kind.pop("", [])
    if by_kind:
        kinds = (f"{kind} under {listed(list(map(_name, group)), _NAMED)}" for kind, group in by_kind.items())
        note = f"Not used: {'; '.join(kinds)}."
        if not layout.chosen and any(_may_matter(kind, c, layout) for kind, group in by_kind.items() for c in group):
            findings.assume(note)
        else:
            findings.notes.append(note)
    if others:
        findings.notes.append(f"Columns not needed: {listed(list(map(_name, others)), _NAMED)}.")


def _may_matter(kind: str, column: Column, layout: Layout) -> bool:
    """Whether the planner should see that a column is unused. A second version of one that is used needs no look."""
    if kind in ("dates", "times"):
        dated = "date" in layout.roles or "day" in layout.roles
        unexplained = "unknown" in column.ideas or not column.ideas or (kind == "dates" and not dated)
        return unexplained and "other" not in column.ideas
    if kind == "airlines":
        second_version = column.ideas & {"carrier", "marketing"} and "operating" not in column.ideas
        return not second_version and "operator" not in layout.roles
    return True


def _kind(column: Column, airlines: set[str]) -> str:
    """What a column looks like, among the things that can change the meaning of a row; otherwise nothing."""
    ideas = column.ideas
    if column.patterns or column.mostly(cells.read_period) or ideas & {"valid", "except"}:
        return "periods or weekdays"
    if (
        column.period_ends
        and column.whole_dates
        and ("date" in ideas or not column.numeric or column.matches(r"20\d{6}"))
    ):
        return "dates"
    if column.serials and ideas <= {"unknown", "operating", "flight"}:
        return "dates"
    if "date" in ideas or (ideas & {"year", "month", "week", "day", "days"} and not ideas & {"unknown", "other"}):
        return "dates"
    if column.times and not column.numeric and column.mostly(lambda cell: len(cell) > 3 and read_stamp(cell)):
        return "times"
    if column.numeric and ideas & {"time", "runway", "duration", "hour", "minute"} and "other" not in ideas:
        return "times"
    if "stops" in ideas:
        return "stops"
    if "operating" in ideas and (column.yes_or_no or column.mostly(cells.is_yes)):
        return "marks of operation"
    if ideas & {"carrier", "operating", "marketing", "codeshare", "owner"} and not column.numeric:
        return "airlines"
    return "airlines" if column.matches(r"[A-Z0-9]{2,3}") and not airlines.isdisjoint(column.cells) else ""


def _name(column: Column) -> str:
    return column.heading or f"column {column.index + 1}"
