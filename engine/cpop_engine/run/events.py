"""What a run tells whoever is watching it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cpop_engine.methods import Settings
from cpop_engine.model.report import Report
from cpop_engine.protocol.findings import Stage as Stage
from cpop_engine.protocol.findings import gap_percent as gap_percent

if TYPE_CHECKING:
    import pandas as pd

_HISTORY_COLUMNS = {
    "seconds": "float64",
    "generation": "int64",
    "fraction": "float64",
    "best_cost": "float64",
    "mean_cost": "float64",
    "deadheads": "Int64",
    "lower_bound": "float64",
}


@dataclass(frozen=True, slots=True)
class Progress:
    """One point of the curves. A value is None until the run has one, or if its method has none."""

    seconds: float
    generation: int  # or the round, for methods that have no generations
    fraction: float  # of the nearest limit that will end the run
    best_cost: float | None
    mean_cost: float | None
    deadheads: int | None
    lower_bound: float | None  # under locks, of the plans that keep them


@dataclass(frozen=True, slots=True)
class Improved:
    """The best plan so far."""

    report: Report


@dataclass(frozen=True, slots=True)
class Result:
    """How a run ended. `report` is None if it ended before it had a plan."""

    report: Report | None
    lower_bound: float | None  # proven over all legal pairings
    reasons: dict[str, str] = field(repr=False)  # why each uncovered flight is, by id
    settings: Settings
    seconds: float
    generations: int
    stopped_by: str  # "gap", "time", "generations", "stall", "user" or "done"
    notes: tuple[str, ...]
    history: tuple[Progress, ...] = field(repr=False)
    whole: bool = True  # the plan covers every coverable flight and keeps every hard limit
    restricted_bound: float | None = None  # proven only over the plans that `bound_of` describes
    bound_of: str = ""  # such as "plans that keep the 12 locked pairings"; empty when nothing was restricted
    prices: dict[str, float] = field(default_factory=dict, repr=False)  # by flight id: its dual, for a warm start
    # By the name of a contract rule or a base limit: what the LP would save with one more match or crew, or with one
    # more percentage point where the limit is a share.
    limit_prices: dict[str, float] = field(default_factory=dict, repr=False)
    conflicts: tuple[str, ...] = ()  # sentences, if it is proven that no plan keeps every hard limit

    @property
    def bound(self) -> float | None:
        """Whichever bound the run has. Show it with `bound_of`."""
        return self.restricted_bound if self.lower_bound is None else self.lower_bound

    @property
    def gap(self) -> float | None:
        """How far the plan can be above the best possible one (of those that `bound_of` describes), in per cent."""
        if self.report is None or self.bound is None or not self.whole:
            return None
        return gap_percent(self.report.cost, self.bound)

    def history_frame(self) -> "pd.DataFrame":
        """The run's curves as a pandas frame, with one row for each `Progress`."""
        from cpop_engine.model.report_frames import typed_frame  # pandas is slow to load

        rows = [[getattr(point, name) for name in _HISTORY_COLUMNS] for point in self.history]
        return typed_frame(_HISTORY_COLUMNS, rows)


@dataclass(frozen=True, slots=True)
class Finished:
    result: Result


Event = Stage | Progress | Improved | Finished
