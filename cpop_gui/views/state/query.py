"""Which pairings the timeline lists, and in what order."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from operator import attrgetter

from cpop_engine.model.report import PairingReport
from cpop_engine.model.schedule import Flight

MOST_EDITED = 4  # a change to no more pairings than this is the planner's own edit, and not a run's
EARLIEST = "Earliest first"
DEAREST = "Dearest first"
ORDERS: dict[str, Callable[[PairingReport], float | str]] = {
    EARLIEST: lambda pairing: 0,
    "By base": lambda pairing: pairing.base,
    DEAREST: lambda pairing: -pairing.cost,
    "Longest first": lambda pairing: -pairing.time_away,
    "Most deadheads": lambda pairing: -pairing.deadheads,
    "Most unflown pay": lambda pairing: pairing.block - pairing.credit,
}


@dataclass(frozen=True, slots=True)
class Query:
    """The filters. `words` are upper case, and each must be found in a pairing's name or in one of its legs."""

    words: tuple[str, ...] = ()
    base: str | None = None
    duties: int | None = None
    with_deadheads: bool = False
    order: str = EARLIEST
    only: frozenset[str] | None = None  # names

    def rows(self, pairings: Iterable[PairingReport], also: Iterable[PairingReport] = ()) -> list[PairingReport]:
        key = ORDERS[self.order]
        kept = [*also, *(pairings if self == Query(order=self.order) else filter(self._keeps, pairings))]
        return sorted(sorted(kept, key=attrgetter("start")), key=key)

    def finds(self, flight: Flight) -> bool:
        return any(word in flight.keywords.upper() for word in self.words)

    def _keeps(self, pairing: PairingReport) -> bool:
        if self.base not in (None, pairing.base) or self.duties not in (None, len(pairing.duties)):
            return False
        if self.only is not None and pairing.pairing.name not in self.only:
            return False
        if self.with_deadheads and not pairing.deadheads:
            return False
        return all(word in pairing.keywords for word in self.words)


def as_before(rows: list[PairingReport], before: Sequence[PairingReport]) -> list[PairingReport]:
    """After an edit the rows keep their places, or the two that the planner is mending would jump apart."""
    places: dict[int, float] = dict(zip(map(id, before), count()))
    come = [index for index, row in enumerate(rows) if id(row) not in places]
    if len(come) > MOST_EDITED:
        return rows
    named = dict(zip(map(attrgetter("pairing.name"), before), count())) if come else {}
    for index in come:
        after_neighbour = places[id(rows[index - 1])] + 0.1 if index else -1
        places[id(rows[index])] = named.get(rows[index].pairing.name, after_neighbour)
    return sorted(rows, key=lambda row: places[id(row)])
