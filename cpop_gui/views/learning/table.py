"""The figures of two plans, row by row, each with a pair of bars."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPalette
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from cpop_engine.learning.side_by_side import Row
from cpop_gui.widgets.grid import Grid
from cpop_gui.widgets.rows_model import Column, Index
from cpop_gui.widgets.theme import colours

LABEL, THEIRS, OURS, DIFFERENCE, BARS = range(5)
_BAR_HEIGHT = 5  # pixels: two bars and a gap fit in one row
_BAR_MARGIN = 16  # pixels at either end of the bars


class Line(NamedTuple):
    """A row of figures, or with none a heading."""

    label: str
    row: Row | None = None

    def is_link(self, column: int) -> bool:
        """Whether the figure counts things that the timeline can mark."""
        row = self.row
        return bool(row and row.rule and {THEIRS: row.first, OURS: row.second}.get(column))


_COLUMNS = (
    Column("", 48, lambda line: line.label),
    Column("The airline's plan", 24, lambda line: line.row.first_text if line.row else "", numeric=True),
    Column("Our plan", 24, lambda line: line.row.second_text if line.row else "", numeric=True),
    Column("Difference", 24, lambda line: line.row.change_text.replace("-", "−") if line.row else "", numeric=True),
    Column("  The airline's above, ours below", 0, lambda line: ""),
)


class _Cells(QStyledItemDelegate):
    def __init__(self, table: "SideBySideTable") -> None:
        super().__init__(table)
        self._table = table

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        line = self._table.lines[index.row()]
        font = option.font
        font.setBold(line.row is None)
        font.setUnderline(line.is_link(index.column()))
        option.font = font
        if line.is_link(index.column()):
            option.palette.setColor(QPalette.ColorRole.Text, QColor(colours().accent))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        row = self._table.lines[index.row()].row
        if index.column() != BARS or row is None or (most := max(row.first, row.second)) <= 0:
            return
        if row.first_text != row.second_text and not row.change_text and row.first != row.second:
            return  # two figures that the engine does not compare
        room = QRectF(option.rect).adjusted(_BAR_MARGIN, 0, -_BAR_MARGIN, 0)
        middle = round(room.center().y())
        for value, top, colour in (
            (row.first, middle - _BAR_HEIGHT - 1, colours().edge),
            (row.second, middle, colours().accent),
        ):
            painter.fillRect(QRectF(room.left(), top, max(room.width(), 0) * value / most, _BAR_HEIGHT), QColor(colour))


class SideBySideTable(Grid):
    matches_asked = Signal(bool, object)  # whether in our plan or in the airline's, and the ContractRule

    def __init__(self) -> None:
        super().__init__("The airline's plan beside ours")
        self.setAlternatingRowColors(False)
        self.setItemDelegate(_Cells(self))
        self.clicked.connect(self._follow_link)

    @property
    def lines(self) -> Sequence[Line]:
        return self.content.rows

    def show_rows(self, rows: Sequence[Row]) -> None:
        lines = []
        for group in dict.fromkeys(row.group for row in rows):
            lines += [Line(group), *(Line(row.label, row) for row in rows if row.group == group)]
        scrolled = self.verticalScrollBar().value()
        self.fill(_COLUMNS, lines, lambda line: "" if line.row else "window")
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)

    def _follow_link(self, index: QModelIndex) -> None:
        line = self.lines[index.row()]
        if line.row and line.is_link(index.column()):
            self.matches_asked.emit(index.column() == OURS, line.row.rule)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Space) and self.currentIndex().isValid():
            index = self.currentIndex()
            self._follow_link(index if index.column() == THEIRS else index.siblingAtColumn(OURS))
        else:
            super().keyPressEvent(event)
