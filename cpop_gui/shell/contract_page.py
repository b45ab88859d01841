"""The Contract page: the rules, learning them from a plan, and that plan beside ours. Each is made when first shown."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget

from cpop_engine import Document
from cpop_gui.commands.contract import ContractCommands
from cpop_gui.commands.learning import LearningCommands
from cpop_gui.views.contract.changes import ContractChanges
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.lazy import Lazy

if TYPE_CHECKING:
    from cpop_gui.views.contract.panel import ContractPanel
    from cpop_gui.views.learning.proposals import ProposalsPanel
    from cpop_gui.views.learning.side_by_side import SideBySidePanel


class ContractPage(QTabWidget):
    """Call `connect_commands` before it is shown."""

    wanted = Signal()  # it should come to the front
    history_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.rules = Lazy(self._make_rules)
        self.proposals = Lazy(self._make_proposals)
        self.side_by_side = Lazy(self._make_side_by_side)
        self.addTab(self.rules, "Rules")
        self.addTab(self.proposals, "Learn from a plan")
        self.addTab(self.side_by_side, "Side by side")
        for named_part in self, self.tabBar():
            named_part.setAccessibleName("Parts of the contract page")
        session.input_refused.connect(self._show_form)
        session.document_opened.connect(lambda: self.setCurrentWidget(self.rules))

    def connect_commands(self, contract: ContractCommands, learning: LearningCommands) -> None:
        self.changes = contract.changes
        self._contract = contract
        self._learning = learning
        contract.rules_wanted.connect(self.show_rules)
        contract.changes.history_changed.connect(self.history_changed)
        learning.began.connect(self._show_proposals)
        learning.taken.connect(lambda run: self.setCurrentWidget(self.side_by_side if run else self.rules))
        self.session.rules_changed.connect(self._refresh_proposals)
        self.currentChanged.connect(self._refresh_proposals)

    @property
    def history_in_view(self) -> ContractChanges | Document:
        """What Undo and Redo act on: the contract while this page is in view, and else the plan."""
        return self.changes if self.isVisible() else self.session.document

    def show_rules(self) -> None:
        self.setCurrentWidget(self.rules)
        self.wanted.emit()

    def undo(self) -> None:
        self.rules.page().step_through_history(back=True)

    def redo(self) -> None:
        self.rules.page().step_through_history(back=False)

    def _show_form(self, form: str) -> None:
        if form == "contract":
            self.show_rules()

    def _show_proposals(self) -> None:
        self.proposals.page()
        self.setCurrentWidget(self.proposals)
        self.wanted.emit()

    def _refresh_proposals(self) -> None:
        if self.isVisible() and self.currentWidget() is self.proposals:
            self._learning.refresh()

    def _make_rules(self) -> "ContractPanel":
        from cpop_gui.views.contract.panel import ContractPanel

        panel = ContractPanel(self.session, self.changes)
        panel.cost_asked.connect(self._contract.find_cost)
        panel.learning_asked.connect(self._show_proposals)
        return panel

    def _make_proposals(self) -> "ProposalsPanel":
        from cpop_gui.views.learning.proposals import ProposalsPanel

        panel = ProposalsPanel()
        learning = self._learning
        panel.file_asked.connect(learning.choose_plan)
        panel.chosen.connect(learning.use)
        learning.found.connect(panel.show_learned)
        learning.refused.connect(panel.refusal.say)
        learning.jobs.busy_changed.connect(lambda: panel.show_busy(learning.jobs.busy))
        return panel

    def _make_side_by_side(self) -> "SideBySidePanel":
        from cpop_gui.views.learning.side_by_side import SideBySidePanel

        panel = SideBySidePanel(self.session)
        panel.learning_asked.connect(self._show_proposals)
        panel.matches_asked.connect(self._contract.show_matches)
        return panel

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh_proposals()
