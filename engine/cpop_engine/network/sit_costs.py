"""What each sit costs: the array twin of the costs that `model.costs` puts on a connection."""

from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.network.columns import Bools, Floats, Ints, Longs


def sit_costs(
    problem: Problem, flights: list[Flight], before: Longs, after: Ints, changes: Bools, spare: Longs
) -> Floats:
    """For sits between these nodes, which do or do not change aircraft and have `spare` minutes over the shortest."""
    return problem.rules.costs.aircraft_change * changes.astype(float)
