"""What the solver needs to know of a problem: its rows, and where its columns come from."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from cpop_engine.columns.augmented_lagrangian import Rows
from cpop_engine.network.columns import Bools, Columns, Floats, Ragged
from cpop_engine.network.threads import Threads


class Scope(NamedTuple):
    """The part of a problem that is still to solve, by cover row."""

    open: Bools  # has no column yet
    spare: Bools  # is worth trying as a second cover, where the source needs such a hint
    alone: bool = False  # other threads are busy with other parts


class Proven(NamedTuple):
    """No solution costs less than `bound`, nor one with a column less than `bound` plus its reduced cost."""

    bound: float
    duals: Floats
    columns: Columns  # the attractive ones that the proof came across


class ProofEffort(NamedTuple):
    """How hard a proof should try."""

    level: int = 0
    overdue: Callable[[], bool] = bool  # once this is true, the proof may end with a bound of minus infinity


class Pricing(Protocol):
    """One master problem's way to new columns. It may keep what it has learned from one call to the next."""

    def __call__(self, duals: Floats, scope: Scope, level: int) -> Columns: ...


class Source(Protocol):
    rows: Rows  # the cover rows, then any side rows
    cover_rows: int
    hard: Bools  # by row: missing its demand is a fault, not a cost
    strict: bool  # an exact search must not cover a row twice
    threads: Threads
    first: Columns  # enough to cover every row that can be covered
    unit: float  # the usual cost of covering one row
    floor: float  # a bound that takes no search
    cost_step: float  # every solution's cost is a multiple of this, or 0

    def guess(self) -> Floats:
        """Duals to start from."""

    def sides(self, columns: Columns) -> tuple[Ragged, Floats]:
        """The side rows that each column has a weight in, and those weights."""

    def price(self, duals: Floats, scope: Scope, level: int) -> Columns:
        """Some columns of negative reduced cost. A higher level looks harder."""

    def pricing(self, rng: np.random.Generator, scope: Scope) -> Pricing:
        """The same for round after round of one master problem, which may be quicker."""

    def prove(self, duals: Floats, effort: ProofEffort) -> Proven: ...

    def within(self, duals: Floats, cutoff: float, limit: int) -> Columns | None:
        """Every column with a reduced cost below the cutoff, or None if there are more than about `limit`."""

    def settle(self, columns: Columns) -> Columns:
        """The solution that these columns make, with nothing wasted. Earlier columns have first claim on a row."""

    def plan_cost(self, columns: Columns) -> float:
        """What a solution costs beside its columns and rows. It is never below 0, so that bounds may leave it out."""

    def mended(self, columns: Columns) -> Columns:
        """The same cover, with what it takes for no row to be lost in settling it."""

    def closing(self, columns: Columns, closed: Bools) -> Columns:
        """The same columns, for a problem in which these rows have their cover. Infinite cost: no longer allowed."""

    def opening(self, columns: Columns, opened: Bools) -> Columns:
        """The same columns of a solution, once these rows have lost their cover: they take over what they can."""


class Solution(NamedTuple):
    """`cost` holds the penalties of soft rows. `value` holds those of hard rows too, and `faults` counts these."""

    columns: Columns
    cost: float
    value: float
    faults: int


def supplied(source: Source, columns: Columns) -> Floats:
    """What these columns together put into each row."""
    sides, weights = source.sides(columns)
    size = len(source.rows.demand)
    covers = np.bincount(columns.rows.items, minlength=size).astype(float)
    return np.asarray(covers + np.bincount(sides.items, weights, minlength=size))


def solution(source: Source, columns: Columns) -> Solution:
    """Settle columns, and value what comes of it."""
    columns = source.settle(columns)
    rows = source.rows
    short = rows.demand - supplied(source, columns)
    penalties = np.where(np.abs(short) < 1e-7, 0.0, np.maximum(rows.high * short, rows.low * short))
    # Of a hard row, only the side that costs most is a fault: a flight may be covered twice, but not left open.
    faulty = (
        source.hard & (penalties > 0) & (np.where(short > 0, rows.high, -rows.low) >= np.maximum(rows.high, -rows.low))
    )
    cost = float(columns.costs.sum() + penalties[~faulty].sum()) + source.plan_cost(columns)
    fines = np.maximum(penalties, np.maximum(rows.high, -rows.low) / 10)[faulty]  # however slight, a fault is dear
    return Solution(columns, cost, cost + float(fines.sum()), int(faulty.sum()))
