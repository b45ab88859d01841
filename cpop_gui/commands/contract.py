"""Finding what a contract rule costs, and telling of limits that no plan can keep."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from cpop_engine import CpopError
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.workbench import Run
from cpop_engine.workbench.rule_costs import queue_costing, rule_costs
from cpop_gui.commands.command import Commands, Notice
from cpop_gui.commands.runs.commands import RunCommands
from cpop_gui.views.common.matches import mark_matches
from cpop_gui.views.contract.changes import ContractChanges
from cpop_gui.views.contract.wording import cost_sentences
from cpop_gui.views.state.session import Session


class ContractCommands(Commands):
    rules_wanted = Signal()  # the contract's page should come to the front

    def __init__(self, session: Session, window: QWidget, runs: RunCommands) -> None:
        super().__init__(session, window)
        self.changes = ContractChanges(session, self)
        self._runs = runs
        self._costed: dict[Run, str] = {}  # the name of a rule, by the last run that its cost waits for
        self._shown_before: Run | None = None
        runs.runner.ended.connect(self._tell_outcome)
        session.document_opened.connect(self._costed.clear)

    def find_cost(self, name: str) -> None:
        """Run without a rule, and with it too if no run has yet. The planner's rules stay as they are."""
        try:
            self.session.require_sound_input("rules", "method")
            queued = queue_costing(self.session.document, name)
        except CpopError as error:
            self.fail(error)
            return
        if not self._runs.runner.busy:
            self._shown_before = self.session.plans.shown
        self._costed[queued[-1]] = name
        self._runs.queued.emit()
        self._runs.runner.start_next()

    def show_matches(self, run: Run, rule: ContractRule) -> None:
        """Put a plan on the timeline, with a rule's matches marked."""
        self.show_run(run)
        mark_matches(self.session, rule)

    def _tell_outcome(self, run: Run) -> None:
        name = self._costed.pop(run, None)
        if name is not None and (cost := rule_costs(self.session.document).get(name)):
            if self.session.plans.shown is cost.without:
                self.show_run(self._plan_to_return_to(cost.with_rule))
            self.noted.emit(
                Notice(cost_sentences(cost), "Show the plan without it", lambda: self.show_run(cost.without))
            )
        elif run.result and run.result.conflicts:
            on_page = run is self.session.plans.proven  # the contract's page then has the rest
            said = " ".join([*run.result.conflicts[: 1 if on_page else None], *run.result.notes])
            self.noted.emit(Notice(said, "Show the contract", self.rules_wanted.emit))

    def _plan_to_return_to(self, with_rule: Run) -> Run:
        before = self._shown_before
        still_there = before in self.session.plans.all
        return before if before and still_there and not self.session.document.under_other_rules(before) else with_rule
