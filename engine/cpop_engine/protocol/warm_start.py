"""What a run takes over from an earlier one, in the form that its workers use."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.network.columns import Floats, Ragged
from cpop_engine.network.nodes import coded_legs

_LEAST_PRICED = 0.5  # of the flights: with fewer, the earlier run was for another schedule, and would only mislead
_DIGITS = 6  # significant, of a price: more would lengthen a project file, and gain the next bound nothing


class WarmStart(NamedTuple):
    legs: Ragged  # the earlier plan's pairings whose flights are all still there, legal or not
    costs: Floats  # what each of them cost then
    duals: Floats  # by row; not a number where the earlier run had none


def warm_start(problem: Problem, report: Report, prices: Mapping[str, float]) -> WarmStart | None:
    """An earlier run's plan and prices for this problem, or None if they are for too few of its flights."""
    duals = np.array([prices.get(flight.id, np.nan) for flight in problem.flights])
    if not prices or np.count_nonzero(~np.isnan(duals)) < _LEAST_PRICED * len(problem.required):
        return None
    trips = zip(coded_legs(problem, (priced.pairing for priced in report.pairings)), report.pairings, strict=True)
    left = [(legs, priced.cost) for legs, priced in trips if min(legs) >= 0]
    return WarmStart(Ragged.of([legs for legs, _ in left]), np.array([cost for _, cost in left]), duals)


def prices_of(problem: Problem, duals: Floats) -> dict[str, float]:
    """Duals by row as prices by flight id, without the rows that have none."""
    rows = zip(problem.flights, duals.tolist(), strict=True)
    return {flight.id: float(f"{dual:.{_DIGITS}g}") for flight, dual in rows if not math.isnan(dual)}
