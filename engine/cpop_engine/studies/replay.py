"""A plan flown through a day of delays, which aircraft and crews pass on from one flight to the next.

A flight waits for its aircraft and for every crew aboard, and then suffers its own delay. Nothing is cancelled, and
no reserve is called.
"""

import random
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.model.delays import stays_aboard
from cpop_engine.model.duty import Duty, duties_of
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight

Key = tuple[int, str]  # a flight's departure and id: in a repeating timetable, the id alone stands for many


class Recorded(NamedTuple):
    """How many minutes late a flight really left and landed."""

    departure: float
    arrival: float


class Primary(NamedTuple):
    """The part of a flight's delay that is its own, and that it would suffer under any plan."""

    ground: float = 0.0
    air: float = 0.0  # negative when it makes up time
    caught_up: float = 0.0  # of its aircraft's lateness, by a turn quicker than the usual shortest


class _Link(NamedTuple):
    """A flight that another waits for, and the minutes by which it may land late without delaying it."""

    before: Flight
    spare: int


@dataclass
class Replayed:
    """The delays of a replay. `held` has the minutes that each missed connection, by its flights' ids, cost."""

    arrivals: dict[Key, float] = field(default_factory=dict)
    held: dict[tuple[str, str], float] = field(default_factory=dict)
    by_crews: float = 0.0
    by_aircraft: float = 0.0
    broken_duties: int = 0


def _key(flight: Flight) -> Key:
    return flight.departure, flight.id


def _turns(flights: Iterable[Flight], turn: int) -> dict[Key, _Link]:
    """Each flight's aircraft's last flight, where that one lands in time at the right airport."""
    by_tail = defaultdict(list)
    for flight in sorted(flights, key=_key):
        if flight.tail:
            by_tail[flight.tail].append(flight)
    return {
        _key(after): _Link(before, max(after.departure - before.arrival - turn, 0))
        for rotation in by_tail.values()
        for before, after in pairwise(rotation)
        if before.destination == after.origin and before.arrival <= after.departure
    }


def primary_delays(recorded: Mapping[Flight, Recorded], turn: int) -> dict[str, Primary]:
    """Take out of each record what a late aircraft explains (after Lan, Clarke and Barnhart, 2006).

    Replayed through the aircraft alone, these give the recorded arrivals again.
    """
    turns = _turns(recorded, turn)
    primary = {}
    for flight, late in recorded.items():
        link = turns.get(_key(flight))
        left = max(late.departure, 0)
        inherited = max(recorded[link.before].arrival - link.spare, 0) if link else 0
        primary[flight.id] = Primary(max(left - inherited, 0), late.arrival - left, max(inherited - left, 0))
    return primary


def drawn_delays(flights: Iterable[Flight], share: float, mean: float, draw: random.Random) -> dict[str, Primary]:
    """So many per cent of flights leave late of their own accord, by exponential delays with this mean."""
    return {flight.id: Primary(draw.expovariate(1 / mean)) for flight in flights if 100 * draw.random() < share}


class Replay:
    """One plan, ready to be flown through any number of days of delays."""

    def __init__(self, problem: Problem, plan: Plan, turn: int) -> None:
        self._rules = rules = problem.rules
        self._duties: list[tuple[Duty, _Link | None]] = []  # each with the rest before it
        self._crews: dict[Key, list[_Link]] = defaultdict(list)
        flights = {*problem.schedule.flights, *(leg.flight for pairing in plan.pairings for leg in pairing.legs)}
        if cycle := rules.period.cycle:  # the aircraft fly every round that a crew is out in
            rounds = {f.departure - problem.rideable[f.id].departure for f in flights}
            shifts = range(min(rounds), max(rounds) + 1, cycle)
            flights.update(flight.shifted(shift) for flight in problem.schedule.flights for shift in shifts)
        self._flights = sorted(flights, key=_key)
        self._turns = _turns(flights, turn)
        for pairing in plan.pairings:
            duties = duties_of(pairing, rules)
            for earlier, duty in zip([None, *duties], duties, strict=False):
                rest = earlier and _Link(
                    earlier.legs[-1].flight, max(duty.report - earlier.release - rules.min_rest, 0)
                )
                self._add_duty(problem, duty, rest)

    def _add_duty(self, problem: Problem, duty: Duty, rest: _Link | None) -> None:
        self._duties.append((duty, rest))
        if rest:
            self._crews[_key(duty.legs[0].flight)].append(rest)
        for (before, _), (after, _) in pairwise(duty.legs):
            if not stays_aboard(before, after):
                spare = after.departure - before.arrival - problem.min_sit(before, after)
                self._crews[_key(after)].append(_Link(before, max(spare, 0)))

    def fly(self, primary: Mapping[str, Primary]) -> Replayed:
        day = Replayed()
        usual = Primary()

        def lateness(link: _Link | None) -> float:
            return day.arrivals.get(_key(link.before), 0) - link.spare if link else 0

        for flight in self._flights:
            key = _key(flight)
            own = primary.get(flight.id, usual)
            wait = aircraft = max(lateness(self._turns.get(key)) - own.caught_up, 0)
            for link in self._crews.get(key, ()):
                wait = max(wait, lateness(link))
                if lateness(link) > aircraft and flight.kind != "ground":
                    day.held[link.before.id, flight.id] = lateness(link) - aircraft
            if flight.kind == "own":  # a crew that misses another airline's flight follows it, as late as it is
                day.by_aircraft += aircraft
                day.by_crews += wait - aircraft
            day.arrivals[key] = wait + own.ground + own.air
        day.broken_duties = sum(
            self._overruns(duty, day.arrivals[_key(duty.legs[-1].flight)] - max(lateness(rest), 0), primary)
            for duty, rest in self._duties
        )
        return day

    def _overruns(self, duty: Duty, longer: float, primary: Mapping[str, Primary]) -> bool:
        """Whether a duty that was planned within `max_duty` and `max_block` runs past either."""
        rules = self._rules
        counted = [leg.flight for leg in duty.legs if leg.operated or rules.deadheads_count]
        planned = sum(flight.block for flight in counted)
        flown = planned + sum(primary[flight.id].air for flight in counted if flight.id in primary)
        return duty.length <= rules.max_duty < duty.length + longer or planned <= rules.max_block < flown
