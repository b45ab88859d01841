"""A table model that sorts and filters whole lists at once, where Qt's proxy would call Python for each comparison."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from cpop_gui.widgets.text import tooltip

Index = QModelIndex | QPersistentModelIndex
Find = Callable[[str, Sequence[Any]], Sequence[Any]]  # gives the rows that match what was typed
ROOT = QModelIndex()
# Plain numbers, since `data` is called for every role of every cell and enums are slow to compare.
DISPLAY, TOOLTIP, ALIGNMENT = (
    int(role) for role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole, Qt.ItemDataRole.TextAlignmentRole)
)
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True, slots=True)
class Column:
    """`value` gives a row's place in the order, and `text` what is shown if that is not the value itself."""

    title: str
    width: int  # in digits
    value: Callable[[Any], Any]
    text: Callable[[Any], str] | None = None
    numeric: bool = False
    live: bool = False  # whether its value can change while the rows stay the same

    def show(self, row: Any) -> str:
        return self.text(row) if self.text else str(self.value(row))


class RowsModel(QAbstractTableModel):
    """`searched` gives the text of a row in which a search looks. `find` takes the place of that plain search."""

    def __init__(self, columns: Sequence[Column], searched: Callable[[Any], str], find: Find | None = None) -> None:
        super().__init__()
        self.columns = columns
        self.everything: Sequence[Any] = ()
        self.rows: Sequence[Any] = ()
        self._found: Sequence[Any] = ()  # those that match the search, in their first order
        self._searched = searched
        self._own_search = find
        self.sought = ""
        self._order = -1, False

    def fill(self, rows: Sequence[Any]) -> None:
        """The very same rows again are neither searched nor sorted anew, unless they are sorted by a live column."""
        if rows is not self.everything:
            self.everything = rows
            self._find()
        elif self._order[0] >= 0 and self.columns[self._order[0]].live:
            self._arrange()
        elif self.rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, len(self.columns) - 1))

    def search(self, text: str) -> None:
        if text != self.sought:
            self.sought = text
            self._find()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        wanted = column, order == Qt.SortOrder.DescendingOrder
        if wanted != self._order:  # a view asks twice for each click
            self._order = wanted
            self._arrange()

    def _find(self) -> None:
        self._found = self.everything
        if self._own_search and self.sought and self.everything:
            self._found = self._own_search(self.sought, self.everything)
        elif words := self.sought.upper().split():
            texts = list(map(str.upper, map(self._searched, self.everything)))
            for word in words:
                matches = [word in text for text in texts]
                self._found = list(compress(self._found, matches))
                texts = list(compress(texts, matches))
        self._arrange()

    def _arrange(self) -> None:
        rows = self._found
        column, descending = self._order
        if column >= 0:
            rows = sorted(rows, key=self.columns[column].value, reverse=descending)
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TOOLTIP, ALIGNMENT):
            return None
        column = self.columns[index.column()]
        if role == ALIGNMENT:
            return RIGHT if column.numeric else LEFT
        text = column.show(self.rows[index.row()])
        return text if role == DISPLAY else tooltip(column.title, *text.replace(". ", ".\n").splitlines())

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, ALIGNMENT) or orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        return column.title if role == DISPLAY else RIGHT if column.numeric else LEFT
