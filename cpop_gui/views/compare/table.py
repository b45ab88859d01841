"""Runs side by side: their figures with differences from the first, and the settings that differ."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from cpop_engine.run.differences import OTHER_FLIGHTS
from cpop_engine.workbench import Comparison
from cpop_gui.widgets.grid import Grid
from cpop_gui.widgets.rows_model import Column
from cpop_gui.widgets.text import change


class Row(NamedTuple):
    label: str
    cells: Sequence[str]
    heading: bool = False
    differences: Sequence[float] = ()


def rows_of(comparison: Comparison) -> list[Row]:
    blank = [""] * len(comparison.changes)
    figures = [
        Row(f.label, [f"{value:,.0f}" for value in f.values], differences=f.differences) for f in comparison.figures
    ]
    if len(blank) < 2:
        return figures
    differences = [Row(label, [text or "–" for text in texts]) for label, texts in comparison.differences]
    return [
        Row("What differs" if differences else "No setting differs", blank, heading=True),
        *differences,
        Row("Figures", blank, heading=True),
        figures[0],
        Row(
            "The difference in cost is",
            [f"for {each}" if each == OTHER_FLIGHTS else each for each in comparison.verdicts],
        ),
        *figures[1:],
        *(
            Row(f"Pairings {kind}", ["", *(f"{len(getattr(each, kind)):,}" for each in comparison.changes[1:])])
            for kind in ("kept", "dropped", "new")
        ),
    ]


def _cell(place: int, row: Row) -> str:
    return row.cells[place]


def _difference(place: int, row: Row) -> str:
    difference = round(row.differences[place]) if row.differences else 0
    return change(difference) if difference else ""


class ComparisonTable(Grid):
    def __init__(self) -> None:
        super().__init__("The runs side by side")
        self.setAlternatingRowColors(False)

    def show_rows(self, labels: Sequence[str], rows: Sequence[Row]) -> None:
        columns = [Column("", 34, lambda row: row.label)]
        for place, label in enumerate(labels):
            columns.append(Column(label, 30, partial(_cell, place), numeric=True))
            if place:
                columns.append(Column("Difference", 12, partial(_difference, place), numeric=True))
        columns.append(Column("", 0, lambda row: ""))  # takes the spare width, and so keeps the figures together
        self.fill(columns, rows, lambda row: "window" if row.heading else "")
