"""The legs, sits, rests and duties of a pairing, and the pairing itself, with the value of each fact.

A fact is worked out only when a rule asks for it. `places` are those of a thing's first and last leg, from 0.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

from cpop_engine.model.clocks import DAY
from cpop_engine.model.duty import Duty, changes_aircraft
from cpop_engine.model.pay_days import pay_days
from cpop_engine.model.plan import Leg
from cpop_engine.model.problem import Problem


class LegFacts:
    __slots__ = "flight", "operated", "place"

    def __init__(self, leg: Leg, place: int) -> None:
        self.flight = leg.flight
        self.operated = leg.operated
        self.place = place

    @property
    def places(self) -> tuple[int, int]:
        return self.place, self.place

    @property
    def origin(self) -> str:
        return self.flight.origin

    @property
    def destination(self) -> str:
        return self.flight.destination

    @property
    def fleet(self) -> str:
        return self.flight.fleet

    @property
    def block(self) -> int:
        return self.flight.block

    @property
    def departs(self) -> int:
        return (self.flight.departure + self.flight.origin_offset) % DAY

    @property
    def arrives(self) -> int:
        return (self.flight.arrival + self.flight.destination_offset) % DAY


class GapFacts:
    """A sit or a rest."""

    __slots__ = "after", "before", "length"

    def __init__(self, before: LegFacts, after: LegFacts, length: int) -> None:
        self.before = before
        self.after = after
        self.length = length

    @property
    def places(self) -> tuple[int, int]:
        return self.before.place, self.after.place

    @property
    def airport(self) -> str:
        return self.after.origin

    @property
    def aircraft_change(self) -> bool:
        return changes_aircraft(self.before.flight, self.after.flight)


class WorkFacts:
    """A duty or a whole pairing."""

    __slots__ = "_base", "_duties", "_problem", "has"

    def __init__(self, problem: Problem, base: str, duties: tuple[Duty, ...], legs: list[LegFacts]) -> None:
        self._base = base
        self._problem = problem
        self._duties = duties
        self.has = legs

    @property
    def places(self) -> tuple[int, int]:
        return self.has[0].place, self.has[-1].place

    @property
    def last(self) -> bool:
        return self._problem.base_of(self.has[-1].destination) == self._base

    @property
    def length(self) -> int:
        return self._duties[-1].release - self._duties[0].report

    @property
    def block(self) -> int:
        return sum(leg.block for leg in self.has if leg.operated)

    @property
    def legs(self) -> int:
        return sum(leg.operated for leg in self.has)

    @property
    def deadheads(self) -> int:
        return len(self.has) - self.legs

    @property
    def reports(self) -> int:
        return (self._duties[0].report + self.has[0].flight.origin_offset) % DAY

    @property
    def releases(self) -> int:
        return (self._duties[-1].release + self.has[-1].flight.destination_offset) % DAY

    @property
    def duties(self) -> int:
        return len(self._duties)

    @property
    def days(self) -> int:
        return pay_days(self._problem, self._duties)


Thing = LegFacts | GapFacts | WorkFacts


class Things:
    """All that a contract can pick in one pairing. They share the fact `base`."""

    __slots__ = "_by_duty", "_duties", "_legs", "_problem", "base"

    def __init__(self, problem: Problem, duties: tuple[Duty, ...]) -> None:
        self._problem = problem
        self._duties = duties
        self._legs: list[LegFacts] = []
        self._by_duty: list[list[LegFacts]] = []
        for duty in duties:
            self._by_duty.append([LegFacts(leg, place) for place, leg in enumerate(duty.legs, len(self._legs))])
            self._legs += self._by_duty[-1]
        self.base = problem.base_of(duties[0].origin)

    def of(self, kind: str) -> Sequence[Thing]:
        return _LISTERS[kind](self)

    def legs(self) -> list[LegFacts]:
        return self._legs

    def sits(self) -> list[GapFacts]:
        pairs = (pair for legs in self._by_duty for pair in pairwise(legs))
        return [GapFacts(before, after, after.flight.departure - before.flight.arrival) for before, after in pairs]

    def rests(self) -> list[GapFacts]:
        lengths = (after.report - before.release for before, after in pairwise(self._duties))
        pairs = pairwise(self._by_duty)
        return [GapFacts(before[-1], after[0], length) for (before, after), length in zip(pairs, lengths, strict=True)]

    def duties(self) -> list[WorkFacts]:
        return [
            WorkFacts(self._problem, self.base, (duty,), legs)
            for duty, legs in zip(self._duties, self._by_duty, strict=True)
        ]

    def pairings(self) -> list[WorkFacts]:
        return [WorkFacts(self._problem, self.base, self._duties, self._legs)]


_LISTERS: dict[str, Callable[[Things], Sequence[Thing]]] = {
    "leg": Things.legs,
    "sit": Things.sits,
    "rest": Things.rests,
    "duty": Things.duties,
    "pairing": Things.pairings,
}


def thing_counts(duties: tuple[Duty, ...]) -> dict[str, int]:
    """How many things of each kind a pairing has."""
    legs = sum(len(duty.legs) for duty in duties)
    return {"leg": legs, "sit": legs - len(duties), "rest": len(duties) - 1, "duty": len(duties), "pairing": 1}
