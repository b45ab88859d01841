"""The pairings that a genetic algorithm can choose from, as arrays."""

from typing import NamedTuple

import numpy as np

from cpop_engine.network.columns import Bools, Columns, Floats, Ints, Longs


class Pairings(NamedTuple):
    """Pairing p covers the flights `rows[starts[p]:starts[p + 1]]`.

    Chromosomes name pairings by this number, so a population stays valid when more pairings are joined on.
    """

    starts: Longs
    rows: Ints
    costs: Floats
    needed: Bools  # the flights that need a cover, and that some pairing here can give one
    penalty: float  # for each cover of any flight beyond its first

    @classmethod
    def of(cls, columns: Columns, needed: Bools, penalty: float) -> "Pairings":
        starts, rows = columns.rows
        held = np.zeros(len(needed), np.bool_)
        held[rows] = True
        return cls(starts, rows, np.ascontiguousarray(columns.costs, np.float64), needed & held, float(penalty))
