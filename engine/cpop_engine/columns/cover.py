"""The plan solver, on a plain covering or partitioning problem."""

from collections.abc import Callable
from typing import NamedTuple

from cpop_engine.formats.orlib import CoverFile
from cpop_engine.pool import Pool
from cpop_engine.protocol.clock import Clock
from cpop_engine.protocol.findings import Finding
from cpop_engine.protocol.incumbent import Incumbent
from cpop_engine.protocol.settings import CommonSettings

DEFAULT_SECONDS = 60.0  # enough for the best known answer to each of OR-Library's railway problems
_POLL_SECONDS = 0.05  # the longest wait for a message, and so the longest before Ctrl+C is seen


class Cover(NamedTuple):
    """`cost` is None, and `columns` empty, if no solution was found. Columns are numbered from 1."""

    cost: float | None
    lower_bound: float | None
    columns: list[int]
    seconds: float


def solve_cover(
    file: CoverFile, partition: bool, settings: CommonSettings, pool: Pool, spent: float, cancelled: Callable[[], bool]
) -> Cover:
    clock = Clock(settings.time or DEFAULT_SECONDS, spent)
    incumbent = Incumbent()
    with pool.session(1) as session:
        task = session.start(
            "cpop_engine.columns.cover_tasks:solve", file, partition, settings.seed, settings.worker_count
        )
        while clock.left and not (task.done or cancelled()):
            message = session.poll(_POLL_SECONDS)
            clock.pause(session.compiling)
            if message and isinstance(message.value, Finding):
                incumbent.record(message.value)
            else:
                session.post(task, clock.left)
        session.close(0)
    if best := incumbent.whole:
        return Cover(best.cost, incumbent.bound, sorted((best.legs.items + 1).tolist()), clock.seconds)
    return Cover(None, incumbent.bound, [], clock.seconds)
