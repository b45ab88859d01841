"""The workers' side of the genetic methods: one leads the evolution, and the others help to make children."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from cpop_engine.genetic.attribution import SavedByLp, Unevolved
from cpop_engine.genetic.checkpoint import Checkpoint, last_saved, save
from cpop_engine.genetic.chromosome import Chromosome
from cpop_engine.genetic.evolution import first_generation, immigrants_for, with_immigrants
from cpop_engine.genetic.growing_pool import GrowingPool
from cpop_engine.genetic.limits import LimitReporter
from cpop_engine.genetic.monitor import Monitor
from cpop_engine.genetic.parallel import Leader, assist
from cpop_engine.genetic.plans import found, source
from cpop_engine.genetic.settings import GeneticSettings
from cpop_engine.genetic.shared_arrays import SharedArrays, share, starting_pairings
from cpop_engine.network.columns import Columns, Ragged
from cpop_engine.network.threads import Threads
from cpop_engine.pool import inside
from cpop_engine.pool.arrays import Stored
from cpop_engine.protocol.findings import Found, Stage
from cpop_engine.protocol.worker import tell_uncoverable

_EARLY_GROWTH = 10  # generations between growths while the LP is unsettled, when better prices are worth the most
_LATE_GROWTH = 30  # generations between later growths: about as many as it takes to use what one brings
_UNGUIDED_WAIT = 5  # times as many for the paper's operators, which are slower to use what a growth brings


def make_children(stored: Stored[SharedArrays]) -> None:
    """Make children for the leader until this task is cancelled."""
    try:
        arrays = stored.load()
    except FileNotFoundError:  # the pool has grown again already
        return
    assist(arrays.breeder, arrays.shared, inside.cancelled)


def evolve_before_bound(stored: Stored[SharedArrays], settings: GeneticSettings, generations: int) -> None:
    """Evolve so far with no bound, and leave the population for `evolve_on_list`."""
    if state := Monitor(settings, None).evolve_until(last_saved() or _first_checkpoint(stored), generations):
        save(state)


def evolve_on_list(stored: Stored[SharedArrays], settings: GeneticSettings, bound: float) -> None:
    """Evolve on all the legal pairings, until a limit or a cancel."""
    Monitor(settings, bound).evolve_until(last_saved() or _first_checkpoint(stored), None)


def evolve_on_pool(settings: GeneticSettings, start: Ragged | None, room: int) -> None:
    """Evolve on a pool that grows at fixed generations. Each growth's arrays are emitted for the helpers."""
    with ThreadPoolExecutor(settings.worker_count) as threads:
        pricing = source(Threads(threads, settings.worker_count))
        if not tell_uncoverable():
            inside.emit(Found(Ragged.of([]), 0.0, 0))
            return
        state = last_saved()
        given = starting_pairings(start)
        known = Columns.joined([state.stored.load().columns]) if state else given
        pool = GrowingPool(pricing, settings.seed, room, inside.cancelled, known)
        monitor = Monitor(settings, None)
        if state is None:
            pool.grow(np.arange(given.size), given)
            stored = share(pool.columns, pool.prices, settings, given)
            inside.emit(stored)
            state = _first_checkpoint(stored)
        inside.emit(Stage(f"Evolving plans with {settings.label}"))
        wait = 1 if settings.mix and settings.mix.guided else _UNGUIDED_WAIT
        limits = LimitReporter()
        limits.tell(pool.master, pool.settled)
        while not monitor.gap_closed_by(pool.bound):
            state = monitor.evolve_until(
                state, state.now.number + wait * (_LATE_GROWTH if pool.settled else _EARLY_GROWTH)
            )
            if state is None:
                return
            lp_finished = pool.around_best
            state = _grown(state, pool, settings)
            if not lp_finished:
                limits.tell(pool.master, pool.settled)


def _first_checkpoint(stored: Stored[SharedArrays]) -> Checkpoint:
    columns, breeder, shared, given = stored.load()
    first = first_generation(breeder, Leader(breeder, shared).offspring, given)
    if breeder.mix.initialisation == "priced":
        _tell_unevolved(first.best, columns)
    return Checkpoint(stored, first, first.best)


def _tell_unevolved(member: Chromosome, columns: Columns) -> None:
    plan = found(columns.take(np.sort(member.plan)))
    if not plan.missing:
        inside.emit(Unevolved(plan.cost))


def _grown(state: Checkpoint, pool: GrowingPool, settings: GeneticSettings) -> Checkpoint:
    """The same population, on a larger pool. A priced start has new prices to draw on, and brings in immigrants.

    While the prices are still moving, the immigrants replace the population. They cost more than plans that have
    evolved under the old prices, and so would lose to them, but they evolve into cheaper ones. The best plan is kept
    aside, and comes back once the prices have settled.
    """
    settled = pool.settled
    around_best = pool.around_best
    population = [state.now.best, *state.now.population]
    held = np.unique(np.concatenate([member.genes for member in population]) >> 1).astype(np.int64)
    places = np.zeros(pool.columns.size, np.int32)
    places[held] = pool.grow(held, pool.columns.take(np.sort(state.now.best.plan)))
    moved = [Chromosome(2 * places[member.genes >> 1] + (member.genes & 1), member.cost) for member in population]
    stored = share(pool.columns, pool.prices, settings, Columns.joined([]))
    inside.emit(stored)
    now = state.now._replace(best=moved[0], population=moved[1:])
    breeder = stored.load().breeder
    if breeder.mix.initialisation == "priced" and not inside.cancelled():
        immigrants = immigrants_for(breeder, now)
        now = with_immigrants(breeder, now, immigrants) if settled else now.followed_by(immigrants, generations=0)
        if around_best:
            inside.emit(SavedByLp(moved[0].cost - now.best.cost))
        else:
            _tell_unevolved(immigrants[0], pool.columns)
    grown = Checkpoint(stored, now, now.best if now.best.cost < moved[0].cost else None)
    if save(grown):
        shutil.rmtree(state.stored.folder, ignore_errors=True)
    return grown
