"""A column whose reduced cost exceeds the gap is in no better solution. If few others are left, a MIP settles it."""

import math

from cpop_engine.columns.master import Master
from cpop_engine.columns.mip import Budget, best_mix
from cpop_engine.columns.partitions import MOST_ROWS, best_partition
from cpop_engine.columns.search_record import SearchRecord
from cpop_engine.columns.source import Proven, solution
from cpop_engine.network.columns import Longs

# The limits of the first turn. Each later one doubles them, or for nodes takes four times as many.
_LISTED = 1300  # columns, which HiGHS settles in a second or so
_CUTOFF_UNITS = 100  # usual costs of a row, for a solution so poor that its gap rules nothing out
_NODES = 50  # of HiGHS's tree, most of whose finds come at the root
_PARTITION_STEPS = 10**8  # of our own search, or about a second
_MOST_LISTED = 60_000  # columns in any turn: past this, HiGHS overruns its time limit
_COLUMNS_A_ROW = 2.5  # with room for fewer, no cutoff leaves columns enough for a solution


def search_exactly(root: Master, proven: Proven, record: SearchRecord, turn: int) -> None:
    source = root.source
    listener = record.listener
    listener.phase("exact")
    below = math.inf if record.best.faults else record.best.value - 0.999 * source.cost_step
    cutoff = min(below - proven.bound, _CUTOFF_UNITS * source.unit * 2**turn)
    limit = min(_LISTED * 2**turn, _MOST_LISTED)
    while (columns := source.within(proven.duals, cutoff, limit)) is None:
        cutoff *= 0.85  # the MIP can then prove no more than the cutoff, but it may still find a better solution
        if root.open_rows > limit / _COLUMNS_A_ROW or cutoff < 1e-4 * source.unit or listener.stopped():
            return
    budget = Budget(listener.seconds_left() / 2, _NODES * 4 ** min(turn, 10), listener.stopped)

    def take(chosen: Longs) -> None:
        record.take(solution(source, columns.take(chosen)))

    if source.strict and source.hard.all() and len(source.hard) == source.cover_rows <= MOST_ROWS:
        answer = best_partition(columns, proven.duals, below, _PARTITION_STEPS * 2 ** min(turn, 4))
    else:
        answer = best_mix(source, source.rows, columns, below, budget, take)
    if answer.chosen is not None:
        take(answer.chosen)
    record.raise_bound(min(answer.bound, proven.bound + cutoff, math.inf if record.best.faults else record.best.value))
