"""The flights with no crew, and the cheapest legal ways to cover the chosen one."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from cpop_engine.workbench import Option, ways_to_cover
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.common.table_page import TablePage
from cpop_gui.views.state.session import Session
from cpop_gui.views.tables import contents
from cpop_gui.views.tables.causes import CauseList
from cpop_gui.widgets.controls import ElidedLabel, button, strip
from cpop_gui.widgets.frames import beside, split
from cpop_gui.widgets.text import change, tooltip


class UncoveredPage(QWidget):
    edit_chosen = Signal(object)
    place_asked = Signal(str)  # a flight's id
    pairing_asked = Signal(object)  # the ids of its flights

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.table = TablePage(self.session, contents.uncovered(self.session))
        self.causes = CauseList(session)
        self.causes.chosen.connect(self.table.source.fill)
        self.options: list[Option] = []
        self.title = ElidedLabel()
        self.ways = QListWidget()
        self.ways.setAccessibleName("Legal ways to cover the flight")
        self.ways.setWordWrap(True)
        self.cover = button("Cover", self._cover, "Cover the flight in the way chosen above")
        self.place = button("Place…", self._place, "Pick the flight up, and click the pairing that is to take it")
        self.build = button("New pairing", self._build, "Make one pairing of the flights chosen in the table")
        self._jobs = JobSlot(self)
        self._lay_out()
        self.ways.itemActivated.connect(self._cover)
        for changed in self.session.selection_changed, self.session.plan_changed, self.session.runs_changed:
            changed.connect(self._look_for_ways)
        self.session.reasons_changed.connect(self.table.viewport().update)

    def _lay_out(self) -> None:
        lists = split(Qt.Orientation.Horizontal, (self.causes, 400, 2), (self.table, 400, 3))
        beside(self, lists, self.title, self.ways).addLayout(strip(self.cover, self.place, self.build))
        self.ways.setMinimumHeight(30)
        self.ways.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 38))

    def _look_for_ways(self) -> None:
        draft = self.session.draft
        flight = self.session.flight_id
        if not self.isVisible():
            return
        self._jobs.cancel()
        chosen = bool(draft and flight in draft.report.uncovered and self.session.plans.editable)
        self.place.setEnabled(chosen)
        self.build.setEnabled(chosen)
        self._offer([], "Looking for ways to cover it…" if chosen else "Choose a flight to cover it.")
        if draft and flight and chosen:
            self._jobs.start(
                lambda _: ways_to_cover(draft, flight), self._found, failed=lambda error: self._offer([], str(error))
            )

    def _found(self, options: list[Option]) -> None:
        self._offer(options, "Legal ways, with the change in cost" if options else "No single edit covers it legally.")

    def _offer(self, options: list[Option], title: str) -> None:
        self.options = options
        self.title.setText(title)
        self.ways.clear()
        for option in options:
            item = QListWidgetItem(f"{change(option.cost_change)}  {option.edit.label}", self.ways)
            item.setToolTip(tooltip(option.edit.label, f"Cost {change(option.cost_change, 2)}"))
        self.ways.setCurrentRow(0)
        self.cover.setEnabled(bool(options))

    def _cover(self) -> None:
        if self.options:
            self.edit_chosen.emit(self.options[self.ways.currentRow()].edit)

    def _place(self) -> None:
        if self.session.flight_id:
            self.place_asked.emit(self.session.flight_id)

    def _build(self) -> None:
        chosen = [self.table.source.rows[index.row()] for index in self.table.selectionModel().selectedRows()]
        self.pairing_asked.emit([flight.id for flight in sorted(chosen, key=lambda flight: flight.departure)])

    def showEvent(self, event: QShowEvent) -> None:
        self._look_for_ways()
