"""Tables on the clipboard, as a spreadsheet pastes them."""

import csv
import io
import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QTableView

from cpop_engine.formats.formulas import escape

_NEGATIVE_NUMBER = re.compile(r"-\d[\d,]*(\.\d+)?")


def copy_table(view: QTableView, footnote: str = "") -> int:
    """Copy the selected cells under their headings, or all of them if none is selected. Gives the number of rows.

    A footnote follows them after an empty row.
    """
    model = view.model()
    ranges = list(view.selectionModel().selection().toList())
    rows = sorted({row for part in ranges for row in range(part.top(), part.bottom() + 1)})
    columns = sorted({column for part in ranges for column in range(part.left(), part.right() + 1)})
    rows = [row for row in rows or range(model.rowCount()) if not view.isRowHidden(row)]
    columns = [column for column in columns or range(model.columnCount()) if not view.isColumnHidden(column)]
    titles = [str(model.headerData(column, Qt.Orientation.Horizontal) or "") for column in columns]
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(_cell(title.replace("\n", " ")) for title in titles)
    writer.writerows([_cell(model.data(model.index(row, column))) for column in columns] for row in rows)
    if footnote:
        writer.writerows([[], [_cell(footnote)]])
    QGuiApplication.clipboard().setText(text.getvalue())
    return len(rows)


def _cell(value: object) -> str:
    text = "" if value is None else str(value)
    return text if _NEGATIVE_NUMBER.fullmatch(text) else escape(text)
