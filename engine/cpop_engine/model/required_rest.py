"""The rest that a regulation requires before a crew's next flight duty."""

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from cpop_engine.model.acclimatisation import time_difference
from cpop_engine.model.clocks import Clocks
from cpop_engine.model.duty import Duty
from cpop_engine.model.measure import Measure
from cpop_engine.model.regulation import Regulation


class RequiredRest(NamedTuple):
    """The longest of the rests that the rules ask for, and on top of it what a planned extension adds. In minutes."""

    min_rest: int
    by_rule: tuple[tuple[str, int], ...] = ()
    added: int = 0

    @property
    def minutes(self) -> int:
        return max([self.min_rest, *(least for _, least in self.by_rule)]) + self.added

    def including(self, earned: list[tuple[str, int]]) -> "RequiredRest":
        """With these rules' rests as well."""
        longest = dict(self.by_rule)
        for rule, least in earned:
            longest[rule] = max(least, longest.get(rule, 0))
        return self._replace(by_rule=tuple(longest.items()))

    def left_after(self, rest: int) -> "RequiredRest":
        """What is still required after a rest of this length, which a duty of deadheads may have cut short."""
        if rest >= self.minutes:
            return RequiredRest(self.min_rest)
        return self._replace(by_rule=tuple((rule, least) for rule, least in self.by_rule if rest < least + self.added))

    def measures(self, rest: int, where: str) -> Iterator[Measure]:
        for rule, least in self.by_rule:
            yield Measure(rule, "Rest", where, rest, least, at_least=True)
        if self.added:
            yield Measure("extension_rest", "Rest", where, rest, self.minutes, at_least=True)


def rests_earned(
    regulation: Regulation, clocks: Clocks, duty: Duty, basic_fdp: int | None
) -> Iterator[tuple[str, int]]:
    """Each rule that asks for a rest after this duty, whatever its crew, with its minutes."""
    if regulation.rest_matches_duty:
        yield "rest_matches_duty", duty.length
    if regulation.deadhead_rest and basic_fdp is not None and not duty.legs[-1].operated:
        landed = duty.legs[-1].flight.arrival
        if regulation.deadhead_rest_matches == "duty":
            if duty.length > basic_fdp:
                yield "deadhead_rest", duty.length
        elif landed - duty.report > basic_fdp:
            closing = list(takewhile(lambda leg: not leg.operated, reversed(duty.legs)))
            yield "deadhead_rest", landed - closing[-1].flight.departure
    if regulation.long_duty is not None and duty.length > regulation.long_duty:
        yield "long_duty_rest", regulation.long_duty_rest
    if regulation.zone_crossing is not None and duty.operated:
        crossed = time_difference(clocks, duty.origin, duty.operated[-1].destination, duty.report)
        if crossed >= regulation.zone_crossing:
            yield "zone_crossing_rest", regulation.zone_crossing_rest
