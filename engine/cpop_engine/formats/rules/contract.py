"""Contract rules, and the night rig, to and from the plain data of a rules file."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.formats.names import read_code
from cpop_engine.formats.rules.text import hours_text, parse_duration, parse_number, parse_time_of_day
from cpop_engine.model.clocks import DAY
from cpop_engine.model.contract.facts import FACTS, LEG_FACTS, Fact
from cpop_engine.model.contract.rule import (
    MOST_POINTS,
    MOST_VALUES,
    Condition,
    ContractRule,
    check_kind,
    check_size,
    fact_named,
    nearest_word,
    priced_fact,
)
from cpop_engine.model.rules import NightRig

_LIMITS = "max_count", "min_percent", "max_percent"
_KEYS = "name", "each", "when", "forbid", "by", "price", *_LIMITS
_CLOCK = Fact("", "clock", "", "")
_WANTED = {
    "duration": 'minutes, or hours and minutes such as "9:30"',
    "clock": 'a time of day such as "06:30"',
    "count": "a whole number",
}


def contract_from_data(data: object) -> tuple[ContractRule, ...]:
    """The rules of `[[contract]]`. An error's field is "contract", the rule's index from 0, and the path within it."""
    if not isinstance(data, list):
        raise CpopError("contract is a table. Begin each of its rules with [[contract]].", "contract")
    check_size(len(data))
    rules = []
    for index, entry in enumerate(data):
        try:
            rules.append(rule_from_data(entry))
        except CpopError as error:
            name = entry.get("name") if isinstance(entry, Mapping) else None
            called = f" ({name!r:.80})" if isinstance(name, str) and name else ""
            field = ".".join(filter(None, ["contract", str(index), error.field]))
            raise CpopError(f"contract rule {index + 1}{called}: {error}", field) from None
    return tuple(rules)


def rule_from_data(data: object) -> ContractRule:
    """One rule, from an entry as a file has it. Any number may also be given as the text that a planner types."""
    if not isinstance(data, Mapping):
        raise CpopError(f"a rule must hold keys and values, not {data!r:.60}. Begin it with [[contract]].")
    for key in data:
        if key not in _KEYS:
            is_fact = any(key in facts for facts in FACTS.values())
            advice = "It is a fact, so put it inside when." if is_fact else nearest_word(key, _KEYS)
            raise CpopError(f"unknown key {key!r:.60}. {advice}", str(key))
    if "each" not in data:
        raise CpopError(f"each is missing. Add it, with one of: {', '.join(FACTS)}.", "each")
    each = data["each"]
    check_kind(each)
    by = data.get("by", "")
    price = data.get("price", 0.0)
    limits = {key: _number(data[key], key) for key in _LIMITS if key in data}
    return ContractRule(
        name=data.get("name", ""),
        each=each,
        when=_conditions(data.get("when", {}), FACTS[each], each, "when"),
        forbid=data.get("forbid", False),
        price=0.0 if isinstance(price, list | tuple) else _number(price, "price"),
        by=by,
        points=_points(price, each, by) if isinstance(price, list | tuple) else (),
        **limits,
    )


def contract_rule(name: str, each: str, **keys: Any) -> ContractRule:
    """A rule for `Rules.contract`, with the keys and values of a `[[contract]]` entry."""
    return rule_from_data({"name": name, "each": each, **keys})


def rule_to_data(rule: ContractRule) -> dict[str, Any]:
    """An entry that `rule_from_data` reads back exactly. What the rule does not use is left out."""
    data: dict[str, Any] = {"name": rule.name, "each": rule.each}
    if rule.when:
        data["when"] = _conditions_to_data(rule.when, FACTS[rule.each])
    if rule.forbid:
        data["forbid"] = True
    if rule.by:
        fact = FACTS[rule.each][rule.by]
        data["by"] = rule.by
        data["price"] = [[_value_to_data(value, fact), _plain(price)] for value, price in rule.points]
    elif rule.price:
        data["price"] = _plain(rule.price)
    return data | {key: _plain(getattr(rule, key)) for key in _LIMITS if getattr(rule, key) is not None}


def night_rig_from_data(data: object) -> NightRig:
    key = "night_duty_rig"
    if not isinstance(data, Mapping) or "share" not in data:
        raise CpopError(f'Write {key} as {{ share = 0.6667, from = "22:00", to = "5:59" }}.', key)
    try:
        start, end = _range({name: data[name] for name in data if name != "share"}, _CLOCK, key)
    except CpopError as error:
        raise CpopError(str(error), key) from None
    return NightRig(_number(data["share"], key), 0 if start is None else start, DAY - 1 if end is None else end)


def night_rig_to_data(rig: NightRig) -> dict[str, Any]:
    return {"share": _plain(rig.share), "from": hours_text(rig.start), "to": hours_text(rig.end)}


def _conditions(data: object, facts: Mapping[str, Fact], kind: str, path: str) -> tuple[Condition, ...]:
    if not isinstance(data, Mapping):
        example = "operated = true" if kind == "leg" else 'length = { from = "3:00" }'
        raise CpopError(f"{path} takes conditions in braces, such as {{ {example} }}, not {data!r:.60}.", path)
    places = {name: f"{path}.{name!s:.60}" for name in data}
    return tuple(_condition(data[name], fact_named(name, facts, kind, place), place) for name, place in places.items())


def _condition(data: object, fact: Fact, place: str) -> Condition:
    if fact.type == "leg":
        return Condition(fact.name, leg=_conditions(data, LEG_FACTS, "leg", place))
    if isinstance(data, Mapping):
        if not fact.numeric:
            raise CpopError(f"{place} takes a value or a list of values, and no range.", place)
        low, high = _range(data, fact, place)
        return Condition(fact.name, low=low, high=high)
    values = data if isinstance(data, list | tuple) else [data]
    if not 0 < len(values) <= MOST_VALUES:
        raise CpopError(f"{place} lists {len(values):,} values. Give it from 1 to {MOST_VALUES:,}.", place)
    return Condition(fact.name, tuple(_value(value, fact, place) for value in values))


def _range(data: Mapping[str, Any], fact: Fact, place: str) -> tuple[Any, Any]:
    for key in data:
        if key not in ("from", "to"):
            raise CpopError(f"{place}: a range has no key {key!r:.60}. {nearest_word(key, ('from', 'to'))}", place)
    low = _value(data["from"], fact, place) if "from" in data else None
    high = _value(data["to"], fact, place) if "to" in data else None
    if fact.type == "clock":  # 24:00 is the end of one day, and the start of the next
        return 0 if low == DAY else low, DAY - 1 if high == DAY else high
    return low, high


def _value(value: Any, fact: Fact, place: str) -> Any:
    """Text becomes the fact's own type. The rule itself refuses what is still of a wrong one."""
    if not fact.numeric:
        return read_code(value) if fact.type == "airport" and isinstance(value, str) else value
    try:
        if isinstance(value, str | datetime.time):  # TOML reads 06:30:00, without quotes, as a time
            return _typed(str(value).strip().lower(), fact)
        if type(value) not in (int, float) or (fact.type == "clock" and value > DAY):
            raise ValueError(value)
    except ValueError:
        raise CpopError(f"{place} must be {_WANTED[fact.type]}, not {value!s:.60}.", place) from None
    return value


def _typed(text: str, fact: Fact) -> float:
    if fact.type == "clock":
        return DAY if text == "24:00" else parse_time_of_day(text)
    return parse_duration(text) if fact.type == "duration" else parse_number(text)


def _number(value: Any, key: str) -> Any:
    try:
        return parse_number(value.strip()) if isinstance(value, str) else value
    except ValueError:
        raise CpopError(f"{key} must be a number such as 120 or 0.5, not {value!r:.60}.", key) from None


def _points(points: Sequence[Any], each: str, by: object) -> tuple[Any, ...]:
    """Points of a wrong shape are handed on, for the rule to refuse."""
    pairs = all(isinstance(point, list | tuple) and len(point) == 2 for point in points)
    if by == "" or not pairs or len(points) > MOST_POINTS:
        return tuple(points) or ((),)
    fact = priced_fact(each, by)
    return tuple((_value(value, fact, "price"), _number(price, "price")) for value, price in points)


def _conditions_to_data(conditions: tuple[Condition, ...], facts: Mapping[str, Fact]) -> dict[str, Any]:
    return {condition.fact: _condition_to_data(condition, facts[condition.fact]) for condition in conditions}


def _condition_to_data(condition: Condition, fact: Fact) -> Any:
    if condition.leg is not None:
        return _conditions_to_data(condition.leg, LEG_FACTS)
    values = condition.values
    if not values:
        ends = {"from": condition.low, "to": condition.high}
        return {key: _value_to_data(end, fact) for key, end in ends.items() if end is not None}
    plain = [_value_to_data(value, fact) if fact.type == "clock" else _plain(value) for value in values]
    return plain if len(plain) > 1 else plain[0]


def _value_to_data(value: Any, fact: Fact) -> Any:
    as_hours = fact.unit and value == int(value) and (fact.type == "duration" or value <= DAY)
    return hours_text(value) if as_hours else _plain(value)


def _plain(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value
