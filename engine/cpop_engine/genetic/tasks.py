"""The workers' side of the genetic methods: one leads the evolution, and the others help to make children."""

import contextlib
import pickle
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from cpop_engine.genetic.chromosome import Chromosome
from cpop_engine.genetic.evolution import Generation, evolve, first_generation, with_immigrants
from cpop_engine.genetic.growing_pool import GrowingPool
from cpop_engine.genetic.parallel import Leader, assist
from cpop_engine.genetic.plans import found, needs_settled_fitness, source
from cpop_engine.genetic.settings import GeneticSettings
from cpop_engine.genetic.shared import SharedArrays, share, usable
from cpop_engine.network.columns import Columns, Ragged
from cpop_engine.network.threads import Threads
from cpop_engine.pool import inside
from cpop_engine.pool.arrays import Stored
from cpop_engine.protocol.findings import Bound, Found, Round, Stage, gap_percent
from cpop_engine.protocol.worker import network, tell_uncoverable

_REPORT_SECONDS = 0.2
_SAVE_SECONDS = 2.0
_EARLY_GROWTH, _LATE_GROWTH = 10, 30  # generations between growths, before the LP has settled and after
_UNGUIDED_WAIT = 5  # times as many for the paper's operators, which are slower to use what a growth brings


class _State(NamedTuple):
    """What a leader saves, for another to go on from if it dies."""

    stored: Stored[SharedArrays]
    now: Generation
    untold: Chromosome | None


def help_out(stored: Stored[SharedArrays]) -> None:
    try:
        nursery = stored.load()
    except FileNotFoundError:  # the pool has grown again already
        return
    assist(nursery.breeder, nursery.shared, inside.cancelled)


def head_start(stored: Stored[SharedArrays], settings: GeneticSettings, generations: int) -> None:
    """Evolve so far with no bound, and leave the population for `lead_listed`."""
    if state := _Course(settings, None).follow(_saved() or _founded(stored), generations):
        _save(state)


def lead_listed(stored: Stored[SharedArrays], settings: GeneticSettings, bound: float) -> None:
    """Evolve on all the legal pairings, until a limit or a cancel."""
    _Course(settings, bound).follow(_saved() or _founded(stored), None)


def lead_growing(settings: GeneticSettings, start: Ragged | None, room: int) -> None:
    """Evolve on a pool that grows at fixed generations. Each new nursery is emitted, for the helpers to move to."""
    with ThreadPoolExecutor(settings.worker_count) as threads:
        pricing = source(Threads(threads, settings.worker_count))
        if not tell_uncoverable():
            inside.emit(Found(Ragged.of([]), 0.0, 0))
            return
        state = _saved()
        given = usable(start)
        known = Columns.joined([state.stored.load().columns]) if state else given
        supply = GrowingPool(pricing, settings.seed, room, inside.cancelled, known)
        course = _Course(settings, None)
        if state is None:
            supply.grow(np.arange(given.size), given)
            stored = share(supply.columns, supply.prices, settings, given)
            inside.emit(stored)
            state = _founded(stored)
        inside.emit(Stage(f"Evolving plans with {settings.label}"))
        wait = 1 if settings.mix and settings.mix.guided else _UNGUIDED_WAIT
        while not course.closed_by(supply.bound):
            state = course.follow(state, state.now.number + wait * (_LATE_GROWTH if supply.settled else _EARLY_GROWTH))
            if state is None:
                return
            state = _grown(state, supply, settings)


def _founded(stored: Stored[SharedArrays]) -> _State:
    _, breeder, shared, given = stored.load()
    first = first_generation(breeder, Leader(breeder, shared).offspring, given)
    return _State(stored, first, first.best)


def _grown(state: _State, supply: GrowingPool, settings: GeneticSettings) -> _State:
    """The same population, on a larger pool. A priced start has new prices to draw on, and brings in newcomers."""
    population = [state.now.best, *state.now.population]
    held = np.unique(np.concatenate([member.genes for member in population]) >> 1).astype(np.int64)
    places = np.zeros(supply.columns.size, np.int32)
    places[held] = supply.grow(held, supply.columns.take(np.sort(state.now.best.plan)))
    moved = [Chromosome(2 * places[member.genes >> 1] + (member.genes & 1), member.cost) for member in population]
    stored = share(supply.columns, supply.prices, settings, Columns.joined([]))
    inside.emit(stored)
    now = state.now._replace(best=moved[0], population=moved[1:])
    breeder = stored.load().breeder
    if breeder.mix.initialisation == "priced" and not inside.cancelled():
        now = with_immigrants(breeder, now)
    grown = _State(stored, now, now.best if now.best.cost < moved[0].cost else None)
    if _save(grown):
        shutil.rmtree(state.stored.folder, ignore_errors=True)
    return grown


class _Course:
    """Tells the run how evolution goes. It applies the stop rules itself, so that timing cannot change the plan."""

    def __init__(self, settings: GeneticSettings, bound: float | None) -> None:
        self._settings = settings
        self._bound = bound
        self._cost = np.inf
        # Where fitness is not quite a plan's cost, each new best is priced, for the same reason.
        self._price_each = network().roles_matter or needs_settled_fitness(network())

    def closed_by(self, bound: float | None) -> bool:
        """Take in a bound, and say whether the plan that was last told is close enough to it."""
        if bound is not None:
            self._bound = bound
            inside.emit(Bound(bound))
        return self._close(self._cost)

    def follow(self, state: _State, pause: int | None) -> _State | None:
        """Evolve up to the generation `pause`. None if the run is over."""
        (columns, breeder, shared, _) = state.stored.load()
        untold = state.untold
        report_at = 0.0
        save_at = time.monotonic() + _SAVE_SECONDS
        for now in evolve(breeder, Leader(breeder, shared).offspring, state.now):
            untold = untold if now.stalled or now is state.now else now.best
            last = self._is_last(now)
            moment = time.monotonic()
            due = last or now.number == pause or moment >= report_at
            if untold and (due or self._price_each or self._close(untold.cost)):
                last |= self._tell(found(columns.take(np.sort(untold.plan))))
                untold = None
            if due or last:
                inside.emit(Round(now.number, now.mean_cost, now.stalled))
                report_at = moment + _REPORT_SECONDS
            if last or now.number == pause:
                break
            if moment >= save_at:
                _save(_State(state.stored, now, untold))
                save_at = moment + _SAVE_SECONDS
        return None if last else _State(state.stored, now, None)

    def _tell(self, plan: Found) -> bool:
        inside.emit(plan)
        self._cost = self._cost if plan.missing else min(self._cost, plan.cost)
        return self._close(self._cost)

    def _close(self, cost: float) -> bool:
        gap = None if self._bound is None else gap_percent(cost, self._bound)
        return gap is not None and gap <= self._settings.gap

    def _is_last(self, now: Generation) -> bool:
        return now.number == self._settings.generations or now.stalled == self._settings.stall or inside.cancelled()


def _save(state: _State) -> bool:
    with contextlib.suppress(OSError):  # without it, a death costs more work and no more
        draft = inside.folder() / "evolution.part"
        draft.write_bytes(pickle.dumps(state))
        draft.replace(draft.with_suffix(""))
        return True
    return False


def _saved() -> _State | None:
    path = inside.folder() / "evolution"
    state: _State | None = pickle.loads(path.read_bytes()) if path.exists() else None
    return state
