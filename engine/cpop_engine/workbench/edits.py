"""The planner's edits, exactly as asked, legal or not. A leg is named by its pairing and its place there, from 0."""

from collections.abc import Iterable

from cpop_engine.errors import CpopError
from cpop_engine.model.plan import Leg
from cpop_engine.model.schedule import Flight
from cpop_engine.workbench.draft import Draft, Edit


def in_order(legs: Iterable[Leg]) -> tuple[Leg, ...]:
    return tuple(sorted(legs, key=lambda leg: (leg.flight.departure, leg.flight.arrival)))


def with_legs(legs: Iterable[Leg], more: Iterable[Leg]) -> tuple[Leg, ...]:
    """The legs with these added. A flight that would be both ridden and operated is operated."""
    roles: dict[Flight, bool] = {}
    for flight, operated in (*legs, *more):
        roles[flight] = operated or roles.get(flight, False)
    return in_order(Leg(*role) for role in roles.items())


def parted(draft: Draft, name: str, places: Iterable[int]) -> tuple[tuple[Leg, ...], tuple[Leg, ...]]:
    """A pairing's legs at these places, and its other legs."""
    legs = draft.legs(name)
    chosen = set(places)
    if not chosen or not chosen <= set(range(len(legs))):
        raise CpopError(f"Choose one or more of the {len(legs)} legs of {name}.")
    return tuple(legs[i] for i in sorted(chosen)), tuple(leg for i, leg in enumerate(legs) if i not in chosen)


def spoken(legs: tuple[Leg, ...]) -> str:
    return legs[0].flight.number if len(legs) == 1 else f"{len(legs)} legs"


def duty_places(draft: Draft, name: str, place: int) -> range:
    """The places of all legs of the duty that holds this one."""
    parted(draft, name, [place])
    start = 0
    for duty in draft.by_name[name].duties:
        if place < start + len(duty.legs):
            break
        start += len(duty.legs)
    return range(start, start + len(duty.legs))


def move(draft: Draft, source: str, places: Iterable[int], target: str | None = None) -> Edit:
    """Move legs to another pairing, or with no target to a new one."""
    moved, left = parted(draft, source, places)
    if source == target:
        raise CpopError(f"Those legs are in {source} already. Choose another pairing.")
    name = target or draft.new_name()
    legs = with_legs(draft.legs(target) if target else (), moved)
    return Edit(f"Move {spoken(moved)} to {name}", {source: left, name: legs})


def swap_tails(draft: Draft, first: str, place: int, second: str, other_place: int | None = None) -> Edit:
    """Exchange the legs from these places on. With no `other_place`, the second is cut at the same moment."""
    one = draft.legs(first)
    other = draft.legs(second)
    parted(draft, first, [place])
    if first == second:
        raise CpopError("Choose two different pairings to swap tails.")
    if other_place is None:
        moment = one[place - 1].flight.arrival if place else one[0].flight.departure
        other_place = sum(leg.flight.departure < moment for leg in other)
    legs = {first: with_legs(one[:place], other[other_place:]), second: with_legs(other[:other_place], one[place:])}
    return Edit(f"Swap the tails of {first} and {second}", legs)


def split(draft: Draft, name: str, place: int) -> Edit:
    """Make a new pairing of the legs from this place on."""
    legs = draft.legs(name)
    if not 0 < place < len(legs):
        raise CpopError(f"Split {name} between two legs: choose a leg that is not its first.")
    return Edit(f"Split {name}", {name: legs[:place], draft.new_name(): legs[place:]})


def join(draft: Draft, first: str, second: str) -> Edit:
    if first == second:
        raise CpopError("Choose two different pairings to join.")
    return Edit(f"Join {first} and {second}", {first: with_legs(draft.legs(first), draft.legs(second)), second: ()})


def delete(draft: Draft, names: Iterable[str]) -> Edit:
    """Delete pairings. Their flights become open."""
    gone: dict[str, tuple[Leg, ...]] = {name: () for name in names if draft.legs(name)}
    return Edit(f"Delete {next(iter(gone))}" if len(gone) == 1 else f"Delete {len(gone)} pairings", gone)


def remove(draft: Draft, name: str, places: Iterable[int]) -> Edit:
    """Take legs or deadheads out of a pairing."""
    removed, left = parted(draft, name, places)
    return Edit(f"Remove {spoken(removed)} from {name}", {name: left})


def add(draft: Draft, name: str, flight_id: str, operated: bool = True) -> Edit:
    """Add a flight to a pairing, to operate or as a deadhead."""
    legs = draft.legs(name)
    leg = Leg(flight_near(draft, flight_id, legs[0].flight), operated)
    return Edit(f"Add {'' if operated else 'deadhead '}{leg.flight.number} to {name}", {name: with_legs(legs, [leg])})


def change_role(draft: Draft, name: str, place: int) -> Edit:
    """Operate a deadhead, or ride an operated leg. Where one other crew is aboard in the other role, they trade."""
    (leg,), left = parted(draft, name, [place])
    changes = {name: with_legs(left, [Leg(leg.flight, not leg.operated)])}
    flight = leg.flight.id
    others = [p.pairing for p in draft.report.pairings if flight in (p.rides if leg.operated else p.operates)]
    if len(others) == 1 and others[0].name != name:
        traded = (Leg(each.flight, leg.operated) if each.flight.id == flight else each for each in others[0].legs)
        changes[others[0].name] = tuple(traded)
    return Edit(f"{'Ride' if leg.operated else 'Operate'} {leg.flight.number} in {name}", changes)


def build(draft: Draft, flight_ids: Iterable[str]) -> Edit:
    """A new pairing of these flights. It operates the open ones, and rides the rest."""
    legs: list[Leg] = []
    for name in flight_ids:
        flight = flight_near(draft, name, legs[-1].flight if legs else None)
        legs.append(Leg(flight, name in draft.problem.operable and name not in draft.crews))
    if not legs:
        raise CpopError("Choose the flights to build a pairing from.")
    return Edit(f"Build {draft.new_name()}", {draft.new_name(): with_legs((), legs)})


def flight_near(draft: Draft, flight_id: str, first: Flight | None = None) -> Flight:
    """A flight by its id. Of a repeating timetable, its next round from the departure of `first`."""
    problem = draft.problem
    if flight_id not in problem.rideable:
        raise CpopError(f"{problem.schedule.name} has no flight {flight_id}. Choose another.")
    flight = problem.rideable[flight_id]
    cycle = problem.rules.period.cycle
    if not (cycle and first):
        return flight
    return flight.shifted(-((flight.departure - first.departure) // cycle) * cycle)
