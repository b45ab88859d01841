"""The import dialog's tabs: the flights as read, the file as it is, its bad rows, the notes and the health report."""

import functools
from bisect import bisect_left
from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QPlainTextEdit, QTabWidget

from cpop_engine.formats.schedule.importer import ImportDraft
from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.roles import ROLES
from cpop_engine.formats.schedule.zones import zone_name
from cpop_gui.jobs.reading import Reading
from cpop_gui.views.common.health import HealthView
from cpop_gui.views.wording import local_times
from cpop_gui.widgets.grid import Grid
from cpop_gui.widgets.rows_model import Column
from cpop_gui.widgets.text import hours


class Preview(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.flights = Grid("Flights")
        self.file = Grid("The file")
        self.bad_rows = Grid("Bad rows")
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("How it was read")
        self.setAccessibleName("Preview of the schedule")
        self.health = HealthView()
        for page in (self.flights, self.file, self.bad_rows, self.notes, self.health):
            self.addTab(page, "")

    def show_reading(self, reading: Reading) -> None:
        draft = reading.draft
        had_flights = bool(self.flights.content.rows)
        layout = draft.layout
        bad = draft.findings.bad_rows
        doubts = draft.findings.doubts
        notes = draft.imported.notes if draft.imported else draft.findings.notes

        def fill(number: int) -> str:
            return "error_fill" if number in bad else "warning_fill" if number in doubts else ""

        self.flights.fill(_flight_columns(draft), reading.flights, lambda dated: fill(dated.entry.row))
        self.file.fill(_file_columns(layout), range(len(layout.rows)), lambda index: fill(layout.numbers[index]))
        self.bad_rows.fill(_bad_row_columns(draft), sorted(bad))
        self.notes.setPlainText("\n\n".join(notes) or "Nothing had to be inferred.")
        self.health.show_concerns(reading.concerns if draft.imported else None)
        counts = len(reading.flights), len(layout.rows), len(bad), len(notes), len(reading.concerns)
        for index, title in enumerate(("Flights", "The file", "Bad rows", "How it was read", "Health")):
            self.setTabText(index, f"{title} ({counts[index]:,})" if counts[index] else title)
        self.setTabVisible(self.indexOf(self.bad_rows), bool(bad))
        if bad and draft.error and draft.error.field == "skip_bad_rows":
            self.setCurrentWidget(self.bad_rows)
        elif bool(reading.flights) != had_flights or not reading.flights:
            self.setCurrentWidget(self.flights if reading.flights else self.file)


def _row_column(layout: Layout, number: Callable[[Any], int]) -> Column:
    return Column(layout.row_word.capitalize(), 9, number)


def _flight_columns(draft: ImportDraft) -> list[Column]:
    doubts = draft.findings.doubts
    roles = draft.layout.roles

    def clocks(here: int, there: int) -> str:
        ends = (zone_name(offset).removeprefix("UTC") for offset in dict.fromkeys((here, there)))
        return " → ".join(ends)

    aircraft = "tail" if "tail" in roles else "fleet" if "fleet" in roles else ""
    return [
        _row_column(draft.layout, lambda dated: dated.entry.row),
        Column("Flight", 14, lambda dated: dated.flight.number),
        Column("From", 14, lambda dated: dated.flight.origin),
        Column("To", 14, lambda dated: dated.flight.destination),
        Column("Date", 18, lambda dated: f"{dated.flight.date:%a %d %b %Y}"),
        Column("Local times", 16, lambda dated: local_times(dated.flight)),
        Column("Block", 7, lambda dated: hours(dated.flight.block)),
        *([Column("Looks wrong", 60, lambda dated: _sentence(doubts.get(dated.entry.row, "")))] if doubts else []),
        Column("UTC offset", 18, lambda dated: clocks(dated.flight.origin_offset, dated.flight.destination_offset)),
        *([Column(aircraft.capitalize(), 12, lambda dated: getattr(dated.flight, aircraft))] if aircraft else []),
    ]


def _file_columns(layout: Layout) -> list[Column]:
    meanings = {index: f"→ {ROLES[role].label}" for role, index in layout.roles.items()}

    def cell(column: int, index: int) -> str:
        return "".join(layout.rows[index][column : column + 1])

    cells = [
        Column(f"{heading or f'Column {column + 1}'}\n{meanings.get(column, '')}", 30, functools.partial(cell, column))
        for column, heading in enumerate(layout.headings)
    ]
    return [_row_column(layout, layout.numbers.__getitem__), *cells]


def _bad_row_columns(draft: ImportDraft) -> list[Column]:
    layout = draft.layout
    bad = draft.findings.bad_rows

    def content(number: int) -> str:
        index = bisect_left(layout.numbers, number)
        return ", ".join(layout.rows[index]) if layout.numbers[index : index + 1] == [number] else ""

    return [
        _row_column(layout, int),
        Column("What is wrong", 70, lambda number: bad[number]),
        Column("In the file", 200, content),
    ]


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
