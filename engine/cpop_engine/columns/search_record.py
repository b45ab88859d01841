"""The solver's best solution and best bound, and whether they are close enough to stop."""

import math
from typing import Literal, Protocol

from cpop_engine.columns.source import Solution, Source
from cpop_engine.network.columns import Floats

Phase = Literal["relax", "patterns", "dive", "exact", "improve", "refute"]
_SAME_COST = 1e-7  # in money: a smaller gain is rounding
_CLOSED = 1e-4  # in money: a gap this small is closed, whatever was asked for


class Listener(Protocol):
    """Hears what the solver finds, and tells it when to hurry or stop."""

    def phase(self, phase: Phase) -> None: ...
    def found(self, best: Solution) -> None: ...
    def proved(self, bound: float) -> None: ...
    def priced(self, duals: Floats) -> None: ...
    def round(self) -> None: ...
    def stopped(self) -> bool: ...
    def seconds_left(self) -> float: ...


class DoneError(Exception):
    """The gap is closed, or the listener says stop."""


class SearchRecord:
    """It tells the listener of each gain. `gap` is how close to the bound is close enough, as a share of the bound."""

    def __init__(self, source: Source, gap: float, listener: Listener, first: Solution) -> None:
        self.gap = gap
        self.listener = listener
        self.best = first
        self.bound = -math.inf
        self._cost_step = source.cost_step
        listener.found(first)

    @property
    def room(self) -> float:
        """How much cheaper than the best solution another could be."""
        return self.best.value - max(self.bound, 0.0)

    def check(self) -> None:
        """Raise `DoneError` if the search is over."""
        closed = not self.best.faults and self.room <= max(self.gap * self.bound, _CLOSED)
        if closed or self.listener.stopped():
            raise DoneError

    def take(self, found: Solution) -> bool:
        """Keep this solution if it is the best so far, and say whether it is."""
        better = (found.faults > 0, found.value + _SAME_COST) < (self.best.faults > 0, self.best.value)
        if better:
            self.best = found
            self.listener.found(found)
        return better

    def raise_bound(self, bound: float) -> None:
        """Keep this bound if it is the best so far, and then `check`."""
        if self._cost_step and math.isfinite(bound):
            bound = self._cost_step * math.ceil(bound / self._cost_step - 1e-5)
        if bound > self.bound:
            self.bound = bound
            self.listener.proved(max(0.0, min(bound, self.best.value)))
        self.check()
