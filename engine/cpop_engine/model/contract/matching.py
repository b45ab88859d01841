"""The rules of a contract that one pairing matches, and what they charge and forbid.

A set of rules is a whole number with one bit for each. Each value of a fact is put to the rules once, and the set that
it passes is kept, so the time hardly grows with the number of rules.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from cpop_engine.model.contract.rule import Condition, ContractRule
from cpop_engine.model.contract.things import GapFacts, LegFacts, Thing, Things
from cpop_engine.model.duty import Duty
from cpop_engine.model.measure import Measure, fault
from cpop_engine.model.problem import Problem

_SETS_KEPT = 4096  # sets of rules whose members are kept: a few megabytes, and all that a usual contract makes


class RuleMatches(NamedTuple):
    """One rule's matches in one pairing. `rule` is its place in the contract."""

    rule: int
    matches: int
    charged: float


class Verdict(NamedTuple):
    """What a contract says of one pairing. A rule with no match is left out."""

    matched: tuple[RuleMatches, ...] = ()
    forbidden: tuple[Measure, ...] = ()

    @property
    def charged(self) -> float:
        return sum((each.charged for each in self.matched), 0.0)


class _Passes(dict[Any, int]):
    """For each value of one fact, the rules that it does not rule out."""

    def __init__(self, conditions: Mapping[int, Condition]) -> None:
        super().__init__()
        self._conditions = conditions

    def __missing__(self, value: Any) -> int:
        self[value] = ~sum(1 << index for index, condition in self._conditions.items() if not condition.holds(value))
        return self[value]


class _Filter:
    """The conditions that several rules, by their place in the contract, put on one kind of thing."""

    def __init__(self, whens: Mapping[int, Sequence[Condition]]) -> None:
        self._rules = sum(1 << index for index in whens)
        by_fact: dict[str, dict[int, Condition]] = defaultdict(dict)
        for index, when in whens.items():
            for condition in when:
                by_fact[condition.fact][index] = condition
        self.bases = _Passes(by_fact.pop("base", {}))
        on_legs = {fact: by_fact.pop(fact) for fact in ("before", "after", "has") if fact in by_fact}
        self._on_legs = [
            (fact, _Filter({index: condition.leg or () for index, condition in conditions.items()}))
            for fact, conditions in on_legs.items()
        ]
        self._plain = [(fact, _Passes(conditions)) for fact, conditions in by_fact.items()]

    def passed(self, thing: Thing, among: int = -1) -> int:
        """The rules, of those in `among`, whose conditions the thing meets. Its base is left to `bases`."""
        rules = self._rules & among
        for fact, passes in self._plain:
            rules &= passes[getattr(thing, fact)]
            if not rules:
                return 0
        for fact, inner in self._on_legs:
            if rules & inner._rules:
                met = ~inner._rules
                for leg in getattr(thing, fact) if fact == "has" else (getattr(thing, fact),):
                    met |= inner.passed(leg)
                rules &= met
        return rules


class Matcher:
    """Some contract rules, made ready to judge many pairings."""

    def __init__(self, rules: Sequence[ContractRule]) -> None:
        self.rules = rules
        whens: dict[str, dict[int, tuple[Condition, ...]]] = defaultdict(dict)
        for index, rule in enumerate(rules):
            whens[rule.each][index] = rule.when
        self._filters = {kind: _Filter(of_kind) for kind, of_kind in whens.items()}
        self._forbidding = sum(1 << index for index, rule in enumerate(rules) if rule.forbid)
        self._sloping = sum(1 << index for index, rule in enumerate(rules) if rule.by)
        self._shared: dict[tuple[int, int], RuleMatches] = {}

    def matched_things(self, things: Things) -> Iterator[tuple[Thing, int]]:
        """Each thing that matches a rule, with the set of rules that it matches."""
        for kind, conditions in self._filters.items():
            at_base = conditions.bases[things.base]
            for thing in things.of(kind):
                if rules := conditions.passed(thing, at_base):
                    yield thing, rules

    def verdict(self, things: Things) -> Verdict:
        counts: dict[int, int] = {}
        sloped: dict[int, float] = {}
        forbidden = []
        for thing, matched in self.matched_things(things):
            for index in _members(matched):
                counts[index] = counts.get(index, 0) + 1
            for index in _members(matched & self._sloping):
                rule = self.rules[index]
                sloped[index] = sloped.get(index, 0.0) + rule.charge(getattr(thing, rule.by))
            for index in _members(matched & self._forbidding):
                forbidden.append(_forbidden(self.rules[index], thing))
        rows = [
            RuleMatches(index, count, sloped[index]) if index in sloped else self._at_one_price(index, count)
            for index, count in sorted(counts.items())
        ]
        return Verdict(tuple(rows), tuple(forbidden))

    def _at_one_price(self, index: int, count: int) -> RuleMatches:
        """Pairings share these, or a month under a long contract would hold a million."""
        if (index, count) not in self._shared:
            self._shared[index, count] = RuleMatches(index, count, self.rules[index].price * count)
        return self._shared[index, count]


_NOTHING = Verdict()
_MATCHERS = WeakKeyDictionary[Problem, Matcher]()


def verdict_on(problem: Problem, duties: tuple[Duty, ...]) -> Verdict:
    """What the problem's contract says of the pairing with these duties."""
    if not problem.rules.contract:
        return _NOTHING
    matcher = _MATCHERS.get(problem) or _MATCHERS.setdefault(problem, Matcher(problem.rules.contract))
    return matcher.verdict(Things(problem, duties))


def quoted(rule: ContractRule) -> str:
    """The rule's name as the label of a `Measure`."""
    return f'"{rule.name}"'


@lru_cache(maxsize=_SETS_KEPT)
def _members(rules: int) -> tuple[int, ...]:
    return tuple(index for index, bit in enumerate(reversed(f"{rules:b}")) if bit == "1")


def _forbidden(rule: ContractRule, thing: Thing) -> Measure:
    if isinstance(thing, LegFacts):
        what = f"the leg from {thing.origin} to {thing.destination}"
    elif isinstance(thing, GapFacts):
        what = f"the {rule.each} at {thing.airport}"
    elif rule.each == "duty":
        what = f"the duty from {thing.has[0].origin} to {thing.has[-1].destination}"
    else:
        what = "the pairing"
    return fault("contract", quoted(rule), f"forbids {what}")
