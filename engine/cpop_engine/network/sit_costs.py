"""What each sit costs: the array twin of the costs that `model.costs` puts on a connection."""

import numpy as np

from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.network.columns import Bools, Floats, Ints, Longs


def sit_costs(
    problem: Problem, flights: list[Flight], before: Longs, after: Ints, changes: Bools, spare: Longs
) -> Floats:
    """For sits between these nodes, which do or do not change aircraft and have `spare` minutes over the shortest."""
    costs: Floats = problem.rules.costs.aircraft_change * changes.astype(float)
    model = problem.rules.delays
    if not model.per_minute:
        return costs
    chance, mean = np.array([model.lateness(flight) for flight in flights]).reshape(-1, 2).T
    flown = np.array([flight.kind != "ground" for flight in flights], bool)
    tailed = np.array([bool(flight.tail) for flight in flights], bool)
    stays = tailed[before] & tailed[after] & ~changes
    passed_on: Floats = (chance * mean)[before] * np.exp(-spare / mean[before])
    costs += model.per_minute * passed_on * (flown[before] & flown[after] & ~stays)
    return costs
