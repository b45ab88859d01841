"""Choosing among the common rules, each with its matches in the plan on screen."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from cpop_engine.model.contract.library import LIBRARY
from cpop_engine.model.contract.wording import sentence
from cpop_gui.views.contract.counting import MatchCounter
from cpop_gui.views.contract.wording import matches_text
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.forms.tick_list import TickList, TickRow
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label, styled

_ADVICE = "Tick the rules to start from. Their times, prices and shares are examples, which you can then change."


class LibraryDialog(QDialog):
    chosen = Signal(object)  # the ticked ContractRules

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Library of common rules")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(900, 620)
        self.list = TickList("Common rules", "Rule", "Matches on screen" if session.report else "", side_digits=18)
        self.list.fill([TickRow(entry.rule.name, (entry.why, sentence(entry.rule))) for entry in LIBRARY])
        self.list.ticks_changed.connect(self._name_button)
        closing = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.add = styled(closing.button(QDialogButtonBox.StandardButton.Ok), "primary")
        closing.accepted.connect(self.accept)
        closing.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(label(_ADVICE, "muted", wrap=True))
        layout.addWidget(self.list)
        layout.addWidget(closing)
        self._name_button()
        self._counter = MatchCounter(self)
        self._counter.counted.connect(self._show_matches)
        self._counter.count(session.report, [entry.rule for entry in LIBRARY])
        self._show_matches()
        self.finished.connect(self._counter.jobs.cancel)

    def accept(self) -> None:
        self.chosen.emit([LIBRARY[place].rule for place in self.list.ticked])
        super().accept()

    def _name_button(self) -> None:
        ticked = len(self.list.ticked)
        self.add.setText(f"Add {count(ticked, 'rule')}" if ticked else "Add")
        self.add.setEnabled(bool(ticked))

    def _show_matches(self) -> None:
        for place, entry in enumerate(LIBRARY):
            if tally := self._counter.tally_of(entry.rule):
                self.list.set_side(place, matches_text(tally))
