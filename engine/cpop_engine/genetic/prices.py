"""What the LP's prices say of each pairing, and when each flight leaves: all that the guided operators read."""

from typing import NamedTuple

import numpy as np

from cpop_engine.genetic.pairings import Pairings
from cpop_engine.jit import lean
from cpop_engine.network.columns import Floats, Ints, Longs, Ragged

_MOST_HOLDERS = 400  # pairings indexed for one flight: repair hardly ever chooses one of higher reduced cost


class LpPrices(NamedTuple):
    """A solution of the LP, and its duals."""

    duals: Floats  # by flight
    reduced: Floats  # by pairing: its cost, less the duals of its flights and of the base capacity that it uses
    shares: Floats  # by pairing: how much of it the LP flies


class PriceIndex(NamedTuple):
    """The LP's prices, laid out for the guided operators.

    A whole plan costs the LP's value plus its excess: its pairings' `reduced` costs, and a flight's `overcover_costs`
    for each cover beyond its first. Neither is ever below 0, so a part of a plan can be judged without the rest.

    The same excess is the `cover_costs` of the plan's pairings, less the `cover_values` of the flights that they cover.
    That form is exact even while the LP is unsettled, and some reduced costs are truly below 0.
    """

    reduced: Floats
    overcover_costs: Floats
    cover_costs: Floats  # by pairing: its cost, with the price of base capacity and a deadhead's penalty on each flight
    cover_values: Floats  # by flight: what its first cover is worth
    usual: float  # the median price of a needed flight
    longest: int  # the most flights in one pairing
    shares: Floats
    holder_starts: Longs  # flight f's pairings, the least reduced cost first, are at `holder_starts[f]` and on
    holders: Ints
    by_time: Ints  # the needed flights, in order of departure
    departure_ranks: Ints  # by flight: how many needed flights leave before it

    @classmethod
    def of(cls, pairings: Pairings, prices: LpPrices, departures: Longs) -> "PriceIndex":
        counts = np.bincount(pairings.rows, minlength=len(departures)).clip(max=_MOST_HOLDERS)
        starts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)
        holders = np.empty(starts[-1], np.int32)
        _fill_holders(pairings, np.argsort(prices.reduced, kind="stable"), starts, starts[:-1].copy(), holders)
        order = np.argsort(departures, kind="stable")
        by_time = order[pairings.needed[order]].astype(np.int32)
        rows = Ragged(pairings.starts, pairings.rows)
        values = prices.duals + pairings.penalty
        return cls(
            reduced=prices.reduced.clip(min=0),
            overcover_costs=values.clip(min=0),
            cover_costs=prices.reduced + rows.sums(values[rows.items]),
            cover_values=np.where(pairings.needed, values, pairings.penalty),
            usual=float(np.median(np.abs(prices.duals[by_time]))),
            longest=int(rows.sizes.max()),
            shares=prices.shares,
            holder_starts=starts,
            holders=holders,
            by_time=by_time,
            departure_ranks=np.searchsorted(departures[by_time], departures).astype(np.int32),
        )


@lean
def _fill_holders(pairings: Pairings, order: Longs, starts: Longs, ends: Longs, holders: Ints) -> None:
    for pairing in order:
        for row in pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]:
            if ends[row] < starts[row + 1]:
                holders[ends[row]] = pairing
                ends[row] += 1
