"""Locks and repair, in one place. A method sees only what is left to solve, and the run adds the rest back."""

import dataclasses
from collections import defaultdict
from functools import cached_property

from cpop_engine.errors import CpopError
from cpop_engine.model.naming import Route, named_after, route, route_and_roles
from cpop_engine.model.plan import Leg, Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report, assemble, check, check_pairing
from cpop_engine.network.columns import Ragged
from cpop_engine.network.nodes import decode, encode, favoured_legs
from cpop_engine.protocol.findings import Found
from cpop_engine.run.events import Progress
from cpop_engine.run.start import Start

# Limits on a whole plan, to whose counts more pairings can only add.
_COUNTED_LIMITS = "max_deadheads_per_flight", "max_crews", "max_count"


class Locks:
    """`problem` is the planner's, and `rest` is what the method solves. `legs` codes the start's unlocked pairings."""

    def __init__(self, problem: Problem, start: Start | None = None) -> None:
        self.problem = problem
        self._start = start or Start(Plan())
        pairings = self._start.plan.pairings
        names = self._start.locked
        if unknown := sorted(names - {pairing.name for pairing in pairings}):
            raise CpopError(f"The plan to start from has no pairing {unknown[0]} to lock.")
        self.locked = tuple(check_pairing(problem, pairing) for pairing in pairings if pairing.name in names)
        self.locked_cost = sum(priced.cost for priced in self.locked)
        self._locked_patterns = problem.rules.costs.pattern * len({priced.pattern for priced in self.locked})
        self._free = Plan(tuple(pairing for pairing in pairings if pairing.name not in names))
        self.legs = encode(problem, self._free) if self._free.pairings else None
        locked = Plan(tuple(priced.pairing for priced in self.locked))
        favoured = self._favoured()
        self.rest = dataclasses.replace(problem, locked=locked, favoured=favoured) if names or favoured else problem

    def _favoured(self) -> tuple[tuple[Pairing, float], ...]:
        if not (share := self._start.repair.change_penalty / 100 if self._start.repair else 0):
            return ()
        priced = (check_pairing(self.problem, pairing) for pairing in self._free.pairings)
        return tuple((p.pairing, share * (p.cost - p.parts.deadheads)) for p in priced if not p.broken)

    @cached_property
    def _discounts(self) -> dict[bytes, float]:
        return {legs.tobytes(): discount for legs, discount in favoured_legs(self.rest)}

    def _discount(self, legs: Ragged) -> float:
        if not self.rest.favoured:
            return 0.0
        return sum(self._discounts.get(legs.at(place).tobytes(), 0.0) for place in range(legs.size))

    def progress(self, point: Progress, best: Found | None) -> Progress:
        """A method's point of the curves, as the whole plan's at its true cost."""
        locked = self.locked_cost + self._locked_patterns
        return dataclasses.replace(
            point,
            best_cost=best.cost + locked + self._discount(best.legs) if best else None,
            mean_cost=None if point.mean_cost is None or self.rest.favoured else point.mean_cost + locked,
            deadheads=best.deadheads + sum(priced.deadheads for priced in self.locked) if best else None,
            lower_bound=self.bound(point.lower_bound),
        )

    def bound(self, bound: float | None) -> float | None:
        """A method's bound as one on the whole plan. A repair's is on cost and change together, and so is not given."""
        return None if bound is None or self.rest.favoured else bound + self.locked_cost

    @property
    def bound_of(self) -> str:
        counts = (len(self.locked), "locked pairing"), (len(self.problem.connections), "forced or forbidden connection")
        kept = [f"the {count:,} {what}s" if count > 1 else f"the {what}" for count, what in counts if count]
        return f"plans that keep {' and '.join(kept)}" if kept else ""

    def first_plan(self, uncoverable: frozenset[str]) -> Found | None:
        """The start itself, if it is legal, so that no run ends with a worse plan than it was given."""
        if not self._start.plan.pairings:
            return None
        legs = Ragged.of([]) if self.legs is None else self.legs
        report = check(self.rest, decode(self.problem, legs))
        missing = len(set(report.uncovered) - uncoverable)
        return None if report.violations else Found(legs, report.cost - self._discount(legs), report.deadheads, missing)

    def report(self, legs: Ragged) -> Report:
        """The whole plan, checked. Whatever has stayed has its old name."""
        if not self._start.plan.pairings:
            return check(self.problem, decode(self.problem, legs))
        plan = decode(self.problem, legs)
        if not (self.problem.roles_matter or self.problem.rules.costs.pattern):  # roles are part of a pattern
            plan = _with_old_roles(plan, self._free)
        free = (check_pairing(self.problem, p) for p in named_after(plan, self._free, self._start.locked).pairings)
        return assemble(self.problem, tuple(sorted((*self.locked, *free), key=lambda priced: priced.duties[0].report)))

    def fault(self, uncoverable: frozenset[str]) -> str | None:
        """A rule that the locks alone break, and no run can mend, in words that say which pairing to unlock."""
        crews: dict[str, str] = {}
        for priced in self.locked:
            name = priced.pairing.name
            if priced.broken:
                return f"{name} is locked, and breaks a rule: {priced.broken[0]}. Unlock it to mend it."
            if uncrewed := [flight for flight in priced.rides if flight in uncoverable]:
                return f"{name} is locked, and rides {uncrewed[0]}, which no crew can operate. Unlock it to mend it."
            for flight in priced.operates:
                if crews.setdefault(flight, name) != name:
                    return f"{crews[flight]} and {name} are locked, and both operate {flight}. Unlock one of them."
        for violation in assemble(self.problem, self.locked).violations if self.locked else ():
            if violation.measure.rule in _COUNTED_LIMITS:
                return f"The locked pairings alone break a rule: {violation}. Unlock some of them, or ease it."
        return None


def _with_old_roles(plan: Plan, old: Plan) -> Plan:
    """The plan in which a crew that makes an old trip has its old roles, as far as other crews aboard allow."""
    unchanged = {route_and_roles(p.legs) for p in plan.pairings} & {route_and_roles(p.legs) for p in old.pairings}
    changed = [pairing for pairing in plan.pairings if route_and_roles(pairing.legs) not in unchanged]
    old_trips: dict[Route, list[Pairing]] = defaultdict(list)
    for pairing in old.pairings:
        if route_and_roles(pairing.legs) not in unchanged:
            old_trips[route(pairing.legs)].append(pairing)
    before = {p.name: same_trip.pop(0) for p in changed if (same_trip := old_trips[route(p.legs)])}
    on_new_trips = {leg.flight: p.name for p in changed if p.name not in before for leg in p.legs}
    crews = {leg.flight: pairing.name for pairing in plan.pairings for leg in pairing.legs if leg.operated}
    for name, pairing in before.items():
        for flight, operated in pairing.legs:
            if operated and flight in crews:
                crews[flight] = name
            elif crews.get(flight) == name:
                crews[flight] = on_new_trips.get(flight, name)
    pairings = [Pairing(p.name, tuple(Leg(f, crews.get(f) == p.name) for f, _ in p.legs)) for p in plan.pairings]
    return Plan(tuple(pairings))
