"""The solver's line to the run that it works for."""

import math
from collections.abc import Callable

from cpop_engine.columns.search_record import Phase
from cpop_engine.columns.source import Solution
from cpop_engine.network.columns import Floats, Ragged
from cpop_engine.pool import inside
from cpop_engine.protocol.findings import Bound, Found, Round, Stage

_STAGES: dict[Phase, str] = {
    "relax": "Building promising pairings, and the bound",
    "patterns": "Looking for pairings that repeat",
    "dive": "Choosing pairings",
    "exact": "Ruling out better plans",
    "improve": "Improving the plan, a part at a time",
    "refute": "Checking whether the hard limits can all be kept",
}


class RunListener:
    """Passes what the solver finds to the run. The run keeps the clock, and posts the seconds that are left.

    It stops the solver once it has a whole plan, and has solved `patience` parts again in a row with no gain.
    """

    def __init__(self, patience: float = math.inf, emit: Callable[[object], None] = inside.emit) -> None:
        self._emit = emit
        self._rounds = 0
        self._left = math.inf
        self._plans: list[Ragged] = []
        self._patience = patience
        self._fruitless = 0.0
        self._improving = False

    def phase(self, phase: Phase) -> None:
        self._improving = phase == "improve"
        self._emit(Stage(_STAGES[phase]))

    def found(self, best: Solution) -> None:
        legs = best.columns.legs
        self._fruitless = -math.inf if best.faults else 0
        self._emit(Found(legs, best.cost, int((legs.items & 1).sum()), best.faults))

    def proved(self, bound: float) -> None:
        self._emit(Bound(bound))

    def priced(self, duals: Floats) -> None:
        """A plain covering problem has no later run to pass them to."""

    def round(self) -> None:
        self._rounds += 1
        self._fruitless += self._improving
        self._emit(Round(self._rounds))

    def stopped(self) -> bool:
        return inside.cancelled() or self._fruitless >= self._patience

    def seconds_left(self) -> float:
        self._read_posts()
        return self._left

    def plans(self) -> list[Ragged]:
        """The run posts its best plan if a worker died before this one."""
        self._read_posts()
        return self._plans

    def _read_posts(self) -> None:
        for post in inside.posted():
            if isinstance(post, Ragged):
                self._plans.append(post)
            else:
                self._left = post
