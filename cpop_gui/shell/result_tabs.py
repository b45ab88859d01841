"""The tabs under the timeline: the curves and the tables, with one search box."""

from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from cpop_gui.views.charts.page import ChartsPage
from cpop_gui.views.common.curves import Curves
from cpop_gui.views.common.health import HealthView
from cpop_gui.views.common.table_page import Contents, TablePage
from cpop_gui.views.state.filters import only_pairings
from cpop_gui.views.state.session import Session
from cpop_gui.views.tables import contents
from cpop_gui.views.tables.changes import ChangesPage
from cpop_gui.views.tables.connections import ConnectionsPage
from cpop_gui.views.tables.fleets import fleets
from cpop_gui.views.tables.uncovered import UncoveredPage
from cpop_gui.widgets.controls import search_box, strip
from cpop_gui.widgets.icons import IconButton
from cpop_gui.widgets.lazy import Lazy
from cpop_gui.widgets.tabs import CountedTabs

if TYPE_CHECKING:
    from cpop_gui.views.why.plan import PlanWhy

W = TypeVar("W", bound=QWidget)
HEALTH = "Schedule health"
HEALTH_DELAY_MS = 400  # before the check begins, whose thread would slow the first painting of the new schedule


class ResultTabs(CountedTabs):
    folded_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._counted: dict[QWidget, Contents] = {}
        self._pages = self.findChildren(QStackedWidget)[0]
        self.curves = self._add_tab("Progress", Curves(session))
        self.flights = self._add_table(TablePage(session, contents.flights(session)))
        self.pairings = self._add_table(TablePage(session, contents.pairings(session)))
        self.patterns = self._add_table(TablePage(session, contents.patterns(session)))
        self.fleets = self._add_tab("Fleets", TablePage(session, fleets(session)))  # too slow to count at each edit
        self.uncovered = self._add_table(UncoveredPage(session))
        self.broken = self._add_table(TablePage(session, contents.broken_rules(session)))
        self.connections = self._add_table(ConnectionsPage(session))
        self.changes = self._add_tab("Schedule changes", ChangesPage(session))
        self.charts = self._add_tab("Charts", Lazy(lambda: ChartsPage(session)))
        self.why = self._add_tab("Cost drivers", Lazy(self._make_why))
        self.health = self._add_tab(HEALTH, HealthView())
        self.search = search_box("Search this table")
        self.fold = IconButton("fold-down", tip="Fold these tabs away, or bring them back (Ctrl+Shift+B)")
        self.fold.setCheckable(True)
        self.fold.setProperty("small", True)
        self._lay_out()
        self.fold.toggled.connect(self._fit_height)
        self.tabBarClicked.connect(lambda: self.fold.setChecked(False))
        session.plan_changed.connect(self._fit_height)
        session.folding.changed.connect(self.patterns.refill)
        session.folding.changed.connect(self._name_tabs)
        self.health.checked.connect(self._count_findings)
        self.health.flight_chosen.connect(self._show_flight)
        self.search.textEdited.connect(self._search)
        self.currentChanged.connect(self._show_search)
        session.schedule_changed.connect(self._show_schedule)
        session.plan_changed.connect(self._name_tabs)
        session.runs_changed.connect(self._name_tabs)

    @property
    def table(self) -> TablePage | None:
        """The one in the open tab, if it has one."""
        return _table_in(self.currentWidget())

    @property
    def folded(self) -> bool:
        """Before the first plan there is no timeline to give the room to."""
        return self.fold.isChecked() and self.session.report is not None

    def open_tab(self, page: QWidget) -> None:
        """Show a tab that the planner has asked for, even if the tabs are folded away."""
        self.fold.setChecked(False)
        self.setCurrentWidget(page)

    def _fit_height(self) -> None:
        self.fold.setVisible(self.session.report is not None)
        if self.folded != self._pages.isHidden():
            self._pages.setHidden(self.folded)
            self.fold.set_picture("fold-up" if self.folded else "fold-down")
            self._show_search()
            self.folded_changed.emit()

    def _add_tab(self, title: str, page: W) -> W:
        self.addTab(page, title)
        return page

    def _add_table(self, page: W) -> W:
        """For a `TablePage`, or a page that holds one. Its tab counts its rows, and is hidden while it has none."""
        table = _table_in(page)
        assert table is not None
        self._counted[page] = table.contents
        return self._add_tab(table.contents.title, page)

    def _lay_out(self) -> None:
        self.health.setContentsMargins(6, 0, 6, 4)
        self.search.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 18))
        corner = QWidget()
        corner.setMinimumHeight(self.search.sizeHint().height() + 4)
        corner.setLayout(strip(self.search, self.fold, margins=(0, 2, 6, 2)))
        self.setCornerWidget(corner)
        for named_part in self, self.tabBar():
            named_part.setAccessibleName("Curves and tables")

    def _make_why(self) -> "PlanWhy":
        from cpop_gui.views.why.plan import PlanWhy

        why = PlanWhy()
        why.follow(self.session)
        why.pairings_chosen.connect(self._list_pairings_at_limit)
        return why

    def _list_pairings_at_limit(self, rule: str, names: tuple[str, ...]) -> None:
        if report := self.session.report:
            self.session.set_filter(only_pairings(f"Pairings at the limit: {rule}", names, report))

    def _search(self, text: str) -> None:
        if table := self.table:
            table.source.search(text)

    def _show_search(self) -> None:
        table = self.table
        self.search.setVisible(table is not None and not self.folded)
        self.search.setText(table.source.sought if table else "")

    def _show_schedule(self) -> None:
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
        self.name_tab(self.health, HEALTH, findings)

    def _show_flight(self, flight_id: str) -> None:
        self.flights.source.search("")
        self.session.select_flight(flight_id)
        self.setCurrentWidget(self.flights)

    def _name_tabs(self) -> None:
        report = self.session.report
        revision = self.session.document.schedule_revision
        self.setTabVisible(
            self.indexOf(self.curves),
            any(run.history or run is self.session.plans.running for run in self.session.plans.all),
        )
        for page in self.charts, self.why:
            self.setTabVisible(self.indexOf(page), report is not None)
        self.setTabVisible(self.indexOf(self.fleets), bool(report and report.problem.rules.keeps_fleets_apart))
        self.setTabVisible(self.indexOf(self.changes), revision is not None)
        in_trips = self.currentWidget() in (self.pairings, self.patterns)
        folded = self.session.folding.folded
        unused = self.pairings if folded else self.patterns
        for table_tab, listed in self._counted.items():
            rows = len(listed.rows())
            coming = table_tab is self.patterns and self.session.folding.pending
            self.name_tab(table_tab, listed.title, rows, visible=(rows > 0 or coming) and table_tab is not unused)
        if in_trips and report and report.pairings:
            self.setCurrentWidget(self.patterns if folded else self.pairings)


def _table_in(page: QWidget) -> TablePage | None:
    return page if isinstance(page, TablePage) else page.findChild(TablePage)
