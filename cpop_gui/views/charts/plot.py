"""A plot whose bars or dots can be chosen, by mouse or by the arrow keys."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent

from cpop_gui.views.charts.data import ChartData, DataPoint
from cpop_gui.widgets.plots import dress, quiet_plot
from cpop_gui.widgets.text import tooltip
from cpop_gui.widgets.theme import colours

_REACH = 12  # pixels from a dot


class ChartPlot(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    chosen = Signal(object)  # a DataPoint, or None

    def __init__(self) -> None:
        self.picture = ChartData("", "", [])
        self.marked: DataPoint | None = None
        super().__init__()
        self.setAccessibleName("The view's plot. The arrow keys choose what the timeline lists")
        self.ci.setContentsMargins(4, 4, 4, 0)
        self.plot = quiet_plot(self)

    def show_picture(self, picture: ChartData) -> None:
        self.picture, self.marked = picture, None
        self._draw()

    def mark(self, spot: DataPoint | None) -> None:
        if spot != self.marked:
            self.marked = spot
            self._draw()

    def _draw(self) -> None:
        picture, c = self.picture, colours()
        for item in list(self.plot.items):
            self.plot.removeItem(item)
            item.deleteLater()  # or the garbage collector would, on whichever thread it runs
        self.setBackground(c.surface)
        dress(self.plot, picture.across, picture.up, (False, bool(picture.width)))
        xs, ys = [spot.x for spot in picture.spots], [spot.y for spot in picture.spots]
        inks = [pg.mkBrush(colour if self.marked is None else c.duty) for colour in c.series]
        brushes = [pg.mkBrush(c.accent) if s is self.marked else inks[s.series % len(inks)] for s in picture.spots]
        if picture.width and xs:
            self.plot.addItem(pg.BarGraphItem(x=xs, height=ys, width=picture.width * 0.94, brushes=brushes, pen=None))
        elif xs:
            sizes = [12 if spot is self.marked else 7 for spot in picture.spots]
            self.plot.addItem(pg.InfiniteLine((0, 0), 45, pen=pg.mkPen(c.muted, style=Qt.PenStyle.DashLine)))
            self.plot.addItem(pg.ScatterPlotItem(xs, ys, brush=brushes, pen=None, size=sizes))
        across = min(xs, default=0) - 0.6, max(xs, default=0) + 0.6
        self.plot.setRange(xRange=across, yRange=(0, max(ys, default=1) * 1.1), padding=0)
        self._space_ticks()

    def _space_ticks(self) -> None:
        ticks = self.picture.ticks
        if ticks:
            needed = max(self.fontMetrics().horizontalAdvance(f"{text}  ") for _, text in ticks) * len(ticks)
            ticks = ticks[:: math.ceil(needed / max(self.width() - 70, 1))]
        self.plot.getAxis("bottom").setTicks(None if ticks is None else [ticks])

    def _under(self, point: QPoint) -> DataPoint | None:
        box = self.plot.vb
        at, (wide, high) = box.mapSceneToView(self.mapToScene(point)), box.viewPixelSize()
        bars = self.picture.width

        def distance(spot: DataPoint) -> float:
            return math.hypot((spot.x - at.x()) / wide, 0 if bars else (spot.y - at.y()) / high)

        nearest = min(self.picture.spots, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= (bars / wide / 2 + 1 if bars else _REACH) else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot = self._under(event.position().toPoint())
        self.chosen.emit(None if spot is self.marked else spot)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        spot = self._under(event.position().toPoint())
        self.viewport().setToolTip(tooltip(spot.title) if spot else "")
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if spot else Qt.CursorShape.ArrowCursor)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        spots, steps = self.picture.spots, {int(Qt.Key.Key_Left): -1, int(Qt.Key.Key_Right): 1}
        if (step := steps.get(event.key())) and spots:
            self.chosen.emit(spots[(spots.index(self.marked) + step) % len(spots) if self.marked else min(step, 0)])
        else:
            event.ignore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.picture.ticks:
            self._space_ticks()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.picture.spots:
            self._draw()
