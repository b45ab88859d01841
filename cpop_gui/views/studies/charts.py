"""A study's charts, side by side. A point that stands for a plan can be clicked."""

import html
from collections.abc import Sequence
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QVBoxLayout, QWidget

from cpop_engine.studies.view import Chart
from cpop_gui.widgets.plots import add_plot, label_axes, laid_out_unseen, line_pen
from cpop_gui.widgets.text import tooltip
from cpop_gui.widgets.theme import colours

PICTURE = QSize(1200, 500)  # pixels of an exported picture, which fits the width of a page
_SYMBOLS = "o", "s", "t1", "d", "t", "star"
_DASHES = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine
_MOST_MARKS = 6  # gaps between the marks of an axis: more h:mm texts would touch on a small screen
_MARK_MARGIN = 0.06  # of the marks' range, on top of the usual margin, so that the first and last texts fit
_POINT = 9  # pixels across a point: large enough to click
_CHOSEN = 16  # pixels across the chosen point, which stands out by its size


class Charts(QWidget):
    run_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setAccessibleName("The study's charts")
        self.canvas.ci.setContentsMargins(4, 4, 4, 0)
        self.points: list[pg.ScatterPlotItem] = []
        self._charts: Sequence[Chart] = ()
        self._plots: list[pg.PlotItem] = []
        self._drawn: list[Any] = []
        self._key = self.canvas.addLabel("", row=0, col=0, colspan=2)
        self._chosen = ""
        self.setMinimumSize(200, 90)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.canvas)

    def show_charts(self, charts: Sequence[Chart]) -> None:
        self._charts = charts
        self.points = []
        c = colours()
        self.canvas.setBackground(c.surface)
        for plot in self._plots:
            plot.clear()
        while self._drawn:
            self._drawn.pop().deleteLater()  # or the garbage collector would, on whichever thread it runs
        if len(self._plots) != len(charts):
            self._make_plots(len(charts))
        for plot, chart in zip(self._plots, charts, strict=True):
            _label_chart(plot, chart)
            for index in range(len(chart.series)):
                self._add_series(plot, chart, index)
            _set_ranges(plot, chart)
        entries = [
            f"<span style='color:{c.curves[index % len(c.curves)]}'>■</span> {html.escape(series.label)}"
            for index, series in enumerate(charts[0].series if charts else ())
            if series.label
        ]
        self._key.setText(" &nbsp; ".join(entries), color=c.text)
        self._key.setMinimumWidth(0)
        self.point_at(self._chosen)

    def point_at(self, run: str) -> None:
        self._chosen = run
        for points in self.points:
            points.setSize([_CHOSEN if name == run else _POINT for name in points.data["data"]])

    def draw(self, painter: QPainter) -> None:
        """The charts at `PICTURE` size, however little room they have on screen."""
        copy = Charts()
        copy.show_charts(self._charts)
        with laid_out_unseen(copy, PICTURE):
            painter.fillRect(copy.rect(), QColor(colours().surface))
            copy.canvas.scene().render(painter, QRectF(copy.rect()), copy.canvas.ci.geometry())

    def _make_plots(self, number: int) -> None:
        while self._plots:
            self.canvas.removeItem(plot := self._plots.pop())
            plot.deleteLater()
        for index in range(number):
            row, column = divmod(index, 2)
            self._plots.append(add_plot(self.canvas, row=1 + row, col=column, colspan=1 + (number == 1)))

    def _add_series(self, plot: pg.PlotItem, chart: Chart, index: int) -> None:
        series = chart.series[index]
        colour = QColor(colours().curves[index % len(colours().curves)])
        items = []
        if series.low:
            edges = [pg.PlotCurveItem(list(series.across), list(edge)) for edge in (series.low, series.high)]
            self._drawn += edges
            items.append(pg.FillBetweenItem(*edges, brush=QColor(colour.red(), colour.green(), colour.blue(), 45)))
        if series.joined:
            pen = line_pen(self, colour, 2, _DASHES[index % len(_DASHES)])
            items.append(pg.PlotCurveItem(list(series.across), list(series.up), pen=pen, antialias=True))
        if series.runs:
            points = pg.ScatterPlotItem(list(series.across), list(series.up), data=list(series.runs), antialias=True)
            points.setSymbol(_SYMBOLS[index % len(_SYMBOLS)])
            points.setBrush(colour)
            points.setPen(colours().surface)
            points.opts.update(hoverable=True, hoverPen=pg.mkPen(colours().text, width=2), tip=partial(_tip, chart))
            points.sigClicked.connect(self._clicked)
            self.points.append(points)
            items.append(points)
        for item in items:
            plot.addItem(item)
        self._drawn += [item for item in items if hasattr(item, "deleteLater")]

    def _clicked(self, item: object, points: Any, event: Any) -> None:
        place = event.pos()
        self.run_chosen.emit(min(points, key=lambda point: abs(point.pos().x() - place.x())).data())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._charts:
            self.show_charts(self._charts)


def _tip(chart: Chart, x: float, y: float, data: str) -> str:
    across = dict(chart.marks).get(x, f"{x:,.10g}")
    return tooltip(data, "" if chart.ticks else f"{chart.across}: {across}", f"{chart.up}: {round(y, 2):,.12g}")


def _label_chart(plot: pg.PlotItem, chart: Chart) -> None:
    across, up = (
        all(float(value).is_integer() for s in chart.series for value in getattr(s, way)) for way in ("across", "up")
    )
    label_axes(plot, chart.across, chart.up, (across, up))
    marks = list(enumerate(chart.ticks)) or _spread(chart.marks)
    plot.getAxis("bottom").setTicks([marks] if marks else None)


def _spread(marks: Sequence[tuple[float, str]]) -> list[tuple[float, str]]:
    """Those of these rising marks whose texts have room beside each other."""
    kept = list(marks[:1])
    for mark in marks[1:]:
        if mark[0] - kept[-1][0] >= (marks[-1][0] - marks[0][0]) / _MOST_MARKS:
            kept.append(mark)
    return kept


def _set_ranges(plot: pg.PlotItem, chart: Chart) -> None:
    """Leave out the first plans of a run, which lie far off and would flatten the part of its curve that matters."""
    across = [value for series in chart.series for value in series.across]
    up = [value for s in chart.series for value in ([*s.low, *s.high[len(s.high) // 10 :]] if s.low else s.up)]
    if chart.ticks:
        across = [-0.4, len(chart.ticks) - 0.6]
    if chart.marks:
        beyond = _MARK_MARGIN * (chart.marks[-1][0] - chart.marks[0][0])
        across = [chart.marks[0][0] - beyond, chart.marks[-1][0] + beyond]
    ranges = []
    for values, least in (across, 0), (up, 1):  # a figure at the very edge would not be drawn
        low = min(values, default=0)
        high = max(values, default=0)
        margin = max((high - low or abs(high)) * 0.06, least) or 1
        ranges.append((low - margin, high + margin))
    plot.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)
