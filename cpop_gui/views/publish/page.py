"""The Publish page."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from cpop_engine.workbench import Run
from cpop_gui.views.publish.change_list import ChangeListTab
from cpop_gui.views.publish.run_picker import RunPicker
from cpop_gui.views.publish.statistics import StatisticsTab
from cpop_gui.views.state.filters import only_pairings
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.controls import button, strip
from cpop_gui.widgets.theme import label, styled

NO_PLAN = "There is no plan yet. Make one with Run, or open one from the File menu."


class PublishPage(QWidget):
    """It is about the plan on screen, except that a look at another plan's pairings leaves it as it was."""

    book_asked = Signal()  # for the plan on screen
    changes_asked = Signal(object, object)  # a ChangeList to save, and the report of its new plan

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.plan = RunPicker("The plan to publish")
        self.book = styled(button("Pairing book…", self._ask_book, "Save it as PDF, text or a workbook"), "primary")
        self.statistics = StatisticsTab()
        self.changes = ChangeListTab()
        self.tabs = QTabWidget()
        self.empty = label(NO_PLAN, "muted", wrap=True)
        self._looked_at: tuple[Run, Run | None] | None = None  # a plan shown from here, and the page's own
        self._lay_out()
        for tab in self.statistics, self.changes:
            tab.pairings_chosen.connect(self._list_pairings)
        self.changes.export_asked.connect(self.changes_asked)
        self.plan.activated.connect(self._choose)
        session.runs_changed.connect(self._refill)
        session.plan_changed.connect(self._refill)

    def _lay_out(self) -> None:
        self.tabs.addTab(self.statistics, "Base statistics")
        self.tabs.addTab(self.changes, "Change list")
        for named_part in self.tabs, self.tabs.tabBar():
            named_part.setAccessibleName("What is published")
        column = QVBoxLayout(self)
        column.addLayout(strip(label("Plan", "heading"), self.plan, None, self.book))
        column.addWidget(self.empty)
        column.addWidget(self.tabs, 1)
        column.addStretch()

    def show_change_list(self) -> None:
        self.tabs.setCurrentWidget(self.changes)

    def _refill(self) -> None:
        plans = self.session.plans
        if self._looked_at and self._looked_at[0] is not plans.shown:
            self._looked_at = None
        if not self.isVisible():
            return
        runs = [run for run in plans.all if run.report]
        own = self._looked_at[1] if self._looked_at else None
        self.plan.offer_runs(runs, own if own in runs else plans.shown)
        run = self.plan.run
        others = [other for other in runs if other is not run]
        self.book.setEnabled(run is not None)
        self.empty.setVisible(run is None)
        self.tabs.setVisible(run is not None)
        self.statistics.show_plan(run, others)
        self.changes.show_plan(run, others)

    def _choose(self) -> None:
        self._looked_at = None
        if (run := self.plan.run) and run is not self.session.plans.shown:
            self.session.document.show(run)
        self._refill()

    def _ask_book(self) -> None:
        self._choose()
        self.book_asked.emit()

    def _list_pairings(self, run: Run, title: str, names: Sequence[str]) -> None:
        session = self.session
        if run.report and run in session.plans.all:
            self._looked_at = run, self.plan.run
            if run is not session.plans.shown:
                session.document.show(run)
            session.set_filter(only_pairings(title, names, run.report))
            session.timeline_wanted.emit()

    def showEvent(self, event: QShowEvent) -> None:
        self._refill()
