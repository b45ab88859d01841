"""Mutation by ejection chains (Glover, 1996).

A chain drops one pairing. It then covers a flight left open with another pairing, which may eject those that it
overlaps and so open other flights, until none is open. A chain that does not close, or closes at a loss, is undone. It
touches only a few pairings, so a child of a month's plan can try hundreds of them.
"""

from typing import NamedTuple

import numpy as np

from cpop_engine.genetic.chromosome import Genes
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.prices import PriceIndex
from cpop_engine.genetic.randomness import Stream, below, uniform
from cpop_engine.jit import inner, kernel
from cpop_engine.network.columns import Ints

_FLIGHTS_A_CHAIN = 250  # at a rate of 1: at the usual rate, chains then take most of the time of making a child
_SAMPLED_FLIGHTS = 3  # for each chain: a few favour wasteful pairings, and still give every pairing a turn
# A child's chains start close together in time, so that the pairings they try stay in the processor's cache.
_NEARBY = 300  # flights that one chain may start from; that range moves on by one flight for the next
_MOST_STEPS = 20  # pairings that one chain brings in: a chain that closes has nearly always done so by then
_MOST_OPEN = 8  # flights: a chain that has more open after two steps hardly ever closes
_HOLDERS_TRIED = 30  # pairings for one open flight: time grows in step with them, and more gain less than it loses
# These are in usual prices of a flight.
_OPEN_CHARGES = 0.8, 1.3  # the range of a chain's charge for an open flight: less lets it wander, more ends it at once
_CHARGE_STEP = 0.08  # added to that charge at each step, so that a long chain is pressed to close
_MOST_LOSS = 0.5  # at any step of a chain: later steps seldom win more back
_MEAN_TOLERANCE = 0.05  # of a loss that is kept: it leads out of local optima, and the crossover sorts out the rest


class _Plan(NamedTuple):
    """A chromosome while chains change it."""

    genes: Genes
    covers: Ints  # by flight
    owners: Ints  # by flight: the places of its genes, combined by exclusive or. With one cover, that is its place
    opened: Ints  # the flights that the present chain has opened, some of which it has covered again
    changed_places: Ints  # the present chain's changes, in order
    former_genes: Genes  # beside `changed_places`
    counts: Ints  # of the entries in `opened`, and in `changed_places`


_OPENED, _CHANGED = range(2)  # the cells of `counts`


@kernel
def apply_chains(genes: Genes, pairings: Pairings, prices: PriceIndex, rate: float, rng: Stream) -> None:
    """Try a number of chains in proportion to the rate and to the flights. No flight that had a cover is left open."""
    flights = len(pairings.needed)
    most_changes = 1 + _MOST_STEPS * (1 + prices.longest)
    plan = _Plan(
        genes,
        np.zeros(flights, np.int32),
        np.zeros(flights, np.int32),
        np.empty(most_changes * prices.longest, np.int32),
        np.empty(most_changes, np.int32),
        np.empty(most_changes, np.int32),
        np.zeros(2, np.int32),
    )
    for place in range(len(genes)):
        _count_gene(plan, place, 1, pairings, prices)
    first = below(rng, len(prices.by_time))
    for chain in range(int(np.ceil(rate * len(prices.by_time) / _FLIGHTS_A_CHAIN))):
        place = _wasteful_place(plan, first + chain, pairings, prices, rng)
        if place >= 0 and not _chain(plan, place, pairings, prices, rng):
            _undo(plan, pairings, prices)


@inner
def _wasteful_place(plan: _Plan, first: int, pairings: Pairings, prices: PriceIndex, rng: Stream) -> int:
    """Of the genes that alone cover a few flights soon after the `first`, the place of the most wasteful, or -1."""
    worst = -1
    most = -np.inf
    for _ in range(_SAMPLED_FLIGHTS):
        row = prices.by_time[(first + below(rng, _NEARBY)) % len(prices.by_time)]
        if plan.covers[row] == 1:
            excess = _saving(plan, plan.owners[row], 0.0, pairings, prices)
            if excess > most:
                worst = plan.owners[row]
                most = excess
    return worst


@inner
def _chain(plan: _Plan, first: int, pairings: Pairings, prices: PriceIndex, rng: Stream) -> bool:
    """Run one chain from the gene at this place, and say whether to keep it."""
    plan.counts[_OPENED] = 0
    plan.counts[_CHANGED] = 0
    charge = prices.usual * (_OPEN_CHARGES[0] + (_OPEN_CHARGES[1] - _OPEN_CHARGES[0]) * uniform(rng))
    tolerance = -prices.usual * _MEAN_TOLERANCE * np.log(1 - uniform(rng))
    loss = _change(plan, first, plan.genes[first] - 1, pairings, prices)
    for step in range(_MOST_STEPS):
        open_count = _still_open(plan)
        if not open_count or (step > 1 and open_count > _MOST_OPEN):
            break
        row = plan.opened[below(rng, open_count)]
        pairing = _best_holder(plan, row, charge, tolerance + prices.usual * _MOST_LOSS - loss, pairings, prices)
        place = _unexpressed_place(plan.genes, first)
        if pairing < 0 or place < 0:
            break
        charge += prices.usual * _CHARGE_STEP
        loss += _change(plan, place, 2 * pairing + 1, pairings, prices)
        for row in pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]:
            other = plan.owners[row] ^ place
            # A pairing that holds a flight twice cancels itself out of `owners`, so its own flights are told apart.
            if plan.covers[row] == 2 and plan.owners[row] and _saving(plan, other, charge, pairings, prices) > 0:
                loss += _change(plan, other, plan.genes[other] - 1, pairings, prices)
    return not _still_open(plan) and loss <= tolerance


@inner
def _best_holder(plan: _Plan, row: int, charge: float, limit: float, pairings: Pairings, prices: PriceIndex) -> int:
    """The best pairing for an open flight that has a reduced cost within the limit and was not just ejected, or -1."""
    best = -1
    least = np.inf
    first = prices.holder_starts[row]
    for pairing in prices.holders[first : min(first + _HOLDERS_TRIED, prices.holder_starts[row + 1])]:
        if prices.reduced[pairing] > limit:
            break
        cost = _insertion_cost(plan, pairing, charge, pairings, prices)
        if cost < least and not _was_ejected(plan, pairing):
            best = pairing
            least = cost
    return best


@inner
def _insertion_cost(plan: _Plan, pairing: int, charge: float, pairings: Pairings, prices: PriceIndex) -> float:
    """About what it costs to bring a pairing in, and to eject each one that is then not worth keeping."""
    first = np.uint64(pairings.starts[pairing])
    last = np.uint64(pairings.starts[pairing + 1])
    for leg in range(first, last):
        plan.covers[np.uint32(pairings.rows[leg])] += 1
    cost = prices.cover_costs[pairing]
    previous = -1
    for leg in range(first, last):
        row = np.uint32(pairings.rows[leg])
        if plan.covers[row] == 1:
            cost -= prices.cover_values[row] + charge * pairings.needed[row]
        elif plan.covers[row] == 2 and plan.owners[row] != previous:
            previous = plan.owners[row]
            cost -= max(0.0, _saving(plan, previous, charge, pairings, prices))
    for leg in range(first, last):
        plan.covers[np.uint32(pairings.rows[leg])] -= 1
    return float(cost)


@inner
def _saving(plan: _Plan, place: int, charge: float, pairings: Pairings, prices: PriceIndex) -> float:
    """What dropping an expressed gene saves, if each flight that it opens costs its value and the charge."""
    pairing = np.uint32(plan.genes[place] >> 1)
    saving = prices.cover_costs[pairing]
    for leg in range(np.uint64(pairings.starts[pairing]), np.uint64(pairings.starts[pairing + 1])):
        row = np.uint32(pairings.rows[leg])
        saving -= (plan.covers[row] == 1) * (prices.cover_values[row] + charge * pairings.needed[row])
    return float(saving)


@inner
def _was_ejected(plan: _Plan, pairing: int) -> bool:
    found = False
    for gene in plan.former_genes[: plan.counts[_CHANGED]]:
        found |= gene == 2 * pairing + 1
    return found


@inner
def _still_open(plan: _Plan) -> int:
    """Strike the flights that are covered again from `opened`, and say how many are left."""
    count = 0
    for row in plan.opened[: plan.counts[_OPENED]]:
        plan.opened[count] = row
        count += plan.covers[row] == 0
    plan.counts[_OPENED] = count
    return count


@inner
def _unexpressed_place(genes: Genes, first: int) -> int:
    """The next place from `first` on, and round again, whose gene is not expressed, or -1."""
    for offset in range(len(genes)):
        place = first + offset if first + offset < len(genes) else first + offset - len(genes)
        if not genes[place] & 1:
            return place
    return -1


@inner
def _change(plan: _Plan, place: int, gene: int, pairings: Pairings, prices: PriceIndex) -> float:
    """Write a gene as a step of the present chain, and give the rise in the plan's excess."""
    former = plan.genes[place]
    plan.changed_places[plan.counts[_CHANGED]] = place
    plan.former_genes[plan.counts[_CHANGED]] = former
    plan.counts[_CHANGED] += 1
    rise = _replace(plan, place, gene, pairings, prices)
    if former & 1:
        for row in pairings.rows[pairings.starts[former >> 1] : pairings.starts[(former >> 1) + 1]]:
            plan.opened[plan.counts[_OPENED]] = row
            plan.counts[_OPENED] += plan.covers[row] == 0 and pairings.needed[row]
    return rise


@inner
def _undo(plan: _Plan, pairings: Pairings, prices: PriceIndex) -> None:
    for change in range(plan.counts[_CHANGED] - 1, -1, -1):
        _replace(plan, plan.changed_places[change], plan.former_genes[change], pairings, prices)


@inner
def _replace(plan: _Plan, place: int, gene: int, pairings: Pairings, prices: PriceIndex) -> float:
    rise = _count_gene(plan, place, -1, pairings, prices)
    plan.genes[place] = gene
    return rise + _count_gene(plan, place, 1, pairings, prices)


@inner
def _count_gene(plan: _Plan, place: int, change: int, pairings: Pairings, prices: PriceIndex) -> float:
    """Count a gene's flights in or out, if it is expressed, and give the rise in the plan's excess."""
    if not plan.genes[place] & 1:
        return 0.0
    pairing = plan.genes[place] >> 1
    excess = prices.cover_costs[pairing]
    for row in pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]]:
        was_covered = plan.covers[row] > 0
        plan.covers[row] += change
        plan.owners[row] ^= place
        if was_covered != (plan.covers[row] > 0):
            excess -= prices.cover_values[row]
    return float(change * excess)
