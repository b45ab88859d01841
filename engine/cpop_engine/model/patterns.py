"""Patterns: the pairings that are the same trip on different dates, which an airline publishes once."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

from cpop_engine.model.clocks import DAY
from cpop_engine.model.plan import Pairing
from cpop_engine.system.cancellation import cancellation_point

if TYPE_CHECKING:  # a report counts its patterns, so it imports this module
    from cpop_engine.model.report import PairingReport, Report

# For each leg: its flight number, its two airports, whether it is operated, and its local departure and arrival in
# minutes from the midnight before the pairing's first departure.
PatternKey = tuple[tuple[str, str, str, bool, int, int], ...]


@dataclass(frozen=True, repr=False)
class Pattern:
    """One trip of the pairing book, with the pairings that fly it in order of date."""

    number: int
    key: PatternKey
    pairings: tuple["PairingReport", ...]

    @property
    def base(self) -> str:
        return self.pairings[0].base

    @property
    def dates(self) -> tuple[date, ...]:
        """The local date of each pairing's first departure."""
        return tuple(priced.pairing.legs[0].flight.date for priced in self.pairings)

    def __repr__(self) -> str:
        return f"<Pattern {self.number}: {self.pairings[0].route}, {len(self.pairings):,} pairings>"


def pattern_of(pairing: Pairing) -> PatternKey:
    """A key that two pairings share exactly when they have the same pattern."""
    first = pairing.legs[0].flight
    midnight = (first.departure + first.origin_offset) // DAY * DAY
    return tuple(
        (
            flight.number,
            flight.origin,
            flight.destination,
            operated,
            flight.departure + flight.origin_offset - midnight,
            flight.arrival + flight.destination_offset - midnight,
        )
        for flight, operated in pairing.legs
    )


def patterns_of(report: "Report") -> tuple[Pattern, ...]:
    """A plan's patterns, numbered from 1 by base and then by first report. The order of its pairings does not count."""
    alike: dict[PatternKey, list[PairingReport]] = defaultdict(list)
    for priced in sorted(report.pairings, key=lambda priced: (priced.start, priced.pairing.name)):
        cancellation_point()
        alike[priced.pattern].append(priced)
    in_order = sorted(alike, key=lambda key: (alike[key][0].base, alike[key][0].start, key))
    return tuple(Pattern(number, key, tuple(alike[key])) for number, key in enumerate(in_order, start=1))
