"""The tabs under the timeline: the curves and the tables, with one search box."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget, QWidget

from cpop_gui.controls import search_box, strip
from cpop_gui.curves import Curves
from cpop_gui.importing import HealthView
from cpop_gui.session import Session
from cpop_gui.tables import contents
from cpop_gui.tables.page import TablePage

HEALTH = "Schedule health"
HEALTH_DELAY_MS = 400  # its thread would slow the first painting of the new schedule


class Results(QTabWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.curves = Curves(session)
        self.flights = TablePage(session, contents.flights(session))
        self.pairings = TablePage(session, contents.pairings(session))
        self.uncovered = TablePage(session, contents.uncovered(session))
        self.broken = TablePage(session, contents.broken_rules(session))
        self.health = HealthView()
        self.health.setContentsMargins(6, 0, 6, 4)
        self.search = search_box("Search this table")
        self.search.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 24))
        corner = QWidget()
        corner.setMinimumHeight(self.search.sizeHint().height() + 4)
        corner.setLayout(strip(self.search, margins=(0, 2, 6, 2)))
        self.setCornerWidget(corner)
        self.setAccessibleName("Curves and tables")
        self.addTab(self.curves, "Progress")
        for page in self.flights, self.pairings, self.uncovered, self.broken:
            self.addTab(page, page.contents.title)
        self.addTab(self.health, HEALTH)
        self.health.checked.connect(self._count_findings)
        self.health.flight_chosen.connect(self._show_flight)
        self.search.textEdited.connect(self._search)
        self.currentChanged.connect(self._show_search)
        session.schedule_changed.connect(self._start_afresh)
        session.plan_changed.connect(self._name_tabs)
        session.runs_changed.connect(self._name_tabs)

    def _search(self, text: str) -> None:
        if isinstance(page := self.currentWidget(), TablePage):
            page.source.search(text)

    def _show_search(self) -> None:
        page = self.currentWidget()
        self.search.setVisible(isinstance(page, TablePage))
        self.search.setText(page.source.sought if isinstance(page, TablePage) else "")

    def _start_afresh(self) -> None:
        for page in self.findChildren(TablePage):
            page.source.search("")
        self._name_tabs()
        self.setCurrentWidget(self.flights)
        self._show_search()
        self._count_findings(0)
        self.health.show_concerns(None)
        QTimer.singleShot(HEALTH_DELAY_MS, self, self._check_health)

    def _check_health(self) -> None:
        if self.session.schedule:
            self.health.show_schedule(self.session.schedule)

    def _count_findings(self, findings: int) -> None:
        self.setTabText(self.indexOf(self.health), f"{HEALTH} ({findings:,})" if findings else HEALTH)

    def _show_flight(self, flight_id: str) -> None:
        self.flights.source.search("")
        self.session.select_flight(flight_id)
        self.setCurrentWidget(self.flights)

    def _name_tabs(self) -> None:
        schedule, report = self.session.schedule, self.session.report
        self.setTabVisible(
            self.indexOf(self.curves), any(run.history or run is self.session.running for run in self.session.runs)
        )
        for page, rows in (
            (self.flights, schedule and schedule.flights),
            (self.pairings, report and report.pairings),
            (self.uncovered, report and report.uncovered),
            (self.broken, report and report.violations),
        ):
            self.setTabText(self.indexOf(page), f"{page.contents.title} ({len(rows or ()):,})")
            self.setTabVisible(self.indexOf(page), bool(rows))
