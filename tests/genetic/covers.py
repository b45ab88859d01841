"""Random covering problems, and the plain twins of the genetic algorithm's kernels."""

from collections import Counter
from itertools import islice

import numpy as np

from cpop_engine.genetic.catalogue import PRESETS
from cpop_engine.genetic.chromosome import Chromosome
from cpop_engine.genetic.evolution import Breeder
from cpop_engine.genetic.halves import Halves
from cpop_engine.genetic.pairing_pool import PairingPool
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.prices import LpPrices, PriceIndex
from cpop_engine.genetic.randomness import stream
from cpop_engine.genetic.repair import hardest_first
from cpop_engine.network.columns import Columns, Ragged


def rng(number=0):
    return stream(0, 0, 0, number)


def columns_of(lists, costs):
    rows = Ragged.of(lists)
    return Columns(rows, rows, np.array(costs, float), np.zeros(len(costs)))


def pairings_of(lists, costs, flights, penalty=20):
    return Pairings.of(columns_of(lists, costs), np.ones(flights, bool), penalty)


def random_columns(seed, flights=40, count=300):
    draw = np.random.default_rng(seed)
    lists = [draw.choice(flights, draw.integers(1, 7), replace=False) for _ in range(count)]
    return columns_of(lists, [draw.uniform(50, 100) + 10 * len(rows) for rows in lists])


def random_pairings(seed, flights=40, count=300):
    """A tenth of the flights need no cover."""
    needed = np.random.default_rng(seed).random(flights) < 0.9
    return Pairings.of(random_columns(seed, flights, count), needed, 20)


def pool_of(pairings, prices=None):
    return PairingPool(pairings, Halves.of(pairings, np.arange(len(pairings.needed))), prices)


def breeder_of(pairings, mix=PRESETS["ga3"], seed=1, size=12):
    return Breeder(pool_of(pairings, price_index_of(pairings) if mix.guided else None), mix, seed, size, 0.9, 3.0)


def price_index_of(pairings, shares=None):
    """Flights leave in their order, and are priced so that no pairing has a negative reduced cost."""
    rows, flights = Ragged(pairings.starts, pairings.rows), len(pairings.needed)
    duals = pairings.needed * (pairings.costs / rows.sizes.clip(min=1)).min()
    shares = np.full(rows.size, 0.1) if shares is None else np.array(shares, float)
    return PriceIndex.of(
        pairings, LpPrices(duals, pairings.costs - rows.sums(duals[rows.items]), shares), np.arange(flights)
    )


def genes_of(expressed=(), spare=()):
    return np.array([2 * p + 1 for p in expressed] + [2 * p for p in spare], np.int32)


def plan_of(genes):
    return Chromosome(genes, 0.0).plan.tolist()


def genes(generation):
    return [member.genes.tolist() for member in generation.population]


def after(count, generations):
    return next(islice(generations, count, None))


def flights_of(pairings, pairing):
    return pairings.rows[pairings.starts[pairing] : pairings.starts[pairing + 1]].tolist()


def covers(pairings, plan):
    return Counter(row for pairing in plan for row in flights_of(pairings, pairing))


def open_flights(pairings, plan):
    return set(np.flatnonzero(pairings.needed).tolist()) - set(covers(pairings, plan))


def cost_of(pairings, plan):
    deadheads = sum(count - 1 for count in covers(pairings, plan).values())
    return sum(pairings.costs[pairing] for pairing in plan) + pairings.penalty * deadheads


def plain_repair(pairings, plan, rng):
    plan = list(plan)
    order = hardest_first(np.array(sorted(open_flights(pairings, plan)), np.int32), pool_of(pairings).halves, rng)
    while left := open_flights(pairings, plan):
        flight = next(row for row in order.tolist() if row in left)
        holders = [p for p in range(len(pairings.costs)) if flight in flights_of(pairings, p)]
        plan.append(min(holders, key=lambda p: pairings.costs[p] / len(left.intersection(flights_of(pairings, p)))))
    for pairing in sorted(plan, key=lambda p: -pairings.costs[p]):
        without = plan.copy()
        without.remove(pairing)
        if not open_flights(pairings, without):
            plan = without
    return plan
