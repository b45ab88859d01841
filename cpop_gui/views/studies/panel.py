"""The Studies page: a tab for each kind of study."""

from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from cpop_engine.studies.kinds import KINDS
from cpop_gui.views.state.session import Session
from cpop_gui.views.studies.tab import StudyTab
from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.text import tooltip
from cpop_gui.widgets.theme import label

_CLUSTER = "For a cluster, give the address of a trusted Dask scheduler, such as tcp://host:8786."


class StudiesPanel(QTabWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.setAccessibleName("Studies")
        self.scheduler = QLineEdit(session.scheduler, placeholderText="this computer", clearButtonEnabled=True)
        kinds = sorted(KINDS, key=lambda kind: kind == "compare")  # a planner's questions come before a researcher's
        self.tabs = {kind: StudyTab(kind, session) for kind in kinds}
        for kind, tab in self.tabs.items():
            self.addTab(tab, KINDS[kind].title)
        self._add_scheduler()
        self.scheduler.textChanged.connect(self._commit)

    def _commit(self, address: str) -> None:
        self.session.scheduler = address

    def _add_scheduler(self) -> None:
        """It is kept out of the project: opening someone's file must not send a schedule to their machines."""
        self.scheduler.setAccessibleName("Run on: the address of a Dask scheduler")
        self.scheduler.setToolTip(tooltip("Run on", "Leave it empty to use this computer.", _CLUSTER))
        self.scheduler.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 26))
        corner = QWidget()
        name = label("Run on", "muted")
        name.setBuddy(self.scheduler)
        corner.setMinimumHeight(self.scheduler.sizeHint().height() + 4)
        corner.setLayout(strip(name, self.scheduler, margins=(0, 2, 6, 2)))
        self.setCornerWidget(corner)
