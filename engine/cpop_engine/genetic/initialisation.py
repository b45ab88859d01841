"""The first plans. An operator gives genes to be repaired; `with_reserve` then brings the plan to its full length."""

from collections.abc import Callable

import numpy as np

from cpop_engine.genetic import guided_operators
from cpop_engine.genetic.chromosome import SPARE_GENES, Genes
from cpop_engine.genetic.halves import FlightCounts, Halves, count_flight
from cpop_engine.genetic.pairing_pool import PairingPool
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.randomness import Stream, below
from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Bools, Ints, Longs

_SCANNED_PER_MISS = 32  # pairings; a random draw misses the cache, and a scan in order does not


@kernel
def at_random(pairings: Pairings, rng: Stream) -> Genes:
    """Random genes and bits. The length is not known yet, so it is that of a plan of average pairings, and spares."""
    listed = len(pairings.costs)
    average_plan = pairings.needed.sum() * listed // max(len(pairings.rows), listed)
    genes = np.empty(average_plan + SPARE_GENES, np.int32)
    for place in range(len(genes)):
        genes[place] = below(rng, 2 * listed)
    return genes


@kernel
def minimal_deadhead(pairings: Pairings, halves: Halves, rng: Stream) -> Genes:
    """Pairings in random order while they share no flight; then, for each open flight, the fewest deadheads."""
    covered = np.zeros(len(pairings.needed), np.bool_)
    covered_counts = np.zeros(len(halves.least_costs), np.int16)
    genes = np.empty(len(covered), np.int32)
    size = _draw_disjoint(genes, covered, covered_counts, pairings, halves, rng)
    for row in range(len(covered)):
        if pairings.needed[row] and not covered[row]:
            pairing = _fewest_deadheads(row, covered_counts, pairings, halves)
            _mark_covered(pairing, covered, covered_counts, pairings, halves)
            genes[size] = 2 * pairing + 1
            size += 1
    return genes[:size]


@kernel
def _draw_disjoint(
    genes: Genes, covered: Bools, covered_counts: FlightCounts, pairings: Pairings, halves: Halves, rng: Stream
) -> int:
    """Fill `genes` with pairings that share no flight, drawn at random until none is left, and say how many.

    That is what going through all of them in random order gives. Once draws often miss, one scan drops every
    candidate that would.
    """
    left = len(pairings.costs)
    candidates = np.empty(left, np.int32)
    for pairing in range(left):
        candidates[pairing] = pairing
    size = 0
    misses = 0
    while left:
        drawn = below(rng, left)
        pairing = candidates[drawn]
        left -= 1
        candidates[drawn] = candidates[left]
        if _shares_nothing(pairing, covered_counts, halves) and pairings.starts[pairing] < pairings.starts[pairing + 1]:
            _mark_covered(np.int64(pairing), covered, covered_counts, pairings, halves)
            genes[size] = 2 * pairing + 1
            size += 1
        else:
            misses += 1
        if misses * _SCANNED_PER_MISS > left:
            left = _keep_disjoint(candidates[:left], covered_counts, halves)
            misses = 0
    return size


@lean
def _shares_nothing(pairing: int, covered_counts: FlightCounts, halves: Halves) -> bool:
    first = covered_counts[halves.of_pairing[2 * pairing]]
    second = covered_counts[halves.of_pairing[2 * pairing + 1]]
    return bool(first + second == 0)


@lean
def _keep_disjoint(candidates: Ints, covered_counts: FlightCounts, halves: Halves) -> int:
    """Move the candidates that hold no covered flight to the front, and say how many they are."""
    kept = 0
    for pairing in candidates:
        candidates[kept] = pairing
        kept += _shares_nothing(pairing, covered_counts, halves)
    return kept


@lean
def _mark_covered(
    pairing: int | np.int64, covered: Bools, covered_counts: FlightCounts, pairings: Pairings, halves: Halves
) -> None:
    for row in pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]:
        if not covered[row]:
            covered[row] = True
            count_flight(row, covered_counts, halves, np.int64(1))


@lean
def _fewest_deadheads(row: int, covered_counts: FlightCounts, pairings: Pairings, halves: Halves) -> int:
    """Of the pairings that hold this flight and bring the fewest deadheads, the cheapest for each flight it adds."""
    best = np.int64(-1)
    best_deadheads = len(pairings.rows)
    best_ratio = np.inf
    for half in halves.of_flight[halves.flight_starts[row] : halves.flight_starts[row + 1]]:
        for entry in range(halves.starts[half], halves.starts[half + 1]):
            deadheads = covered_counts[half] + covered_counts[halves.partners[entry]]
            if deadheads <= best_deadheads:
                pairing = np.int64(halves.pairings[entry])
                ratio = pairings.costs[pairing] / (pairings.starts[pairing + 1] - pairings.starts[pairing] - deadheads)
                if deadheads < best_deadheads or ratio < best_ratio:
                    best = pairing
                    best_deadheads = deadheads
                    best_ratio = ratio
    return int(best)


@kernel
def with_reserve(plan: Longs, length: int, listed: int, rng: Stream) -> Genes:
    """A chromosome that expresses this plan, with random unexpressed genes that repeat no pairing while any is left."""
    genes = np.empty(length, np.int32)
    taken = np.zeros(listed, np.bool_)
    for place in range(length):
        pairing = plan[place] if place < len(plan) else below(rng, listed)
        while taken[pairing] and len(plan) <= place < listed:
            pairing = below(rng, listed)
        taken[pairing] = True
        genes[place] = 2 * pairing + (place < len(plan))
    return genes


INITIALISATIONS: dict[str, Callable[[PairingPool, Stream], Genes]] = {
    "random": lambda pool, rng: at_random(pool.pairings, rng),
    "minimal-deadhead": lambda pool, rng: minimal_deadhead(pool.pairings, pool.halves, rng),
    "priced": lambda pool, rng: guided_operators.randomised_rounding(*pool.guided, rng),
}
