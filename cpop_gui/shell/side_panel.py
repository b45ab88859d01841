"""The side panel: the rules, the method, and the selected pairing."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from cpop_gui.views.method.panel import MethodPanel
from cpop_gui.views.pairing.detail import Detail
from cpop_gui.views.rules.panel import RulesPanel
from cpop_gui.views.state.session import Session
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
    remedy_chosen = Signal(object, object)  # as FlightWhy's

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.rules = RulesPanel(session)
        self.method = MethodPanel(session)
        self.detail = Detail(session)
        self.why = Lazy(self._make_why)
        self._selection = QStackedWidget()
        self._selection.addWidget(self.detail)
        self._selection.addWidget(self.why)
        self.setAccessibleName("Rules, method and selected pairing")
        self.addTab(_scrolling(self.rules), "Rules and costs")
        self.addTab(_scrolling(self.method), "Method")
        self.addTab(self._selection, "Pairing")
        session.plan_changed.connect(self._explain)
        session.runs_changed.connect(self._explain)
        session.schedule_changed.connect(self.show_rules)
        session.selection_changed.connect(self._show_selection)
        session.input_refused.connect(self._show_form)
        self.remedy_chosen.connect(self.show_rules)

    def show_rules(self) -> None:
        self.setCurrentIndex(RULES)

    def leave_selection(self) -> None:
        """For the pages that have no timeline to choose a pairing on."""
        if self.currentIndex() == PAIRING:
            self.show_rules()

    def shutdown(self) -> None:
        if self.why.made:
            self.why.made.shutdown()

    def _make_why(self) -> "FlightWhy":
        from cpop_gui.views.why.flight import FlightWhy

        why = FlightWhy()
        why.remedy_chosen.connect(self.remedy_chosen)
        return why

    def _show_form(self, form: str) -> None:
        self.setCurrentIndex({"rules": RULES, "method": METHOD}.get(form, self.currentIndex()))

    def _explain(self) -> None:
        """A flight with no crew has its explanation in the place of a pairing."""
        session = self.session
        report = session.report
        flight = session.flight_id if report and session.flight_id in report.uncovered and not session.pairing else None
        if report and flight:
            self.why.page().show_flight(report.problem, flight, session.reason(flight))
        self._selection.setCurrentWidget(self.why if flight else self.detail)
        self.setTabText(PAIRING, "Flight" if flight else "Pairing")

    def _show_selection(self) -> None:
        self._explain()
        if self.session.report and (self.session.pairing or self.session.flight_id):
            self.setCurrentIndex(PAIRING)
