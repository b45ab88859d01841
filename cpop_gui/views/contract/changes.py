"""Changes to the contract, each of which can be undone."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from cpop_engine import Rules
from cpop_engine.model.contract.rule import MOST_NAME_LENGTH, ContractRule
from cpop_engine.workbench.inputs import with_same_changes
from cpop_gui.views.state.session import Session


class _Step(NamedTuple):
    label: str
    before: Rules
    after: Rules


class ContractChanges(QObject):
    """Undo takes back only what a step changed, so later edits of other settings stay.

    A contract that comes from elsewhere, as from a rules file, is a step too. A refused change raises a `CpopError`.
    """

    history_changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self._back: list[_Step] = []
        self._forward: list[_Step] = []
        self._known = session.document.rules
        session.document_opened.connect(self._forget)
        session.rules_changed.connect(self._notice_others)

    @property
    def contract(self) -> tuple[ContractRule, ...]:
        return self.session.document.rules.contract

    @property
    def undo_label(self) -> str | None:
        return self._back[-1].label if self._back else None

    @property
    def redo_label(self) -> str | None:
        return self._forward[-1].label if self._forward else None

    def add(self, rules: Sequence[ContractRule]) -> None:
        """Put rules at the end. A number is added to a name that is taken."""
        contract = list(self.contract)
        for rule in rules:
            contract.append(replace(rule, name=_free_name(rule.name, contract)))
        self._set_contract(f"Add “{contract[-1].name}”" if len(rules) == 1 else "Add rules", contract)

    def change(self, place: int, rule: ContractRule) -> None:
        self._set_contract(f"Change “{rule.name}”", [*self.contract[:place], rule, *self.contract[place + 1 :]])

    def remove(self, place: int) -> None:
        label = f"Remove “{self.contract[place].name}”"
        self._set_contract(label, [*self.contract[:place], *self.contract[place + 1 :]])

    def set_rules(self, label: str, rules: Rules) -> None:
        """Take one step to any other rules."""
        before = self.session.document.rules
        if rules != before:
            self._record(_Step(label, before, rules))
            self._go_to(rules)

    def undo(self) -> None:
        if self._back:
            step = self._back[-1]
            rules = _moved(self.session.document.rules, step.after, step.before)
            self._forward.append(self._back.pop())
            self._go_to(rules)

    def redo(self) -> None:
        if self._forward:
            step = self._forward[-1]
            rules = _moved(self.session.document.rules, step.before, step.after)
            self._back.append(self._forward.pop())
            self._go_to(rules)

    def _set_contract(self, label: str, contract: Sequence[ContractRule]) -> None:
        self.set_rules(label, replace(self.session.document.rules, contract=tuple(contract)))

    def _record(self, step: _Step) -> None:
        self._back.append(step)
        self._forward.clear()

    def _go_to(self, rules: Rules) -> None:
        self._known = rules
        self.session.document.rules = rules
        self.history_changed.emit()

    def _notice_others(self) -> None:
        before = self._known
        self._known = self.session.document.rules
        if self._known.contract != before.contract:
            self._record(_Step("Take other rules", before, self._known))
            self.history_changed.emit()

    def _forget(self) -> None:
        self._back.clear()
        self._forward.clear()
        self._known = self.session.document.rules
        self.history_changed.emit()


def _moved(rules: Rules, start: Rules, end: Rules) -> Rules:
    """The rules with one step's changes, among them which settings count as the planner's own."""
    moved = with_same_changes(rules, start, end)
    return replace(moved, provenance=end.provenance) if rules.provenance == start.provenance else moved


def _free_name(name: str, contract: Sequence[ContractRule]) -> str:
    taken = {rule.name for rule in contract}
    endings = (f" ({number})" if number > 1 else "" for number in count(1))
    names = (name[: MOST_NAME_LENGTH - len(ending)] + ending for ending in endings)
    return next(each for each in names if each not in taken)
