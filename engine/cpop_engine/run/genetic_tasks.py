"""The workers' side of the genetic method."""

import contextlib
import pickle
import time
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cpop_engine.genetic.chromosome import Chromosome
from cpop_engine.genetic.evolution import Breeder, Generation, evolve
from cpop_engine.genetic.initialisation import finish_cover
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.team import Board, Leader, assist
from cpop_engine.model.report import check
from cpop_engine.network.columns import Columns, Ragged
from cpop_engine.network.nodes import decode
from cpop_engine.network.settle import settle
from cpop_engine.pool import inside
from cpop_engine.pool.arrays import Stored, store
from cpop_engine.run.findings import Finding, Found, Round, Uncoverable
from cpop_engine.run.listing_tasks import gather, network
from cpop_engine.run.settings import Settings

_REPORT_SECONDS = 0.2
_SAVE_SECONDS = 2.0
_MENDING_PASSES = 3


class Nursery(NamedTuple):
    """What the workers of one evolution share. The breeder's pairings are these columns, in the same order."""

    columns: Columns
    breeder: Breeder
    board: Board


def prepare(parts: Sequence[Stored[Columns]], settings: Settings) -> Generator[Finding, None, Stored[Nursery] | None]:
    """Lay out the listed pairings for evolution, or report the empty plan if no flight can be covered."""
    net, columns, mix = network(), gather(parts), settings.mix
    assert mix is not None, "only a genetic method evolves"
    flights = net.problem.schedule.flights
    yield Uncoverable(frozenset(flights[row].id for row in np.flatnonzero(net.required & ~net.needed)))
    if not net.needed.any():
        yield Found(Ragged.of([]), 0.0, 0)
        return None
    pairings = Pairings.of(columns, net.needed, net.surplus)
    breeder = Breeder(
        pairings, mix, settings.seed, settings.population, settings.crossover_rate, settings.mutation_rate
    )
    return store(Nursery(columns, breeder, Board.empty(breeder)), inside.folder())


def help_out(stored: Stored[Nursery]) -> None:
    _, breeder, board = stored.load()
    assist(breeder, board, inside.cancelled)


def lead(stored: Stored[Nursery], settings: Settings) -> Iterator[Finding]:
    """Evolve until a limit or a cancel. After a worker's death, go on from the population that it last saved."""
    nursery, saved, net = stored.load(), stored.folder / "population", network()
    # Where fitness is not quite a plan's cost, each new best is priced, so that timing cannot change which one wins.
    price_each = net.roles_matter or bool(net.problem.rules.capacity.bases)
    start, untold = pickle.loads(saved.read_bytes()) if saved.exists() else (None, None)
    report_at, save_at = 0.0, time.monotonic() + _SAVE_SECONDS
    for now in evolve(nursery.breeder, Leader(nursery.breeder, nursery.board).brood, start):
        untold = untold if now.stalled else now.best
        last, moment = _is_last(now, settings), time.monotonic()
        if untold and (last or price_each or moment >= report_at):
            yield _found(untold, nursery)
            untold = None
        if last or moment >= report_at:
            yield Round(now.number, now.mean_cost, now.stalled)
            report_at = moment + _REPORT_SECONDS
        if last:
            return
        if moment >= save_at:
            _save((now, untold), saved)
            save_at = moment + _SAVE_SECONDS


def _is_last(now: Generation, settings: Settings) -> bool:
    return now.number == settings.generations or now.stalled == settings.stall or inside.cancelled()


def _save(state: object, path: Path) -> None:
    with contextlib.suppress(OSError):  # without it, a death costs more work and no more
        draft = path.with_suffix(".part")
        draft.write_bytes(pickle.dumps(state))
        draft.replace(path)


def _found(best: Chromosome, nursery: Nursery) -> Found:
    """A chromosome's plan, with one crew operating each flight.

    A pairing can become illegal when a leg becomes a deadhead. It is then dropped, and its flights covered anew.
    """
    net, pairings = network(), nursery.breeder.pairings
    plan = settle(net, nursery.columns.take(np.sort(best.plan)))
    for passes in range(_MENDING_PASSES + 1):
        covers = np.bincount(plan.rows.items, minlength=net.row_count).astype(np.int32)
        missing = int((pairings.needed & (covers == 0)).sum())
        if not missing or passes == _MENDING_PASSES:
            break
        added = nursery.columns.take(finish_cover(pairings, covers).astype(np.int64))
        plan = settle(net, Columns.joined([plan, added]))
    if net.problem.rules.capacity.bases:
        report = check(net.problem, decode(net.problem, plan.legs))
        return Found(plan.legs, report.cost, report.deadheads, missing + len(report.violations))
    return Found(plan.legs, float(plan.costs.sum()), int((plan.legs.items & 1).sum()), missing)
