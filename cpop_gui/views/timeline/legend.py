"""The key to the timeline's shapes."""

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from cpop_gui.views.timeline.bars import NAMES, Bars, small_font
from cpop_gui.views.timeline.painting import LEFT
from cpop_gui.widgets.theme import Colours, colours

SWATCH = 20  # pixels: the width of each shape's sample
GAP = 5  # pixels between a sample and its name


def _room(name: str, font: QFont) -> int:
    return SWATCH + 3 * GAP + QFontMetrics(small_font(font)).horizontalAdvance(name)


def draw_key(painter: QPainter, box: QRectF, look: Colours, font: QFont, note: str = "") -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    bars = Bars(painter, look, small_font(font))
    rest = box.adjusted(1, 0, 0, 0)
    for kind, name in NAMES.items():
        bars.draw(kind, QRectF(rest.left(), rest.center().y() - 5, SWATCH, 10))
        painter.setPen(QColor(look.muted))
        painter.drawText(rest.adjusted(SWATCH + GAP, 0, 0, 0), LEFT, name)
        rest.adjust(_room(name, font), 0, 0, 0)
    painter.drawText(rest, LEFT, note)


class Legend(QWidget):
    def sizeHint(self) -> QSize:
        return QSize(sum(_room(name, self.font()) for name in NAMES.values()), self.fontMetrics().height() + 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_key(painter, QRectF(self.rect()), colours(), self.font())
