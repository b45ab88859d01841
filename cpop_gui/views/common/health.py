"""The schedule health report."""

from collections import Counter

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from cpop_engine.model.health import Concern, check_health
from cpop_engine.model.schedule import Schedule
from cpop_gui.jobs.job import JobSlot
from cpop_gui.widgets.grid import Grid
from cpop_gui.widgets.rows_model import Column
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label, styled

_KINDS = {
    "speed": ("Impossible speed", "flight has an impossible speed", "flights have impossible speeds"),
    "overlap": ("Aircraft overlaps", "aircraft overlap", "aircraft overlaps"),
    "jump": ("Aircraft jumps", "aircraft jump", "aircraft jumps"),
    "balance": ("Out of balance", "airport is out of balance", "airports are out of balance"),
}
_COLUMNS = (
    Column("Finding", 20, lambda concern: _KINDS[concern.kind][0]),
    Column("About", 20, lambda concern: concern.subject),
    Column("What the schedule shows", 60, lambda concern: concern.text),
)
_SOUND = "Every airport balances, no aircraft jumps or overlaps, and no speed is impossible."
_ADVICE = "None of this stops a run, but flights may be missing or times wrong."


class HealthView(QWidget):
    checked = Signal(int)  # the number of findings
    flight_chosen = Signal(str)  # the id of the flight that a double-clicked finding is about

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.summary = label(wrap=True)
        self.grid = Grid("Schedule health")
        self.grid.activated.connect(self._choose)
        self._jobs = JobSlot(self)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addWidget(self.summary)
        layout.addWidget(self.grid, 1)

    def show_schedule(self, schedule: Schedule) -> None:
        """Check a schedule in the background."""
        self.show_concerns(None)
        self._jobs.start(lambda _: check_health(schedule), self.show_concerns)

    def show_concerns(self, concerns: list[Concern] | None) -> None:
        """None means that there is no schedule to speak of yet."""
        self.grid.fill(_COLUMNS, concerns or [])
        counts = Counter(concern.kind for concern in concerns or [])
        found = ", ".join(count(number, *_KINDS[kind][1:]) for kind, number in counts.items())
        self.summary.setText("" if concerns is None else f"{found}. {_ADVICE}" if found else _SOUND)
        styled(self.summary, "muted" if found else "good")
        if concerns is not None:
            self.checked.emit(len(concerns))

    def _choose(self, index: QModelIndex) -> None:
        if flights := self.grid.content.rows[index.row()].flights:
            self.flight_chosen.emit(flights[-1])
