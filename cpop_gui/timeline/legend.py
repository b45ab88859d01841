"""The key to the timeline's shapes."""

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from cpop_gui.theme import colours
from cpop_gui.timeline.bars import NAMES, Bars, small_font
from cpop_gui.timeline.painting import LEFT

SWATCH, GAP = 20, 5


class Legend(QWidget):
    def sizeHint(self) -> QSize:
        return QSize(sum(map(self._room, NAMES.values())), self.fontMetrics().height() + 4)

    def _room(self, name: str) -> int:
        return SWATCH + 3 * GAP + QFontMetrics(small_font(self.font())).horizontalAdvance(name)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            bars, x = Bars(painter, colours(), small_font(self.font())), 1
            for kind, name in NAMES.items():
                bars.draw(kind, QRectF(x, self.height() / 2 - 5, SWATCH, 10))
                painter.setPen(QColor(colours().muted))
                painter.drawText(QRectF(x + SWATCH + GAP, 0, self._room(name), self.height()), LEFT, name)
                x += self._room(name)
