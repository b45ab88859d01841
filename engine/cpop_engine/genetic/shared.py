"""What the workers of one evolution share, and how it is made: from a list of all pairings, or from a growing pool."""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpop_engine.columns.master import Master
from cpop_engine.columns.relaxation import Relaxation
from cpop_engine.genetic.evolution import Breeder
from cpop_engine.genetic.growing_pool import PRECISION, places_in, prices_of
from cpop_engine.genetic.guide import Guide, Prices
from cpop_engine.genetic.halves import Halves
from cpop_engine.genetic.pairing_pool import PairingPool
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.parallel import SharedGeneration
from cpop_engine.genetic.plans import SettledFitness, needs_settled_fitness, source
from cpop_engine.genetic.settings import GeneticSettings
from cpop_engine.listing.tasks import gather
from cpop_engine.network.columns import Columns, Floats, Longs, Ragged
from cpop_engine.network.evaluation import hashes
from cpop_engine.network.roles import as_offered
from cpop_engine.pool import inside
from cpop_engine.pool.arrays import Stored, store
from cpop_engine.protocol.worker import network, tell_uncoverable

_BOUND_ROUNDS = 150


class SharedArrays(NamedTuple):
    """The breeder's pairings are these columns, in the same order. `given` is a plan to start from."""

    columns: Columns
    breeder: Breeder
    shared: SharedGeneration
    given: Longs | None


class LpSolution(NamedTuple):
    """The LP's answer."""

    bound: float
    duals: Floats
    mix: Columns
    shares: Floats


def relax(seconds: float) -> LpSolution:
    """Work on the LP for about so long at most, and prove a bound from where it stands."""
    pairings = source()
    if not network().needed.any():
        return LpSolution(0.0, pairings.guess(), pairings.first, np.zeros(pairings.first.size))
    master = Master(pairings, np.random.default_rng(0))
    deadline = None
    relaxation = Relaxation(master)
    for done, _ in enumerate(relaxation.rounds(PRECISION)):
        deadline = deadline or time.monotonic() + seconds  # from the first round's end, since that one may compile
        if done >= _BOUND_ROUNDS or time.monotonic() > deadline or inside.cancelled():
            relaxation.prove()
            break
    assert relaxation.proven is not None, "the rounds end only on a proof"
    flown = np.flatnonzero(master.shares)
    return LpSolution(max(0.0, relaxation.proven.bound), master.duals, master.columns.take(flown), master.shares[flown])


def from_list(
    parts: Sequence[Stored[Columns]], settings: GeneticSettings, start: Ragged | None, relaxed: LpSolution | None
) -> Stored[SharedArrays] | None:
    """Lay out the listed pairings for evolution. None if no flight can be covered."""
    columns = gather(parts)
    if not tell_uncoverable():
        return None
    given = usable(start)
    if given.size:
        columns = Columns.joined([columns, given])
    prices = relaxed and prices_of(source(), columns, relaxed.duals, relaxed.mix, relaxed.shares)
    return share(columns, prices, settings, given)


def usable(start: Ragged | None) -> Columns:
    """The pairings of a plan to start from that are legal here, and that operate something."""
    return Columns.joined([]) if start is None else as_offered(network(), start)


def share(columns: Columns, prices: Prices | None, settings: GeneticSettings, given: Columns) -> Stored[SharedArrays]:
    net = network()
    mix = settings.mix
    assert mix is not None, "only a genetic method evolves"
    pairings = Pairings.of(columns, net.needed, net.surplus)
    departures = np.array([flight.departure for flight in net.problem.schedule.flights])
    guide = None
    if prices and mix.guided:
        # A second cover may not be allowed to become a deadhead, so repair should be shy of it.
        shy = pairings._replace(penalty=net.surplus + 2 * source().unit * net.caps_deadheads)
        guide = Guide.of(shy, prices, departures)
    pool = PairingPool(pairings, Halves.of(pairings, departures), guide)
    rates = settings.crossover_rate, settings.mutation_rate
    evaluate = SettledFitness(columns) if needs_settled_fitness(net) else None
    breeder = Breeder(pool, mix, settings.seed, settings.population, *rates, evaluate)
    places = places_in(hashes(columns.legs), hashes(given.legs)) if given.size else None
    return store(SharedArrays(columns, breeder, SharedGeneration.empty(breeder), places), inside.folder())
