"""The side panel: the rules, the method, and the selected pairing."""

import contextlib

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from cpop_engine.errors import CpopError
from cpop_engine.run.settings import Settings
from cpop_gui.detail import Detail
from cpop_gui.method_panel import MethodPanel
from cpop_gui.rules_form import RulesPanel
from cpop_gui.session import Session

RULES, METHOD, PAIRING = range(3)


def _scrolling(panel: QWidget) -> QScrollArea:
    holder = QWidget()
    QVBoxLayout(holder).addWidget(panel)
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(holder)
    holder.setAutoFillBackground(False)
    area.viewport().setAutoFillBackground(False)
    return area


class SidePanel(QTabWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.rules, self.method, self.detail = RulesPanel(), MethodPanel(), Detail(session)
        self.setAccessibleName("Rules, method and selected pairing")
        self.addTab(_scrolling(self.rules), "Rules and costs")
        self.addTab(_scrolling(self.method), "Method")
        self.addTab(self.detail, "Pairing")
        self.rules.changed.connect(self._take_rules)
        session.schedule_changed.connect(self._show_schedule)
        session.selection_changed.connect(self._show_selection)

    def commit(self) -> Settings:
        """Take in all that is typed, and give the settings. A wrong field comes into view, and its error is raised."""
        try:
            self.session.set_problem(self.rules.problem())
        except CpopError:
            self.setCurrentIndex(RULES)
            raise
        try:
            return self.method.settings()
        except CpopError:
            self.setCurrentIndex(METHOD)
            raise

    def _take_rules(self) -> None:
        with contextlib.suppress(CpopError):  # the form shows it, and the last sound rules stand
            self.session.set_problem(self.rules.problem())

    def _show_schedule(self) -> None:
        if self.session.schedule:
            self.rules.set_schedule(self.session.schedule)
            self.setCurrentIndex(RULES)

    def _show_selection(self) -> None:
        if self.session.report and (self.session.pairing or self.session.flight_id):
            self.setCurrentIndex(PAIRING)
