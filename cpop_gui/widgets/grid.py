"""A read-only table whose rows can be marked as doubtful or bad."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView

from cpop_gui.widgets.rows_model import DISPLAY, Column, Index, RowsModel
from cpop_gui.widgets.table import Table
from cpop_gui.widgets.theme import colours

_BACKGROUND = int(Qt.ItemDataRole.BackgroundRole)
_MARGINS = 26  # pixels beside a column's widest text, so that the style never cuts it short
Mark = Callable[[Any], str]  # the theme's name for a row's fill, or nothing


class _MarkedModel(RowsModel):
    def __init__(self, columns: Sequence[Column], mark: Mark | None) -> None:
        super().__init__(columns, str)
        self._mark = mark

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == _BACKGROUND and self._mark and (fill := self._mark(self.rows[index.row()])):
            return QColor(getattr(colours(), fill))
        return super().data(index, role)


class Grid(Table):
    """It keeps the order of the rows that it is given, and takes new columns with each filling."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.content = _MarkedModel((), None)

    def fill(self, columns: Sequence[Column], rows: Sequence[Any], mark: Mark | None = None) -> None:
        """Each column is as wide as a sample of its rows needs, up to its `width` in digits."""
        model = _MarkedModel(columns, mark)
        metrics = self.fontMetrics()
        model.fill(rows)
        self.setModel(model)
        self.content = model
        sample = [*rows[:30], *rows[:: max(1, len(rows) // 60)]]
        for index, column in enumerate(columns):
            texts = {*column.title.splitlines(), *map(column.show, sample)}
            needed = max(map(metrics.horizontalAdvance, texts), default=0)
            self.setColumnWidth(index, min(needed, column.width * metrics.horizontalAdvance("0")) + _MARGINS)
