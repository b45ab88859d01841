"""What changed between two schedules, and what that does to a plan."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from cpop_engine.model.plan import Connection, Leg, Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight, Schedule
from cpop_engine.workbench.draft import Draft
from cpop_engine.workbench.edits import in_order

_FURTHEST = 12 * 60  # minutes: a flight of the same number that moves further, to another date, is another flight
# Ids can be row numbers, which mean nothing from one file to the next, so they decide only between equals.
_MATCHES: tuple[tuple[Callable[[Flight], Hashable], int], ...] = (
    (lambda f: (f.number.lstrip("0"), f.departure, f.id), 0),
    (lambda f: (f.number.lstrip("0"), f.departure), 0),
    (lambda f: (f.departure, f.arrival), 0),  # renumbered
    (lambda f: (f.number.lstrip("0"), f.date), 2 * _FURTHEST),
    (lambda f: f.number.lstrip("0"), _FURTHEST),
)


class ScheduleChanges(NamedTuple):
    """The flights that a revised schedule adds, cancels and retimes."""

    added: tuple[Flight, ...]
    cancelled: tuple[Flight, ...]
    retimed: tuple[tuple[Flight, Flight], ...]  # as it was, and as it is


class Revision(NamedTuple):
    """A plan carried over to a revised schedule.

    `draft` has the new times, lacks the cancelled legs, and has its broken pairings unlocked.
    """

    changes: ScheduleChanges
    broken: dict[str, str]  # why, by the pairing's name
    draft: Draft


def matched(old: Iterable[Flight], new: Iterable[Flight]) -> dict[Flight, Flight]:
    """What each old flight has become. A cancelled one is left out."""
    found: dict[Flight, Flight] = {}
    before = list(old)
    after = list(new)
    for key, furthest in _MATCHES:
        alike = defaultdict(list)
        for flight in after:
            alike[flight.origin, flight.destination, key(flight)].append(flight)
        pairs = [(was, now) for was in before for now in alike.get((was.origin, was.destination, key(was)), ())]
        taken = set()
        for was, now in sorted(pairs, key=lambda pair: abs(pair[0].departure - pair[1].departure)):
            if was not in found and now.id not in taken and abs(was.departure - now.departure) <= furthest:
                found[was] = now
                taken.add(now.id)
        before = [f for f in before if f not in found]
        after = [f for f in after if f.id not in taken]
    return found


def _changes(old: Schedule, new: Schedule, now: dict[Flight, Flight]) -> ScheduleChanges:
    known = {flight.id for flight in now.values()}
    pairs = [(flight, now[flight]) for flight in old.flights if flight in now]
    return ScheduleChanges(
        added=tuple(flight for flight in new.flights if flight.id not in known),
        cancelled=tuple(flight for flight in old.flights if flight not in now),
        retimed=tuple((a, b) for a, b in pairs if (a.departure, a.arrival) != (b.departure, b.arrival)),
    )


def revise(draft: Draft, problem: Problem) -> Revision:
    """Carry a working plan, with its locks and connections, over to a problem with a revised schedule."""
    old = draft.problem
    now = matched(old.rideable.values(), problem.rideable.values())
    ids = {was.id: flight.id for was, flight in now.items()}
    links = tuple(Connection(ids[a], ids[b], forced) for a, b, forced in old.connections if a in ids and b in ids)
    problem = problem.with_connections(links)
    revised, broken = carried_over(draft.plan, old.rideable, now, problem)
    locked = revised.lock(draft.locked.difference(broken))
    return Revision(_changes(old.schedule, problem.schedule, now), broken, locked)


def carried_over(
    plan: Plan, old: dict[str, Flight], now: dict[Flight, Flight], problem: Problem
) -> tuple[Draft, dict[str, str]]:
    """A plan of the `old` flights on what they are `now`, and why each pairing that broke did."""
    pairings = []
    broken = {}
    for pairing in plan.pairings:
        legs = []
        for flight, operated in pairing.legs:
            if (was := old.get(flight.id, flight)) in now:
                legs.append(Leg(now[was].shifted(flight.departure - was.departure), operated))
            else:
                broken[pairing.name] = f"{flight.number} from {flight.origin} on {flight.date:%a %d %b} is cancelled"
        if legs:
            pairings.append(Pairing(pairing.name, in_order(legs)))
    draft = Draft.of(problem, Plan(tuple(pairings)))
    return draft, {p.pairing.name: str(p.broken[0]) for p in draft.report.pairings if p.broken} | broken
