"""The whole timeline as a picture."""

from dataclasses import replace

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QFont, QPainter

from cpop_gui.views.state.layout import span
from cpop_gui.views.state.session import Session
from cpop_gui.views.timeline.gutter import PAD
from cpop_gui.views.timeline.legend import draw_key, possible_kinds
from cpop_gui.views.timeline.marks import plan_marks
from cpop_gui.views.timeline.painting import Frame
from cpop_gui.widgets.pictures import Paint
from cpop_gui.widgets.theme import LIGHT


def timeline_picture(session: Session, font: QFont) -> tuple[QSize, Paint]:
    """Every row that the filters keep, at the zoom on screen, in the colours that print. Any thread can paint it."""
    chart = replace(session.chart, top=0)
    chart.left, last = span(chart.rows) if chart.rows and not chart.patterns else (chart.first, chart.last)
    chart.width = round(chart.x(last))
    chart.height = chart.header + max(chart.lines, 1) * chart.row_height
    key = QRectF(PAD, chart.height, chart.width, chart.header)
    marks = plan_marks(session)
    kinds = possible_kinds(session.report)

    def paint(painter: QPainter) -> None:
        Frame(painter, chart, marks, LIGHT, font).draw()
        draw_key(painter, key, LIGHT, font, kinds, f"Days and hours are {chart.clock_name}")

    return QSize(chart.width, round(key.bottom())), paint
