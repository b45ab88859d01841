"""The studies' place in the window: what they read of the session, and what they put on the timeline."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal

from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_gui.lazy import Lazy
from cpop_gui.lens import fragile
from cpop_gui.runner import Runner
from cpop_gui.side import SidePanel

if TYPE_CHECKING:
    from cpop_gui.studies import StudiesPanel


class StudyPage(Lazy["StudiesPanel"]):
    changed = Signal()
    timeline_wanted = Signal()

    def __init__(self, runner: Runner, side: SidePanel) -> None:
        super().__init__(self._make_panel)
        self.runner, self.session, self.side = runner, runner.session, side
        self.data: dict[str, Any] = {}  # a new one at each change, so that telling a change costs nothing

    def load(self, data: dict[str, Any]) -> None:
        if self.made:
            self.made.load_data(data)
        self.data = data

    def shutdown(self) -> None:
        if self.made:
            self.made.shutdown()

    def _make_panel(self) -> "StudiesPanel":
        from cpop_gui.studies import StudiesPanel

        panel = StudiesPanel(self._problem, self.side.method.settings, lambda: self.session.report)
        panel.load_data(self.data)
        panel.changed.connect(self._take)
        panel.plan_chosen.connect(self._show_plan)
        panel.fragile_marked.connect(self._mark)
        return panel

    def _problem(self) -> Problem:
        return self.side.rules.problem()

    def _take(self) -> None:
        if self.made and (data := self.made.to_data()) != self.data:
            self.data = data
            self.changed.emit()

    def _show_plan(self, name: str, report: Report) -> None:
        self.session.add(name, report)
        self.timeline_wanted.emit()

    def _mark(self, minutes: Mapping[tuple[str, str], float]) -> None:
        self.session.look_through(fragile(minutes))
        self.timeline_wanted.emit()
