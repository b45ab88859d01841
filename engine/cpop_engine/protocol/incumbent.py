"""The best plan and the best bound that a run has found so far."""

from dataclasses import dataclass, field, replace

from cpop_engine.network.columns import Floats
from cpop_engine.protocol.findings import (
    Bound,
    Conflicts,
    Duals,
    Finding,
    Found,
    LimitPrices,
    Note,
    Round,
    Stage,
    Uncoverable,
    gap_percent,
)

_SAME_COST = 1e-6  # in money: a smaller saving is rounding


@dataclass(eq=False)
class Incumbent:
    """What a method's findings add up to. Its plans, costs and bounds leave out the locked pairings."""

    stage: Stage = field(default=Stage("Starting"))
    best: Found | None = None
    bound: float | None = None
    duals: Floats | None = None
    limit_prices: dict[str, float] = field(default_factory=dict)
    conflicts: tuple[str, ...] = ()
    round: Round = field(default=Round(0))
    uncoverable: frozenset[str] | None = None
    unsettled: frozenset[str] = frozenset()  # those of `uncoverable` for which that is not proven
    notes: list[str] = field(default_factory=list)
    reserve: float = 0.0  # the seconds of the time limit that the last check needs
    _last_gain: int = 0

    def record(self, finding: Finding | None) -> None:
        match finding:
            case Stage():
                self.stage = finding
            case Found(missing=missing, cost=cost):
                if not self.best or (missing, cost + _SAME_COST) < (self.best.missing, self.best.cost):
                    self.best = finding
                    self._last_gain = self.round.number
            case Bound(value=value):
                self.bound = float(value if self.bound is None else max(value, self.bound))
            case Duals(values=values):
                self.duals = values
            case LimitPrices(values=prices):
                self.limit_prices = prices
            case Conflicts(sentences=sentences):
                self.conflicts = sentences
            case Round(number=number) if number >= self.round.number:  # a task that is done again goes back a little
                self.round = finding
            case Uncoverable(flights=flights, unsettled=unsettled):
                if self.uncoverable is not None and flights != self.uncoverable:
                    self._start_again(gained=len(self.uncoverable - flights))
                self.uncoverable = flights
                self.unsettled = unsettled
            case Note(text=text) if text not in self.notes:
                self.notes.append(text)

    def _start_again(self, gained: int) -> None:
        """The flights to cover have changed. The plan stays until there is a better one, but it is no longer whole."""
        self.bound = None
        self.conflicts = ()
        if self.best:
            self.best = replace(self.best, missing=self.best.missing + max(1, gained))

    @property
    def whole(self) -> Found | None:
        """The best plan, if it misses nothing: only then does its cost compare with a bound or with another run's."""
        return self.best if self.best and not self.best.missing else None

    @property
    def gap(self) -> float | None:
        return gap_percent(self.whole.cost, self.bound) if self.whole and self.bound is not None else None

    @property
    def stalled(self) -> int:
        """How many rounds in a row have brought no better plan."""
        return self.round.number - self._last_gain if self.round.stalled is None else self.round.stalled
