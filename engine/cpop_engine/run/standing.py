"""The best that a run has found so far, and the stop rules that read it."""

from dataclasses import dataclass, field

from cpop_engine.run.clock import Clock
from cpop_engine.run.events import Progress, Stage, gap_percent
from cpop_engine.run.findings import Bound, Finding, Found, Note, Round, Uncoverable
from cpop_engine.run.settings import Settings
from cpop_engine.run.steering import Steering

_SAME_COST = 1e-6


@dataclass(eq=False)
class Standing:
    """Plans and bounds are the method's own. `steering` makes them the whole plan's."""

    steering: Steering | None = None
    stage: Stage = field(default=Stage("Starting"))
    best: Found | None = None
    bound: float | None = None
    round: Round = field(default=Round(0))
    uncoverable: frozenset[str] | None = None
    notes: list[str] = field(default_factory=list)
    reserve: float = 0.0  # the seconds of the time limit that the last check needs
    _last_gain: int = 0

    def record(self, finding: Finding | None) -> None:
        match finding:
            case Stage():
                self.stage = finding
            case Found(missing=missing, cost=cost):
                if not self.best or (missing, cost + _SAME_COST) < (self.best.missing, self.best.cost):
                    self.best, self._last_gain = finding, self.round.number
            case Bound(value=value):
                self.bound = float(value if self.bound is None else max(value, self.bound))
            case Round(number=number) if number >= self.round.number:  # a task that is done again goes back a little
                self.round = finding
            case Uncoverable(flights=flights):
                first = self.steering.first_plan(flights) if self.steering and self.uncoverable is None else None
                if first and not first.missing:
                    self.record(first)
                self.uncoverable = flights
            case Note(text=text) if text not in self.notes:
                self.notes.append(text)

    @property
    def whole(self) -> Found | None:
        """The best plan, if it misses nothing: only then does its cost compare with a bound or with another run's."""
        return self.best if self.best and not self.best.missing else None

    @property
    def gap(self) -> float | None:
        return gap_percent(self.whole.cost, self.bound) if self.whole and self.bound is not None else None

    def rule_met(self, settings: Settings, clock: Clock) -> str | None:
        """The stop rule that ends the run now, if one does. Counting rounds ends no run that has no plan yet."""
        stalled = self.round.number - self._last_gain if self.round.stalled is None else self.round.stalled
        if self.gap is not None and self.gap <= settings.gap:
            return "gap"
        if self.best and settings.generations is not None and self.round.number >= settings.generations:
            return "generations"
        if self.best and settings.stall is not None and stalled >= settings.stall:
            return "stall"
        return None if clock.left > self.reserve else "time"

    def progress(self, settings: Settings, clock: Clock) -> Progress:
        seconds, whole, number = clock.seconds, self.whole, self.round.number
        used = [done / limit for done, limit in ((seconds, clock.limit), (number, settings.generations)) if limit]
        point = Progress(
            seconds=seconds,
            generation=number,
            fraction=min(max(used, default=0.0), 1.0),
            best_cost=whole.cost if whole else None,
            mean_cost=self.round.mean_cost,
            deadheads=whole.deadheads if whole else None,
            lower_bound=self.bound,
        )
        return self.steering.progress(point, whole) if self.steering else point
