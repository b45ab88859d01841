"""The screen of an open schedule: settings at the side; figures, timeline and tables beside them."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QSizePolicy, QSplitter, QVBoxLayout, QWidget

from cpop_gui.banner import Banner
from cpop_gui.kpis import Kpis
from cpop_gui.results import Results
from cpop_gui.session import Session
from cpop_gui.side import SidePanel
from cpop_gui.theme import label, styled
from cpop_gui.timeline.panel import TimelinePanel
from cpop_gui.wording import count, outline

GAP = 6
OUTDATED = "The rules have changed since this plan was made. Its figures are under the old rules."


def _card(*widgets: QWidget, margin: int = 2) -> QFrame:
    card = styled(QFrame(), "card")
    layout = QVBoxLayout(card)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(2)
    for widget in widgets:
        layout.addWidget(widget)
    return card


def _split(way: Qt.Orientation, *parts: tuple[QWidget, int, int]) -> QSplitter:
    """Each part is a widget, its first size, and its share of any more room."""
    splitter = QSplitter(way, handleWidth=GAP, childrenCollapsible=False)
    for index, (widget, _, share) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, share)
    splitter.setSizes([size for _, size, _ in parts])
    return splitter


class Workspace(QWidget):
    recheck_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.side = SidePanel(session)
        self.side_card = _card(self.side)
        self.name, self.outline = label(role="figure"), label(role="muted")
        self.heading = _card(self.name, self.outline, margin=12)
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)
        self.warning = Banner("notice", closable=False)
        self.kpis = Kpis(session)
        self.timeline = TimelinePanel(session)
        self.results = Results(session)
        self._lay_out()
        session.schedule_changed.connect(self._show_schedule)
        session.plan_changed.connect(self._show_plan)
        session.rules_changed.connect(self._warn)

    def _lay_out(self) -> None:
        main = QWidget()
        column = QVBoxLayout(main)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(GAP)
        for widget in self.heading, self.warning, self.kpis:
            column.addWidget(widget)
        column.addWidget(_split(Qt.Orientation.Vertical, (self.timeline, 400, 3), (_card(self.results), 210, 1)), 1)
        side_width = self.fontMetrics().horizontalAdvance("0" * 45)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(_split(Qt.Orientation.Horizontal, (self.side_card, side_width, 0), (main, 1000, 1)))

    def focus_search(self) -> None:
        """Search the table that has the keyboard, or else the timeline."""
        in_tables = self.results.currentWidget().hasFocus() and self.results.search.isVisible()
        box = self.results.search if in_tables or not self.timeline.isVisible() else self.timeline.search
        box.setFocus()
        box.selectAll()

    def _show_schedule(self) -> None:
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
        if self.session.outdated:
            self.warning.say(OUTDATED, "Check it under the new rules", self.recheck_asked.emit)
        elif report and report.violations:
            broken = f"This plan is not legal: it breaks a rule in {count(len(report.violations), 'place')}."
            self.warning.say(broken, "Show which", lambda: self.results.setCurrentWidget(self.results.broken))
        else:
            self.warning.clear()
