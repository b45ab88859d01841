"""How late flights tend to land, by airport and hour, and so how much delay a sit is likely to pass on."""

import math
from dataclasses import dataclass
from functools import cached_property

from cpop_engine.model.clocks import DAY
from cpop_engine.model.schedule import Flight
from cpop_engine.setting import Section, setting


@dataclass(frozen=True, kw_only=True)
class DelayFactor(Section):
    """Multipliers of the usual delays at one airport and hour. An empty airport or hour matches them all."""

    airport: str = setting("", "Landing at", airport=True)
    hour: int | None = setting(None, "Local hour", low=0, high=23)
    share: float = setting(1.0, "Late this many times as often", low=0, high=100)
    length: float = setting(1.0, "And this many times as long", low=0.01, high=100)


@dataclass(frozen=True, kw_only=True)
class DelayModel(Section):
    """A share of flights lands late, and their delays fall off exponentially."""

    per_minute: float = setting(
        0.0,
        "Delay passed on",
        "A penalty for each minute of delay that a sit between two aircraft can be expected to pass on.",
        unit="per min",
        low=0,
        high=1_000_000,
    )
    late_share: float = setting(40.0, "Flights that land late", unit="%", low=0, high=100)
    mean_delay: float = setting(30.0, "Their mean delay", unit="min", low=1, high=DAY)
    factors: tuple[DelayFactor, ...] = setting((), "Factors by airport and hour")

    @cached_property
    def _factors(self) -> dict[tuple[str, int | None], list[DelayFactor]]:
        found: dict[tuple[str, int | None], list[DelayFactor]] = {}
        for factor in self.factors:
            found.setdefault((factor.airport, factor.hour), []).append(factor)
        return found

    def lateness(self, flight: Flight) -> tuple[float, float]:
        """The chance that a flight lands late, and its mean delay when it does."""
        chance = self.late_share / 100
        mean = self.mean_delay
        for airport in "", flight.destination:
            for hour in None, arrival_hour(flight):
                for factor in self._factors.get((airport, hour), ()):
                    chance = chance * factor.share
                    mean = mean * factor.length
        return min(chance, 1.0), mean

    def passed_on(self, flight: Flight, spare: float) -> float:
        """The minutes by which a flight's delay can be expected to exceed so many spare ones."""
        chance, mean = self.lateness(flight)
        return chance * mean * math.exp(-max(spare, 0) / mean)


def arrival_hour(flight: Flight) -> int:
    return (flight.arrival + flight.destination_offset) % DAY // 60


def stays_aboard(before: Flight, after: Flight) -> bool:
    """Whether a crew keeps its aircraft. It is then no later than the aircraft, and passes on no delay."""
    return bool(before.tail) and before.tail == after.tail
