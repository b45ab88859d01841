"""Legs, pairings and plans: who flies what, with no opinion on legality or cost."""

from dataclasses import dataclass
from typing import NamedTuple

from cpop_engine.model.schedule import Flight


class Leg(NamedTuple):
    """A flight inside a pairing: operated by its crew, or ridden as a deadhead."""

    flight: Flight
    operated: bool = True

    @property
    def role(self) -> str:
        return "operate" if self.operated else "deadhead"


@dataclass(frozen=True, slots=True)
class Pairing:
    """One crew's trip: at least one leg, in order of departure."""

    name: str
    legs: tuple[Leg, ...]


@dataclass(frozen=True, slots=True)
class Plan:
    """A set of pairings."""

    pairings: tuple[Pairing, ...] = ()


class Connection(NamedTuple):
    """Two flights, by id, that the planner has joined or kept apart, across a sit or a rest and in any roles.

    If it is forced, every crew aboard either flight takes both, one after the other. If not, no crew does.
    """

    before: str
    after: str
    forced: bool
