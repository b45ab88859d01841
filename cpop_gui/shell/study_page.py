"""The studies' place in the window: what they read of the session, and what they put on the timeline."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal

from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.run.events import Result
from cpop_engine.workbench import same_rules
from cpop_gui.commands.runs.queue import Runner
from cpop_gui.shell.side_panel import SidePanel
from cpop_gui.views.state.filters import fragile
from cpop_gui.views.state.runs import Run
from cpop_gui.widgets.lazy import Lazy
from cpop_gui.widgets.text import count

if TYPE_CHECKING:
    from cpop_gui.views.studies.panel import StudiesPanel


class StudyPage(Lazy["StudiesPanel"]):
    changed = Signal()
    timeline_wanted = Signal()
    busy_changed = Signal(bool)

    def __init__(self, runner: Runner, side: SidePanel) -> None:
        super().__init__(self._make_panel)
        self.runner, self.session, self.side = runner, runner.session, side
        self.data: dict[str, Any] = {}  # a new one at each change, so that telling a change costs nothing

    @property
    def busy(self) -> bool:
        return self.made is not None and self.made.busy

    def stop(self) -> None:
        if self.made:
            self.made.stop()

    def load(self, data: dict[str, Any]) -> None:
        if self.made:
            self.made.load_data(data)
        self.data = data

    def shutdown(self) -> None:
        if self.made:
            self.made.shutdown()

    def _make_panel(self) -> "StudiesPanel":
        from cpop_gui.views.studies.panel import StudiesPanel

        panel = StudiesPanel(self._problem, self.side.method.settings, lambda: self.session.report)
        panel.load_data(self.data)
        panel.changed.connect(self._take)
        panel.plan_chosen.connect(self._show_plan)
        panel.fragile_marked.connect(self._mark)
        panel.timeline_wanted.connect(self.timeline_wanted)
        panel.busy_changed.connect(self.busy_changed)
        for changed in self.session.rules_changed, self.session.plan_changed, self.side.method.changed:
            changed.connect(self._follow_inputs)
        panel.follow_inputs(self._caveat())
        return panel

    def _follow_inputs(self) -> None:
        self.page().follow_inputs(self._caveat())

    def _caveat(self) -> str:
        history = self.session.history
        draft = history.draft if history else self.session.draft
        locks, connections = (len(draft.locked), len(draft.problem.connections)) if draft else (0, 0)
        held = {"locked pairing": locks, "forced or forbidden connection": connections}
        ignored = " and ".join(count(number, thing) for thing, number in held.items() if number)
        return ignored and f"A study makes its plans afresh: they do not keep your {ignored}."

    def _problem(self) -> Problem:
        return self.side.rules.problem()

    def _take(self) -> None:
        if self.made and (data := self.made.to_data()) != self.data:
            self.data = data
            self.changed.emit()

    def _show_plan(self, label: str, result: Result) -> None:
        """The whole plan, with its bound. One that is among the runs already is not listed again."""
        session, report = self.session, result.report
        assert report is not None
        session.set_filter(None)
        run = next((run for run in (session.shown, *session.runs) if run and _holds(run, report)), None)
        if run is None:
            session.add(label, report)
            run = session.runs[-1]
            run.finish(result)
        session.show(run)

    def _mark(self, minutes: Mapping[tuple[str, str], float]) -> None:
        self.session.set_filter(fragile(minutes))


def _holds(run: Run, report: Report) -> bool:
    own = run.report
    return (
        own is not None
        and own.cost == report.cost
        and own.plan == report.plan
        and same_rules(own.problem, report.problem)
    )
