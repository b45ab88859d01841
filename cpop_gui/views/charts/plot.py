"""A plot whose bars or dots can be chosen, by mouse or by the arrow keys."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent

from cpop_gui.views.charts.data import ChartData, DataPoint
from cpop_gui.widgets.plots import add_plot, label_axes
from cpop_gui.widgets.text import tooltip
from cpop_gui.widgets.theme import colours

_REACH = 12  # pixels from a dot within which a click chooses it, since a dot is too small to hit


class ChartPlot(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    chosen = Signal(object)  # a DataPoint, or None

    def __init__(self) -> None:
        self.data = ChartData("", "", [])
        self.marked: DataPoint | None = None
        super().__init__()
        self.setAccessibleName("The view's plot. The arrow keys choose what the timeline lists")
        self.ci.setContentsMargins(4, 4, 4, 0)
        self.plot = add_plot(self)

    def show_data(self, data: ChartData) -> None:
        self.data = data
        self.marked = None
        self._draw()

    def mark(self, point: DataPoint | None) -> None:
        if point != self.marked:
            self.marked = point
            self._draw()

    def _draw(self) -> None:
        data = self.data
        c = colours()
        for item in list(self.plot.items):
            self.plot.removeItem(item)
            item.deleteLater()  # or the garbage collector would, on whichever thread it runs
        self.setBackground(c.surface)
        label_axes(self.plot, data.across, data.up, (False, bool(data.width)))
        xs = [point.x for point in data.points]
        ys = [point.y for point in data.points]
        fills = [pg.mkBrush(colour if self.marked is None else c.duty) for colour in c.series]
        brushes = [pg.mkBrush(c.accent) if s is self.marked else fills[s.series % len(fills)] for s in data.points]
        if data.width and xs:
            self.plot.addItem(pg.BarGraphItem(x=xs, height=ys, width=data.width * 0.94, brushes=brushes, pen=None))
        elif xs:
            sizes = [12 if point is self.marked else 7 for point in data.points]
            self.plot.addItem(pg.InfiniteLine((0, 0), 45, pen=pg.mkPen(c.muted, style=Qt.PenStyle.DashLine)))
            self.plot.addItem(pg.ScatterPlotItem(xs, ys, brush=brushes, pen=None, size=sizes))
        across = min(xs, default=0) - 0.6, max(xs, default=0) + 0.6
        self.plot.setRange(xRange=across, yRange=(0, max(ys, default=1) * 1.1), padding=0)
        self._space_ticks()

    def _space_ticks(self) -> None:
        ticks = self.data.ticks
        if ticks:
            needed = max(self.fontMetrics().horizontalAdvance(f"{text}  ") for _, text in ticks) * len(ticks)
            ticks = ticks[:: math.ceil(needed / max(self.width() - 70, 1))]
        self.plot.getAxis("bottom").setTicks(None if ticks is None else [ticks])

    def _under(self, position: QPoint) -> DataPoint | None:
        box = self.plot.vb
        at = box.mapSceneToView(self.mapToScene(position))
        (wide, high) = box.viewPixelSize()
        bars = self.data.width

        def distance(point: DataPoint) -> float:
            return math.hypot((point.x - at.x()) / wide, 0 if bars else (point.y - at.y()) / high)

        nearest = min(self.data.points, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= (bars / wide / 2 + 1 if bars else _REACH) else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = self._under(event.position().toPoint())
        self.chosen.emit(None if point is self.marked else point)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._under(event.position().toPoint())
        self.viewport().setToolTip(tooltip(point.title) if point else "")
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if point else Qt.CursorShape.ArrowCursor)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        points = self.data.points
        steps = {int(Qt.Key.Key_Left): -1, int(Qt.Key.Key_Right): 1}
        if (step := steps.get(event.key())) and points:
            self.chosen.emit(points[(points.index(self.marked) + step) % len(points) if self.marked else min(step, 0)])
        else:
            event.ignore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.data.ticks:
            self._space_ticks()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.data.points:
            self._draw()
