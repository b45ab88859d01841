"""The settings that every method has, and how a method declares itself."""

import os
from dataclasses import dataclass
from typing import NamedTuple

from cpop_engine.setting import REQUIRED, Section, setting

MOST_WORKERS = 60  # Windows waits on no more than 63 pipes at once


class MethodEntry(NamedTuple):
    """A method as the planner sees it. `function` is its "module:function", which is imported only when it runs."""

    label: str
    explanation: str
    function: str


def cores() -> int:
    """The processor cores that this program may use."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_WORKERS)


def default_seconds(flights: int) -> float:
    """The time that a run gets when it is given no limit: a minute for each 1,000 flights, from 1 to 20 minutes."""
    return 60.0 * min(max(round(flights / 1000), 1), 20)


@dataclass(frozen=True, kw_only=True)
class CommonSettings(Section):
    """The first stop rule that is met ends the run. `methods.Settings` adds each method's own fields."""

    method: str = setting(REQUIRED, "Method")
    time: float | None = setting(
        None,
        "Time limit",
        "The longest run. With no generation limit either, a minute for each 1,000 flights, up to 20 minutes.",
        unit="s",
        low=0.1,
        high=30 * 86_400,
    )
    gap: float = setting(
        0.01, "Close enough", "Stop once the plan is proven this close to the best.", unit="%", low=0, high=100
    )
    generations: int | None = setting(
        None, "Generation limit", "Stop after this many generations.", low=0, high=1_000_000_000, advanced=True
    )
    stall: int | None = setting(
        None,
        "Stop without gain after",
        "Stop after this many generations in a row with no cheaper plan.",
        unit="generations",
        low=1,
        high=1_000_000_000,
        advanced=True,
    )
    seed: int = setting(
        0, "Seed", "With a generation limit, the same seed gives the same plan.", low=0, high=2**31 - 1, advanced=True
    )
    warm_start: bool = setting(
        True,
        "Start from the last run",
        "Automatic and Column generation then reuse their last run's pairings and prices, and end sooner.",
        advanced=True,
    )
    workers: int | None = setting(
        None, "Workers", "Processes that search at once. Unset, one a core.", low=1, high=MOST_WORKERS, advanced=True
    )
    scheduler: str | None = setting(
        None,
        "Cluster",
        "The address of a trusted Dask scheduler, such as tcp://host:8786, whose workers help to improve the plan. "
        "It is not saved in a project.",
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "scheduler", (self.scheduler or "").strip() or None)

    @property
    def worker_count(self) -> int:
        return self.workers or cores()

    def time_limit(self, flights: int) -> float | None:
        """The seconds that a run on so many flights gets. A generation limit alone means no time limit."""
        if self.time is None and self.generations is None:
            return default_seconds(flights)
        return self.time
