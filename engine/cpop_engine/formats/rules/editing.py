"""Editing the text of a rules file so that it says new rules, and keeps its comments."""

from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, Item

from cpop_engine.errors import CpopError
from cpop_engine.formats.rules.contract import night_rig_to_data, rule_from_data, rule_to_data
from cpop_engine.formats.rules.data import OFF, section_from_data, stands_alone, value_from_data
from cpop_engine.formats.rules.text import item_text
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.rules import NightRig, Rules
from cpop_engine.setting import CLOCK, Section, Setting, settings_of

_HEADING = "# Crew pairing rules. A duration is a number of minutes, or hours and minutes in quotes.\n"


def edited(text: str, rules: Rules, inherited: Rules | None) -> str:
    """`text` with only the values changed that must be. A file that extends no preset spells out the main keys."""
    try:
        document = tomlkit.parse(text or _HEADING)
        _edit(document, rules, inherited or Rules(), complete=inherited is None)
    except TOMLKitError as error:
        raise CpopError(f"The file's layout cannot be kept: {error}.") from error
    return tomlkit.dumps(document).rstrip("\n") + "\n"


def _edit(document: tomlkit.TOMLDocument, rules: Rules, base: Rules, complete: bool) -> None:
    declared = settings_of(Rules)
    _edit_section(document, "rules", [s for s in declared if not stands_alone(s)], rules, base, complete)
    for nested in (s for s in declared if s.nested):
        value = getattr(rules, nested.name)
        usual = getattr(base, nested.name)
        if nested.many:
            _edit_table(document, nested, value, usual, inline=False)
        else:
            inner = list(settings_of(nested.kind))
            _edit_section(document, nested.name, inner, value, usual, complete and nested.name == "costs")
    if complete and rules.capacity.bases:
        document["capacity"].setdefault("hard", rules.capacity.hard)
    _edit_contract(document, rules.contract, base.contract)


def _edit_contract(document: Any, contract: tuple[ContractRule, ...], usual: tuple[ContractRule, ...]) -> None:
    """A rule keeps its entry, with the comments in it, for as long as it keeps its name."""
    written = document.get("contract", [])
    old = [rule_from_data(entry.unwrap()) for entry in written]
    if contract == (tuple(old) if "contract" in document else usual):
        return
    entries = {rule.name: (rule, entry) for rule, entry in zip(old, written, strict=True) if isinstance(written, AoT)}
    table = tomlkit.aot()
    for rule in contract:
        before, entry = entries.get(rule.name, (None, tomlkit.table()))
        stated = rule_to_data(before) if before else {}
        wanted = rule_to_data(rule)
        for key in stated.keys() - wanted.keys():
            del entry[key]
        for key, value in wanted.items():
            if repr(stated.get(key)) != repr(value):  # the order of conditions counts
                entry[key] = _inline(value)
        table.append(entry)
        if len(table) > 1 and table[-2].as_string().endswith("\n\n"):
            entry.trivia.indent = ""  # or each save would add a blank line
    if not (contract and isinstance(written, AoT)):
        document.pop("contract", None)
    if contract or usual:
        document["contract"] = table if contract else tomlkit.array()


def _inline(value: Any) -> Any:
    """Plain data as TOML on one line."""
    if not isinstance(value, dict):
        return value
    table = tomlkit.inline_table()
    table.update({key: _inline(inner) for key, inner in value.items()})
    return table


def _edit_section(
    document: Any, name: str, declared: list[Setting], section: Section, base: Section, complete: bool
) -> None:
    table = document.get(name, tomlkit.table())
    for one in declared:
        value = getattr(section, one.name)
        usual = getattr(base, one.name)
        if one.nested:
            _edit_table(table, one, value, usual, inline=True)
        elif value is None and usual is None and table.get(one.name, OFF) != OFF:
            del table[one.name]  # other programs that read the file may not know "off"
        elif one.name in table or value != usual or (complete and not one.advanced):
            _edit_value(table, one, value, hours=name == "regulation" or one.name == "pay_day_ends")
    if table and name not in document:
        document[name] = table


def _edit_value(table: Any, declared: Setting, value: Any, hours: bool) -> None:
    if declared.name in table:
        item = table[declared.name]
        written = item.unwrap() if isinstance(item, Item) else item
        if value_from_data(declared, written) == value:
            return
        hours = hours or isinstance(written, str)
    table[declared.name] = _toml_value(declared, value, hours)


def _edit_table(parent: Any, declared: Setting, rows: tuple[Section, ...], usual: object, inline: bool) -> None:
    if declared.name not in parent:
        if rows == usual:
            return
        parent[declared.name] = tomlkit.array().multiline(True) if inline or not rows else tomlkit.aot()
    written = parent[declared.name]
    if not rows and not isinstance(written, Array):
        del parent[declared.name]
        _edit_table(parent, declared, rows, usual, inline)
        return
    _drop_removed(written, declared, rows)
    for index, row in enumerate(rows):
        known = index < len(written)
        cells = written[index] if known else tomlkit.table() if isinstance(written, AoT) else tomlkit.inline_table()
        for column in settings_of(declared.kind):
            if column.name in cells or getattr(row, column.name) != column.default:
                _edit_value(cells, column, getattr(row, column.name), hours=inline)
        if not known:
            written.append(cells)


def _drop_removed(written: Any, declared: Setting, rows: tuple[Section, ...]) -> None:
    """Delete the very rows that are gone, so that each comment stays with its own row."""
    staying = set(rows)
    for index in reversed(range(len(written))):
        if len(written) > len(rows) and section_from_data(declared.kind, written[index].unwrap()) not in staying:
            del written[index]
    while len(written) > len(rows):
        del written[len(written) - 1]


def _toml_value(declared: Setting, value: Any, hours: bool) -> Any:
    def plain(item: Any) -> Any:
        if isinstance(item, NightRig):
            return _inline(night_rig_to_data(item))
        if declared.unit == CLOCK or (hours and declared.unit == "min"):
            return item_text(declared, item)
        return int(item) if isinstance(item, float) and item.is_integer() else item

    if value is None:
        return OFF
    return [plain(item) for item in value] if declared.is_list(value) else plain(value)
