"""The rules that are an airline's practice and no law, and which of them the planner has chosen."""

import functools
import tomllib
from dataclasses import replace
from typing import Any

from cpop_engine.model.law import law_of
from cpop_engine.model.provenance import Provenance
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.system.bundled import RESOURCES

FLAT_LIMITS = "max_rest", "max_time_away", "max_duties", "max_duty", "max_block", "max_legs"
EDGES = "assume_before", "assume_after"
CREW = "max_pilots", "extensions"
PRACTICE = (*EDGES, *FLAT_LIMITS, *CREW, "bases", "by_fleet")  # by their keys in a rules file
_SECTIONS = dict.fromkeys(EDGES, "period") | dict.fromkeys(CREW, "regulation")


def value_of(rules: Rules, key: str) -> Any:
    return getattr(getattr(rules, _SECTIONS[key]) if key in _SECTIONS else rules, key)


def with_values(rules: Rules, values: dict[str, Any]) -> Rules:
    """The rules with other values for these keys of practice."""
    changes = {key: value for key, value in values.items() if key not in _SECTIONS}
    for section in {_SECTIONS[key] for key in values if key in _SECTIONS}:
        inner = {key: value for key, value in values.items() if _SECTIONS.get(key) == section}
        changes[section] = replace(getattr(rules, section), **inner)
    return replace(rules, **changes)


def chosen_by_planner(schedule: Schedule, rules: Rules) -> frozenset[str]:
    """The keys that the planner's file states, or that the planner has changed from the usual or the fitted value."""
    usual = _usual(rules) | {"bases": None if schedule.bases else schedule.suggested_bases()}
    changed = {key for key in PRACTICE if value_of(rules, key) != usual[key]}
    # "off" is how a file that spells out every key says that it assumes nothing yet, and 0 is how it refuses to.
    stated = {key for key in rules.provenance.stated if key in PRACTICE and key not in EDGES}
    overruled = {key for key, _ in rules.provenance.fitted}
    return frozenset(((changed | overruled) - _still_fitted(rules)) | stated)


def with_fitted(rules: Rules, before: Rules) -> Rules:
    """The rules, remembering that fitting has set each key of practice in which they differ from `before`."""
    fitted = dict(before.provenance.fitted)
    fitted |= {key: repr(value_of(rules, key)) for key in PRACTICE if value_of(rules, key) != value_of(before, key)}
    return replace(rules, provenance=before.provenance._replace(fitted=tuple(sorted(fitted.items()))))


def unfitted(rules: Rules) -> Rules:
    """The rules without the changes that fitting made for one schedule."""
    if not (keys := _still_fitted(rules)):
        return rules
    usual = _usual(rules)
    if rules.capacity.bases or rules.contract:  # these may name a base that fitting added
        keys.discard("bases")
    if rules.min_rest > usual["max_rest"]:
        keys.discard("max_rest")
    rules = with_values(rules, {key: usual[key] for key in keys})
    return replace(rules, provenance=Provenance(rules.provenance.stated))


def _still_fitted(rules: Rules) -> set[str]:
    return {key for key, value in rules.provenance.fitted if key in PRACTICE and repr(value_of(rules, key)) == value}


def _usual(rules: Rules) -> dict[str, Any]:
    """The practice of the preset of the rules' law, or else the defaults."""
    law = law_of(rules)
    defaults = Rules()
    return {key: value_of(defaults, key) for key in PRACTICE} | (_preset_limits(law.name) if law else {})


@functools.cache
def _preset_limits(name: str) -> dict[str, int]:
    preset = tomllib.loads((RESOURCES / "presets" / f"{name}.toml").read_text(encoding="utf-8"))
    return {key: preset["rules"][key] for key in FLAT_LIMITS}
