"""The screen of an open schedule: settings at the side, and beside them the plan, comparison, studies or notes."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QPlainTextEdit,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from cpop_engine.model.law import law_notice
from cpop_engine.model.schedule import Schedule
from cpop_gui.commands.editing import Editor
from cpop_gui.commands.runs.queue import Runner
from cpop_gui.commands.runs.reasons import ReasonFinder
from cpop_gui.shell.result_tabs import ResultTabs
from cpop_gui.shell.side_panel import SidePanel
from cpop_gui.shell.study_page import StudyPage
from cpop_gui.views.common.wording import outline
from cpop_gui.views.summary.kpis import Kpis
from cpop_gui.views.timeline.panel import TimelinePanel
from cpop_gui.widgets.banner import Banner
from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.frames import GAP, card, split
from cpop_gui.widgets.lazy import Lazy
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label

if TYPE_CHECKING:
    from cpop_gui.views.compare.page import ComparePage

PAGES = "Plan", "Compare", "Studies", "Notes"
PLAN, COMPARE, STUDIES, NOTES = range(len(PAGES))
OUTDATED = "This plan was made under other rules than those at the side. Its figures are under its own."
SUPERSEDED = "This plan is for another issue of the schedule. Its figures are for that one."


class Workspace(QWidget):
    recheck_asked = Signal()
    queue_asked = Signal()
    changed = Signal()  # anything that a project holds

    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self.runner = runner
        self.session = session = runner.session
        self.side = SidePanel(session)
        self.side_card = card(self.side)
        self.name, self.outline = label(role="figure"), label(role="muted")
        self.review = QPushButton("Change how it is read…")
        self.review.setToolTip("See the columns and clocks, or keep only some days, fleets or airports")
        self.heading = card(self._title_row(), margin=12)
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)
        self.warning = Banner("notice", closable=False)
        self.law_warning = Banner("notice", closable=False)
        self.kpis = Kpis(session)
        self.timeline = TimelinePanel(session)
        self.editor = Editor(session, self.timeline.view)
        self.results = ResultTabs(session, self.editor)
        self.compare, self.studies = Lazy(self._make_compare), StudyPage(runner, self.side)
        self.notes = QPlainTextEdit(placeholderText="Notes for yourself or a colleague. They are saved in the project.")
        self.notes.setAccessibleName("Notes")
        self.notes.setFrameShape(QFrame.Shape.NoFrame)
        self.notes.setTabChangesFocus(True)
        self.tabs, self.pages = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False), QStackedWidget()
        self.tabs.setAccessibleName("Pages")
        ReasonFinder(session)
        self._lay_out()
        self._listen()

    def _title_row(self) -> QWidget:
        row = QWidget()
        grid = QGridLayout(row)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for place, line in enumerate((self.name, self.outline)):
            line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            grid.addWidget(line, place, 0)
        grid.addWidget(self.review, 0, 1, 2, 1)
        grid.setColumnStretch(0, 1)
        return row

    def _lay_out(self) -> None:
        plan = QWidget()
        column = QVBoxLayout(plan)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(GAP)
        for widget in self.heading, self.warning, self.law_warning, self.kpis:
            column.addWidget(widget)
        column.addWidget(split(Qt.Orientation.Vertical, (self.timeline, 400, 3), (card(self.results), 210, 1)), 1)
        for name, page in zip(PAGES, (plan, self.compare, card(self.studies), card(self.notes, margin=6)), strict=True):
            self.tabs.addTab(name)
            self.pages.addWidget(page)
        side_width = self.fontMetrics().horizontalAdvance("0" * 45)
        self.setLayout(strip(split(Qt.Orientation.Horizontal, (self.side_card, side_width, 0), (self.pages, 1000, 1))))

    def _listen(self) -> None:
        session = self.session
        self.tabs.currentChanged.connect(self.pages.setCurrentIndex)
        self.tabs.currentChanged.connect(self.side.leave_selection)
        self.studies.timeline_wanted.connect(self.show_plan_page)
        self.studies.busy_changed.connect(
            lambda busy: self.tabs.setTabText(STUDIES, PAGES[STUDIES] + " (running)" * busy)
        )
        self.kpis.why_asked.connect(self._explain_uncovered)
        session.schedule_changed.connect(self._show_schedule)
        session.plan_changed.connect(self._show_plan)
        session.rules_changed.connect(self._warn)
        for changed in (
            *(session.plan_changed, session.runs_changed, session.rules_changed),
            *(self.side.method.changed, self.notes.textChanged, self.studies.changed),
        ):
            changed.connect(self.changed)

    def _make_compare(self) -> "ComparePage":
        from cpop_gui.views.compare.page import ComparePage

        page = ComparePage(self.runner, self.side)
        page.timeline_wanted.connect(self.show_plan_page)
        page.queue_asked.connect(self.queue_asked)
        return page

    def start_afresh(self, schedule: Schedule, notes: str = "", studies: dict[str, Any] | None = None) -> None:
        self.session.open(schedule)
        self.notes.setPlainText(notes)
        self.studies.load(studies or {})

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

    def shutdown(self) -> None:
        self.studies.shutdown()
        self.side.shutdown()

    def _explain_uncovered(self) -> None:
        if (report := self.session.report) and report.uncovered:
            self.results.setCurrentWidget(self.results.uncovered)
            self.session.select_flight(next(iter(report.uncovered)))

    def _show_schedule(self) -> None:
        self.show_plan_page()
        if schedule := self.session.schedule:
            self.name.setText(schedule.name)
            self.outline.setText(outline(schedule))

    def _show_plan(self) -> None:
        planned = self.session.report is not None
        self.heading.setVisible(not planned)
        self.kpis.setVisible(planned)
        self.timeline.setVisible(planned)
        self._warn()

    def _warn(self) -> None:
        report = self.session.report
        self.law_warning.say(law_notice(report.problem.rules) if report else "")
        places = count(len(report.violations), "place") if report and report.violations else ""
        illegal = places and f"This plan is not legal: it breaks a rule in {places}."
        if report and report.problem.schedule != self.session.schedule:
            self.warning.say(f"{SUPERSEDED} {illegal}", "Carry it over to this one", self.recheck_asked.emit)
        elif self.session.outdated:
            self.warning.say(f"{OUTDATED} {illegal}", "Check it under the new rules", self.recheck_asked.emit)
        else:
            self.warning.say(illegal, "Show which", lambda: self.results.setCurrentWidget(self.results.broken))
