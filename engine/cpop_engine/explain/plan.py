"""The flights that are dearest to cover in a plan."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from cpop_engine.model.report import Report
from cpop_engine.model.schedule import Flight
from cpop_engine.system.cancellation import cancellation_point

ALLOCATION = (
    "Each pairing's cost is shared among the flights that it operates, by block time. "
    "The extra is a flight's share beyond the pay for its own block time."
)


class DearFlight(NamedTuple):
    """A flight's `share` of its pairing's cost, and the `extra` of that over the pay for its own block time."""

    flight: Flight
    pairing: str
    share: float
    extra: float


def dearest_flights(report: Report, most: int = 20) -> list[DearFlight]:
    """The flights with the largest `extra`. It only shares out the plan's own cost, so it needs no solver."""
    return heapq.nlargest(most, _shares(report), key=lambda dear: dear.extra)


def _shares(report: Report) -> Iterator[DearFlight]:
    pay = report.problem.rules.costs.pay_per_hour / 60
    for priced in report.pairings:
        cancellation_point()
        for flight in (leg.flight for leg in priced.pairing.legs if leg.operated and not leg.flight.assumed):
            share = priced.cost * flight.block / priced.block
            yield DearFlight(flight, priced.pairing.name, share, share - pay * flight.block)
