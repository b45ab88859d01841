"""Which pairings the timeline lists, and in what order."""

from bisect import bisect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from operator import attrgetter
from typing import NamedTuple

from cpop_engine.model.report import PairingReport
from cpop_engine.workbench.pattern_index import PatternIndex
from cpop_engine.workbench.search import Search

MOST_EDITED = 250  # pairings that come or go in the planner's own edit: two for two, on each date of two months
EARLIEST = "Earliest first"
DEAREST = "Dearest first"
ORDERS: dict[str, Callable[[PairingReport], float]] = {
    EARLIEST: attrgetter("start"),
    DEAREST: lambda pairing: -pairing.cost,
    "Longest first": lambda pairing: -pairing.time_away,
    "Most deadheads": lambda pairing: -pairing.deadheads,
    "Most unflown pay": lambda pairing: pairing.block - pairing.credit,
}


class Amended(NamedTuple):
    rows: list[PairingReport]
    new: list[PairingReport]  # those of the rows that an edit has made


@dataclass(frozen=True, slots=True)
class Query:
    """The filters and the order. `only` follows the plan, so a change in it alone is no new question."""

    search: Search = field(default_factory=Search)
    pattern: int | None = None  # its number
    base: str | None = None
    duties: int | None = None
    with_deadheads: bool = False
    order: str = EARLIEST
    only: frozenset[str] | None = field(default=None, compare=False)  # names

    def kept(self, pairings: Sequence[PairingReport], index: PatternIndex | None = None) -> Sequence[PairingReport]:
        if self.pattern is not None:
            pairings = [p for p in pairings if index and (found := index.pattern(p)) and found.number == self.pattern]
        if self.only is not None:
            pairings = [priced for priced in pairings if priced.pairing.name in self.only]
        if self.base is not None:
            pairings = [priced for priced in pairings if priced.base == self.base]
        if self.duties is not None:
            pairings = [priced for priced in pairings if len(priced.duties) == self.duties]
        if self.with_deadheads:
            pairings = [priced for priced in pairings if priced.deadheads]
        return self.search.pairings(pairings)

    def in_order(self, pairings: Iterable[PairingReport]) -> list[PairingReport]:
        by_start = sorted(pairings, key=ORDERS[EARLIEST])
        return by_start if self.order == EARLIEST else sorted(by_start, key=ORDERS[self.order])

    def as_before(self, pairings: Sequence[PairingReport], before: Sequence[PairingReport]) -> Amended | None:
        """After an edit the rows keep their places, or the two that the planner is mending would jump apart.

        A new pairing comes under the one that had its first flight. A change too large for an edit gives None.
        """
        present = dict(zip(map(id, pairings), pairings, strict=True))
        places = dict(zip(map(id, before), count()))
        come = [present[each] for each in present.keys() - places.keys()]
        gone = sorted(places[each] for each in places.keys() - present.keys())
        if len(come) + len(gone) > MOST_EDITED:
            return None
        by_name = {before[place].pairing.name: place for place in gone}
        by_flight = {leg.flight.id: place for place in gone for leg in before[place].pairing.legs}
        key = ORDERS[self.order]
        slots: dict[int, list[PairingReport]] = {place: [] for place in gone}
        for priced in self.in_order(sorted(come, key=attrgetter("pairing.name"))):
            if priced.pairing.name in by_name:
                slots[by_name[priced.pairing.name]].insert(0, priced)
                continue
            place = by_flight.get(priced.pairing.legs[0].flight.id, bisect(before, key(priced), key=key) - 1)
            slots.setdefault(place, [before[place]] if place >= 0 else []).append(priced)
        rows = list(before)
        for place in sorted(slots, reverse=True):
            rows[max(place, 0) : place + 1] = slots[place]
        return Amended(rows, come)
