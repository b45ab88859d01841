"""An index from each flight to the pairings that hold it, for the operators that search all of them.

Each pairing is cut in two at its longest wait, which is a rest if it has one. A list of all pairings holds each such
half many times over. So an operator keeps a count of flights for each distinct half, and a pairing's count is the sum
of two of them. When a flight changes, far fewer counts change with it than there are pairings that hold it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpop_engine.genetic.pairings import Pairings
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Floats, Longs

Indices = NDArray[np.uint32]  # unsigned, or numba tests each one for an index from the end
FlightCounts = NDArray[np.int16]  # by half
_FIRST_TABLE_SIZE = 1 << 10  # slots; the table of distinct halves grows whenever it is half full


class Halves(NamedTuple):
    """A flight that a pairing holds twice is in one of its halves, once."""

    of_pairing: Indices  # pairing p's halves are at 2p and 2p + 1
    flight_starts: Longs  # the halves that hold flight f are `of_flight[flight_starts[f]:flight_starts[f + 1]]`
    of_flight: Indices
    starts: Longs  # the pairings that hold half h are `pairings[starts[h]:starts[h + 1]]`, the cheapest first
    pairings: Indices
    partners: Indices  # beside `pairings`: each one's other half
    costs: Floats  # beside `pairings`: each one's cost
    least_costs: Floats  # by half: the cost of its cheapest pairing
    flight_costs: Floats  # by flight: the cost of its cheapest pairing

    @classmethod
    def of(cls, pairings: Pairings, departures: Longs) -> "Halves":
        """`departures` has each flight's time. It decides only where pairings are cut, and so only the speed."""
        keys = np.random.default_rng(0).integers(0, 1 << 62, len(pairings.needed))
        hashes, cuts = _cut(pairings, departures.astype(np.int64), keys)
        of_pairing, examples = _number_distinct(hashes)
        starts, holders, partners = _index_by_half(of_pairing, len(examples), np.argsort(pairings.costs, kind="stable"))
        flight_starts, of_flight = _index_by_flight(pairings, cuts, examples)
        costs = pairings.costs[holders]
        least_costs = costs[starts[:-1]]
        flight_costs = np.full(len(pairings.needed), np.inf)
        np.minimum.at(flight_costs, np.repeat(np.arange(len(keys)), np.diff(flight_starts)), least_costs[of_flight])
        return cls(of_pairing, flight_starts, of_flight, starts, holders, partners, costs, least_costs, flight_costs)


@lean
def count_flight(row: int, counts: FlightCounts, halves: Halves, change: np.int64) -> None:
    """Add `change` to the count of each half that holds this flight."""
    for half in halves.of_flight[halves.flight_starts[row] : halves.flight_starts[row + 1]]:
        counts[half] += change


@kernel
def _cut(pairings: Pairings, departures: Longs, keys: Longs) -> tuple[Longs, Longs]:
    """The hash of each half, which is its flights' `keys` combined, and where in `rows` each second half begins."""
    starts = pairings.starts
    rows = pairings.rows
    hashes = np.zeros(2 * len(pairings.costs), np.int64)
    cuts = starts[1:].copy()
    last_holder = np.full(len(keys), -1, np.int64)
    for pairing in range(len(cuts)):
        longest = -1
        for place in range(starts[pairing] + 1, starts[pairing + 1]):
            wait = abs(departures[rows[place]] - departures[rows[place - 1]])
            if wait > longest:
                longest = wait
                cuts[pairing] = place
        for place in range(starts[pairing], starts[pairing + 1]):
            if last_holder[rows[place]] != pairing:
                last_holder[rows[place]] = pairing
                hashes[2 * pairing + (place >= cuts[pairing])] ^= keys[rows[place]]
    return hashes, cuts


@kernel
def _number_distinct(hashes: Longs) -> tuple[Indices, Indices]:
    """A number for each hash, the same for equal ones, and for each number the place of its first hash."""
    numbers = np.empty(len(hashes), np.uint32)
    examples = np.empty(len(hashes), np.uint32)
    table = np.full(_FIRST_TABLE_SIZE, -1, np.int64)
    count = 0
    for place, value in enumerate(hashes):
        slot = _slot(value, table, hashes)
        if table[slot] >= 0:
            numbers[place] = numbers[table[slot]]
            continue
        table[slot] = place
        numbers[place] = count
        examples[count] = place
        count += 1
        if 2 * count > len(table):
            table = np.full(4 * len(table), -1, np.int64)
            for example in examples[:count]:
                table[_slot(hashes[example], table, hashes)] = example
    return numbers, examples[:count]


@lean
def _slot(value: int, table: Longs, hashes: Longs) -> int:
    """The slot that holds the place of this hash, or else the free slot for it. The table's size is a power of 2."""
    slot = value & (len(table) - 1)
    while table[slot] >= 0 and hashes[table[slot]] != value:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@kernel
def _index_by_half(of_pairing: Indices, count: int, by_cost: Longs) -> tuple[Longs, Indices, Indices]:
    """`Halves.starts`, `pairings` and `partners`, by a counting sort."""
    starts = np.zeros(count + 2, np.int64)
    for half in of_pairing:
        starts[half + 2] += 1
    _accumulate(starts)
    holders = np.empty(len(of_pairing), np.uint32)
    partners = np.empty(len(of_pairing), np.uint32)
    for pairing in by_cost:
        for side in range(2):
            half = of_pairing[2 * pairing + side]
            holders[starts[half + 1]] = pairing
            partners[starts[half + 1]] = of_pairing[2 * pairing + 1 - side]
            starts[half + 1] += 1
    return starts[:-1], holders, partners


@kernel
def _index_by_flight(pairings: Pairings, cuts: Longs, examples: Indices) -> tuple[Longs, Indices]:
    """`Halves.flight_starts` and `of_flight`, by a counting sort: one pass counts, and the next fills."""
    starts = np.zeros(len(pairings.needed) + 2, np.int64)
    of_flight = np.empty(0, np.uint32)
    for filling in range(2):
        last_half = np.full(len(pairings.needed), -1, np.int64)
        for half, example in enumerate(examples):
            pairing = example // 2
            for place in range(pairings.starts[pairing], pairings.starts[pairing + 1]):
                row = pairings.rows[place]
                if last_half[row] != half and (place >= cuts[pairing]) == example % 2:
                    if filling:
                        of_flight[starts[row + 1]] = half
                    starts[row + 2 - filling] += 1
                last_half[row] = half
        if not filling:
            _accumulate(starts)
            of_flight = np.empty(starts[-1], np.uint32)
    return starts[:-1], of_flight


@lean
def _accumulate(sizes: Longs) -> None:
    for place in range(1, len(sizes)):
        sizes[place] += sizes[place - 1]
