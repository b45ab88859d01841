"""The key to the timeline's shapes."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from cpop_engine.model.report import Report
from cpop_gui.views.state.layout import Kind
from cpop_gui.views.timeline.bars import LEFT, NAMES, Bars, small_font
from cpop_gui.widgets.theme import Colours, colours

SWATCH = 20  # pixels: the width of each shape's sample
GAP = 5  # pixels between a sample and its name


def _room(name: str, font: QFont) -> int:
    return SWATCH + 3 * GAP + QFontMetrics(small_font(font)).horizontalAdvance(name)


def possible_kinds(report: Report | None) -> list[Kind]:
    """The shapes that a plan can have under its rules."""
    rules = report and report.problem.rules
    possible = {
        "assumed": report and report.problem.assumed,
        "ground": rules and (rules.transfers or rules.co_terminals),
    }
    return [kind for kind in NAMES if possible.get(kind, True)]


def draw_key(painter: QPainter, box: QRectF, look: Colours, font: QFont, kinds: Sequence[Kind], note: str = "") -> None:
    """Draw as many of the shapes as the box has room for."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    bars = Bars(painter, look, small_font(font))
    rest = box.adjusted(1, 0, 0, 0)
    for kind in kinds:
        name = NAMES[kind]
        if _room(name, font) > rest.width():
            break
        bars.draw(kind, QRectF(rest.left(), rest.center().y() - 5, SWATCH, 10))
        painter.setPen(QColor(look.muted))
        painter.drawText(rest.adjusted(SWATCH + GAP, 0, 0, 0), LEFT, name)
        rest.adjust(_room(name, font), 0, 0, 0)
    painter.drawText(rest, LEFT, note)


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.kinds = possible_kinds(None)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_kinds(self, report: Report | None) -> None:
        self.kinds = possible_kinds(report)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_key(painter, QRectF(self.rect()), colours(), self.font(), self.kinds)
