"""The look that every plot shares."""

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape

import pyqtgraph as pg
from PySide6.QtCore import QCoreApplication, QEvent, QSize, Qt
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QWidget

from cpop_gui.widgets.theme import colours


def add_plot(canvas: pg.GraphicsLayoutWidget, **place: int) -> pg.PlotItem:
    """A plot with plain figures on its axes, which the mouse neither pans nor zooms."""
    plot = canvas.addPlot(enableMenu=False, **place)
    plot.showGrid(y=True, alpha=0.15)
    plot.setMouseEnabled(x=False, y=False)
    plot.hideButtons()
    for side in "left", "bottom":
        axis = plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setStyle(maxTickLevel=1, maxTextLevel=1)
    return plot


def label_axes(plot: pg.PlotItem, across: str, up: str, counted: tuple[bool, bool] = (False, False)) -> None:
    """Title the axes, in the theme's colour. One that counts things names only whole numbers."""
    ink = colours().muted
    for side, title, whole in zip(("bottom", "left"), (across, up), counted, strict=True):
        axis = plot.getAxis(side)
        axis.tickStrings = lambda values, *_, whole=whole: [_tick(round(value, 6) + 0.0, whole) for value in values]
        axis.setPen(ink)
        axis.setTextPen(ink)
        axis.setLabel(escape(title), color=ink)


@contextmanager
def laid_out_unseen(copy: QWidget, size: QSize) -> Iterator[None]:
    """Give a widget of plots its layout at this size without showing it, and delete it afterwards."""
    copy.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    copy.resize(size)
    copy.show()
    copy.grab()  # the axes find their widths as they are first painted
    QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
    yield
    copy.close()
    copy.deleteLater()


def line_pen(canvas: QWidget, colour: QColor, width: float, dashes: Qt.PenStyle) -> QPen:
    """A plot's pens count the screen's own pixels, so a dense screen needs more of them."""
    pen: QPen = pg.mkPen(colour, width=width * canvas.devicePixelRatioF(), style=dashes)
    return pen


def _tick(value: float, whole: bool) -> str:
    return "" if whole and value % 1 else f"{value:,.10g}"
