"""From the LP's mix to a whole solution: fix the columns that it is surest of, price again, and repeat."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cpop_engine.columns.master import Master
from cpop_engine.network.columns import Longs

_SURE = 0.9  # a column with this share is hardly ever dropped later, so it does not count toward a step's size
_RESERVE = 0.3  # see `Master.hold_in_reserve`: with none, a dive ends a few matches past most limits that bind
# Steps in a row that fix nothing, each with harder pricing, after which the open rows are left to rounding. On a large
# problem the harder levels take as long as the whole dive, and solving parts again mends those rows sooner.
_PATIENCE = 8
_PATIENCE_OF_LARGE = 3
_LARGE = 500  # rows
MOST_SHARE = 0.6  # a larger step is no better than rounding


class DiveSettings(NamedTuple):
    share: float  # of the columns that are left to choose, the least to fix at each step
    rounds: int  # of pricing after each step
    descents: int
    level: int
    # The share grows as the open rows fall, to this power. The first steps decide most of the cost, and the last ones
    # take nearly as long.
    growth: float = 0.0
    left_open: float = 0.0  # the share of the rows that the dive leaves to rounding


def dive(master: Master, settings: DiveSettings) -> Iterator[None]:
    """Fix columns until no row that matters is open. It yields after each step, and can be left at any of them."""
    source = master.source
    first_open = master.open_rows
    master.hold_in_reserve(_RESERVE)
    idle = 0
    patience = _PATIENCE_OF_LARGE if source.cover_rows >= _LARGE else _PATIENCE
    while (master.scope.open & (master.rows.high[: source.cover_rows] > 0)).any() and idle < patience:
        picked = _surest(master, min(settings.share * (first_open / master.open_rows) ** settings.growth, MOST_SHARE))
        chosen = source.closing(master.columns.take(picked), ~master.scope.open)
        allowed = chosen.costs < np.inf
        idle = 0 if allowed.any() else idle + 1
        if not allowed.all():
            master.keep(np.setdiff1d(np.arange(master.columns.size), picked[~allowed]))
        master.fix(chosen.take(np.flatnonzero(allowed)))
        if master.open_rows <= settings.left_open * first_open:
            return
        master.solve(settings.descents)
        for _ in range(settings.rounds):
            if not master.round(settings.level + idle, settings.descents):
                break
        yield


def _surest(master: Master, share: float) -> Longs:
    """The columns with the largest shares, no two of them on one open row."""
    shares = master.shares
    rows = master.columns.rows
    order = np.flatnonzero(shares > 0.01)
    order = order[np.argsort(-master.sureness()[order], kind="stable")]
    wanted = max(1, round(share * shares.sum()))
    taken = np.zeros(len(master.scope.open), bool)
    doubtful = 0
    picked: list[int] = []
    for column in order.tolist():
        if shares[column] < _SURE and (len(picked) >= 2 * wanted or doubtful >= wanted):
            break
        covered = rows.at(column)[master.scope.open[rows.at(column)]]
        if not taken[covered].any():
            taken[covered] = True
            picked.append(column)
            doubtful += shares[column] < _SURE
    return np.array(picked, np.int64)
