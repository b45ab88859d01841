"""A pairing's working days."""

from itertools import pairwise
from typing import NamedTuple

from cpop_engine.model.plan import Leg, Pairing
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Flight


class Duty(NamedTuple):
    """Legs joined by sits, from the start of brief (`report`) to the end of debrief (`release`)."""

    legs: tuple[Leg, ...]
    report: int
    release: int

    @property
    def length(self) -> int:
        return self.release - self.report

    @property
    def origin(self) -> str:
        return self.legs[0].flight.origin

    @property
    def destination(self) -> str:
        return self.legs[-1].flight.destination

    @property
    def operated(self) -> list[Flight]:
        return [leg.flight for leg in self.legs if leg.operated]

    @property
    def ridden(self) -> list[Flight]:
        return [leg.flight for leg in self.legs if not leg.operated]

    @property
    def fdp_end(self) -> int:
        """The last operated arrival. A duty of deadheads alone has no flight duty: it ends as it begins."""
        return max((flight.arrival for flight in self.operated), default=self.report)

    @property
    def aircraft_changes(self) -> int:
        return sum(changes_aircraft(a.flight, b.flight) for a, b in pairwise(self.legs))


def changes_aircraft(before: Flight, after: Flight) -> bool:
    return bool(before.tail and after.tail and before.tail != after.tail)


def duties_of(pairing: Pairing, rules: Rules) -> tuple[Duty, ...]:
    """Cut a pairing wherever the gap between two legs is longer than a sit."""
    legs = pairing.legs
    cuts = [i for i in range(1, len(legs)) if legs[i].flight.departure - legs[i - 1].flight.arrival > rules.max_sit]
    return tuple(duty_of(legs[start:end], rules) for start, end in pairwise([0, *cuts, len(legs)]))


def duty_of(legs: tuple[Leg, ...], rules: Rules) -> Duty:
    first = legs[0]
    return Duty(
        legs, first.flight.departure - rules.brief_before(first.operated), legs[-1].flight.arrival + rules.debrief
    )
