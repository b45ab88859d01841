"""One rule as a sentence of drop-downs: "Each rest where length is under 12:00 costs 200"."""

import contextlib
import re
from collections.abc import Mapping
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QLineEdit, QPushButton, QVBoxLayout, QWidget

from cpop_engine import CpopError
from cpop_engine.formats.rules.contract import rule_from_data
from cpop_engine.model.contract.facts import KINDS
from cpop_engine.model.contract.rule import MOST_NAME_LENGTH, ContractRule
from cpop_gui.views.contract.clause import LEAD_WIDTH, Clause, Words
from cpop_gui.views.contract.condition import ConditionClause, Names, flattened, subjects_of
from cpop_gui.views.contract.effect import COUNTED, EffectClause, effects_of, excluded_by, next_effect
from cpop_gui.widgets.controls import button, strip
from cpop_gui.widgets.theme import Role, label, styled

C = TypeVar("C", bound=Clause)
_KINDS = {
    "leg": "A flight that a crew operates or rides.",
    "sit": "The gap between two legs of a duty.",
    "rest": "The time at a hotel between two duties.",
    "duty": "A working day.",
    "pairing": "A crew's whole trip, from its base and back.",
}
_PLAIN_WORDS = (  # the engine's messages name the keys of a file, which a sentence does not show
    (r"^when(\.\w+)+:? (?=is|must|ends|takes|lists|has)", "This "),
    (r"^when(\.\w+)+: ", ""),
    (r"Set from no higher than to", "Swap the two"),
    (r"\bmin_percent\b", "the least share"),
    (r"\bmax_percent\b", "the most share"),
    (r"\bmax_count\b", "the count"),
    (r"^(the count must be) a number such as 120 or 0.5", r"\1 a whole number"),
    (r"^price\b", "the price"),
    (r"the points of price", "the prices"),
    (r', as text in quotes, such as "Long sit"', ""),
    (r", not (''|)\.$", ". It is empty."),
)


class SentenceEditor(QWidget):
    """`edited` tells of each finished edit, good or bad, and `typed` of each key. `rule()` gives what it says now."""

    typed = Signal()
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.conditions: list[ConditionClause] = []
        self.effects: list[EffectClause] = []
        self._names: Names = {}
        self._shown: tuple[dict[str, Any], ContractRule] | None = None  # a rule, with what the fields made of it
        self._sound: ContractRule | None = None  # the last that the sentence said with no fault
        self.name = QLineEdit(maxLength=MOST_NAME_LENGTH)
        self.name.setAccessibleName("Name of the rule")
        self.name.editingFinished.connect(self.edited)
        self.name_message = label("", "error", wrap=True)
        self.name_message.setContentsMargins(LEAD_WIDTH + 6, 0, 0, 0)
        self.kind = Words("What the rule is about")
        self.kind.currentIndexChanged.connect(self._change_kind)
        self.add_condition = _small(button("Add a condition", self._add_condition))
        self.add_effect = _small(button("Add an effect", self._add_effect))
        self._condition_lines = QVBoxLayout()
        self._effect_lines = QVBoxLayout()
        self._lay_out()

    def _lay_out(self) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(strip(_lead("Name"), self.name))
        layout.addWidget(self.name_message)
        layout.addLayout(strip(_lead("Each"), self.kind, None))
        layout.addLayout(self._condition_lines)
        layout.addLayout(self._effect_lines)
        layout.addLayout(strip(_lead(""), self.add_condition, self.add_effect, None))
        layout.addStretch()
        self.name_message.hide()

    def show_rule(self, rule: ContractRule, names: Names) -> None:
        """This is no edit, so the signals stay silent."""
        self._names = names
        self._sound = rule
        self.name.setText(rule.name)
        self.name.setCursorPosition(0)
        self.kind.offer([(kind, kind, _KINDS[kind]) for kind in KINDS], rule.each)
        self._fill(rule)
        self._shown = self._data(), rule

    def rule(self) -> ContractRule:
        """Until a field changes, it is exactly the rule that was shown. A wrong field raises a `CpopError`."""
        data = self._data()
        return self._shown[1] if self._shown and self._shown[0] == data else rule_from_data(data)

    def show_messages(self, messages: Mapping[str, str], role: Role) -> None:
        """Put each message under the field whose path it has, in place of any that were there."""
        for shown in self.name_message, *(clause.message for clause in (*self.conditions, *self.effects)):
            shown.hide()
        for field, text in messages.items():
            shown = styled(self._message_at(field), role)
            shown.setText(in_plain_words(text))
            shown.show()

    def _message_at(self, field: str) -> QLabel:
        by_path: dict[str, Clause] = {f"when.{clause.subject.key}": clause for clause in self.conditions}
        by_path |= {clause.key: clause for clause in self.effects}
        clause = by_path.get(field) or by_path.get("by" if field == "price" else "")
        return clause.message if clause else self.name_message

    def _data(self) -> dict[str, Any]:
        when: dict[str, Any] = {}
        for condition in self.conditions:
            holder, fact = condition.subject
            (when.setdefault(holder, {}) if holder else when)[fact.name] = condition.data()
        data = {"name": self.name.text().strip(), "each": self.kind.key, "when": when}
        for effect in self.effects:
            data |= effect.data()
        return data

    def _fill(self, rule: ContractRule) -> None:
        """Make the lines anew for the chosen kind, with all of the rule that this kind can say."""
        kind = self.kind.key
        for clause in *self.conditions, *self.effects:
            self._discard(clause)
        subjects = subjects_of(kind)
        known = {key: condition for key, condition in flattened(rule.when).items() if key in subjects}
        self.conditions = [self._adopt(ConditionClause(kind, key, self._names, known[key])) for key in known]
        self.effects = [self._adopt(EffectClause(kind, key, rule)) for key in effects_of(rule)]
        self._arrange()

    def _adopt(self, clause: C) -> C:
        (self._effect_lines if isinstance(clause, EffectClause) else self._condition_lines).addWidget(clause)
        clause.show()  # at once, so that it can take the keyboard
        clause.typed.connect(self.typed)
        clause.edited.connect(self._finish_edit)
        clause.removal_asked.connect(lambda: self._remove(clause))
        return clause

    def _discard(self, clause: Clause) -> None:
        clause.blockSignals(True)  # a field that loses the keyboard would finish its edit
        clause.hide()
        clause.deleteLater()

    def _arrange(self) -> None:
        """Give each line its first word, keep one line from repeating another, and order the Tab key's stops."""
        asked = [clause.subject.key for clause in self.conditions]
        keys = [clause.key for clause in self.effects]
        for place, condition in enumerate(self.conditions):
            condition.lead.setText("and" if place else "where")
            condition.fact.withhold(set(asked) - {asked[place]})
        for place, effect in enumerate(self.effects):
            effect.lead.setText("and" if place else "then it")
            effect.effect.withhold(excluded_by([key for key in keys if key != effect.key]))
            effect.remove.setVisible(len(keys) > 1)
            effect.take_share_among("base" in asked)
        self.add_condition.setEnabled(len(asked) < len(subjects_of(self.kind.key)))
        self.add_effect.setEnabled(keys != [COUNTED] and next_effect(keys) is not None)
        stops = [stop for clause in (*self.conditions, *self.effects) for stop in clause.controls]
        for before, after in zip([self.kind, *stops], [*stops, self.add_condition], strict=True):
            QWidget.setTabOrder(before, after)
        QWidget.setTabOrder(self.add_condition, self.add_effect)

    def _finish_edit(self) -> None:
        self._arrange()
        with contextlib.suppress(CpopError):  # whoever hears of the edit shows the fault
            self._sound = self.rule()
        self.edited.emit()

    def _change_kind(self) -> None:
        """The conditions and effects that the new kind also has stay."""
        if self._sound:
            self._fill(self._sound)
            self._finish_edit()

    def _add_condition(self) -> None:
        asked = {clause.subject.key for clause in self.conditions}
        key = next(key for key in subjects_of(self.kind.key) if key not in asked)
        self.conditions.append(self._adopt(ConditionClause(self.kind.key, key, self._names)))
        self._finish_edit()
        self.conditions[-1].fact.setFocus()

    def _add_effect(self) -> None:
        if key := next_effect([clause.key for clause in self.effects]):
            self.effects.append(self._adopt(EffectClause(self.kind.key, key)))
            self._finish_edit()
            self.effects[-1].effect.setFocus()

    def _remove(self, clause: Clause) -> None:
        self.conditions = [other for other in self.conditions if other is not clause]
        self.effects = [other for other in self.effects if other is not clause]
        self._discard(clause)
        self._finish_edit()


def in_plain_words(message: str) -> str:
    for pattern, words in _PLAIN_WORDS:
        message = re.sub(pattern, words, message)
    return message[:1].upper() + message[1:]


def _lead(text: str) -> QLabel:
    made = label(text)
    made.setFixedWidth(LEAD_WIDTH)
    return made


def _small(made: QPushButton) -> QPushButton:
    made.setProperty("small", True)
    return made
