"""The schedule's name and size, shown until there is a plan."""

from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QSizePolicy

from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import outline
from cpop_gui.widgets.theme import label, styled


class ScheduleHeading(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        styled(self, "card")
        self.session = session
        self.name = label(role="figure")
        self.outline = label(role="muted")
        self.review = QPushButton("Change how it is read…")
        self.review.setToolTip("See the columns and clocks, or keep only some days, fleets or airports")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 12, 12, 12)
        grid.setVerticalSpacing(2)
        for row, line in enumerate((self.name, self.outline)):
            line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            grid.addWidget(line, row, 0)
        grid.addWidget(self.review, 0, 1, 2, 1)
        grid.setColumnStretch(0, 1)
        session.schedule_changed.connect(self._show_schedule)

    def _show_schedule(self) -> None:
        if schedule := self.session.schedule:
            self.name.setText(schedule.name)
            self.outline.setText(outline(schedule))
