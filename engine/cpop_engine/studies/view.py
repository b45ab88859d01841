"""What a study has found, as tables and charts that a terminal, a window and a file can all show."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from cpop_engine.formats.files import atomic_write
from cpop_engine.formats.formulas import escape

Cell = str | float | None


class Row(NamedTuple):
    """One row of a table."""

    cells: Sequence[Cell]
    run: str = ""  # the run whose plan it stands for


class Table(NamedTuple):
    """A titled table of a study's figures."""

    title: str
    columns: Mapping[str, str]  # each heading, and the format of its numbers; "" for text
    rows: Sequence[Row]
    detail: bool = False  # too long for a terminal
    minor: Sequence[str] = ()  # the headings that a narrow window leaves out, the first of them soonest

    def texts(self, row: Row) -> list[str]:
        return [shown(cell, form) for cell, form in zip(row.cells, self.columns.values(), strict=True)]


class Series(NamedTuple):
    """One line or set of points in a chart."""

    label: str
    across: Sequence[float]
    up: Sequence[float]
    low: Sequence[float] = ()  # with `high`, a band of spread
    high: Sequence[float] = ()
    runs: Sequence[str] = ()  # each point's run, if the points are plans
    joined: bool = True


class Chart(NamedTuple):
    """A chart, with the labels of its two axes."""

    across: str
    up: str
    series: Sequence[Series]
    ticks: Sequence[str] = ()  # names for the places 0, 1, 2… across
    marks: Sequence[tuple[float, str]] = ()  # the values across with their texts, if those are not plain numbers


class View(NamedTuple):
    """All that a study shows."""

    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    remarks: Sequence[str] = ()
    law_notice: str = ""  # for a chart or a table that leaves without the remarks


def shown(cell: Cell, form: str) -> str:
    return "" if cell is None else cell if isinstance(cell, str) else format(cell, form)


def write_view(view: View, path: str | Path) -> None:
    """Every table in one CSV file, each under its title, and then the remarks."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for table in view.tables:
        writer.writerows([[escape(table.title)], map(escape, table.columns)])
        for row in table.rows:
            pairs = zip(row.cells, table.columns.values(), strict=True)
            writer.writerow(escape(c) if isinstance(c, str) else shown(c, form.replace(",", "")) for c, form in pairs)
        writer.writerow([])
    writer.writerows([escape(remark)] for remark in view.remarks)
    with atomic_write(path) as file:
        file.write(text.getvalue().encode("utf-8-sig"))
