"""The screen of an open schedule: settings at the side, and beside them the plan or another page."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QVBoxLayout, QWidget

from cpop_gui.shell.contract_page import ContractPage
from cpop_gui.shell.result_tabs import ResultTabs
from cpop_gui.shell.side_panel import SidePanel
from cpop_gui.shell.studies_page import StudiesPage
from cpop_gui.views.notes.page import NotesPage
from cpop_gui.views.state.session import Session
from cpop_gui.views.summary.heading import ScheduleHeading
from cpop_gui.views.summary.kpis import Kpis
from cpop_gui.views.summary.warning import LawWarning, PlanWarning
from cpop_gui.views.timeline.panel import TimelinePanel
from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.frames import GAP, card, split
from cpop_gui.widgets.lazy import Lazy

if TYPE_CHECKING:
    from cpop_gui.views.compare.page import ComparePage
    from cpop_gui.views.publish.page import PublishPage

PLAN, CONTRACT, PUBLISH, COMPARE, STUDIES, NOTES = range(6)  # the places of the pages
_ROW_SIZES = [400, 210]  # pixels of the timeline and of the tabs under it, at first


class Workspace(QWidget):
    """It lays the views out, and turns to the page or tab that one of them asks for."""

    queue_asked = Signal()
    book_asked = Signal()
    changes_asked = Signal(object, object)  # a change list to save, and the report of its new plan

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.side = SidePanel(session)
        self.side_card = card(self.side)
        self.heading = ScheduleHeading(session)
        self.warning = PlanWarning(session)
        self.law_warning = LawWarning(session)
        self.kpis = Kpis(session)
        self.timeline = TimelinePanel(session)
        self.results = ResultTabs(session)
        self.results_card = card(self.results)
        self._row_sizes = _ROW_SIZES
        self._rows = split(
            Qt.Orientation.Vertical, (self.timeline, _ROW_SIZES[0], 3), (self.results_card, _ROW_SIZES[1], 1)
        )
        self.contract = ContractPage(session)
        self.compare = Lazy(self._make_compare)
        self.publish = Lazy(self._make_publish)
        self.studies = StudiesPage(session)
        self.notes = NotesPage(session)
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Pages")
        self.pages = QStackedWidget()
        self.menu_titles: list[str] = []  # of the pages, for the View menu
        self._add_page("&Plan", self._plan_page())
        self._add_page("Cont&ract", card(self.contract))
        self._add_page("Pub&lish", card(self.publish))
        self._add_page("&Compare", self.compare)
        self._add_page("St&udies", card(self.studies))
        self._add_page("&Notes", card(self.notes, margin=6))
        self._lay_out()
        self.tabs.currentChanged.connect(self._turn_to)
        for asked in self.contract.wanted, self.side.rules.contract_asked:
            asked.connect(lambda: self.tabs.setCurrentIndex(CONTRACT))
        self.studies.timeline_wanted.connect(self.show_plan_page)
        self.studies.busy_changed.connect(self._name_studies)
        self.results.folded_changed.connect(self._fold_results)
        self.kpis.why_asked.connect(self._explain_uncovered)
        self.warning.violations_asked.connect(lambda: self.results.open_tab(self.results.broken))
        session.schedule_changed.connect(self.show_plan_page)
        session.timeline_wanted.connect(self.show_plan_page)
        session.plan_changed.connect(self._show_plan)

    def _add_page(self, menu_title: str, page: QWidget) -> None:
        """An ampersand in the title marks the page's key in the View menu."""
        self.menu_titles.append(menu_title)
        self.tabs.addTab(menu_title.replace("&", ""))
        self.pages.addWidget(page)

    def _plan_page(self) -> QWidget:
        plan = QWidget()
        column = QVBoxLayout(plan)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(GAP)
        for widget in self.heading, self.warning, self.law_warning, self.kpis:
            column.addWidget(widget)
        column.addWidget(self._rows, 1)
        return plan

    def _fold_results(self) -> None:
        """Folded, the lower card is as high as its tabs. It comes back as high as it was."""
        if self.results.folded:
            self._row_sizes = self._rows.sizes()
            self.results_card.setFixedHeight(self.results.tabBar().sizeHint().height() + GAP)
        else:
            self.results_card.setMinimumHeight(0)
            self.results_card.setMaximumHeight(self.maximumHeight())
        folded = [sum(self._row_sizes), 0]
        self._rows.setSizes(folded if self.results.folded else self._row_sizes if all(self._row_sizes) else _ROW_SIZES)

    def _lay_out(self) -> None:
        side_width = self.fontMetrics().horizontalAdvance("0" * 45)
        self.setLayout(strip(split(Qt.Orientation.Horizontal, (self.side_card, side_width, 0), (self.pages, 1000, 1))))

    def _make_compare(self) -> "ComparePage":
        from cpop_gui.views.compare.page import ComparePage

        page = ComparePage(self.session)
        page.timeline_wanted.connect(self.show_plan_page)
        page.queue_asked.connect(self.queue_asked)
        page.settings_copied.connect(self.side.show_rules)
        return page

    def _make_publish(self) -> "PublishPage":
        from cpop_gui.views.publish.page import PublishPage

        page = PublishPage(self.session)
        page.book_asked.connect(self.book_asked)
        page.changes_asked.connect(self.changes_asked)
        return page

    def show_change_list(self) -> None:
        self.tabs.setCurrentIndex(PUBLISH)
        self.publish.page().show_change_list()

    def show_plan_page(self) -> None:
        self.tabs.setCurrentIndex(PLAN)

    def focus_timeline(self) -> None:
        self.show_plan_page()
        self.timeline.view.setFocus()

    def focus_search(self) -> None:
        """Search the table that has the keyboard, or else the timeline."""
        self.show_plan_page()
        in_tables = bool(self.results.table and self.results.table.hasFocus())
        box = self.results.search if in_tables or not self.timeline.isVisible() else self.timeline.search
        box.setFocus()
        box.selectAll()

    def _turn_to(self, page: int) -> None:
        self.pages.setCurrentIndex(page)
        if page != PLAN:
            self.side.leave_selection()

    def _name_studies(self) -> None:
        self.tabs.setTabText(STUDIES, "Studies (running)" if self.studies.busy else "Studies")

    def _explain_uncovered(self) -> None:
        if (report := self.session.report) and report.uncovered:
            self.results.open_tab(self.results.uncovered)
            self.session.select_flight(next(iter(report.uncovered)))

    def _show_plan(self) -> None:
        planned = self.session.report is not None
        self.heading.setVisible(not planned)
        self.kpis.setVisible(planned)
        self.timeline.setVisible(planned)
