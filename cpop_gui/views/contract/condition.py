"""A condition as a line of drop-downs: "where length is under 12:00"."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QSignalBlocker

from cpop_engine import CpopError
from cpop_engine.formats.rules.text import parse_duration
from cpop_engine.model.contract.facts import FACTS, LEG_FACTS, Fact
from cpop_engine.model.contract.rule import Condition
from cpop_engine.model.contract.wording import ROUND, value_text
from cpop_gui.views.contract.clause import Clause, Words
from cpop_gui.widgets.forms.editors import DropDown
from cpop_gui.widgets.theme import label

Names = Mapping[str, Sequence[str]]  # what the schedule has to offer for "airport", "base" and "fleet"
_FLAGS = {
    "operated": ("role", "is operated", "is a deadhead"),
    "aircraft_change": ("aircraft", "changes", "does not change"),
    "last": ("place in the trip", "is the last", "is not the last"),
}
_LEGS = {"before": "{} of the leg before", "after": "{} of the leg after", "has": "{} of some leg"}
_COMMON_TESTS = {"between": "is from", "is": "is", "any": "is anything"}
_TESTS = {
    "duration": {"under": "is under", "to": "is at most", "from": "is at least", "over": "is over", **_COMMON_TESTS},
    "count": {"from": "is at least", "to": "is at most", **_COMMON_TESTS},
    "clock": {"between": "is from", "to": "is no later than", "from": "is no earlier than", **_COMMON_TESTS},
    "airport": {"is": "is"},
    "fleet": {"is": "is"},
}
_FIRST_VALUES = {"duration": ("12:00", "14:00"), "count": ("1", "2"), "clock": ("22:00", "5:59")}
_HINTS = {"duration": "h:mm", "clock": "local time", "airport": "one or several, with commas"}


class Subject(NamedTuple):
    """What a condition is about: a fact of the thing itself, or of the leg that `holder` names."""

    holder: str
    fact: Fact

    @property
    def key(self) -> str:
        """Its path under `when`."""
        return f"{self.holder}.{self.fact.name}" if self.holder else self.fact.name

    @property
    def text(self) -> str:
        own = _FLAGS[self.fact.name][0] if self.fact.name in _FLAGS else self.fact.label
        return _LEGS.get(self.holder, "{}").format(own)

    @property
    def about(self) -> str:
        return self.fact.help + " One and the same leg must meet every such condition." * (self.holder == "has")


def subjects_of(kind: str) -> dict[str, Subject]:
    """Everything that a rule on this kind of thing can ask about, by key."""
    facts = FACTS[kind].values()
    own = [Subject("", fact) for fact in facts if fact.type != "leg"]
    of_legs = [Subject(holder.name, fact) for holder in facts if holder.type == "leg" for fact in LEG_FACTS.values()]
    return {subject.key: subject for subject in (*own, *of_legs)}


def flattened(conditions: Sequence[Condition]) -> dict[str, Condition]:
    """A rule's conditions by their subjects' keys, with those on a leg among the others."""
    found = {}
    for condition in conditions:
        if condition.leg is None:
            found[condition.fact] = condition
        else:
            found |= {f"{condition.fact}.{inner.fact}": inner for inner in condition.leg}
    return found


class ConditionClause(Clause):
    def __init__(self, kind: str, key: str, names: Names, condition: Condition | None = None) -> None:
        super().__init__("Remove this condition")
        self._subjects = subjects_of(kind)
        self._names = names
        self._listed: tuple[str, list[Any]] = "", []  # a list's text, and the exact values that it was made from
        self.fact = Words("What the condition is about")
        self.fact.offer([(each.key, each.text, each.about) for each in self._subjects.values()], key)
        self.test = Words("Comparison")
        self.value = self._field("Value", 10)
        self.until = label("to")
        self.end = self._field("End of the range", 10)
        self.names = DropDown()
        self.names.setEditable(True)
        self.names.setInsertPolicy(DropDown.InsertPolicy.NoInsert)
        self.names.setMinimumContentsLength(22)
        self.names.setAccessibleName("Names")
        self.hint = label(role="muted")
        self._lay_out(self.fact, self.test, self.value, self.until, self.end, self.names, self.hint)
        self._offer_tests()
        if condition:
            self._show(condition)
        self._show_fields()
        self.edited.connect(self._show_as_hours)
        self.fact.currentIndexChanged.connect(self._change_fact)
        self.test.currentIndexChanged.connect(self._change_test)
        self.names.activated.connect(self.edited)
        if typing := self.names.lineEdit():
            typing.textEdited.connect(self.typed)
            typing.editingFinished.connect(self.edited)

    @property
    def subject(self) -> Subject:
        return self._subjects[self.fact.key]

    def data(self) -> object:
        """The condition as a rules file would hold it. What is wrongly typed is left for the engine to refuse."""
        value = self.value.text()
        if self.subject.fact.type == "flag":
            return {"yes": True, "no": False, "any": [True, False]}[self.test.key]
        match self.test.key:
            case "under":
                return {"to": self._minutes_past(value, -1)}
            case "over":
                return {"from": self._minutes_past(value, 1)}
            case "from" | "to":
                return {self.test.key: value}
            case "between":
                return {"from": value, "to": self.end.text()}
            case "any":
                return {}
        return self._values(value if self.subject.fact.numeric else self.names.currentText())

    def _minutes_past(self, text: str, minutes: int) -> object:
        """A range includes its ends, so "under" and "over" move the typed one by a minute."""
        try:
            typed = parse_duration(text.strip().lower())
        except ValueError:
            return text
        if typed + minutes < 0:
            raise CpopError("Nothing is under 0:00. Type a longer time.", f"when.{self.subject.key}")
        return typed + minutes

    def _values(self, text: str) -> list[Any]:
        shown, values = self._listed
        if values and text == shown:
            return values
        values = [item.strip() for item in re.split(r"[,;]|\sor\s", text) if item.strip()]
        if not values:
            raise CpopError("Give it a value, or remove the condition.", f"when.{self.subject.key}")
        return values

    def _offer_tests(self) -> None:
        """Begin with a condition that is sound, so that the rule always has a count."""
        fact = self.subject.fact
        if fact.type == "flag":
            _, yes, no = _FLAGS.get(fact.name, ("", "is yes", "is no"))
            tests = {"yes": yes, "no": no, "any": "is either"}
        else:
            tests = _TESTS[fact.type]
        self.test.offer([(key, text, "") for key, text in tests.items()], "")
        first, last = _FIRST_VALUES.get(fact.type, ("", ""))
        self.value.setText(first)
        self.end.setText(last)
        self._listed = "", []
        with QSignalBlocker(self.names):
            self.names.clear()
            self.names.addItems(list(self._names.get("base" if fact.name == "base" else fact.type, ())))

    def _show(self, condition: Condition) -> None:
        fact = self.subject.fact
        test, ends = _as_test(condition, fact)
        self.test.setCurrentIndex(self.test.findData(test))
        for field, end in zip((self.value, self.end), ends, strict=False):
            field.setText(value_text(end, fact).replace(",", ""))
        if test == "is":
            text = ", ".join(value_text(value, fact) for value in condition.values)
            self._listed = text, list(condition.values)
            self.value.setText(text)
            self.names.setEditText(text)

    def _show_fields(self) -> None:
        fact = self.subject.fact
        test = self.test.key
        typed = fact.type != "flag" and test != "any"
        self.value.setVisible(typed and fact.numeric)
        self.names.setVisible(typed and not fact.numeric)
        self.until.setVisible(test == "between")
        self.end.setVisible(test == "between")
        self.end.setToolTip("A range may run over midnight." * (fact.type == "clock"))
        self.hint.setText(_HINTS["airport"] if test == "is" else _HINTS.get(fact.type, ""))
        self.hint.setVisible(typed and bool(self.hint.text()))

    def _show_as_hours(self) -> None:
        """A bare 12 is minutes, which the planner sees once the field says 0:12."""
        for field in (self.value, self.end) if self.subject.fact.type == "duration" else ():
            text = field.text().strip()
            if text.isdecimal():
                with contextlib.suppress(ValueError):
                    field.setText(value_text(parse_duration(text), self.subject.fact))

    def _change_fact(self) -> None:
        self._offer_tests()
        self._change_test()

    def _change_test(self) -> None:
        self._show_fields()
        self.edited.emit()


def _as_test(condition: Condition, fact: Fact) -> tuple[str, tuple[float, ...]]:
    """The comparison that says a condition best, and the numbers that go with it."""
    low = condition.low
    high = condition.high
    if fact.type == "flag":
        return "any" if len(set(condition.values)) > 1 else "yes" if condition.values[0] else "no", ()
    if low is not None and high is not None:
        return "between", (low, high)
    if low is not None:
        return ("over", (low - 1,)) if fact.type == "duration" and low % ROUND == 1 else ("from", (low,))
    if high is not None:
        return ("under", (high + 1,)) if fact.type == "duration" and (high + 1) % ROUND == 0 else ("to", (high,))
    return "is" if condition.values else "any", ()
