"""Carries the plan on screen over to other rules, or to a revised schedule."""

from concurrent.futures import Future

from PySide6.QtCore import QObject, Signal

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule import Imported
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.workbench import Draft, Revision, revise
from cpop_gui.jobs.job import Background
from cpop_gui.shell.workspace import Workspace
from cpop_gui.views.state.drag import BUSY
from cpop_gui.views.tables.changes import summary
from cpop_gui.widgets.banner import Banner

RECHECKED = ", new rules"


class Reviser(QObject):
    failed = Signal(str)
    done = Signal()

    def __init__(self, workspace: Workspace, notes: Banner) -> None:
        super().__init__(workspace)
        self.workspace, self.session, self.notes = workspace, workspace.session, notes
        self._background = Background(self)
        self.session.plan_changed.connect(self._background.cancel)  # what was being carried over is no longer shown
        workspace.recheck_asked.connect(self.recheck)

    def revise(self, imported: Imported) -> None:
        self.session.revise(imported.schedule)
        self.notes.say(" ".join(imported.notes))
        self.recheck()

    def recheck(self) -> None:
        """The working plan takes one more step. Any other is left as it is, and its copy is checked."""
        session, run, draft = self.session, self.session.shown, self.session.draft
        try:
            problem = self.workspace.side.rules.problem()
        except CpopError as error:
            self.failed.emit(str(error))
            return
        if run is None or draft is None:
            return
        if draft.problem.schedule == problem.schedule and run is not session.working:
            self._check_copy(run.label, draft, problem, run.current)
        elif not session.editable:
            self.failed.emit(BUSY)
        elif draft.problem.schedule == problem.schedule:
            self._background.submit(lambda: draft.under(problem), self._take)
        else:
            self._background.submit(lambda: revise(draft, problem), self._take)

    def _check_copy(self, label: str, draft: Draft, problem: Problem, current: bool) -> None:
        problem = problem.with_connections(draft.problem.connections)
        label = f"{label.partition(RECHECKED)[0]}{RECHECKED}"
        self.workspace.runner.price(label, problem, lambda problem: check(problem, draft.plan), current)

    def _take(self, outcome: "Future[Draft | Revision]") -> None:
        try:
            found = outcome.result()
        except CpopError as error:
            self.failed.emit(str(error))
            return
        if not self.session.editable:
            self.failed.emit(BUSY)
        elif isinstance(found, Draft):
            self.session.work("Check under the new rules", found)
        else:
            self.session.take_revision(found)
            self.notes.say(f"{summary(found)} {self.notes.message.text()}".strip())
            self.workspace.results.setCurrentWidget(self.workspace.results.repair)
        self.done.emit()
