"""The look of each piece of a pairing. Each kind has its own shape, so that none is told by colour alone."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPen

from cpop_gui.views.state.layout import Kind
from cpop_gui.widgets.theme import Colours

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
NAMES: dict[Kind, str] = {
    "operated": "Operated",
    "deadhead": "Deadhead",
    "assumed": "Assumed",
    "ground": "Ground transfer",
    "sit": "Sit",
    "duty": "Duty",
    "hotel": "Hotel night",
}


def small_font(font: QFont) -> QFont:
    small = QFont(font)
    small.setPointSizeF(font.pointSizeF() * 0.8)
    return small


class Bars:
    """Draws pieces into the rectangle that a leg of the same length would fill."""

    def __init__(self, painter: QPainter, colours: Colours, font: QFont) -> None:
        self.painter = painter
        self.colours = colours
        self.metrics = QFontMetricsF(font)
        painter.setFont(font)

    def draw(self, kind: Kind, box: QRectF, *labels: str) -> None:
        """Draw a piece, with the first of its labels that fits."""
        painter = self.painter
        c = self.colours
        text = next((text for text in labels if self.metrics.horizontalAdvance(text) + 3 <= box.width()), "")
        middle = QLineF(box.left(), box.center().y(), box.right(), box.center().y())
        match kind:
            case "operated":
                painter.fillRect(box, QColor(c.operated))
                self._write(box, text, c.on_accent)
            case "deadhead":
                painter.fillRect(box, QColor(c.deadhead_fill))
                self._shape(QBrush(QColor(c.deadhead), Qt.BrushStyle.BDiagPattern), c.deadhead)
                painter.drawRect(box)
                self._write(box, text, c.text, behind=c.deadhead_fill)
            case "assumed":
                painter.setBrush(QColor(c.surface))
                painter.setPen(QPen(QColor(c.operated), 1.2, Qt.PenStyle.DashLine))
                painter.drawRect(box)
                self._write(box, text, c.operated)
            case "ground":
                self._shape(QBrush(QColor(c.surface)), c.text)
                painter.drawRoundedRect(box.adjusted(0, 1, 0, -1), box.height() / 2, box.height() / 2)
                self._write(box, text, c.text)
            case "duty":
                painter.fillRect(box.adjusted(0, -2, 0, 2), QColor(c.duty))
            case "sit":
                painter.setPen(QPen(QColor(c.text), 1.2))
                painter.drawLine(middle)
            case "hotel":
                painter.setPen(QPen(QColor(c.hotel), 1.4, Qt.PenStyle.DotLine))
                painter.drawLine(middle)
                self._write(box, text, c.hotel, behind=c.surface)

    def text(self, box: QRectF, text: str, colour: str, font: QFont, align: Qt.AlignmentFlag = LEFT) -> None:
        """Write a line in any font, cut short if the box is too narrow."""
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour))
        elided = QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        self.painter.drawText(box, align, elided)

    def ring(self, box: QRectF, colour: str) -> None:
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self.painter.setPen(QPen(QColor(colour), 2))
        self.painter.drawRect(box.adjusted(-1, -1, 1, 1))

    def outline(self, box: QRectF, colour: str, text: str) -> None:
        veil = QColor(self.colours.surface)
        veil.setAlphaF(0.85)
        self.painter.setBrush(veil)
        self.painter.setPen(QPen(QColor(colour), 1.6, Qt.PenStyle.DashLine))
        self.painter.drawRect(box)
        self._write(box, text if self.metrics.horizontalAdvance(text) + 3 <= box.width() else "", colour)

    def padlock(self, box: QRectF) -> None:
        self.painter.save()
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self.painter.setPen(QPen(QColor(self.colours.text), 1.3))
        self.painter.drawRoundedRect(box.adjusted(2, 0, -2, -2), 2.5, 2.5)
        self.painter.fillRect(box.adjusted(0, box.height() * 0.42, 0, 0), QColor(self.colours.text))
        self.painter.restore()

    def link(self, kind: str, box: QRectF) -> None:
        """A badge where a leg ends, on a connection that is forced, forbidden or fragile."""
        c = self.colours
        size = box.height()
        sign, colour = {"forced": ("=", c.good), "forbidden": ("×", c.error), "fragile": ("!", c.warning)}[kind]
        badge = QRectF(min(box.center().x() - size / 2, box.left() + size), box.top(), size, size)
        self._shape(QBrush(QColor(colour)), c.surface)
        self.painter.drawEllipse(badge)
        self._write(badge, sign, c.surface)

    def badge(self, room: QRectF, text: str, short: str) -> None:
        """A remark at the left of a gap. It is `short` if it would fill half the gap."""
        text = text if 2 * self.metrics.horizontalAdvance(text) < room.width() else short
        box = QRectF(room.left() + 1, room.top(), self.metrics.horizontalAdvance(text) + 6, room.height())
        self._shape(QBrush(QColor(self.colours.text)), self.colours.text)
        self.painter.drawRoundedRect(box, 3, 3)
        self._write(box, text, self.colours.surface)

    def captions(self, stops: Sequence[tuple[str, float]], baseline: float) -> bool:
        """Write each text near its x, all of them or none: a route with stops left out would read as another."""
        placed = []
        taken = -math.inf
        for text, centre in stops:
            half = self.metrics.horizontalAdvance(text) / 2
            start = max(centre - half, taken)
            if start > centre:
                return False
            placed.append((QPointF(start, baseline), text))
            taken = start + 2 * half + 4  # any closer, and two codes read as one
        self.painter.setPen(QColor(self.colours.text))
        for point, text in placed:
            self.painter.drawText(point, text)
        return True

    def _shape(self, fill: QBrush, edge: str) -> None:
        self.painter.setBrush(fill)
        self.painter.setPen(QColor(edge))

    def _write(self, box: QRectF, text: str, colour: str, behind: str = "") -> None:
        if not text:
            return
        if behind:
            patch = QRectF(0, 0, min(self.metrics.horizontalAdvance(text) + 6, box.width() - 2), box.height() - 2)
            patch.moveCenter(box.center())
            self._shape(QBrush(QColor(behind)), behind)
            self.painter.drawRoundedRect(patch, 4, 4)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
