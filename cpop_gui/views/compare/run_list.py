"""The runs, each ticked or not for comparison, and those that wait their turn."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from cpop_engine.workbench import Run
from cpop_gui.views.common.curves import swatch
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.text import tooltip


class RunList(QListWidget):
    ticks_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.runs: list[Run] = []
        self.unticked: set[Run] = set()
        self.setAccessibleName("Runs. Tick those to compare")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWordWrap(True)
        self.setSpacing(1)
        self.itemChanged.connect(self._tick)

    @property
    def run(self) -> Run | None:
        return self.runs[self.currentRow()] if 0 <= self.currentRow() < len(self.runs) else None

    @property
    def ticked(self) -> list[Run]:
        return [run for run in self.session.plans.all if run.report and run not in self.unticked]

    def refill(self) -> None:
        chosen = self.run
        session = self.session
        self.runs = [*session.plans.all, *session.plans.waiting]
        self.unticked &= set(self.runs)
        with QSignalBlocker(self):
            self.clear()
            for index, run in enumerate(self.runs):
                states = self._states(run)
                item = QListWidgetItem(swatch(index), f"{run.label}\n{', '.join(states)}".strip(), self)
                item.setToolTip(tooltip(run.label, *states))
                item.setCheckState(Qt.CheckState.Unchecked if run in self.unticked else Qt.CheckState.Checked)
            chosen = chosen if chosen in self.runs else session.plans.shown
            self.setCurrentRow(self.runs.index(chosen) if chosen in self.runs else 0)

    def _states(self, run: Run) -> list[str]:
        session = self.session
        states = {
            "running": run is session.plans.running,
            "waiting": run not in session.plans.all,
            "the current plan": run.current,
            "under other rules": session.document.under_other_rules(run),
        }
        return [state for state, holds in states.items() if holds]

    def _tick(self, item: QListWidgetItem) -> None:
        self.unticked ^= {self.runs[self.row(item)]}
        self.ticks_changed.emit()
