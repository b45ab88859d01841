"""The side panel: the rules, the method, and the selected pairing."""

import contextlib
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from cpop_engine.errors import CpopError
from cpop_engine.methods import Settings
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_gui.views.method.panel import MethodPanel
from cpop_gui.views.pairing.detail import Detail
from cpop_gui.views.rules.panel import RulesPanel
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.forms.messages import in_form_words
from cpop_gui.widgets.lazy import Lazy

if TYPE_CHECKING:
    from cpop_gui.views.why.flight import FlightWhy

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
        self.why, self._selection = Lazy(self._make_why), QStackedWidget()
        self._selection.addWidget(self.detail)
        self._selection.addWidget(self.why)
        self.addTab(self._selection, "Pairing")
        session.plan_changed.connect(self._explain)
        session.runs_changed.connect(self._explain)
        self.rules.changed.connect(self._take_rules)
        session.schedule_changed.connect(self._show_schedule)
        session.selection_changed.connect(self._show_selection)

    def commit(self) -> Settings:
        """Take in all that is typed, and give the settings. A wrong field comes into view, and its error is raised."""
        try:
            self.session.set_problem(self.rules.problem())
        except CpopError as error:
            self.setCurrentIndex(RULES)
            raise CpopError(in_form_words(error, Rules), error.field) from None
        try:
            return self.method.settings()
        except CpopError as error:
            self.setCurrentIndex(METHOD)
            raise CpopError(in_form_words(error, Settings), error.field) from None

    def show_inputs(self, problem: Problem, settings: Settings | None) -> None:
        self.rules.set_problem(problem)
        if settings:
            self.method.set_settings(settings)
        self.setCurrentIndex(RULES)

    def leave_selection(self, away_from_plan: int) -> None:
        """Comparisons and studies are about rules, and have no timeline to choose a pairing on."""
        if away_from_plan and self.currentIndex() == PAIRING:
            self.setCurrentIndex(RULES)

    def shutdown(self) -> None:
        if self.why.made:
            self.why.made.shutdown()

    def _make_why(self) -> "FlightWhy":
        from cpop_gui.views.why.flight import FlightWhy

        why = FlightWhy()
        why.rules_chosen.connect(self._ease_rules)
        return why

    def _ease_rules(self, rules: Rules) -> None:
        self.rules.set_rules(rules)
        self.setCurrentIndex(RULES)

    def _explain(self) -> None:
        """A flight with no crew has its explanation in the place of a pairing."""
        session, report = self.session, self.session.report
        flight = session.flight_id if report and session.flight_id in report.uncovered and not session.pairing else None
        if report and flight:
            self.why.page().show_flight(report.problem, flight, session.reason(flight))
        self._selection.setCurrentWidget(self.why if flight else self.detail)
        self.setTabText(PAIRING, "Flight" if flight else "Pairing")

    def _take_rules(self) -> None:
        with contextlib.suppress(CpopError):  # the form shows it, and the last sound rules stand
            self.session.set_problem(self.rules.problem())

    def _show_schedule(self) -> None:
        if self.session.schedule:
            self.rules.set_schedule(self.session.schedule)
            self.method.set_size(len(self.session.schedule))
            self.setCurrentIndex(RULES)

    def _show_selection(self) -> None:
        self._explain()
        if self.session.report and (self.session.pairing or self.session.flight_id):
            self.setCurrentIndex(PAIRING)
