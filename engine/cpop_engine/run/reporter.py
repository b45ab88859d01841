"""Turns how a run stands into events, no faster than they are worth, and at last into its result."""

import math
import time
from collections.abc import Callable, Iterator

from cpop_engine.methods import Settings
from cpop_engine.model.report import Report
from cpop_engine.protocol.context import Context
from cpop_engine.protocol.findings import FIRST_USE, Found
from cpop_engine.protocol.warm_start import prices_of
from cpop_engine.run.events import Event, Improved, Progress, Result, Stage
from cpop_engine.run.locks import Locks
from cpop_engine.run.pattern_note import bound_notes
from cpop_engine.run.reasons import UNKNOWN, Reasons

_PROGRESS_SECONDS = 0.2  # between two points of a curve, which the eye then sees as moving
_IMPROVED_SECONDS = 0.5  # at least, between two plans, since each is checked and drawn
_CHECKING_SHARE = 0.05  # of the run's time, at most, goes on checking plans that are not its last
_GREAT_GAIN = 0.05  # of the cost: a plan that saves this much is worth checking at once, which happens only a few times
_FIRST_USE_LINGERS = 0.3  # seconds, since kernels compile one after another and the stage should not flicker
_MOST_HISTORY = 4000  # points: more than a screen is wide. A longer history is thinned
_RESERVE_SHARE = 0.2  # of the time limit, at most, is held back for the last check
# The reasons for open flights take a core for a while, so they wait until a good plan is likely to be there, or for
# this share of a short time limit.
_FLIGHTS_A_SECOND = 1300
_REASONS_SHARE = 0.3
_REASONS_SECONDS = 0.3  # a run that must end waits no longer for its reasons


class Reporter:
    def __init__(self, context: Context, settings: Settings, locks: Locks) -> None:
        self._context = context
        self._settings = settings
        self._locks = locks
        self._reasons: Reasons | None = None
        self._stage: Stage | None = None
        self._checked: Found | None = None
        self._report: Report | None = None
        self._history: list[Progress] = []
        self._progress_due = -math.inf
        self._improved_due = -math.inf
        self._great_gain_due = -math.inf
        self._first_use_until = -math.inf
        good_plan_seconds = 0 if context.warm else len(context.problem.schedule) / _FLIGHTS_A_SECOND
        self._reasons_due = min(good_plan_seconds, _REASONS_SHARE * (context.clock.limit or math.inf))

    def due_events(self) -> Iterator[Event]:
        context = self._context
        now = time.monotonic()
        if context.clock.seconds >= self._reasons_due:
            self._seek_reasons()
        if context.session.compiling:
            self._first_use_until = now + _FIRST_USE_LINGERS
        stage = FIRST_USE if now < self._first_use_until else context.incumbent.stage
        if stage != self._stage:
            self._stage = stage
            yield stage
        if now >= self._progress_due and not context.session.compiling:
            self._progress_due = now + _PROGRESS_SECONDS
            yield self._progress()
        if now >= self._improved_due or (now >= self._great_gain_due and self._gained_greatly()):
            yield from self.improved()

    def last_events(self) -> Iterator[Event]:
        if not (incumbent := self._context.incumbent).whole:
            incumbent.record(self._locks.first_plan(incumbent.uncoverable or frozenset()))
        yield from self.improved()
        yield self._progress()

    def wait_for_reasons(self, cancelled: Callable[[], bool]) -> None:
        """For as long as the time limit and Stop allow."""
        self._seek_reasons()
        while self._reasons and not self._reasons.ready(_REASONS_SECONDS):
            if cancelled() or not self._context.clock.left:
                return

    def result(self, stopped_by: str) -> Result:
        context = self._context
        report = self._report
        bound_of = self._locks.bound_of
        bound = None if context.incumbent.conflicts else self._locks.bound(context.incumbent.bound)
        duals = context.incumbent.duals
        conflicts = context.incumbent.conflicts
        whole = context.incumbent.whole is not None
        uncovered = report.uncovered if report else ()
        if report and bound is not None and context.incumbent.whole and math.isclose(bound, report.cost, rel_tol=1e-9):
            bound = min(bound, report.cost)  # they differ by rounding alone
        return Result(
            report=report,
            lower_bound=None if bound_of else bound,
            reasons=self._reasons_for(uncovered),
            settings=self._settings,
            seconds=context.clock.seconds,
            generations=context.incumbent.round.number,
            stopped_by=stopped_by,
            notes=(*context.incumbent.notes, *self._notes(), *bound_notes(report, bound, whole)),
            history=tuple(self._history),
            whole=whole,
            restricted_bound=bound if bound_of else None,
            bound_of=bound_of,
            prices={} if duals is None or context.problem.favoured else prices_of(context.problem, duals),
            limit_prices={} if conflicts or context.problem.favoured else context.incumbent.limit_prices,
            conflicts=conflicts,
        )

    def _progress(self) -> Progress:
        incumbent = self._context.incumbent
        whole = incumbent.whole
        seconds = self._context.clock.seconds
        limits = (seconds, self._context.clock.limit), (incumbent.round.number, self._settings.generations)
        used = [done / limit for done, limit in limits if limit]
        unlocked = Progress(
            seconds=seconds,
            generation=incumbent.round.number,
            fraction=min(max(used, default=0.0), 1.0),
            best_cost=whole.cost if whole else None,
            mean_cost=incumbent.round.mean_cost,
            deadheads=whole.deadheads if whole else None,
            lower_bound=incumbent.bound,
        )
        point = self._locks.progress(unlocked, whole)
        if len(self._history) >= _MOST_HISTORY:
            del self._history[1:-1:2]
        self._history.append(point)
        return point

    def improved(self) -> Iterator[Improved]:
        """The best plan, unless it has been told."""
        incumbent = self._context.incumbent
        began = time.monotonic()
        if incumbent.best and incumbent.best is not self._checked:
            self._checked = incumbent.best
            self._report = self._locks.report(incumbent.best.legs)
            took = time.monotonic() - began
            incumbent.reserve = min(took, _RESERVE_SHARE * (self._context.clock.limit or 0))
            self._improved_due = began + max(_IMPROVED_SECONDS, took / _CHECKING_SHARE)
            self._great_gain_due = began + max(_IMPROVED_SECONDS, 2 * took)
            yield Improved(self._report)

    def _gained_greatly(self) -> bool:
        best = self._context.incumbent.best
        told = self._checked
        return bool(best and told and (best.missing, best.cost) < (told.missing, (1 - _GREAT_GAIN) * told.cost))

    def _seek_reasons(self) -> None:
        if self._reasons is None and (uncoverable := self._context.incumbent.uncoverable) is not None:
            self._reasons = Reasons(self._context.problem, uncoverable, self._context.incumbent.unsettled)

    def _reasons_for(self, uncovered: tuple[str, ...]) -> dict[str, str]:
        incumbent = self._context.incumbent
        if self._reasons is None or incumbent.uncoverable is None:
            return dict.fromkeys(uncovered, UNKNOWN)
        return self._reasons.of(uncovered, incumbent.uncoverable, incumbent.unsettled)

    def _notes(self) -> Iterator[str]:
        if unsettled := len(self._context.incumbent.unsettled):
            flights = "1 flight" if unsettled == 1 else f"{unsettled:,} flights"
            yield (
                f"For {flights} with no crew, it is not settled whether a legal pairing exists: none was found, and "
                "none is ruled out. The bound holds for plans that cover the same flights as this one."
            )
        if losses := self._context.session.losses:
            died = "A worker" if losses == 1 else f"{losses} workers"
            yield f"{died} died during the run. The work was done again."
        if fault := self._locks.fault(self._context.incumbent.uncoverable or frozenset()):
            yield fault
        elif self._context.incumbent.conflicts:
            yield "No plan can keep every hard limit. This one comes closest of those that were found."
        elif self._report and self._report.violations:
            first, *others = self._report.violations
            more = f", and {len(others):,} more" if others else ""
            yield f"The best plan found breaks a rule: {first}{more}. Give the run longer, or ease it."
        elif self._report and not self._context.incumbent.whole:
            yield "The best plan found leaves open some flights that could be covered. Give the run longer."
