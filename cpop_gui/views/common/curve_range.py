"""The part of a run's curves that matters. Its first plans can cost several times its last, and would flatten it."""

from bisect import bisect_right
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from cpop_engine import Progress

_FIRST_STRETCH = 0.1  # of the time since the first plan: those that are replaced within it are never in range
_GAPS_IN_RANGE = 3  # times the gap that is left, above the best cost: the gap then fills at least a quarter of the axis
_LEAST_RANGE = 0.02  # of the best cost, above it: when the gap has closed, the last stretch of the fall still shows


class Heights(NamedTuple):
    """The values that the two vertical axes must take in."""

    costs: list[float]
    deadheads: list[float]


def heights_in_range(history: Sequence[Progress]) -> Heights:
    """The latest bound, the best plan, and the plans on the way down to it from a cost not far above."""
    if not history:
        return Heights([], [])
    bounds = [point.lower_bound for point in history if point.lower_bound is not None][-1:]
    planned = [point for point in history if point.best_cost is not None]
    if not planned:
        return Heights(bounds, [])
    last = planned[-1]
    ceiling = _ceiling(planned, bounds[0] if bounds else None)
    settled = planned[_index_at(planned, _FIRST_STRETCH) :]
    near = [point for point in settled if _cost(point) <= ceiling]
    top = min(max(map(_cost, settled)), ceiling)
    means = [] if last.mean_cost is None else [min(last.mean_cost, ceiling)]
    deadheads: list[float] = [point.deadheads for point in near if point.deadheads is not None]
    return Heights([*bounds, *map(_cost, near), top, *means], deadheads)


def _ceiling(planned: Sequence[Progress], bound: float | None) -> float:
    """The highest cost worth showing. With no bound to measure by, it takes in the second half of the run."""
    best = _cost(planned[-1])
    above = _cost(planned[_index_at(planned, 0.5)]) - best if bound is None else _GAPS_IN_RANGE * (best - bound)
    return best + max(above, _LEAST_RANGE * best)


def _index_at(planned: Sequence[Progress], share: float) -> int:
    """The place of the plan that was the best after this share of the time since the first."""
    first = planned[0].seconds
    moment = first + share * (planned[-1].seconds - first)
    return bisect_right(planned, moment, key=attrgetter("seconds")) - 1


def _cost(point: Progress) -> float:
    assert point.best_cost is not None
    return point.best_cost
