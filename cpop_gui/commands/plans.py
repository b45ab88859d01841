"""Checking plans: one from a file, or the one on screen under other rules or on a revised schedule."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from cpop_engine import CpopError, Problem
from cpop_engine.formats.plan import check_plan_file
from cpop_engine.model.report import Report
from cpop_engine.workbench import Draft, Revision, Run
from cpop_engine.workbench.snapshots import Recheck
from cpop_gui.commands.command import Commands, Notice
from cpop_gui.jobs.caches import fill_caches
from cpop_gui.jobs.job import Job, JobSlot
from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import revision_summary


class PlanCommands(Commands):
    checked = Signal()  # a plan has been checked, and the document has it
    carried_over = Signal()  # the working plan is now on the revised schedule

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(session, window)
        self.opening_jobs = JobSlot(self)
        self.recheck_jobs = JobSlot(self)
        session.document_opened.connect(self.opening_jobs.cancel)
        session.schedule_changed.connect(self.recheck_jobs.cancel)

    def open(self, path: Path, *, current: bool = False) -> None:
        """Show a plan from a file. `current` says that it is the one that the airline flies today."""
        self.add(path.name, lambda problem: check_plan_file(path, problem), current=current)

    def add(self, label: str, check: Callable[[Problem], Report], *, current: bool) -> None:
        """Show a plan that was made elsewhere, as `check` finds it under the present rules."""
        document = self.session.document
        try:
            self.session.require_sound_input("rules")
            problem = document.problem
        except CpopError as error:
            self.fail(error)
            return
        revision = document.revision

        def work(job: Job) -> Report:
            report = check(problem)
            fill_caches(report)
            return report

        def take(report: Report) -> None:
            self._announce(document.add_report(label, report, current=current, revision=revision))

        self.opening_jobs.start(work, take, failed=self.fail, title="Checking the plan")

    def recheck(self, notes: str = "") -> None:
        """Bring the plan on screen over to the present rules and schedule. `notes` join the message about it."""
        try:
            self.session.require_sound_input("rules")
            recheck = self.session.document.begin_recheck()
        except CpopError as error:
            self.fail(error)
            return

        def work(job: Job) -> Draft | Revision:
            outcome = recheck.compute()
            fill_caches((outcome.draft if isinstance(outcome, Revision) else outcome).report)
            return outcome

        self.recheck_jobs.start(
            work,
            lambda outcome: self._take_recheck(recheck, outcome, notes),
            failed=self.fail,
            title="Checking the plan",
        )

    def _take_recheck(self, recheck: Recheck, outcome: Draft | Revision, notes: str) -> None:
        run = self.session.document.finish_recheck(recheck, outcome)
        if isinstance(outcome, Revision) and run is self.session.plans.working:
            self.noted.emit(Notice(f"{revision_summary(outcome)} {notes}".strip()))
            self.carried_over.emit()
        self._announce(run)

    def _announce(self, run: Run) -> None:
        if run is not self.session.plans.shown:
            beside = f"{run.label} is checked. You changed the plan meanwhile, so your work stays as it is."
            self.noted.emit(Notice(beside, "Show the checked plan", lambda: self.show_run(run)))
        self.checked.emit()
