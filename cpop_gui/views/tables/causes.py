"""The causes of the open flights in the plan on screen, each with its remedy."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from cpop_engine import Rules, uncovered_causes
from cpop_engine.explain.causes import Cause
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.forms.messages import with_labels
from cpop_gui.widgets.text import count, tooltip


class CauseList(QListWidget):
    """It does its work only while it is in view."""

    chosen = Signal(object)  # the flights of a cause

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.causes: list[Cause] = []
        self._jobs = JobSlot(self)
        self.setAccessibleName("Causes, with their remedies")
        self.setWordWrap(True)
        self.setSpacing(3)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setMinimumHeight(30)
        self.currentRowChanged.connect(self._choose)
        for changed in session.plan_changed, session.reasons_changed, session.runs_changed:
            changed.connect(self._find)

    def _find(self) -> None:
        report = self.session.report
        shown = self.session.plans.shown
        if not self.isVisible():
            return
        self._jobs.cancel()
        self._list([])
        if report and shown and report.uncovered:
            reasons = dict(shown.reasons)
            self._jobs.start(lambda _: uncovered_causes(report, reasons), self._list)

    def _list(self, causes: list[Cause]) -> None:
        self.causes = causes
        with QSignalBlocker(self):
            self.clear()
            for cause, remedy, flights in causes:
                text = with_labels(f"{cause}\n→ {remedy}", Rules)
                item = QListWidgetItem(f"{count(len(flights), 'flight')}. {text}", self)
                item.setToolTip(tooltip("Choose a cause to list its flights alone."))

    def _choose(self, row: int) -> None:
        if (report := self.session.report) and 0 <= row < len(self.causes):
            self.chosen.emit([report.problem.schedule.by_id[name] for name in self.causes[row].flights])

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._find()
