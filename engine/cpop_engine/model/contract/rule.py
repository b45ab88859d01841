"""One `[[contract]]` entry. Durations and times of day are minutes.

A wrong rule raises a `CpopError` whose `field` is the path to the fault, such as "price" or "when.before.departs".
"""

import difflib
import math
from bisect import bisect_left
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.model.clocks import DAY
from cpop_engine.model.contract.facts import FACTS, KINDS, LEG_FACTS, PLURALS, Fact

MOST_RULES = 500  # entries of one contract: several times the pairing rules of a long labour agreement
MOST_VALUES = 2000  # in one condition's list: more airports than any airline serves
MOST_POINTS = 100  # of one price line: a point for each quarter of an hour of a day
MOST_NAME_LENGTH = 200  # characters: a name is one line of a table
_LARGEST = 1_000_000_000  # the ceiling of any number in a rule, as it is of every price

# Words that planners use for a fact, a kind or a key, and that are spelled too differently to be found by likeness.
_SYNONYMS = {
    "length": ("duration", "time", "gap", "minutes", "hours", "time_away", "tafb"),
    "airport": ("at", "station", "city"),
    "origin": ("from", "airport"),
    "destination": ("to",),
    "operated": ("deadhead", "role"),
    "legs": ("sectors", "segments", "flights"),
    "reports": ("start", "starts", "departs"),
    "releases": ("end", "ends", "arrives"),
    "base": ("domicile",),
    "leg": ("flight", "sector", "segment"),
    "sit": ("connection", "turn"),
    "rest": ("layover", "overnight"),
    "pairing": ("trip", "rotation"),
    "price": ("cost", "penalty"),
    "min_percent": ("min_share",),
    "max_percent": ("max_share",),
    "when": ("where", "if"),
    "from": ("min", "low", "over", "at_least"),
    "to": ("max", "high", "under", "at_most"),
}


@dataclass(frozen=True, slots=True)
class Condition:
    """What one fact must be: any of `values`, or else from `low` to `high`, both included and either left out.

    A range of times of day runs over midnight when `low` is above `high`. The facts `before`, `after` and `has` take
    `leg` instead: conditions that a leg must all meet.
    """

    fact: str
    values: tuple[Any, ...] = ()
    low: float | None = None
    high: float | None = None
    leg: tuple["Condition", ...] | None = None

    def __post_init__(self) -> None:
        many = isinstance(self.values, list | tuple)
        object.__setattr__(self, "values", tuple(self.values) if many else (self.values,))
        if isinstance(self.leg, list):
            object.__setattr__(self, "leg", tuple(self.leg))

    def holds(self, value: Any) -> bool:
        """Whether a value of the fact meets it. For `before` and `after` that is a leg's facts, and for `has` many."""
        if self.leg is not None:
            legs = value if self.fact == "has" else (value,)
            return any(all(inner.holds(getattr(leg, inner.fact)) for inner in self.leg) for leg in legs)
        if self.values:
            return value in self.values
        above = value >= (self.low or 0)
        below = self.high is None or value <= self.high
        return (above or below) if self.wraps else (above and below)

    @property
    def wraps(self) -> bool:
        """Whether the range runs over midnight."""
        return self.low is not None and self.high is not None and self.low > self.high


@dataclass(frozen=True, slots=True)
class ContractRule:
    """Picks each leg, sit, rest, duty or pairing that meets all of `when`, and forbids, prices or limits it.

    A match costs `price`, or, with `by`, what the line through `points` gives at that fact's value. A rule with no
    effect only counts its matches.
    """

    name: str
    each: str
    when: tuple[Condition, ...] = ()
    forbid: bool = False
    price: float = 0.0
    by: str = ""
    points: tuple[tuple[float, float], ...] = ()
    max_count: int | None = None
    min_percent: float | None = None
    max_percent: float | None = None

    def __post_init__(self) -> None:
        _check_name(self.name)
        check_kind(self.each)
        _check_conditions(self.when, FACTS[self.each], self.each, "when")
        object.__setattr__(self, "when", tuple(self.when))
        if not isinstance(self.forbid, bool):
            raise CpopError(f"forbid must be true or false, not {self.forbid!r:.60}.", "forbid")
        _check_number(self.price, "price", "price")
        object.__setattr__(self, "points", _checked_points(self))
        self._check_limits()

    def _check_limits(self) -> None:
        if self.max_count is not None:
            _check_number(self.max_count, "max_count", "max_count", whole=True)
            object.__setattr__(self, "max_count", int(self.max_count))
        for key in "min_percent", "max_percent":
            if getattr(self, key) is not None:
                _check_number(getattr(self, key), key, key, most=100)
        if self.min_percent is not None and self.max_percent is not None and self.min_percent > self.max_percent:
            raise CpopError("Set min_percent no higher than max_percent.", "min_percent")
        if self.forbid and self.min_percent:
            raise CpopError("What is forbidden can have no min_percent. Remove one of the two.", "min_percent")

    @property
    def bases(self) -> tuple[str, ...]:
        """The bases that `when` names, among whose things a share is taken. Empty stands for the whole plan."""
        return next((condition.values for condition in self.when if condition.fact == "base"), ())

    @property
    def priced(self) -> bool:
        return bool(self.price or self.by)

    @property
    def limited(self) -> bool:
        """Whether it limits the count or the share of its matches in the whole plan."""
        return (self.max_count, self.min_percent, self.max_percent) != (None, None, None)

    @property
    def bars(self) -> bool:
        """Whether no legal plan has a match: it forbids them, or limits them to none."""
        return self.forbid or self.max_count == 0 or self.max_percent == 0

    def charge(self, value: float = 0.0) -> float:
        """The price of one match, whose fact `by` has this value."""
        if not self.by:
            return self.price
        after = bisect_left(self.points, value, key=itemgetter(0))
        if after in (0, len(self.points)):
            return self.points[max(after - 1, 0)][1]
        left, left_price = self.points[after - 1]
        right, right_price = self.points[after]
        return left_price + (right_price - left_price) * (value - left) / (right - left)


def check_contract(contract: tuple[ContractRule, ...]) -> None:
    """Refuse too many rules, and two of one name."""
    check_size(len(contract))
    names = set()
    for index, rule in enumerate(contract):
        if rule.name in names:
            raise CpopError(f"Two contract rules are called {rule.name!r}. Rename one.", f"contract.{index}.name")
        names.add(rule.name)


def check_size(rules: int) -> None:
    if rules > MOST_RULES:
        raise CpopError(f"The contract has {rules:,} rules. Keep at most {MOST_RULES}.", "contract")


def check_kind(each: object) -> None:
    if each not in KINDS:
        raise CpopError(f"each is {each!r:.60}. {nearest_word(each, KINDS)}", "each")


def fact_named(name: object, facts: Mapping[str, Fact], kind: str, path: str) -> Fact:
    """One of `facts`, which are those of a `kind`. `path` is the field to blame if there is none of that name."""
    if isinstance(name, str) and name in facts:
        return facts[name]
    advice = nearest_word(name, facts)
    holders = [fact.name for fact in facts.values() if fact.type == "leg"]
    if name == "base":
        advice = "Put base directly in when."
    elif isinstance(name, str) and name in LEG_FACTS and holders and path != "by":
        advice = f"It is a fact of a leg, so put it inside {' or '.join(holders)}."
    elif others := [PLURALS[other] for other in KINDS if isinstance(name, str) and name in FACTS[other]]:
        advice = f"It is a fact of {' and '.join(others)}. {advice}"
    raise CpopError(f"{path}: a {kind} has no fact {name!r:.60}. {advice}", path)


def nearest_word(word: object, known: Collection[str]) -> str:
    """A sentence that offers the valid word that is nearest to a wrong one, or else lists them all."""
    typed = str(word)[:MOST_NAME_LENGTH].strip().lower().replace("-", "_").replace(" ", "_")
    meant = [name for name in known if typed in _SYNONYMS.get(name, ())] or difflib.get_close_matches(typed, known, 1)
    return f"Did you mean {meant[0]}?" if meant else f"Choose one of: {', '.join(known)}."


def _check_name(name: object) -> None:
    if not isinstance(name, str) or not name.strip():
        raise CpopError('Give the rule a name, as text in quotes, such as "Long sit".', "name")
    if len(name) > MOST_NAME_LENGTH:
        raise CpopError(f"name has {len(name):,} characters. Keep at most {MOST_NAME_LENGTH}.", "name")
    if any(
        letter < " " or letter in "\x7f\x85\u2028\u2029\ufffe\uffff" or "\ud800" <= letter <= "\udfff"
        for letter in name
    ):
        raise CpopError("name holds a line break or a control character. Write it as one plain line.", "name")


def _check_conditions(conditions: object, facts: Mapping[str, Fact], kind: str, path: str) -> None:
    if not isinstance(conditions, list | tuple) or not all(isinstance(each, Condition) for each in conditions):
        raise CpopError(f"{path} must be a list of conditions.", path)
    seen = set()
    for condition in conditions:
        place = f"{path}.{condition.fact!s:.60}"
        fact = fact_named(condition.fact, facts, kind, place)
        if fact.name in seen:
            raise CpopError(f"{path} asks about {fact.name} twice. Keep one condition.", place)
        seen.add(fact.name)
        if fact.type != "leg":
            _check_condition(condition, fact, place)
        elif condition.leg is None or condition.values or (condition.low, condition.high) != (None, None):
            raise CpopError(f"{place} takes conditions on a leg, such as {{ operated = true }}.", place)
        else:
            _check_conditions(condition.leg, LEG_FACTS, "leg", place)


def _check_condition(condition: Condition, fact: Fact, place: str) -> None:
    ends = [end for end in (condition.low, condition.high) if end is not None]
    if condition.leg is not None or (ends and (condition.values or not fact.numeric)):
        wanted = "either values or a range" if fact.numeric else "a value or a list of values"
        raise CpopError(f"{place} takes {wanted}.", place)
    if not (condition.values or fact.numeric):
        raise CpopError(f"{place} has no value. Give it one, or remove the condition.", place)
    if len(condition.values) > MOST_VALUES:
        raise CpopError(f"{place} lists {len(condition.values):,} values. Keep at most {MOST_VALUES:,}.", place)
    for value in (*condition.values, *ends):
        _check_value(value, fact, place)
    if condition.wraps and fact.type != "clock":
        raise CpopError(f"{place} ends before it begins. Set from no higher than to.", place)


def _check_value(value: object, fact: Fact, place: str) -> None:
    if fact.numeric:
        _check_number(value, place, place, most=DAY - 1 if fact.type == "clock" else _LARGEST, whole=True)
    elif fact.type == "flag":
        if not isinstance(value, bool):
            raise CpopError(f"{place} must be true or false, not {value!r:.60}.", place)
    elif not isinstance(value, str) or (fact.type == "airport" and not value):
        wanted = "an airport's code" if fact.type == "airport" else "a fleet's name"
        raise CpopError(f"{place} must be {wanted} in quotes, not {value!r:.60}.", place)


def _check_number(value: object, what: str, field: str, most: float = _LARGEST, whole: bool = False) -> None:
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float)
        or (isinstance(value, float) and math.isnan(value))
    ):
        raise CpopError(f"{what} must be a number, not {value!r:.60}.", field)
    if not 0 <= value <= most:
        raise CpopError(f"{what} is {value!r:.60}. Set it from 0 to {most:,}.", field)
    if whole and value != int(value):
        raise CpopError(f"{what} must be a whole number, not {value}.", field)


def priced_fact(each: str, by: object) -> Fact:
    """The fact that a price varies by."""
    numeric = {name: fact for name, fact in FACTS[each].items() if fact.numeric}
    if isinstance(by, str) and by in FACTS[each] and by not in numeric:
        raise CpopError(f"by is {by!r}, which is no number. Choose one of: {', '.join(numeric)}.", "by")
    if not isinstance(by, str) or by not in numeric:
        raise CpopError(f"by is {by!r:.60}, which is no fact of a {each}. {nearest_word(by, numeric)}", "by")
    return numeric[by]


def _checked_points(rule: ContractRule) -> tuple[tuple[float, float], ...]:
    if rule.by == "":
        if rule.points:
            raise CpopError('A price with points needs by, the fact that it varies by, such as "length".', "by")
        return ()
    priced_fact(rule.each, rule.by)
    points = rule.points
    pairs = isinstance(points, list | tuple) and all(isinstance(p, list | tuple) and len(p) == 2 for p in points)
    if rule.price or not pairs or not 2 <= len(points) <= MOST_POINTS:
        raise CpopError(
            f"With by, price is a list of 2 to {MOST_POINTS} points, each a value of {rule.by} and its price, "
            "such as [[600, 300], [720, 0]].",
            "price",
        )
    for value, price in points:
        _check_number(value, f"A point's {rule.by}", "price")
        _check_number(price, "A point's price", "price")
    if any(left[0] >= right[0] for left, right in pairwise(points)):
        raise CpopError(f"Put the points of price in order of rising {rule.by}, with no value twice.", "price")
    return tuple((value, price) for value, price in points)
