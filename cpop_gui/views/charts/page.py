"""The Views tab."""

from html import escape

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QWidget

from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.charts.data import VIEWS, ChartData, DataPoint
from cpop_gui.views.charts.plot import ChartPlot
from cpop_gui.views.state.filters import PlanFilter, only_pairings
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.controls import Picker
from cpop_gui.widgets.frames import beside
from cpop_gui.widgets.theme import colours, label

BARS = "Click a bar to list its pairings on the timeline."
DOTS = "Above the dashed line, crews are paid for more than they fly. Click a dot to list its pairings."


class ChartsPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.which = Picker("The view to plot", dict.fromkeys(VIEWS))
        self.plot = ChartPlot()
        self.key = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.hint = label(role="muted", wrap=True)
        self._own_filter: PlanFilter | None = None
        self._jobs = JobSlot(self)
        for widget in self.which, self.key, self.hint:
            widget.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 28))
        beside(self, self.plot, self.which, self.key, self.hint).addStretch()
        self.which.currentIndexChanged.connect(self._measure)
        self.plot.chosen.connect(self._filter)
        session.plan_changed.connect(self._measure)
        session.filter_changed.connect(self._unmark)

    def _measure(self) -> None:
        report = self.session.report
        view = VIEWS[self.which.currentText()]
        if report and self.isVisible():
            self._jobs.start(lambda _: view(report), self._show)

    def _show(self, data: ChartData) -> None:
        self.plot.show_data(data)
        self.hint.setText((BARS if data.width else DOTS) if data.points else "This plan has none.")
        self._write_key()

    def _write_key(self) -> None:
        fills = colours().series
        series = self.plot.data.series
        keys = (f"<span style='color:{fills[n % len(fills)]}'>■</span>&nbsp;{escape(s)}" for n, s in enumerate(series))
        self.key.setText(" &nbsp;".join(keys))
        self.key.setVisible(bool(series))

    def _filter(self, point: DataPoint | None) -> None:
        report = self.session.report
        self._own_filter = only_pairings(point.title, point.pairings, report) if point and report else None
        self.plot.mark(point)
        self.session.set_filter(self._own_filter)

    def _unmark(self) -> None:
        if self.session.filter is not self._own_filter:
            self.plot.mark(None)

    def showEvent(self, event: QShowEvent) -> None:
        self._measure()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._write_key()
