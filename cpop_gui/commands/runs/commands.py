"""The Run menu: each kind of run, under the rules and the method that the document has."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from cpop_engine import CpopError
from cpop_engine.workbench import Repair, Run
from cpop_gui.commands.command import Commands, Notice
from cpop_gui.commands.runs.runner import Runner
from cpop_gui.views.dialogs.scope import ScopeDialog
from cpop_gui.views.state.session import Session


class RunCommands(Commands):
    queued = Signal()
    started = Signal()  # the planner has started a run, and will want to watch it

    def __init__(self, session: Session, window: QWidget, runner: Runner) -> None:
        super().__init__(session, window)
        self.runner = runner
        self.dialog: ScopeDialog | None = None
        runner.failed.connect(self.failed)
        runner.ended.connect(self._tell_outcome)

    def run(self) -> None:
        """Run now, or in turn if a run is under way."""
        self._queue()

    def reoptimise(self) -> None:
        if draft := self.session.draft:
            self.dialog = ScopeDialog(draft, self.session.chosen, self.window)
            self.dialog.chosen.connect(lambda only, repair: self._queue(from_plan=True, only=only, repair=repair))
            self.dialog.open()

    def repair(self) -> None:
        try:
            self.session.require_sound_input("repair")
        except CpopError as error:
            self.fail(error)
        else:
            self._queue(repair=self.session.repair)

    def clear_queue(self) -> None:
        self.session.plans.remove(self.session.plans.waiting)

    def _queue(self, *, from_plan: bool = False, only: list[str] | None = None, repair: Repair | None = None) -> None:
        try:
            self.session.require_sound_input("rules", "method")
            self.session.document.queue_run(from_plan=from_plan, only=only, repair=repair)
        except CpopError as error:
            self.fail(error)
            return
        self.queued.emit()
        if not self.runner.busy:
            self.runner.start_next()
            self.session.set_filter(None)
            self.started.emit()

    def _tell_outcome(self, run: Run) -> None:
        plans = self.session.plans
        notes = " ".join(run.result.notes) if run.result else ""
        if run.report and plans.is_late(run) and plans.shown is not run:
            beside = f"{run.label} has ended. You changed the plan meanwhile, so your work stays as it is."
            self.noted.emit(Notice(f"{beside} {notes}".strip(), "Show the run's plan", lambda: self.show_run(run)))
            return
        if run.report and run.revises:
            self.session.show_changes_since("the plan that the run started from", run.revises.report)
        if notes:
            self.noted.emit(Notice(notes))
