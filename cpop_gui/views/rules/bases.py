"""Choosing the crew bases among a schedule's airports."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QVBoxLayout, QWidget

from cpop_engine.model.schedule import Schedule
from cpop_gui.widgets.controls import search_box, strip
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label

_CODE = Qt.ItemDataRole.UserRole
_ROWS_IN_VIEW = 4  # airports: more would push the rules out of view


class BasePicker(QWidget):
    """The ticked airports come first, then the busiest."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._bases: tuple[str, ...] = ()
        self._suggested: tuple[str, ...] = ()
        self._departures: dict[str, int] = {}
        self.summary = label("", "heading", wrap=True)
        self.search = search_box("Find an airport")
        self.search.textChanged.connect(self._filter)
        self.suggest = QPushButton("Suggest")
        self.suggest.setToolTip("Tick the schedule's hubs.")
        self.suggest.clicked.connect(lambda: self._choose(self._suggested, refill=True))
        self.airports = QListWidget()
        self.airports.setAccessibleName("Bases")
        self.airports.itemChanged.connect(self._ticked)
        self.error = label("", "error", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.summary)
        layout.addLayout(strip(self.search, self.suggest))
        layout.addWidget(self.airports)
        layout.addWidget(self.error)
        self.error.hide()
        self.set_bases(())

    def bases(self) -> tuple[str, ...]:
        return self._bases

    def set_schedule(self, schedule: Schedule) -> None:
        departures = schedule.departures
        self._departures = {code: departures[code] for code in sorted(schedule.airports, key=lambda a: -departures[a])}
        self._suggested = schedule.suggested_bases()
        self.search.clear()

    def set_bases(self, bases: tuple[str, ...]) -> None:
        """Tick these, even one that the schedule lacks: it is for the planner to take it away."""
        self._bases = bases
        with QSignalBlocker(self.airports):
            self.airports.clear()
            for code in dict.fromkeys([*bases, *self._departures]):
                flights = count(self._departures[code], "departure") if code in self._departures else "no flights"
                item = QListWidgetItem(f"{code}  ·  {flights}", self.airports)
                item.setData(_CODE, code)
                item.setCheckState(Qt.CheckState.Checked if code in bases else Qt.CheckState.Unchecked)
        self.airports.setFixedHeight(_ROWS_IN_VIEW * max(self.airports.sizeHintForRow(0), 18) + 12)
        self.suggest.setEnabled(bool(self._suggested))
        self._filter(self.search.text())
        self._summarise()

    def _ticked(self, item: QListWidgetItem) -> None:
        others = tuple(base for base in self._bases if base != item.data(_CODE))
        self._choose((*others, item.data(_CODE)) if item.checkState() == Qt.CheckState.Checked else others)

    def _choose(self, bases: tuple[str, ...], refill: bool = False) -> None:
        self._bases = bases
        if refill:
            self.set_bases(bases)
        self._summarise()
        self.changed.emit()

    def _summarise(self) -> None:
        self.summary.setText(f"Bases: {', '.join(self._bases) or 'none'}")

    def _filter(self, text: str) -> None:
        for row in range(self.airports.count()):
            item = self.airports.item(row)
            item.setHidden(text.strip().upper() not in item.data(_CODE).upper())
