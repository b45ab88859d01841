"""Cost and deadheads as each run goes on, with earlier runs left for comparison."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap, QShowEvent
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QWidget

from cpop_engine.workbench import Run
from cpop_gui.views.common.curve_range import heights_in_range
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.controls import Picker
from cpop_gui.widgets.frames import beside
from cpop_gui.widgets.plots import add_plot, label_axes, laid_out_unseen, line_pen
from cpop_gui.widgets.text import tooltip
from cpop_gui.widgets.theme import colours, label

REDRAW_MS = 400  # the least time between two drawings, so that a run's stream of points never keeps the window busy
MOST_POINTS = 300  # of one curve: more are slow to draw, and look no different
PICTURE = QSize(1200, 450)  # pixels of an exported picture, which fits the width of a page
AXES = {"Against seconds": "seconds", "Against generations": "generation"}
LINES = {  # a field of Progress: its plot, its width and its dashes
    "best_cost": ("Cost", 2, Qt.PenStyle.SolidLine),
    "mean_cost": ("Cost", 1, Qt.PenStyle.DotLine),
    "lower_bound": ("Cost", 1.5, Qt.PenStyle.DashLine),
    "deadheads": ("Deadheads", 2, Qt.PenStyle.SolidLine),
}


def points(run: Run, across: str, field: str) -> tuple[list[float], list[float]]:
    """One curve of a run. A long one is thinned, and keeps its end."""
    known = [point for point in run.history if getattr(point, field) is not None]
    kept = known[: -1 : len(known) // MOST_POINTS + 1] + known[-1:]
    return [getattr(point, across) for point in kept], [getattr(point, field) for point in kept]


def _colour(index: int) -> QColor:
    return QColor(colours().curves[index % len(colours().curves)])


def swatch(index: int) -> QIcon:
    """The colour of a run's curves, by its place among the runs."""
    stroke = QPixmap(14, 4)  # a square would pass for a second tick box
    stroke.fill(_colour(index))
    return QIcon(stroke)


class Curves(QWidget):
    def __init__(self, session: Session, *, keyed: bool = True) -> None:
        super().__init__()
        self.session = session
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setAccessibleName("Curves of cost and deadheads")
        self.canvas.ci.setContentsMargins(4, 4, 4, 0)
        self.plots = {name: add_plot(self.canvas) for name in ("Cost", "Deadheads")}
        self.canvas.ci.layout.setColumnStretchFactor(0, 3)
        self.canvas.ci.layout.setColumnStretchFactor(1, 2)
        self.lines: dict[tuple[Run, str], pg.PlotDataItem] = {}
        self.axis = Picker("Horizontal axis of the curves", AXES)
        self.key = QListWidget()
        self.key.setAccessibleName("Runs whose curves are drawn")
        self.dashes = label(role="muted")
        self._hidden: set[Run] = set()
        self._keyed: list[Run] = []
        self._timer = QTimer(self, singleShot=True, interval=REDRAW_MS)
        self._lay_out()
        self.key.setVisible(keyed)
        self._timer.timeout.connect(self._redraw)
        self.axis.currentIndexChanged.connect(self._apply_look)
        self.key.itemChanged.connect(self._toggle)
        session.runs_changed.connect(self._list_runs)
        session.progressed.connect(self._redraw_soon)
        self._apply_look()

    def hide_runs(self, runs: set[Run]) -> None:
        self._hidden = set(runs)
        self._redraw()

    def _lay_out(self) -> None:
        side = beside(self, self.canvas, self.axis, self.key, self.dashes)
        side.setStretchFactor(self.key, 1)
        side.insertStretch(2)
        self.key.setWordWrap(True)
        self.key.setFrameShape(QFrame.Shape.NoFrame)
        self.key.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.key.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 24))

    def _apply_look(self) -> None:
        self.canvas.setBackground(colours().surface)
        for name, plot in self.plots.items():
            label_axes(
                plot, self.axis.currentText().split()[-1].capitalize(), name, (self.axis.currentIndex() > 0, True)
            )
        self._list_runs()

    def _list_runs(self) -> None:
        """Lines are slow to make, so those of a run that stays are kept."""
        self._hidden &= set(self.session.plans.all)
        self._keyed = [run for run in self.session.plans.all if run.history or run is self.session.plans.running]
        for run, field in [key for key in self.lines if key[0] not in self._keyed]:
            self.plots[LINES[field][0]].removeItem(line := self.lines.pop((run, field)))
            line.deleteLater()  # or the garbage collector would, on whichever thread it runs
        self.key.clear()
        for run in self._keyed:
            self._list_run(run, self.session.plans.all.index(run))
        self.key.scrollToBottom()
        self._redraw()

    def _list_run(self, run: Run, index: int) -> None:
        colour = _colour(index)
        for field, (plot, width, style) in LINES.items():
            if (run, field) not in self.lines:
                self.lines[run, field] = pg.PlotDataItem(antialias=True, symbolSize=6, symbolPen=None)
                self.plots[plot].addItem(self.lines[run, field])
            # They take effect with the next data, which spares drawing each line twice.
            self.lines[run, field].opts.update(pen=line_pen(self, colour, width, style), symbolBrush=pg.mkBrush(colour))
        item = QListWidgetItem(swatch(index), run.label)
        item.setToolTip(tooltip(run.label))
        item.setCheckState(Qt.CheckState.Unchecked if run in self._hidden else Qt.CheckState.Checked)
        self.key.addItem(item)

    def _toggle(self, item: QListWidgetItem) -> None:
        self._hidden ^= {self._keyed[self.key.row(item)]}
        self._redraw()

    def _redraw_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _redraw(self) -> None:
        if not self.isVisible():
            return
        axis = self.axis.currentData()
        drawn = [run for run in self.session.plans.all if run not in self._hidden]
        end = max((getattr(run.history[-1], axis) for run in drawn if run.history), default=0)
        for (run, field), line in self.lines.items():
            across, up = points(run, axis, field) if run in drawn else ([], [])
            if field == "lower_bound" and up:
                across = [*across, end * 1.02]  # it still holds when its run is over
                up = [*up, up[-1]]
            line.setData(across, up, symbol="o" if len(set(across)) == 1 else None)  # one point makes no line
        self._explain_lines()
        in_range = [heights_in_range(run.history) for run in drawn]
        heights = {
            "Cost": [cost for each in in_range for cost in each.costs],
            "Deadheads": [deadheads for each in in_range for deadheads in each.deadheads],
        }
        for name, plot in self.plots.items():
            plot.getAxis("left").setTicks(None if heights[name] else [])  # an empty plot has no scale to show
            low = min(heights[name], default=0)
            high = max(heights[name], default=0)
            margin = max((high - low) * 0.08, 1)
            plot.setRange(
                xRange=(0, end * 1.02 or 1), yRange=(max(low - margin, -margin / 4), high + margin), padding=0
            )

    def _explain_lines(self) -> None:
        """Averages and generations mean something only to a planner who has chosen a genetic method."""
        genetic = any(field == "mean_cost" and line.getData()[0] is not None for (_, field), line in self.lines.items())
        self.dashes.setText(f"━━ best plan{'   ┈┈ average' * genetic}\n╍╍ no plan can cost less")
        self.axis.setVisible(genetic or self.axis.currentIndex() > 0)

    def draw(self, painter: QPainter) -> None:
        """The plots and their key, at `PICTURE` size however little room they have on screen."""
        copy = Curves(self.session)
        copy._hidden = set(self._hidden)
        copy.axis.setCurrentIndex(self.axis.currentIndex())
        copy._list_runs()
        with laid_out_unseen(copy, PICTURE):
            painter.fillRect(copy.rect(), QColor(colours().surface))
            copy.canvas.scene().render(painter, QRectF(copy.canvas.geometry()), copy.canvas.ci.geometry())
            for part in copy.key, copy.dashes:
                part.render(painter, part.pos(), renderFlags=QWidget.RenderFlag.DrawChildren)

    def showEvent(self, event: QShowEvent) -> None:
        self._redraw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._apply_look()
