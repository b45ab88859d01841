"""The panel that the main window embeds."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from cpop_engine.methods import Settings
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.studies.kinds import KINDS
from cpop_gui.views.studies.tab import Sources, StudyTab
from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.text import tooltip
from cpop_gui.widgets.theme import label

_CLUSTER = "For a cluster, give the address of a trusted Dask scheduler, such as tcp://host:8786."


def _is_research(entry: tuple[str, object]) -> bool:
    """A planner's own questions come first."""
    return entry[0] == "compare"


class StudiesPanel(QTabWidget):
    """It asks for the present problem, settings and plan when a study starts. Each callable may raise a CpopError.

    One study runs at a time, on workers of its own.
    """

    plan_chosen = Signal(str, object)  # a name, and the Result to put on the timeline
    timeline_wanted = Signal()
    fragile_marked = Signal(object)  # if the plan on screen has any: minutes passed on, by each two flights' ids
    changed = Signal()  # `to_data` would give something new
    busy_changed = Signal(bool)

    def __init__(
        self,
        problem: Callable[[], Problem | None],
        settings: Callable[[], Settings],
        report: Callable[[], Report | None],
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self.setAccessibleName("Studies")
        self.scheduler = QLineEdit(placeholderText="this computer", clearButtonEnabled=True)
        sources = Sources(problem, settings, report, self.scheduler.text)
        self.tabs = {name: StudyTab(kind, sources) for name, kind in sorted(KINDS.items(), key=_is_research)}
        for name, tab in self.tabs.items():
            self.addTab(tab, KINDS[name].title)
            tab.plan_chosen.connect(self.plan_chosen)
            tab.fragile_marked.connect(self.fragile_marked)
            tab.timeline_wanted.connect(self.timeline_wanted)
            tab.changed.connect(self.changed)
            tab.busy_changed.connect(self._share_workers)
        self._add_scheduler()

    def _add_scheduler(self) -> None:
        """It is kept out of the project: opening someone's file must not send a schedule to their machines."""
        self.scheduler.setAccessibleName("Run on: the address of a Dask scheduler")
        self.scheduler.setToolTip(tooltip("Run on", "Leave it empty to use this computer.", _CLUSTER))
        self.scheduler.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 26))
        corner, name = QWidget(), label("Run on", "muted")
        name.setBuddy(self.scheduler)
        corner.setMinimumHeight(self.scheduler.sizeHint().height() + 4)
        corner.setLayout(strip(name, self.scheduler, margins=(0, 2, 6, 2)))
        self.setCornerWidget(corner)

    @property
    def busy(self) -> bool:
        return any(tab.busy for tab in self.tabs.values())

    def stop(self) -> None:
        for tab in self.tabs.values():
            tab.stop()

    def follow_inputs(self, caveat: str) -> None:
        """The rules, the method or the plan have changed. `caveat` is what of them a study would not heed."""
        for tab in self.tabs.values():
            tab.caveat.setText(caveat)
            tab.caveat.setVisible(bool(caveat))
            tab.follow_inputs()

    def to_data(self) -> dict[str, Any]:
        """The studies by kind, as JSON can hold them."""
        return {name: data for name, tab in self.tabs.items() if (data := tab.to_data()) is not None}

    def load_data(self, data: Mapping[str, Any]) -> None:
        """Show these studies in place of the present ones, which stop. Pass {} for a new schedule."""
        for name, tab in self.tabs.items():
            tab.load_data(data.get(name))

    def shutdown(self) -> None:
        """Leave no thread and no process."""
        for tab in self.tabs.values():
            tab.shutdown()

    def _share_workers(self) -> None:
        for tab in self.tabs.values():
            tab.allow(not self.busy)
        self.busy_changed.emit(self.busy)
