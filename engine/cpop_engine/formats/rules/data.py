"""Any section of settings to and from plain data: what TOML and JSON can hold."""

import dataclasses
import datetime
import difflib
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from cpop_engine.errors import CpopError
from cpop_engine.formats.rules.contract import contract_from_data, night_rig_from_data, night_rig_to_data, rule_to_data
from cpop_engine.formats.rules.text import item_text, parse_item, parse_value
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.rules import NightRig, Rules
from cpop_engine.setting import CLOCK, REQUIRED, Section, Setting, settings_of

S = TypeVar("S", bound=Section)
OFF = "off"  # TOML has no null, and a file must be able to switch off a limit that it inherits


def section_to_data(section: Section) -> dict[str, Any]:
    """Every setting of a section, as data that `json.dumps` takes."""
    kind: type = type(section)
    return {s.name: _value_to_data(s, getattr(section, s.name)) for s in settings_of(kind)}


def _value_to_data(declared: Setting, value: Any) -> Any:
    def plain(item: Any) -> Any:
        if declared.nested:
            return section_to_data(item)
        if isinstance(item, ContractRule):
            return rule_to_data(item)
        if isinstance(item, NightRig):
            return night_rig_to_data(item)
        if isinstance(item, datetime.date):
            return item.isoformat()
        return item_text(declared, item) if declared.unit == CLOCK else item

    if value is None:
        return None
    return [plain(item) for item in value] if declared.is_list(value) else plain(value)


def section_from_data(section: type[S], data: object, where: str = "", base: S | None = None) -> S:
    """A section from plain data. What the data leaves out comes from `base`, or else from the defaults."""
    built: S = _built(section, _values(section, data, where, base), where, base)
    return built


def stands_alone(declared: Setting) -> bool:
    """Whether a setting of `Rules` is a section or a table of the file, and no key of `[rules]`."""
    return declared.nested or declared.kind is ContractRule


def rules_to_data(rules: Rules) -> dict[str, Any]:
    """Rules in the shape of their file: the plain settings under "rules", and each nested one under its own name."""
    data = section_to_data(rules)
    return {"rules": {s.name: data.pop(s.name) for s in settings_of(Rules) if not stands_alone(s)}, **data}


def rules_from_data(data: Mapping[str, Any], base: Rules | None = None) -> Rules:
    nested = [s.name for s in settings_of(Rules) if stands_alone(s)]
    for key in data:
        if key not in ("rules", *nested):
            raise _unknown(key, ["rules", "extends", *nested], "")
    plain = _values(Rules, data.get("rules", {}), "[rules]", base)
    rest = _values(Rules, {key: data[key] for key in nested if key in data}, "", base)
    if twice := sorted(plain.keys() & rest.keys()):
        raise CpopError(f"{twice[0]} is given both inside [rules] and outside. Keep one.", twice[0])
    rules: Rules = _built(Rules, plain | rest, "", base)
    return rules


def value_from_data(declared: Setting, value: Any, where: str = "", base: Any = None) -> Any:
    if declared.optional and (value is None or value is False or value == OFF):
        return None
    if declared.nested:
        return _nested(declared, value, where, base)
    if declared.kind is ContractRule:
        return contract_from_data(value)
    try:
        if declared.kind is NightRig and not isinstance(value, str):
            return night_rig_from_data(value)
        if not declared.is_list(value):
            return _item(declared, value)
        if isinstance(value, str):
            return parse_value(declared, value)
        return tuple(_item(declared, item) for item in value) if isinstance(value, list | tuple) else value
    except CpopError as error:
        raise _placed(error, where) from None


def _nested(declared: Setting, value: Any, where: str, base: Any) -> Any:
    name = f"{where.strip('[]')}.{declared.name}".removeprefix("rules.").lstrip(".")
    if not declared.many:
        return section_from_data(declared.kind, value, f"[{name}]", base)
    if not isinstance(value, list):
        raise CpopError(f"{name} is a table. Begin each of its rows with [[{name}]].", declared.name)
    return tuple(section_from_data(declared.kind, row, f"{name}, row {n}") for n, row in enumerate(value, 1))


def _item(declared: Setting, value: Any) -> Any:
    if declared.unit == CLOCK:
        if isinstance(value, int):  # 600 could be 06:00 or ten hours after midnight
            raise CpopError(f'{declared.name} is {value}. Write a time of day in quotes, as "06:30".', declared.name)
        return parse_item(declared, str(value))
    if isinstance(value, str) and declared.kind is not bool:
        return parse_item(declared, value if declared.kind is str else value.strip())
    return value


def _values(section: type, data: object, where: str, base: Section | None) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise CpopError(f"{where or 'A section'} must hold keys and values, not {data!r:.60}.")
    declared = {s.name: s for s in settings_of(section)}
    for key in data:
        if key not in declared:
            raise _unknown(key, list(declared), where)
    return {key: value_from_data(declared[key], value, where, getattr(base, key, None)) for key, value in data.items()}


def _built(section: type, values: dict[str, Any], where: str, base: Any) -> Any:
    try:
        for declared in settings_of(section):
            if declared.default is REQUIRED and declared.name not in values and base is None:
                raise CpopError(f"{declared.name} ({declared.label}) is missing. Add it.", declared.name)
        return section(**values) if base is None else dataclasses.replace(base, **values)
    except CpopError as error:
        raise _placed(error, where) from None


def _placed(error: CpopError, where: str) -> CpopError:
    return CpopError(f"{where}: {error}", error.field) if where else error


def _unknown(key: str, known: list[str], where: str) -> CpopError:
    homes = [home for name, home in _homes() if name == key and home != where]
    close = difflib.get_close_matches(key.lower().replace("-", "_").replace(" ", "_"), known, 1)
    if homes:
        advice = f"Move it under {homes[0]}."
    else:
        advice = f"Did you mean {close[0]}?" if close else f"The keys here are: {', '.join(known)}."
    return _placed(CpopError(f"unknown key {key!r}. {advice}"), where)


def _homes() -> Iterator[tuple[str, str]]:
    """Each key of a rules file, with the section that it belongs in."""
    for declared in settings_of(Rules):
        if not stands_alone(declared):
            yield declared.name, "[rules]"
        elif not declared.many:
            yield from ((inner.name, f"[{declared.name}]") for inner in settings_of(declared.kind))
