"""The numbering of legs that workers and their caller share, so that plans travel as small arrays."""

import weakref
from collections.abc import Iterable, Iterator

import numpy as np

from cpop_engine.model.plan import Leg, Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.network.columns import Ints, Ragged

_NODES: weakref.WeakKeyDictionary[Problem, list[Flight]] = weakref.WeakKeyDictionary()


def node_flights(problem: Problem) -> list[Flight]:
    """Everything that can be a leg, by departure. A repeating timetable is unrolled as far as a pairing can reach."""
    if problem not in _NODES:
        flights = list(problem.rideable.values())
        if cycle := problem.rules.period.cycle:
            spread = max(f.departure for f in flights) - min(f.departure for f in flights)
            last = max(f.departure for f in flights) + problem.rules.max_time_away
            rounds = range((problem.rules.max_time_away + spread) // cycle + 1)
            flights = [f.shifted(n * cycle) for n in rounds for f in flights if f.departure + n * cycle <= last]
        _NODES[problem] = sorted(flights, key=lambda flight: (flight.departure, flight.arrival, flight.id))
    return _NODES[problem]


def decode(problem: Problem, legs: Ragged) -> Plan:
    """The plan of these coded pairings, named in order of departure."""
    flights = node_flights(problem)
    codes = legs.items.tolist()
    starts = legs.starts.tolist()
    trips = sorted(codes[starts[i] : starts[i + 1]] for i in range(legs.size))
    digits = max(3, len(str(len(trips))))
    return Plan(
        tuple(
            Pairing(f"P{number:0{digits}}", tuple(Leg(flights[code >> 1], not code & 1) for code in trip))
            for number, trip in enumerate(trips, 1)
        )
    )


def encode(problem: Problem, plan: Plan) -> Ragged:
    """The coded legs of a plan's pairings, less any pairing that holds a flight the problem does not have."""
    return Ragged.of([trip for trip in coded_legs(problem, plan.pairings) if min(trip) >= 0])


def favoured_legs(problem: Problem) -> list[tuple[Ints, float]]:
    """The coded legs of each favoured pairing, roles included, with its discount."""
    trips = zip(coded_legs(problem, (pairing for pairing, _ in problem.favoured)), problem.favoured, strict=True)
    return [(np.array(trip, np.int32), discount) for trip, (_, discount) in trips if min(trip) >= 0]


def coded_legs(problem: Problem, pairings: Iterable[Pairing]) -> Iterator[list[int]]:
    """An unknown flight's code is negative. A repeating timetable's pairings are moved to begin in its first round."""
    nodes = {(flight.id, flight.departure): node for node, flight in enumerate(node_flights(problem))}
    for pairing in pairings:
        first = pairing.legs[0].flight
        late = first.departure - problem.rideable.get(first.id, first).departure if problem.rules.period.cycle else 0
        yield [2 * nodes.get((f.id, f.departure - late), -1) + (not operated) for f, operated in pairing.legs]
