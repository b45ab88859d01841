"""A contract rule as a sentence."""

from cpop_engine.model.contract.facts import FACTS, LEG_FACTS, PLURALS, Fact
from cpop_engine.model.contract.rule import Condition, ContractRule

_MOST_LISTED = 8  # values of a list that a sentence names; the rest are counted
ROUND = 5  # minutes: "under 12:00" is said for "at most 11:59", since 12:00 is a multiple of this
_FLAGS = {  # what is said when each is true, and when it is false
    "operated": ("is operated", "is a deadhead"),
    "aircraft_change": ("has a change of aircraft", "has no change of aircraft"),
    "last": ("is the trip's last", "is not the trip's last"),
}
_LEG_VERBS = {"origin": "leaves", "destination": "lands at", "fleet": "is on fleet", "block": "lasts"}


def sentence(rule: ContractRule) -> str:
    """The whole rule, less its name: "Each rest where length is under 12:00: costs 200."."""
    return f"Each {subject(rule)}: {effect(rule)}."


def subject(rule: ContractRule) -> str:
    """What the rule picks: "rest where length is under 12:00"."""
    conditions = [condition_text(condition, FACTS[rule.each][condition.fact]) for condition in rule.when]
    return f"{rule.each} where {' and '.join(conditions)}" if conditions else rule.each


def effect(rule: ContractRule) -> str:
    """What the rule does to its matches: "costs 200"."""
    parts = ["is forbidden"] if rule.forbid else []
    if rule.by:
        fact = FACTS[rule.each][rule.by]
        points = ", ".join(f"{_number(price)} at {value_text(value, fact)}" for value, price in rule.points)
        parts.append(f"costs by {fact.label} ({points})")
    elif rule.price:
        parts.append(f"costs {_number(rule.price)}")
    if limit := limit_text(rule):
        parts.append(limit)
    return "; ".join(parts) or "is counted"


def limit_text(rule: ContractRule) -> str:
    """The rule's limits on the whole plan, or nothing: "at most 15% of all duties"."""
    parts = [] if rule.max_count is None else [f"at most {rule.max_count:,} in the plan"]
    ends = {"at least": rule.min_percent, "at most": rule.max_percent}
    if shares := [f"{word} {_number(percent)}%" for word, percent in ends.items() if percent is not None]:
        among = f"the {PLURALS[rule.each]} of {_listed(list(rule.bases), 'and')}"
        parts.append(f"{' and '.join(shares)} of {among if rule.bases else f'all {PLURALS[rule.each]}'}")
    return "; ".join(parts)


def short_limit(rule: ContractRule) -> str:
    """The rule's ban or limits for a table's cell, or nothing: "10% to 15%"."""
    parts = ["forbidden"] if rule.forbid else []
    if rule.max_count is not None:
        parts.append(f"at most {rule.max_count:,}")
    if rule.min_percent is not None and rule.max_percent is not None:
        parts.append(f"{_number(rule.min_percent)}% to {_number(rule.max_percent)}%")
    elif rule.min_percent is not None:
        parts.append(f"at least {_number(rule.min_percent)}%")
    elif rule.max_percent is not None:
        parts.append(f"at most {_number(rule.max_percent)}%")
    return ", ".join(parts)


def limit_price_text(rule: ContractRule, price: float) -> str:
    """What easing the rule's limit would save, for each match or, if it limits a share, each percentage point."""
    if not round(price, 2):
        return "nothing"
    return f"{price:,.2f} a {'match' if rule.min_percent is None and rule.max_percent is None else 'point'}"


def condition_text(condition: Condition, fact: Fact) -> str:
    if condition.leg is not None:
        return f"{fact.label} {_listed(list(map(_of_leg, condition.leg)), 'and') or 'is any leg'}"
    if fact.type == "flag":
        return f"it {_flag(condition)}"
    return f"{fact.label} is {_wanted(condition, fact)}"


def _of_leg(condition: Condition) -> str:
    """What a leg does: "departs from 21:00 to 2:00"."""
    fact = LEG_FACTS[condition.fact]
    if fact.type == "flag":
        return _flag(condition)
    wanted = _wanted(condition, fact)
    at = "at " * (fact.type == "clock" and not wanted.startswith("from"))
    return f"{_LEG_VERBS.get(fact.name, fact.name)} {at}{wanted}"


def _flag(condition: Condition) -> str:
    return " or ".join(_FLAGS[condition.fact][not value] for value in condition.values)


def value_text(value: object, fact: Fact) -> str:
    """One value of a fact, with durations and times of day as h:mm."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        return str(value)
    if fact.unit and value == int(value):
        return f"{int(value) // 60}:{int(value) % 60:02}"
    return _number(value)


def _wanted(condition: Condition, fact: Fact) -> str:
    if condition.values:
        return _listed([value_text(value, fact) for value in condition.values], "or")
    low = value_text(condition.low, fact)
    high = value_text(condition.high, fact)
    if condition.low is not None and condition.high is not None:
        return f"from {low} to {high}"
    if fact.type == "duration" and condition.low is not None and condition.low % ROUND == 1:
        return f"over {value_text(condition.low - 1, fact)}"
    if fact.type == "duration" and condition.high is not None and (condition.high + 1) % ROUND == 0:
        return f"under {value_text(condition.high + 1, fact)}"
    if condition.low is not None:
        return f"{low} or later" if fact.type == "clock" else f"at least {low}"
    if condition.high is not None:
        return f"{high} or earlier" if fact.type == "clock" else f"at most {high}"
    return "anything"


def _listed(words: list[str], joiner: str) -> str:
    if len(words) > _MOST_LISTED:
        words = [*words[: _MOST_LISTED - 1], f"{len(words) - _MOST_LISTED + 1} others"]
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}" if len(words) > 1 else "".join(words)


def _number(value: float) -> str:
    return f"{value:,.10g}"
