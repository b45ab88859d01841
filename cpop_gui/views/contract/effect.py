"""An effect as a line of drop-downs: "costs 200"."""

import re
from typing import Any

from cpop_engine import CpopError
from cpop_engine.model.contract.facts import FACTS, PLURALS
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.contract.wording import value_text
from cpop_gui.views.contract.clause import Clause, Words
from cpop_gui.widgets.theme import label

COUNTED = "counted"
_EFFECTS = (  # each under the key that a rules file has for it
    (COUNTED, "is only counted", "It changes no plan."),
    ("forbid", "is forbidden", "A pairing with a match is illegal."),
    ("price", "costs", "The optimiser avoids a match if that is cheaper than this."),
    ("by", "costs, depending on", "A straight line between the points, and level beyond the ends."),
    ("max_count", "happens at most", "A hard limit on the whole plan."),
    ("max_percent", "makes up at most", "A hard limit on the share of all such things."),
    ("min_percent", "makes up at least", "A hard limit on the share of all such things."),
)
_FIRST_VALUES = {"price": "100", "max_count": "10", "max_percent": "20", "min_percent": "10"}
_FIRST_POINTS = {
    "duration": "300 at 10:00, 0 at 12:00",
    "clock": "300 at 4:00, 0 at 6:00",
    "count": "0 at 2, 300 at 5",
}
_POINT = re.compile(r"\s*(\S+)\s+at\s+([^,;]+?)\s*(?:[,;]|$)")


def effects_of(rule: ContractRule) -> list[str]:
    """The keys of the effects that a rule has."""
    has = {"forbid": rule.forbid, "price": bool(rule.price), "by": bool(rule.by)}
    limits = {key: getattr(rule, key) is not None for key in ("max_count", "min_percent", "max_percent")}
    return [key for key, wanted in (has | limits).items() if wanted] or [COUNTED]


def excluded_by(keys: list[str]) -> set[str]:
    """The effects that cannot be added to these. A rule has one price, flat or varying."""
    prices = {"price", "by"}
    return {*keys, *(prices if prices.intersection(keys) else ()), *([COUNTED] if keys else ())}


def next_effect(keys: list[str]) -> str | None:
    """An effect that goes with these, if one is left."""
    excluded = excluded_by(keys)
    return next((key for key in _FIRST_VALUES if key not in excluded), None)


class EffectClause(Clause):
    def __init__(self, kind: str, key: str, rule: ContractRule | None = None) -> None:
        super().__init__("Remove this effect")
        self._kind = kind
        self._among = f"all {PLURALS[kind]}"
        self.effect = Words("What happens to a match")
        self.effect.offer(_EFFECTS, key)
        self.by = Words("What the price depends on")
        numeric = [fact for fact in FACTS[kind].values() if fact.numeric]
        self.by.offer([(fact.name, fact.label, fact.help) for fact in numeric], rule.by if rule else "length")
        self.value = self._field("Amount", 12)
        self.points = self._field("Prices, each at a value", 44)
        self.unit = label()
        self._lay_out(self.effect, self.by, self.value, self.points, self.unit)
        self._suggest()
        if rule:
            self._show(rule)
        self.effect.currentIndexChanged.connect(self._change)
        self.by.currentIndexChanged.connect(self._change)

    @property
    def key(self) -> str:
        return self.effect.key

    def data(self) -> dict[str, Any]:
        """The effect's keys as a rules file would hold them."""
        if self.key == "by":
            return {"by": self.by.key, "price": self._typed_points()}
        if self.key in _FIRST_VALUES:
            return {self.key: self.value.text().strip().removesuffix("%")}
        return {"forbid": True} if self.key == "forbid" else {}

    def take_share_among(self, named_bases: bool) -> None:
        plural = PLURALS[self._kind]
        self._among = f"the {plural} of the bases named" if named_bases else f"all {plural}"
        self._show_fields()

    def _typed_points(self) -> list[list[str]]:
        text = self.points.text()
        points = [[value, price] for price, value in _POINT.findall(text)]
        if len(points) < 2 or _POINT.sub("", text).strip():
            example = _FIRST_POINTS[FACTS[self._kind][self.by.key].type]
            raise CpopError(f"Type two prices or more, each at its value, such as: {example}.", "price")
        return points

    def _suggest(self) -> None:
        self.value.setText(_FIRST_VALUES.get(self.key, ""))
        self.points.setText(_FIRST_POINTS[FACTS[self._kind][self.by.key].type])
        self._show_fields()

    def _show(self, rule: ContractRule) -> None:
        if self.key in _FIRST_VALUES:
            self.value.setText(_exact(getattr(rule, self.key)))
        elif self.key == "by" and rule.by == self.by.key:
            fact = FACTS[self._kind][rule.by]
            points = (f"{_exact(price)} at {value_text(x, fact).replace(',', '')}" for x, price in rule.points)
            self.points.setText(", ".join(points))
            self.points.setCursorPosition(0)

    def _show_fields(self) -> None:
        share = f"% of {self._among}"
        units = {"max_count": "times in the plan", "max_percent": share, "min_percent": share}
        self.unit.setText(units.get(self.key, ""))
        self.unit.setVisible(self.key in units)
        self.value.setVisible(self.key in _FIRST_VALUES)
        self.by.setVisible(self.key == "by")
        self.points.setVisible(self.key == "by")

    def _change(self) -> None:
        self._suggest()
        self.edited.emit()


def _exact(number: float) -> str:
    return str(number).removesuffix(".0")
