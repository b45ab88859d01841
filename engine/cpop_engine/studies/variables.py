"""What a sweep can vary: each rule, cost, price or limit that is one number."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.model.contract.rule import ContractRule, nearest_word
from cpop_engine.model.rules import NightRig, Rules
from cpop_engine.setting import Setting, settings_of


class Variable(NamedTuple):
    """`read` gives its value under some rules, or None if it is not set, and `write` gives the rules with another.

    Both also take the name of a contract rule, which only those that are `of_a_rule` look at.
    """

    declared: Setting
    read: Callable[[Rules, str], float | None]
    write: Callable[[Rules, str, float], Rules]
    of_a_rule: bool = False


def _setting(section: str, declared: Setting) -> Variable:
    """A setting of a section of the rules, or with no section of the rules themselves."""

    def holder(rules: Rules) -> Any:
        return getattr(rules, section) if section else rules

    def write(rules: Rules, _: str, value: float) -> Rules:
        edited: Any = dataclasses.replace(holder(rules), **{declared.name: value})
        return dataclasses.replace(rules, **{section: edited}) if section else edited

    return Variable(declared, lambda rules, _: getattr(holder(rules), declared.name), write)


def _settings() -> dict[str, Variable]:
    found = {each.name: _setting("", each) for each in settings_of(Rules)}
    for section in [each for each in settings_of(Rules) if each.nested and not each.many]:
        for each in settings_of(section.kind):
            bare = section.name == "costs" and each.name not in found
            found[each.name if bare else f"{section.name}.{each.name}"] = _setting(section.name, each)
    return {key: each for key, each in found.items() if each.declared.kind in (int, float) and not each.declared.many}


def _night_rig(rules: Rules) -> NightRig:
    if rules.costs.night_duty_rig is None:
        raise CpopError("The rules have no night_duty_rig, so its night is not known. Set one first.", "vary")
    return rules.costs.night_duty_rig


def _with_night_share(rules: Rules, _: str, share: float) -> Rules:
    rig = dataclasses.replace(_night_rig(rules), share=share)
    return dataclasses.replace(rules, costs=dataclasses.replace(rules.costs, night_duty_rig=rig))


def _rule(rules: Rules, name: str) -> ContractRule:
    by_name = {rule.name: rule for rule in rules.contract}
    if not by_name:
        raise CpopError("The rules have no contract, so there is no rule's price or limit to vary. Add a rule.", "rule")
    if name not in by_name:
        lacking = f"The contract has no rule called {name!r:.60}." if name else "Name the contract rule to vary."
        raise CpopError(f"{lacking} {nearest_word(name, by_name)}", "rule")
    return by_name[name]


def _of_rule(field: str, rules: Rules, name: str) -> float | None:
    """The price of a rule that is priced along a line is the line's highest."""
    rule = _rule(rules, name)
    value: float | None = max(y for _, y in rule.points) if field == "price" and rule.by else getattr(rule, field)
    return value


def _with_rule(field: str, rules: Rules, name: str, value: float) -> Rules:
    """A price or a limit takes the place of a ban, which would leave it nothing to act on."""
    rule = _rule(rules, name)
    changes: dict[str, Any] = {field: value}
    if field == "price" and rule.by:
        highest = _of_rule(field, rules, name)
        changes = {"points": tuple((x, value * y / highest if highest else value) for x, y in rule.points)}
    edited = dataclasses.replace(rule, forbid=False, **changes)
    return dataclasses.replace(rules, contract=tuple(edited if each is rule else each for each in rules.contract))


def _rule_variable(field: str, kind: type, label: str, help: str, unit: str = "") -> Variable:
    def read(rules: Rules, name: str) -> float | None:
        return None if _rule(rules, name).forbid else _of_rule(field, rules, name)

    return Variable(_declared(field, kind, label, help, unit), read, partial(_with_rule, field), of_a_rule=True)


def _declared(name: str, kind: type, label: str, help: str, unit: str = "") -> Setting:
    return Setting(name, kind, many=False, optional=True, default=None, label=label, help=help, unit=unit)


VARIABLES = _settings() | {
    "night_duty_rig": Variable(
        _declared("night_duty_rig", float, "Night duty rig", "The share of a duty's night minutes that earns credit."),
        lambda rules, _: _night_rig(rules).share,
        _with_night_share,
    ),
    "contract.price": _rule_variable("price", float, "A rule's price", "What each match of a contract rule costs."),
    "contract.max_count": _rule_variable("max_count", int, "A rule's most matches", "In the whole plan."),
    "contract.min_percent": _rule_variable("min_percent", float, "A rule's least share", "Of all of its kind.", "%"),
    "contract.max_percent": _rule_variable("max_percent", float, "A rule's most share", "Of all of its kind.", "%"),
}
