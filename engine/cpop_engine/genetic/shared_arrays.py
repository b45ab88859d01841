"""What the workers of one evolution share, and how it is made: from a list of all pairings, or from a growing pool."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpop_engine.genetic.evolution import Breeder
from cpop_engine.genetic.growing_pool import places_in, prices_of
from cpop_engine.genetic.halves import Halves
from cpop_engine.genetic.lower_bound import LpSolution
from cpop_engine.genetic.pairing_pool import PairingPool
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.parallel import SharedGeneration
from cpop_engine.genetic.plans import SettledFitness, needs_settled_fitness, source
from cpop_engine.genetic.prices import LpPrices, PriceIndex
from cpop_engine.genetic.settings import GeneticSettings
from cpop_engine.listing.tasks import gather
from cpop_engine.network.columns import Columns, Longs, Ragged
from cpop_engine.network.coverage import as_offered
from cpop_engine.network.evaluation import hashes
from cpop_engine.pool import inside
from cpop_engine.pool.arrays import Stored, store
from cpop_engine.protocol.worker import network, tell_uncoverable

_CAPPED_OVERCOVER = 2  # usual costs of a flight: about what it takes to cover anew a flight whose ride is refused


class SharedArrays(NamedTuple):
    """The breeder's pairings are these columns, in the same order. `given` is a plan to start from."""

    columns: Columns
    breeder: Breeder
    shared: SharedGeneration
    given: Longs | None


def from_list(
    parts: Sequence[Stored[Columns]], settings: GeneticSettings, start: Ragged | None, relaxed: LpSolution | None
) -> Stored[SharedArrays] | None:
    """Lay out the listed pairings for evolution. None if no flight can be covered."""
    columns = gather(parts)
    if not tell_uncoverable():
        return None
    given = starting_pairings(start)
    if given.size:
        columns = Columns.joined([columns, given])
    prices = relaxed and prices_of(source(), columns, relaxed.duals, relaxed.mix, relaxed.shares)
    return share(columns, prices, settings, given)


def starting_pairings(start: Ragged | None) -> Columns:
    """The pairings of a plan to start from that are legal here, and that operate something."""
    return Columns.joined([]) if start is None else as_offered(network(), start)


def share(columns: Columns, prices: LpPrices | None, settings: GeneticSettings, given: Columns) -> Stored[SharedArrays]:
    """Index these pairings for the operators, and store them where every worker can map them."""
    net = network()
    mix = settings.mix
    assert mix is not None, "only a genetic method evolves"
    pairings = Pairings.of(columns, net.needed, net.surplus)
    departures = np.array([flight.departure for flight in net.problem.flights])
    index = None
    if prices and mix.guided:
        # Under a cap, a second cover may not be allowed to become a deadhead, so repair is charged more for one.
        penalty = net.surplus + _CAPPED_OVERCOVER * net.unit * net.caps_deadheads
        index = PriceIndex.of(pairings._replace(penalty=penalty), prices, departures)
    pool = PairingPool(pairings, Halves.of(pairings, departures), index)
    rates = settings.crossover_rate, settings.mutation_rate
    evaluate = SettledFitness(columns) if needs_settled_fitness(net) else None
    breeder = Breeder(pool, mix, settings.seed, settings.population, *rates, evaluate)
    places = places_in(hashes(columns.legs), hashes(given.legs)) if given.size else None
    return store(SharedArrays(columns, breeder, SharedGeneration.empty(breeder), places), inside.folder())
