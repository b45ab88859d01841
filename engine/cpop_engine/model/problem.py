"""A schedule under a set of rules: what needs a crew, and what the rules mean at each airport."""

import copy
import dataclasses
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from cpop_engine.errors import CpopError
from cpop_engine.model.hook import Hook
from cpop_engine.model.long_flights import limit_past
from cpop_engine.model.plan import Connection, Pairing, Plan
from cpop_engine.model.positioning import ground_transfers, other_airlines
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import BY_DEPARTURE, Flight, Schedule


@dataclass(frozen=True, eq=False)
class Problem:
    """What a run solves and a check checks. Rules that name no base take the schedule's suggested ones.

    `carry_in` is the last period's plan: the flights that it operates here need no crew, and can be ridden.
    A run sets `locked` and `favoured` for its method. Locked pairings are no part of the plan to find, but their
    flights have a crew and they use up seats and base capacity. A favoured pairing comes at that much of a discount.
    """

    schedule: Schedule
    rules: Rules = field(default_factory=Rules)
    carry_in: Plan = field(default=Plan(), kw_only=True)
    hook: Hook | None = field(default=None, kw_only=True)
    connections: tuple[Connection, ...] = field(default=(), kw_only=True)
    locked: Plan = field(default=Plan(), kw_only=True, repr=False)
    favoured: tuple[tuple[Pairing, float], ...] = field(default=(), kw_only=True, repr=False)

    def __post_init__(self) -> None:
        if not self.rules.bases:
            object.__setattr__(self, "rules", dataclasses.replace(self.rules, bases=self.schedule.suggested_bases()))
        self._check_bases()
        name = self.schedule.name
        flights = self.schedule.flights
        rules = self.rules
        if rules.fleet and all(flight.fleet != rules.fleet for flight in flights):
            fleets = ", ".join(sorted({flight.fleet for flight in flights} - {""})) or "none"
            raise CpopError(f"{name} has no flight of fleet {rules.fleet}. Its fleets are: {fleets}.", "fleet")
        cycle = rules.period.cycle
        if cycle and (max(f.date for f in flights) - min(f.date for f in flights)).days * 1440 >= cycle:
            raise CpopError(f"{name} holds more than one {rules.period.repeat} timetable. Open just one.", "repeat")
        if (rules.period.start or rules.period.end) and not any(rules.period.holds(f.date) for f in flights):
            raise CpopError(f"{name} has no flight inside the period. Check its first and last day.", "start")

    def _check_bases(self) -> None:
        served = {*self.schedule.airports, *(end for f in self._positioning for end in (f.origin, f.destination))}
        for base in self.rules.bases:
            if base not in served:
                busiest = ", ".join(self.schedule.suggested_bases())
                raise CpopError(f"Base {base} has no flights in {self.schedule.name}. Try {busiest}.", "bases")
            if self.home[base] != base:
                raise CpopError(f"Bases {base} and {self.home[base]} are co-terminals. Keep one as the base.", "bases")
        for base in (base for limit in self.rules.capacity.bases for base in limit.bases):
            if base not in self.rules.bases:
                raise CpopError(f"capacity limits {base}, which is no base. Add it to the bases.", "capacity")

    def with_connections(self, connections: tuple[Connection, ...]) -> "Problem":
        """The same flights and rules under other connections. What is worked out about the flights is kept."""
        if connections == self.connections:
            return self
        other = copy.copy(self)
        known = {name: value for name, value in vars(self).items() if name not in ("forced", "forbidden")}
        vars(other).update(known, connections=connections)
        return other

    def __getstate__(self) -> dict[str, object]:
        return {declared.name: getattr(self, declared.name) for declared in dataclasses.fields(self)}  # no caches

    @cached_property
    def home(self) -> dict[str, str]:
        """The base that each base airport, and each of its co-terminals, belongs to."""
        home = {base: base for base in self.rules.bases}
        for group in self.rules.co_terminals:
            for base in set(group.airports).intersection(self.rules.bases):
                home |= dict.fromkeys(group.airports, base)
        return home

    @cached_property
    def assumed(self) -> dict[str, Flight]:
        """By id, the flights that are assumed before and after the schedule. Trips may use them, but need not.

        One that is too long for any crew is left out, or crews would ride it when they cannot ride its original.
        """
        period = self.rules.period
        days = period.assume_before or 0, period.assume_after or 0
        flights = self.schedule.edges.assumed(*days) if any(days) else []
        too_long = {block for block in {flight.block for flight in flights} if limit_past(self.rules, block)}
        return {flight.id: flight for flight in flights if flight.block not in too_long}

    @cached_property
    def flights(self) -> tuple[Flight, ...]:
        """The airline's own flights in order of departure: those of the schedule, and the assumed ones."""
        if not self.assumed:
            return self.schedule.flights
        return tuple(sorted((*self.schedule.flights, *self.assumed.values()), key=BY_DEPARTURE))

    @cached_property
    def rideable(self) -> dict[str, Flight]:
        """Everything that can be a leg, by id: the airline's own flights, other airlines' and ground transfers."""
        return {flight.id: flight for flight in (*self.flights, *self._positioning)}

    @cached_property
    def _positioning(self) -> list[Flight]:
        others = list(other_airlines(self.rules))
        if not (self.rules.transfers or self.rules.co_terminals):
            return others
        return others + list(ground_transfers([*self.flights, *others], self.schedule, self.rules, self.min_sit_at))

    @cached_property
    def carried_in(self) -> frozenset[tuple[str, str, int]]:
        """The `identity` of each flight that the carry-in plan operates."""
        legs = (leg for pairing in self.carry_in.pairings for leg in pairing.legs)
        return frozenset(identity(leg.flight) for leg in legs if leg.operated)

    @cached_property
    def operable(self) -> frozenset[str]:
        """The flights that this plan's crews may operate: those of its fleet, less the carried-in and locked ones.

        With a carry-in plan, the flights that are assumed before the schedule have their crews, and can only be ridden.
        """
        locked = {leg.flight.id for pairing in self.locked.pairings for leg in pairing.legs if leg.operated}
        own = [f for f in self.flights if self.rules.fleet in ("", f.fleet) and f.id not in locked]
        if carried := self.carried_in:
            start = self.schedule.flights[0].departure
            own = [f for f in own if identity(f) not in carried and not (f.assumed and f.departure < start)]
        return frozenset(flight.id for flight in own)

    @cached_property
    def required(self) -> frozenset[str]:
        """The flights that need a crew from this plan. Any other is taken to have one from elsewhere."""
        period = self.rules.period
        real = self.operable.difference(self.assumed) if self.assumed else self.operable
        if not (period.start or period.end):
            return real
        return frozenset(name for name in real if period.holds(self.schedule.by_id[name].date))

    @cached_property
    def required_in_order(self) -> tuple[str, ...]:
        return tuple(flight.id for flight in self.schedule.flights if flight.id in self.required)

    @cached_property
    def seats_taken(self) -> Counter[str]:
        """The locked pairings that ride each flight, by id."""
        return Counter(leg.flight.id for pairing in self.locked.pairings for leg in pairing.legs if not leg.operated)

    @property
    def caps_deadheads(self) -> bool:
        return self.rules.max_deadheads_per_duty is not None or self.rules.max_deadheads_per_flight is not None

    @property
    def roles_matter(self) -> bool:
        """Whether cost or legality can depend on which of the crews aboard a flight operates it."""
        rules = self.rules
        special = rules.regulation.active or rules.capacity.limits_shares or rules.period.cycle or self.hook
        if rules.contract or rules.shortest_brief < rules.longest_brief or self._several_families:
            return True
        return bool(special or self.caps_deadheads or not rules.deadheads_count or rules.costs.deadhead_credit < 1)

    @cached_property
    def _several_families(self) -> bool:
        return self.rules.keeps_fleets_apart and len(set(map(self.family_of, self.schedule.flights))) > 1

    def family_of(self, flight: Flight) -> str:
        """The fleet or family that a crew keeps to if it operates this flight. Flights with none form one family."""
        return self.rules.family_of(flight.fleet)

    @cached_property
    def forced(self) -> tuple[dict[str, str], dict[str, str]]:
        """By id: the flight that must follow each flight, and the one that must come before it."""
        pairs = [(before, after) for before, after, forced in self.connections if forced]
        return dict(pairs), {after: before for before, after in pairs}

    @cached_property
    def forbidden(self) -> frozenset[tuple[str, str]]:
        return frozenset((before, after) for before, after, forced in self.connections if not forced)

    @cached_property
    def _min_sits(self) -> dict[str, int]:
        return {row.airport: row.min_sit for row in self.rules.airports if row.min_sit is not None}

    @cached_property
    def _hotels(self) -> dict[str, float]:
        return {row.airport: row.hotel_night for row in self.rules.airports if row.hotel_night is not None}

    def min_sit_at(self, airport: str) -> int:
        return self._min_sits.get(airport, self.rules.min_sit)

    def min_sit(self, before: Flight, after: Flight) -> int:
        """The shortest sit between two legs. A ground transfer leaves as soon as the crew is there."""
        if after.kind == "ground":
            return 0
        usual = self.min_sit_at(after.origin)
        staying = self.rules.min_sit_same_aircraft
        return min(usual, staying) if staying is not None and before.tail and before.tail == after.tail else usual

    def connects(self, before: Flight, after: Flight, operated: bool | None = None) -> bool:
        """Whether the time between two legs has the length of a sit or of a rest.

        The brief can depend on whether the second leg is `operated`. If that is not given, either role will do.
        """
        rules = self.rules
        gap = after.departure - before.arrival
        if gap <= rules.max_sit:
            return gap >= self.min_sit(before, after)
        roles = (True, False) if operated is None else (operated,)
        return any(rules.min_rest <= gap - rules.debrief - rules.brief_before(role) <= rules.max_rest for role in roles)

    def hotel_night(self, airport: str) -> float:
        return self._hotels.get(airport, self.rules.costs.hotel_night)

    def base_of(self, airport: str) -> str:
        """The base of a pairing that starts at this airport; the airport itself if it is no base."""
        return self.home.get(airport, airport)


def identity(flight: Flight) -> tuple[str, str, int]:
    """The key that finds a flight in another file, where ids differ and a number may lack its leading zeros."""
    return flight.number.lstrip("0"), flight.origin, flight.departure


def unserved_airports(problem: Problem) -> list[str]:
    """Airports that the rules name and the schedule lacks: each is a rule that does nothing, or a slip in a code."""
    rules = problem.rules
    named = {*rules.no_layover, *(row.airport for row in rules.airports)}
    named.update(airport for group in rules.co_terminals for airport in group.airports)
    named.update(airport for row in rules.transfers for airport in (row.origin, row.destination))
    return sorted(named.difference(problem.schedule.airports, rules.bases))
