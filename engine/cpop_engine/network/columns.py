"""A set of columns: pairings as the solvers see them, or the columns of a plain covering problem."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


class Ragged(NamedTuple):
    """Lists of whole numbers, end to end: list i is `items[starts[i]:starts[i + 1]]`."""

    starts: Longs
    items: Ints

    @classmethod
    def from_sizes(cls, sizes: ArrayLike, items: ArrayLike) -> "Ragged":
        starts = np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)]).astype(np.int64)
        return cls(starts, np.ascontiguousarray(items, dtype=np.int32))

    @classmethod
    def of(cls, lists: Sequence[Sequence[int] | Ints]) -> "Ragged":
        return cls.from_sizes([len(each) for each in lists], np.concatenate([np.empty(0, np.int32), *lists]))

    @classmethod
    def joined(cls, parts: Sequence["Ragged"]) -> "Ragged":
        parts = [cls.of([]), *parts]
        return cls.from_sizes(np.concatenate([p.sizes for p in parts]), np.concatenate([p.items for p in parts]))

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @property
    def sizes(self) -> Longs:
        return np.diff(self.starts)

    @property
    def owners(self) -> Longs:
        """The list that each item belongs to."""
        return np.repeat(np.arange(self.size), self.sizes)

    def at(self, index: int) -> Ints:
        return self.items[self.starts[index] : self.starts[index + 1]]

    def places(self, indices: Longs) -> Longs:
        """Where the items of these lists are."""
        sizes = self.starts[indices + 1] - self.starts[indices]
        ends = np.cumsum(sizes)
        return np.asarray(np.repeat(self.starts[indices] - ends + sizes, sizes) + np.arange(sizes.sum()))

    def take(self, indices: Longs) -> "Ragged":
        return Ragged.from_sizes(self.starts[indices + 1] - self.starts[indices], self.items[self.places(indices)])

    def sums(self, per_item: ArrayLike) -> Floats:
        """Each list's total of a value given for each item."""
        totals = np.zeros(self.size)
        filled = self.sizes > 0
        if filled.any():
            totals[filled] = np.add.reduceat(np.asarray(per_item, dtype=np.float64), self.starts[:-1][filled])
        return totals

    def where(self, per_item: Bools) -> "Ragged":
        """The same lists, with only the marked items."""
        kept = np.concatenate([[0], np.cumsum(per_item)])
        return Ragged(kept[self.starts].astype(np.int64), self.items[per_item])


class Columns(NamedTuple):
    """Legal pairings with their costs. `rows` lists the flights that each one covers, as rows of the master problem.

    `legs` holds each pairing's legs in order, coded as 2 × node, plus 1 for a deadhead.
    """

    legs: Ragged
    rows: Ragged
    costs: Floats
    credits: Floats

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        return cls(
            Ragged.joined([part.legs for part in parts]),
            Ragged.joined([part.rows for part in parts]),
            np.concatenate([np.empty(0), *(part.costs for part in parts)]),
            np.concatenate([np.empty(0), *(part.credits for part in parts)]),
        )

    @property
    def size(self) -> int:
        return len(self.costs)

    def take(self, indices: Longs) -> "Columns":
        return Columns(self.legs.take(indices), self.rows.take(indices), self.costs[indices], self.credits[indices])
