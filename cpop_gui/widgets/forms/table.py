"""A table of settings, edited as a grid in a dialog."""

import csv
import io
import re
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from cpop_engine import CpopError
from cpop_engine.formats.formulas import unescape
from cpop_engine.formats.rules.text import item_text, parse_item, parse_value, value_text
from cpop_engine.setting import CLOCK, REQUIRED, Section, Setting, settings_of
from cpop_gui.widgets.clipboard import copy_table
from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.forms.editors import choice_label, unit_text
from cpop_gui.widgets.forms.messages import in_form_words
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label, styled

Rows = tuple[Section, ...]
_BAND = re.compile(r"(\d\d:?\d\d)\s*[-–]\s*\d\d:?\d\d")  # 0600-0659, as regulators print a row


class TableEditor(QPushButton):
    """A table's place in a form. `check` raises a CpopError for rows that the whole section refuses."""

    committed = Signal()
    typed = Signal()

    def __init__(self, declared: Setting, check: Callable[[str, Rows], None]) -> None:
        super().__init__()
        self._declared = declared
        self._check = check
        self._rows: Rows = ()
        self.clicked.connect(self._edit)

    def value(self) -> Any:
        return self._rows

    def set_value(self, value: Any) -> None:
        self._rows = value
        self.setText(f"{count(len(value), 'row')}…" if value else "Add…")

    def _edit(self) -> None:
        dialog = TableDialog(self._declared, self._rows, lambda rows: self._check(self._declared.name, rows), self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.edited.connect(self._take)
        dialog.open()

    def _take(self, rows: Rows) -> None:
        self.set_value(tuple(rows))
        self.committed.emit()


class TableDialog(QDialog):
    """A list of numbers in the last column, such as a limit for each number of legs, spreads over many columns."""

    edited = Signal(object)

    def __init__(self, declared: Setting, rows: Rows, check: Callable[[Rows], None], parent: QWidget) -> None:
        super().__init__(parent)
        self._kind = declared.kind
        self._check = check
        *first, last = settings_of(declared.kind)
        self._spread = last if last.many and last.kind is int else None
        self._columns = first if self._spread else [*first, last]
        self.grid = QTableWidget(0, len(self._columns))
        self.grid.setAccessibleName(declared.label)
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.grid.horizontalHeader().setMinimumSectionSize(56)
        self.grid.horizontalHeader().setHighlightSections(False)
        self.grid.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.error = label("", "error", wrap=True)
        self._put(0, 0, [self._cells(row) for row in rows] or [[""] * (len(self._columns) + 4 * bool(self._spread))])
        self.grid.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.grid.setCurrentCell(0, 0)
        self.grid.itemChanged.connect(self.error.clear)
        self.setWindowTitle(declared.label)
        keys = QKeySequence.StandardKey
        actions = {keys.Paste: self.paste, keys.Copy: lambda: copy_table(self.grid), keys.Delete: self.clear_cells}
        for key, action in actions.items():
            QShortcut(key, self.grid, action, context=Qt.ShortcutContext.WidgetShortcut)
        self._lay_out()

    def _lay_out(self) -> None:
        actions = {"&Add row": self.add_row, "&Remove rows": self.remove_rows, "&Paste": self.paste}
        if self._spread:
            actions["Add &column"] = lambda: self._put(0, self.grid.columnCount(), [[""]])
        buttons = [QPushButton(text, autoDefault=False) for text in actions]
        for button, action in zip(buttons, actions.values(), strict=True):
            button.clicked.connect(action)
        closing = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        styled(closing.button(QDialogButtonBox.StandardButton.Ok), "primary")
        closing.accepted.connect(self.accept)
        closing.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(label(self._advice(), "muted", wrap=True))
        layout.addWidget(self.grid)
        layout.addWidget(self.error)
        layout.addLayout(strip(*buttons, None, closing))
        widest = 76 if self._spread else max(self.fontMetrics().horizontalAdvance(t) for t in self._titles()) + 40
        self.resize(
            min(1200, max(620, 90 + widest * self.grid.columnCount())), 560 if self.grid.rowCount() > 9 else 420
        )

    def _advice(self) -> str:
        every = settings_of(self._kind)
        about = self._kind.__doc__ or ""
        notes = [] if about.startswith(f"{self._kind.__name__}(") else [about]  # dataclasses invent a missing one
        notes += [f"{s.label}: {', '.join(map(choice_label, s.choices))}." for s in every if s.choices]
        notes += [f"{s.label}: {s.help}" for s in every if s.help]
        if any(s.unit == "min" for s in every):
            notes.append("Write a duration as 9:30, or in minutes.")
        if any(s.kind.__name__ == "datetime" for s in every):
            notes.append("Write a time as 2026-03-01 08:30+01:00.")
        return " ".join([*notes, "Rows copied from a spreadsheet can be pasted."])

    def _titles(self) -> list[str]:
        titles = [f"{s.label} ({unit_text(s)})" if unit_text(s) else s.label for s in self._columns]
        return titles + [count(legs + 1, "leg") for legs in range(self.grid.columnCount() - len(titles))]

    def _cells(self, row: Section) -> list[str]:
        values = [(s, getattr(row, s.name)) for s in self._columns]
        cells = [choice_label(value) if s.choices else value_text(s, value) for s, value in values]
        if self._spread:
            cells += [item_text(self._spread, item) for item in getattr(row, self._spread.name)]
        return cells

    def _put(self, top: int, left: int, block: list[list[str]]) -> None:
        self.grid.setRowCount(max(self.grid.rowCount(), top + len(block)))
        self.grid.setColumnCount(max(self.grid.columnCount(), left + max(map(len, block))))
        self.grid.setHorizontalHeaderLabels(self._titles())
        for row, cells in enumerate(block, top):
            for column, text in enumerate(cells, left):
                self.grid.setItem(row, column, QTableWidgetItem(text))

    def add_row(self) -> None:
        self._put(self.grid.rowCount(), 0, [[""]])
        self.grid.setCurrentCell(self.grid.rowCount() - 1, 0)
        self.grid.setFocus()

    def remove_rows(self) -> None:
        for row in sorted({index.row() for index in self.grid.selectedIndexes()}, reverse=True):
            self.grid.removeRow(row)
        self.error.clear()

    def paste(self) -> None:
        """Put the clipboard's cells in from the current one on, adding rows as needed."""
        lines = csv.reader(io.StringIO(QGuiApplication.clipboard().text(), newline=""), delimiter="\t")
        block = [[unescape(cell.strip()) for cell in line] for line in lines if any(line)]
        if block and block[0][0] in self._titles():
            del block[0]
        top = max(self.grid.currentRow(), 0)
        left = max(self.grid.currentColumn(), 0)
        if block and not self._spread and left + max(map(len, block)) > len(self._columns):
            self.error.setText("The copied cells are wider than the table from here. Copy fewer columns.")
        elif block:
            self._put(top, left, block)

    def rows(self) -> Rows:
        """The grid as settings, less its empty rows. A fault takes the cursor to its cell."""
        rows = []
        for index in range(self.grid.rowCount()):
            items = (self.grid.item(index, column) for column in range(self.grid.columnCount()))
            cells = [item.text().strip() if item else "" for item in items]
            try:
                rows += [self._row(cells)] if any(cells) else []
            except CpopError as error:
                names = [s.name for s in settings_of(self._kind)]
                self.grid.setCurrentCell(index, names.index(error.field) if error.field in names else 0)
                raise CpopError(f"Row {index + 1}: {error}") from None
        return tuple(rows)

    def _row(self, cells: list[str]) -> Section:
        values = {}
        for declared, text in zip(self._columns, cells, strict=False):
            if text:
                values[declared.name] = _cell_value(declared, text)
            elif declared.default is REQUIRED:
                raise CpopError(f"{declared.label} is empty. Fill it in.", declared.name)
        if self._spread:
            spread = cells[len(self._columns) :]
            while spread and spread[-1] in ("", "-"):
                spread.pop()
            values[self._spread.name] = tuple(parse_item(self._spread, text) for text in spread)
        row: Section = self._kind(**values)
        return row

    def accept(self) -> None:
        self.grid.setFocus()  # a cell that is still being typed in counts
        try:
            rows = self.rows()
            self._check(rows)
        except CpopError as error:
            self.error.setText(in_form_words(error, self._kind))
            return
        self.edited.emit(rows)
        super().accept()

    def clear_cells(self) -> None:
        for item in self.grid.selectedItems():
            item.setText("")


def _cell_value(declared: Setting, text: str) -> Any:
    if declared.unit == CLOCK and (band := _BAND.fullmatch(text)):
        text = band[1]
    by_label = {choice_label(choice).lower(): choice for choice in declared.choices}
    return parse_value(declared, by_label.get(text.lower(), text))
