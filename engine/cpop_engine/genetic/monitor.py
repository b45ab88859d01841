"""Runs generations in the leading worker: reports their progress, saves checkpoints and applies the stop rules."""

import time

import numpy as np

from cpop_engine.genetic.checkpoint import Checkpoint, save
from cpop_engine.genetic.chromosome import Chromosome
from cpop_engine.genetic.evolution import Generation, evolve
from cpop_engine.genetic.parallel import Leader
from cpop_engine.genetic.plans import found, needs_settled_fitness
from cpop_engine.genetic.settings import GeneticSettings
from cpop_engine.network.columns import Columns
from cpop_engine.pool import inside
from cpop_engine.protocol.findings import Bound, Round, gap_percent
from cpop_engine.protocol.worker import network

_REPORT_SECONDS = 0.2  # between reports: as often as the run draws a point of its curve
_PRICING_SHARE = 0.1  # of the time, at most, goes on pricing plans for reports, since the helpers wait meanwhile
_SAVE_SECONDS = 2.0  # between checkpoints: the most work that a dead leader loses


class Monitor:
    """The stop rules are applied here, and not only by the run, so that a message's delay cannot change the plan."""

    def __init__(self, settings: GeneticSettings, bound: float | None) -> None:
        self._settings = settings
        self._bound = bound
        self._cost = np.inf
        self._price_at = 0.0
        # Where fitness is not quite a plan's cost, the result depends on which plans are priced. So a run whose seed
        # promises one plan prices each new best, and not only those that are due for a report.
        repeatable = settings.generations is not None or settings.stall is not None
        self._price_each = repeatable and (network().roles_matter or needs_settled_fitness(network()))

    def gap_closed_by(self, bound: float) -> bool:
        """Take in a bound, and say whether the plan that was last told is close enough to it."""
        self._bound = bound
        inside.emit(Bound(bound))
        return self._within_gap(self._cost)

    def evolve_until(self, state: Checkpoint, pause: int | None) -> Checkpoint | None:
        """Evolve up to the generation `pause`. None if the run is over."""
        (columns, breeder, shared, _) = state.stored.load()
        unreported = state.unreported
        report_at = 0.0
        save_at = time.monotonic() + _SAVE_SECONDS
        for now in evolve(breeder, Leader(breeder, shared).offspring, state.now):
            unreported = unreported if now.stalled or now is state.now else now.best
            last = self._is_last(now)
            moment = time.monotonic()
            ending = last or now.number == pause
            if unreported and (ending or self._worth_pricing(unreported)):
                last |= self._report(columns.take(np.sort(unreported.plan)))
                unreported = None
            if ending or last or moment >= report_at:
                inside.emit(Round(now.number, now.mean_cost, now.stalled))
                report_at = moment + _REPORT_SECONDS
            if last or now.number == pause:
                break
            if moment >= save_at:
                save(Checkpoint(state.stored, now, unreported))
                save_at = moment + _SAVE_SECONDS
        return None if last else Checkpoint(state.stored, now, None)

    def _worth_pricing(self, best: Chromosome) -> bool:
        return self._price_each or time.monotonic() >= self._price_at or self._within_gap(best.cost)

    def _report(self, pairings: Columns) -> bool:
        """Tell the run of the plan that these pairings make, and say whether the gap is closed."""
        began = time.monotonic()
        plan = found(pairings)
        self._price_at = began + max(_REPORT_SECONDS, (time.monotonic() - began) / _PRICING_SHARE)
        inside.emit(plan)
        self._cost = self._cost if plan.missing else min(self._cost, plan.cost)
        return self._within_gap(self._cost)

    def _within_gap(self, cost: float) -> bool:
        gap = None if self._bound is None else gap_percent(cost, self._bound)
        return gap is not None and gap <= self._settings.gap

    def _is_last(self, now: Generation) -> bool:
        return now.number == self._settings.generations or now.stalled == self._settings.stall or inside.cancelled()
