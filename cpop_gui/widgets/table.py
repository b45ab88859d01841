"""The look and the keys that every read-only table shares."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QFrame, QTableView

from cpop_gui.widgets.clipboard import copy_table
from cpop_gui.widgets.rows_model import RowsModel

_ROW_PADDING = 8  # pixels above and below a row's text, together
_COLUMN_PADDING = 18  # pixels beside a column's text, with room for the arrow that shows its order


class Table(QTableView):
    """Whole rows are selected, and Copy puts them on the clipboard with `footnote` under them."""

    def __init__(self, name: str) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.footnote = ""
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + _ROW_PADDING)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and self.model():
            copy_table(self, self.footnote)
        else:
            super().keyPressEvent(event)


class SortableTable(Table):
    """A click on a heading sorts the rows. They are those of `source`."""

    def __init__(self, name: str, source: RowsModel) -> None:
        super().__init__(name)
        self.source = source
        self.setModel(source)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        for index, column in enumerate(source.columns):
            self.setColumnWidth(index, self.fontMetrics().horizontalAdvance("0" * column.width) + _COLUMN_PADDING)
