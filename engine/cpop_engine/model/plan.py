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
    pairings: tuple[Pairing, ...] = ()


class Connection(NamedTuple):
    """The planner's word on two flights, by id, whether a sit or a rest lies between them and whatever the roles.

    Forced: every crew aboard either one takes both, one after the other. Otherwise it is forbidden: no crew does.
    """

    before: str
    after: str
    forced: bool
