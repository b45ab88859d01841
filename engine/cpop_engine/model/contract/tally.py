"""A contract's counts, shares and charges over a whole plan."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol
from weakref import WeakKeyDictionary

from cpop_engine.model.contract.facts import PLURALS
from cpop_engine.model.contract.matching import RuleMatches, quoted, verdict_on
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.contract.things import thing_counts
from cpop_engine.model.duty import Duty, duties_of
from cpop_engine.model.exact_sums import ONE, exact
from cpop_engine.model.measure import Measure
from cpop_engine.model.plan import Pairing
from cpop_engine.model.problem import Problem


class RuleTally(NamedTuple):
    """One rule against a plan. `among` counts the things of its kind, of its bases, that its share is taken of."""

    rule: ContractRule
    matches: int
    among: int
    charged: float

    @property
    def percent(self) -> float:
        return 100 * self.matches / self.among if self.among else 0.0

    @property
    def measures(self) -> tuple[Measure, ...]:
        """The rule's limits on the whole plan. A share of nothing keeps any limit."""
        rule = self.rule
        label = quoted(rule)
        found = []
        if rule.max_count is not None:
            found.append(Measure("max_count", label, "in the plan", self.matches, rule.max_count, "matches"))
        for key, percent in ("min_percent", rule.min_percent), ("max_percent", rule.max_percent):
            if percent is not None and self.among:
                where = f"in {self.matches:,} of {self.among:,} {PLURALS[rule.each]}"
                found.append(Measure(key, label, where, self.percent, percent, "%", at_least=key == "min_percent"))
        return tuple(found)

    @property
    def broken(self) -> bool:
        """Whether the plan passes one of its limits, or has a match that it forbids."""
        return bool(self.rule.forbid and self.matches) or any(measure.broken for measure in self.measures)

    @property
    def excess(self) -> float:
        """The matches by which the plan passes the rule's limits, or falls short of them."""
        broken = [measure for measure in self.measures if measure.broken]
        return math.fsum(-measure.slack * (self.among / 100 if measure.unit == "%" else 1) for measure in broken)


class Counted(Protocol):
    """A pairing whose matches are known, as a `PairingReport` is."""

    @property
    def base(self) -> str: ...
    @property
    def duties(self) -> tuple[Duty, ...]: ...
    @property
    def matched(self) -> tuple[RuleMatches, ...]: ...


class CountedPairing(NamedTuple):
    base: str
    duties: tuple[Duty, ...]
    matched: tuple[RuleMatches, ...]


class ContractTotals(NamedTuple):
    """Sums over pairings: matches and exact charges by each rule's place, and things by their kind and base."""

    matches: Counter[int]
    charged: Counter[int]
    things: Counter[tuple[str, str]]

    @classmethod
    def of(cls, pairings: Iterable[Counted]) -> "ContractTotals":
        return cls(Counter(), Counter(), Counter()).after((), pairings)

    def after(self, removed: Iterable[Counted], added: Iterable[Counted]) -> "ContractTotals":
        """With these pairings taken out and put in."""
        totals = ContractTotals(self.matches.copy(), self.charged.copy(), self.things.copy())
        for sign, pairings in (-1, removed), (1, added):
            for pairing in pairings:
                for index, matches, charged in pairing.matched:
                    totals.matches[index] += sign * matches
                    if charged:
                        totals.charged[index] += sign * exact(charged)
                for kind, count in thing_counts(pairing.duties).items():
                    totals.things[kind, pairing.base] += sign * count
        return totals

    def tallies(self, rules: Sequence[ContractRule]) -> tuple[RuleTally, ...]:
        in_all = Counter[str]()
        for (kind, _), count in self.things.items():
            in_all[kind] += count

        def among(rule: ContractRule) -> int:
            bases = set(rule.bases)
            return sum(self.things[rule.each, base] for base in bases) if bases else in_all[rule.each]

        return tuple(
            RuleTally(rule, self.matches[index], among(rule), self.charged[index] / ONE)
            for index, rule in enumerate(rules)
        )


def counted(problem: Problem, pairing: Pairing) -> CountedPairing:
    """A pairing's matches, for a search that needs neither its cost nor its legality."""
    duties = duties_of(pairing, problem.rules)
    return CountedPairing(problem.base_of(duties[0].origin), duties, verdict_on(problem, duties).matched)


_LOCKED = WeakKeyDictionary[Problem, ContractTotals]()


def locked_totals(problem: Problem) -> ContractTotals:
    """The locked pairings use up the contract's limits, but their charges are no part of the plan to find."""
    if problem not in _LOCKED:
        totals = ContractTotals.of(counted(problem, pairing) for pairing in problem.locked.pairings)
        _LOCKED[problem] = totals._replace(charged=Counter())
    return _LOCKED[problem]


def limit_measures(tallies: Iterable[RuleTally]) -> Iterator[Measure]:
    return (measure for tally in tallies if tally.rule.limited for measure in tally.measures)
