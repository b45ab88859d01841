"""How many pairings fly each pattern. An edit amends the counts, where counting a month again would stall a window."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING

from cpop_engine.model.patterns import PatternKey

if TYPE_CHECKING:
    from cpop_engine.model.report import PairingReport


class PatternCounts:
    """They are counted when first asked for, since most of a run's plans never are."""

    def __init__(self, pairings: Sequence["PairingReport"]) -> None:
        self._pairings = pairings

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PatternCounts) and self.counts == other.counts

    @cached_property
    def counts(self) -> dict[PatternKey, int]:
        return dict(Counter(map(attrgetter("pattern"), self._pairings)))

    def after(
        self,
        pairings: Sequence["PairingReport"],
        removed: Sequence["PairingReport"],
        added: Sequence["PairingReport"],
    ) -> "PatternCounts":
        """Those of `pairings`, which are this plan's with some taken out and others put in."""
        amended = PatternCounts(pairings)
        if "counts" in vars(self):
            counts = amended.counts = self.counts.copy()
            for priced in added:
                counts[priced.pattern] = counts.get(priced.pattern, 0) + 1
            for priced in removed:
                counts[priced.pattern] -= 1
                if not counts[priced.pattern]:
                    del counts[priced.pattern]
        return amended
