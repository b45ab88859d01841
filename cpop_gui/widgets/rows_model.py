"""A table model that sorts and filters whole lists at once, where Qt's proxy would call Python for each comparison."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from cpop_gui.widgets.text import tooltip

Index = QModelIndex | QPersistentModelIndex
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

    def show(self, row: Any) -> str:
        return self.text(row) if self.text else str(self.value(row))


class RowsModel(QAbstractTableModel):
    """`searched` gives the text of a row in which a search looks."""

    def __init__(self, columns: Sequence[Column], searched: Callable[[Any], str]) -> None:
        super().__init__()
        self.columns = columns
        self.everything: Sequence[Any] = ()
        self.rows: Sequence[Any] = ()
        self._searched = searched
        self.sought = ""
        self._order = -1, False

    def fill(self, rows: Sequence[Any]) -> None:
        self.everything = rows
        self._arrange()

    def search(self, text: str) -> None:
        if text != self.sought:
            self.sought = text
            self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        wanted = column, order == Qt.SortOrder.DescendingOrder
        if wanted != self._order:  # a view asks twice for each click
            self._order = wanted
            self._arrange()

    def _arrange(self) -> None:
        rows = self.everything
        (column, descending) = self._order
        for word in self.sought.upper().split():
            rows = [row for row in rows if word in self._searched(row).upper()]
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
