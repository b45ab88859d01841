"""Turns how a run stands into events, no faster than they are worth, and at last into its result."""

import math
import time
from collections.abc import Iterator

from cpop_engine.model.report import Report, check
from cpop_engine.model.why import reasons
from cpop_engine.network.nodes import decode
from cpop_engine.run.context import Context
from cpop_engine.run.events import Event, Improved, Progress, Result, Stage
from cpop_engine.run.findings import Found

FIRST_USE = Stage("Preparing the solver for its first use on this computer")
NOT_REACHED = "A legal pairing can hold it, but the run ended before the plan covered it."
_PROGRESS_SECONDS = 0.2
_IMPROVED_SECONDS = 0.5
_CHECKING_SHARE = 0.05  # of the run's time, at most, goes on checking plans that are not its last
_FIRST_USE_LINGERS = 0.3  # seconds, since kernels compile one after another and the stage should not flicker
_MOST_HISTORY = 4000


class Reporter:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._stage: Stage | None = None
        self._checked: Found | None = None
        self._report: Report | None = None
        self._history: list[Progress] = []
        self._progress_due = self._improved_due = self._first_use_until = -math.inf

    def due_events(self) -> Iterator[Event]:
        context, now = self._context, time.monotonic()
        if context.session.compiling:
            self._first_use_until = now + _FIRST_USE_LINGERS
        stage = FIRST_USE if now < self._first_use_until else context.standing.stage
        if stage != self._stage:
            self._stage = stage
            yield stage
        if now >= self._progress_due and not context.session.compiling:
            self._progress_due = now + _PROGRESS_SECONDS
            yield self._progress()
        if now >= self._improved_due:
            yield from self._improved()

    def last_events(self) -> Iterator[Event]:
        yield from self._improved()
        yield self._progress()

    def result(self, stopped_by: str) -> Result:
        context, report, bound = self._context, self._report, self._context.standing.bound
        if report and bound is not None and context.standing.whole and math.isclose(bound, report.cost, rel_tol=1e-9):
            bound = min(bound, report.cost)  # they differ by rounding alone
        return Result(
            report=report,
            lower_bound=bound,
            reasons=self._reasons(report.uncovered) if report else {},
            settings=context.settings,
            seconds=context.clock.seconds,
            generations=context.standing.round.number,
            stopped_by=stopped_by,
            notes=(*context.standing.notes, *self._notes()),
            history=tuple(self._history),
            whole=context.standing.whole is not None,
        )

    def _progress(self) -> Progress:
        point = self._context.standing.progress(self._context.settings, self._context.clock)
        if len(self._history) >= _MOST_HISTORY:
            del self._history[1:-1:2]
        self._history.append(point)
        return point

    def _improved(self) -> Iterator[Improved]:
        best, problem, began = self._context.standing.best, self._context.problem, time.monotonic()
        if best and best is not self._checked:
            self._checked, self._report = best, check(problem, decode(problem, best.legs))
            self._improved_due = began + max(_IMPROVED_SECONDS, (time.monotonic() - began) / _CHECKING_SHARE)
            yield Improved(self._report)

    def _reasons(self, uncovered: tuple[str, ...]) -> dict[str, str]:
        known = self._context.standing.uncoverable
        hopeless = [flight for flight in uncovered if known is None or flight in known]
        return dict.fromkeys(uncovered, NOT_REACHED) | reasons(self._context.problem, hopeless)

    def _notes(self) -> Iterator[str]:
        if losses := self._context.session.losses:
            died = "A worker" if losses == 1 else f"{losses} workers"
            yield f"{died} died during the run. The work was done again."
        if self._report and self._report.violations:
            yield f"The best plan found breaks a rule: {self._report.violations[0]}. Give the run longer, or ease it."
        elif self._report and not self._context.standing.whole:
            yield "The best plan found leaves open some flights that could be covered. Give the run longer."
