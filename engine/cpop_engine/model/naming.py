"""Pairings' names, which last for as long as the pairing does."""

import re
from collections.abc import Collection, Iterator
from itertools import count

from cpop_engine.model.plan import Leg, Pairing, Plan

Route = tuple[tuple[str, str, str, int], ...]
RouteAndRoles = tuple[Route, tuple[bool, ...]]
_NUMBERED = re.compile(r"P([0-9]{1,9})")


def route(legs: tuple[Leg, ...]) -> Route:
    """What makes two pairings the same trip, in any file and whatever the roles."""
    return tuple((f.number.lstrip("0"), f.origin, f.destination, f.departure) for f, _ in legs)


def route_and_roles(legs: tuple[Leg, ...]) -> RouteAndRoles:
    """What makes two pairings the same to their crew: the same trip, operating and riding the same flights."""
    return route(legs), tuple(leg.operated for leg in legs)


def fresh_names(taken: Collection[str]) -> Iterator[str]:
    """Names that go on from the highest in use."""
    numbers = [match[1] for match in map(_NUMBERED.fullmatch, taken) if match]
    digits = max(map(len, numbers), default=3)
    names = (f"P{number:0{digits}}" for number in count(max(map(int, numbers), default=0) + 1))
    return (name for name in names if name not in taken)


def named_after(plan: Plan, old: Plan, gone: Collection[str] = ()) -> Plan:
    """A plan in which each pairing of `old` has its old name, and each other a name that is not `old`'s or `gone`."""
    if not old.pairings and not gone:
        return plan
    names: dict[RouteAndRoles, list[str]] = {}
    for pairing in reversed(old.pairings):
        names.setdefault(route_and_roles(pairing.legs), []).append(pairing.name)
    fresh = fresh_names({*gone, *(pairing.name for pairing in old.pairings)})
    return Plan(
        tuple(
            Pairing(known.pop() if (known := names.get(route_and_roles(pairing.legs))) else next(fresh), pairing.legs)
            for pairing in plan.pairings
        )
    )
