"""What every file format is turned into before its rows are understood."""

from collections.abc import Callable
from dataclasses import dataclass, field

from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.model.plan import Plan
from cpop_engine.model.schedule import Schedule


@dataclass(frozen=True)
class Listing:
    """One layout for each sheet, and whatever else the format knows."""

    layouts: list[Layout]
    notes: tuple[str, ...] = ()
    bad_rows: dict[int, str] = field(default_factory=dict)
    clock: str = "auto"
    utc_rows: frozenset[int] = frozenset()  # the rows whose times the file gave in UTC, though they are local here
    bases: tuple[str, ...] = ()
    plan: Callable[[Schedule], Plan | None] = lambda schedule: None
