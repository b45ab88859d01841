"""Starts each kind of run, with the rules and the method that are on screen."""

from PySide6.QtCore import QObject, Signal

from cpop_engine.errors import CpopError
from cpop_engine.methods import Settings
from cpop_engine.workbench import Repair
from cpop_gui.shell.workspace import Workspace
from cpop_gui.views.dialogs.scope import ScopeDialog
from cpop_gui.views.state.filters import against
from cpop_gui.views.state.runs import Run


class Starter(QObject):
    began = Signal()
    refused = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.workspace, self.runner, self.session = workspace, workspace.runner, workspace.session
        self.dialog: ScopeDialog | None = None
        self.runner.ended.connect(self._show_changes)

    def run(self) -> None:
        if settings := self._settings():
            self.runner.start(settings)
            self._watch()

    def queue(self) -> None:
        if not self.runner.busy:
            self.run()
        elif settings := self._settings():
            self.runner.start(settings)

    def reoptimise(self) -> None:
        if draft := self.session.draft:
            self.dialog = ScopeDialog(draft, self.session.chosen, self.workspace)
            self.dialog.chosen.connect(self._go_on)
            self.dialog.open()

    def repair(self) -> None:
        try:
            self._go_on(None, self.workspace.results.repair.form.value())
        except CpopError as error:
            self.refused.emit(str(error))

    def _go_on(self, only: list[str] | None, repair: Repair | None = None) -> None:
        if settings := self._settings():
            self.runner.reoptimise(settings, only, repair)
            self._watch()

    def _settings(self) -> Settings | None:
        try:
            settings = self.workspace.side.commit()
        except CpopError as error:
            self.refused.emit(str(error))
            return None
        self.began.emit()
        return settings

    def _watch(self) -> None:
        if self.runner.busy:
            self.session.set_filter(None)
            self.workspace.results.setCurrentWidget(self.workspace.results.curves)

    def _show_changes(self, run: Run) -> None:
        if run.revises and run.report:
            self.session.set_filter(against("the plan that the run started from", run.revises.report))
