"""Runs side by side: their figures with differences from the first, and the settings that differ."""

import textwrap
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QResizeEvent

from cpop_engine.run.differences import OTHER_FLIGHTS
from cpop_engine.workbench import Comparison
from cpop_gui.widgets.grid import Grid
from cpop_gui.widgets.rows_model import Column
from cpop_gui.widgets.text import change

# Widths are in digits.
_LABELS = 21  # the longest figure's label; a setting's may take two lines
_NARROWEST = 12  # a month's count with its difference
_WIDEST = 30  # beyond this the eye loses the row between two runs
_CHANGES = {"kept": "Pairings kept", "dropped": "Dropped or changed", "new": "New or changed"}
_PADDING = 6  # pixels above and below a row's text, together


class Row(NamedTuple):
    label: str
    cells: Sequence[str]
    heading: bool = False


def rows_of(comparison: Comparison) -> list[Row]:
    blank = [""] * len(comparison.changes)
    cost = comparison.figures[0]
    costs = Row(cost.label, [f"{value:,.0f}" for value in cost.values])
    figures = [Row(f.label, [*map(_with_difference, f.values, f.differences)]) for f in comparison.figures[1:]]
    if len(blank) < 2:
        return [costs, *figures]
    differences = [Row(label, [text or "–" for text in texts]) for label, texts in comparison.differences]
    return [
        costs,
        Row("Difference in cost", ["", *map(change, cost.differences[1:])]),
        Row("The difference is", [f"for {each}" if each == OTHER_FLIGHTS else each for each in comparison.verdicts]),
        *figures,
        *(
            Row(label, ["", *(f"{len(getattr(each, kind)):,}" for each in comparison.changes[1:])])
            for kind, label in _CHANGES.items()
        ),
        Row("What differs" if differences else "No setting differs", blank, heading=True),
        *differences,
    ]


def _with_difference(value: float, difference: float) -> str:
    """The figure comes last, so that figures line up on the right whatever their differences."""
    return f"({change(round(difference))}) {value:,.0f}" if round(difference) else f"{value:,.0f}"


def _cell(place: int, row: Row) -> str:
    return row.cells[place]


class ComparisonTable(Grid):
    """The runs share its width, and a text that is longer than its column takes more lines."""

    def __init__(self) -> None:
        super().__init__("The runs side by side")
        self.setWordWrap(True)
        self.setVerticalScrollMode(Grid.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setStretchLastSection(False)
        self._labels: Sequence[str] = ()
        self._rows: Sequence[Row] = ()
        self._width = 0

    def show_rows(self, labels: Sequence[str], rows: Sequence[Row]) -> None:
        self._labels = labels
        self._rows = rows
        digit = self.fontMetrics().horizontalAdvance("0")
        self._width = self.width()
        room = self._width - 2 * self.frameWidth() - self.verticalScrollBar().sizeHint().width() - _LABELS * digit
        each = min(max(room // max(len(labels), 1), _NARROWEST * digit), _WIDEST * digit)
        titles = (textwrap.fill(label, each // digit - 1, max_lines=3, placeholder="…") for label in labels)
        columns = [Column(title, 0, partial(_cell, place), numeric=True) for place, title in enumerate(titles)]
        position = self.verticalScrollBar().value()
        self.fill([Column("", 0, lambda row: row.label), *columns], rows, lambda row: "selection" * row.heading)
        for place, width in enumerate([_LABELS * digit, *[each] * len(labels)]):
            self.setColumnWidth(place, width)
        for row in range(len(rows)):
            self.setRowHeight(row, self.sizeHintForRow(row) + _PADDING)
        self.verticalScrollBar().setValue(position)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.width() != self._width:
            self.show_rows(self._labels, self._rows)
