"""Learning rules from the airline's own plan: read it, take the ticked rules, run, and compare."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from cpop_engine import CpopError, Problem, Rules, check
from cpop_engine.model.report import Report
from cpop_engine.workbench.inputs import Inputs, with_same_changes
from cpop_gui.commands.command import Commands
from cpop_gui.commands.files.opening import PLANS
from cpop_gui.commands.runs.commands import RunCommands
from cpop_gui.jobs.caches import fill_caches
from cpop_gui.jobs.job import Job, JobSlot
from cpop_gui.views.contract.changes import ContractChanges
from cpop_gui.views.state.session import Session

if TYPE_CHECKING:
    from cpop_engine.learning.learn import Learned
    from cpop_engine.learning.proposal import Proposal


class LearningCommands(Commands):
    """What is learned builds on the rules at the side, so it is learned again when the planner changes those."""

    began = Signal()  # the planner has chosen a plan
    found = Signal(str, object, bool)  # the file's name, what is `Learned` or None, and whether it is the same plan
    refused = Signal(str)
    taken = Signal(bool)  # the document has the rules and the plan; whether a run has begun

    def __init__(
        self, session: Session, window: QWidget, changes: ContractChanges, runs: RunCommands, folder: Callable[[], Path]
    ) -> None:
        super().__init__(session, window)
        self.jobs = JobSlot(self)
        self._changes = changes
        self._runs = runs
        self._folder = folder
        self._path = Path()
        self._learned: Learned | None = None
        self._inputs: Inputs | None = None  # those for which `_learned` holds, or is being learned
        self._used: tuple[Rules, Rules] | None = None  # the rules without and with the proposals that were last taken
        session.schedule_changed.connect(self._forget)

    def choose_plan(self) -> None:
        if name := QFileDialog.getOpenFileName(self.window, "Learn rules from a plan", str(self._folder()), PLANS)[0]:
            self.learn(Path(name))

    def learn(self, path: Path) -> None:
        self.began.emit()
        self._read(path, again=False)

    def refresh(self) -> None:
        """Learn again if the rules have changed since."""
        if self._learned and self._inputs != self.session.document.inputs:
            self._read(self._path, again=True)

    def use(self, proposals: Sequence["Proposal"], run: bool) -> None:
        """Make these proposals the rules, list the airline's plan as the current one, and perhaps run."""
        document = self.session.document
        try:
            self.session.require_sound_input("rules", "method")
            self.refresh()
            if self._learned is None or self.jobs.busy:
                return
            rules = self._learned.rules_with(proposals)
            self._used = self._learned.problem.rules, rules
            self._inputs = replace(document.inputs, rules=rules)
            self._changes.set_rules(f"Learn rules from {self._path.name}", rules)
            problem = document.problem
        except CpopError as error:
            self.refused.emit(str(error))
            return
        plan = self._learned.plan

        def work(job: Job) -> Report:
            report = check(problem, plan)
            fill_caches(report)
            return report

        self.jobs.start(work, partial(self._take_report, document.revision, run), failed=self._refuse)

    def _read(self, path: Path, *, again: bool) -> None:
        from cpop_engine.learning.reading import learn_from_file  # the window starts sooner without it

        try:
            if not again:
                self.session.require_sound_input("rules")
            problem = self._problem_to_learn_on()
        except CpopError as error:
            self._refuse(error)
            return
        self._inputs = self.session.document.inputs

        def take(learned: "Learned") -> None:
            self._path = path
            self._learned = learned
            self.found.emit(path.name, learned, again)

        self.jobs.start(lambda _: learn_from_file(problem, path), take, failed=self._refuse)

    def _problem_to_learn_on(self) -> Problem:
        """Without what was last taken from a plan, so that a proposal can still be unticked."""
        document = self.session.document
        if self._used is None:
            return document.problem
        before, after = self._used
        taken = set(after.contract) - set(before.contract)
        own = tuple(rule for rule in document.rules.contract if rule not in taken)
        return replace(document.problem, rules=replace(with_same_changes(before, after, document.rules), contract=own))

    def _take_report(self, revision: int, run: bool, report: Report) -> None:
        document = self.session.document
        earlier = self.session.plans.current
        if earlier and earlier.report and earlier.report.plan == report.plan and not (earlier.result or earlier.locked):
            document.delete_run(earlier)  # the same plan under other rules, which would only crowd the list
        document.add_report(self._path.name, report, current=True, revision=revision)
        if run:
            self._runs.run()
        self.taken.emit(run)

    def _refuse(self, error: CpopError) -> None:
        self._inputs = None
        self.refused.emit(str(error))

    def _forget(self) -> None:
        self.jobs.cancel()
        self._used = None
        if self._learned:
            self._learned = None
            self.found.emit("", None, False)
