"""Each pairing's pattern, in a form that follows an edit without grouping the whole plan again."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter

from cpop_engine.model.patterns import Pattern, PatternKey, patterns_of
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.system.cancellation import cancellation_point

UNNUMBERED = 0  # the number of a pattern that an edit has made, until the plan's patterns are numbered again


@dataclass(frozen=True, eq=False)
class PatternIndex:
    """The patterns of `pairings`. `by_pairing` goes by `id`, which is far quicker than a pairing's hash."""

    pairings: Sequence[PairingReport] = ()
    by_key: dict[PatternKey, Pattern] = field(default_factory=dict)
    by_pairing: dict[int, Pattern] = field(default_factory=dict)

    @classmethod
    def of(cls, report: Report) -> "PatternIndex":
        """With the numbers of the pairing book."""
        index = cls(report.pairings)
        for pattern in patterns_of(report):
            cancellation_point()
            index._put(pattern)
        return index

    @cached_property
    def patterns(self) -> tuple[Pattern, ...]:
        return tuple(self.by_key.values())

    def pattern(self, priced: PairingReport | None) -> Pattern | None:
        return self.by_pairing.get(id(priced))

    def after(self, report: Report, most: int) -> "PatternIndex | None":
        """The index of an edited plan, or None if over `most` pairings come or go. Each pattern keeps its number."""
        present = dict(zip(map(id, report.pairings), report.pairings, strict=True))
        come = present.keys() - self.by_pairing.keys()
        gone = self.by_pairing.keys() - present.keys()
        if len(come) + len(gone) > most:
            return None
        index = PatternIndex(report.pairings, self.by_key.copy(), self.by_pairing.copy())
        for each in gone:
            old = index.by_pairing.pop(each)
            index._refill(old.key, (priced for priced in old.pairings if id(priced) != each))
        for each in come:
            key = present[each].pattern
            others = index.by_key[key].pairings if key in index.by_key else ()
            index._refill(key, (*others, present[each]))
        return index

    def _refill(self, key: PatternKey, pairings: Iterable[PairingReport]) -> None:
        number = self.by_key[key].number if key in self.by_key else UNNUMBERED
        if in_order := tuple(sorted(pairings, key=attrgetter("start", "pairing.name"))):
            self._put(Pattern(number, key, in_order))
        else:
            del self.by_key[key]

    def _put(self, pattern: Pattern) -> None:
        self.by_key[pattern.key] = pattern
        self.by_pairing.update(dict.fromkeys(map(id, pattern.pairings), pattern))


def on_same_patterns(report: Report, chosen: Sequence[PairingReport]) -> list[str]:
    """The names of these pairings, and of those that fly their patterns on other dates."""
    keys = {priced.pattern for priced in chosen}
    return [priced.pairing.name for priced in report.pairings if priced.pattern in keys]
