"""One run, from start to result. It computes nothing heavy: it keeps the clock, the stop rules and the best plan."""

import contextlib
import time
from collections.abc import Callable, Generator, Iterator

from cpop_engine.errors import ShortageError
from cpop_engine.methods import Settings, method_named
from cpop_engine.model.problem import Problem
from cpop_engine.pool import Pool
from cpop_engine.protocol.clock import Clock
from cpop_engine.protocol.context import Context, StoppedError
from cpop_engine.protocol.findings import Note, Uncoverable
from cpop_engine.protocol.warm_start import WarmStart, warm_start
from cpop_engine.run.events import Event, Finished, Result
from cpop_engine.run.locks import Locks
from cpop_engine.run.reporter import Reporter
from cpop_engine.run.start import Start

_GRACE_SECONDS = 0.3  # for cancelled tasks to hand over their last plan


def run(
    problem: Problem,
    settings: Settings | None = None,
    *,
    pool: Pool | None = None,
    cancelled: Callable[[], bool] | None = None,
    spent: float = 0.0,
    start: Start | None = None,
    after: Result | None = None,
) -> Generator[Event, None, None]:
    """Search for a plan, as a stream of events that ends with `Finished`.

    The run stops, keeping its best plan, once `cancelled()` is true. With no `pool` it starts and ends its own
    workers. `spent` is the seconds of the time limit that are already gone. `start` is a plan to start from, with its
    locks. `after` is an earlier run of much the same problem, whose pairings and prices give a warm start.
    """
    settings = settings or Settings()
    cancelled = cancelled or (lambda: False)
    with contextlib.ExitStack() as stack:
        pool = pool or stack.enter_context(Pool(settings.worker_count))
        session = stack.enter_context(pool.session(settings.worker_count))
        clock = Clock(settings.time_limit(len(problem.schedule)), spent)
        locks = Locks(problem, start)
        context = Context.begin(locks.rest, settings, session, clock, locks.legs)
        context.warm = _warm_start(locks.rest, settings, after)
        reporter = Reporter(context, settings, locks)
        try:
            stopped_by = yield from _search(context, locks, reporter, cancelled)
        except Exception:
            yield from reporter.improved()  # whoever watches is left with the best plan, even by a bug
            raise
        session.close(0)
    yield from reporter.last_events()
    reporter.wait_for_reasons(cancelled)
    yield Finished(reporter.result(stopped_by))


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    pool: Pool | None = None,
    start: Start | None = None,
    after: Result | None = None,
) -> Result:
    """Run to the end, and give the result."""
    events = run(problem, settings, pool=pool, start=start, after=after)
    return next(event.result for event in events if isinstance(event, Finished))


def _warm_start(problem: Problem, settings: Settings, after: Result | None) -> WarmStart | None:
    """A generation limit promises a plan that depends on the seed alone, and a repair has its own plan to keep."""
    if not (after and after.report and settings.warm_start) or settings.generations is not None or problem.favoured:
        return None
    return warm_start(problem, after.report, after.prices)


def _search(
    context: Context, locks: Locks, reporter: Reporter, cancelled: Callable[[], bool]
) -> Generator[Event, None, str]:
    """Follow the method until it ends or a stop rule does, and say which."""
    with contextlib.closing(_follow(context, locks)) as steps:
        for _ in steps:
            if stopped_by := "user" if cancelled() else stop_rule_met(context):
                context.stopped_by = stopped_by
                _wind_down(context, steps)
                return stopped_by
            yield from reporter.due_events()
    return "done"


def _follow(context: Context, locks: Locks) -> Generator[None, None, None]:
    """Record each of the method's findings."""
    try:
        with contextlib.closing(method_named(context.settings.method)(context)) as findings:
            for finding in findings:
                if isinstance(finding, Uncoverable) and context.incumbent.uncoverable is None:
                    _record_start(context, locks, finding.flights)
                context.incumbent.record(finding)
                context.clock.pause(context.session.compiling)
                yield
    except StoppedError:
        pass
    except ShortageError as error:
        if not context.incumbent.best:
            raise
        context.incumbent.record(Note(f"The run ended early, with its best plan so far. {error}"))
    finally:
        context.clock.pause(False)


def _record_start(context: Context, locks: Locks, uncoverable: frozenset[str]) -> None:
    """The plan to start from is the first incumbent, if it is legal and covers all that can be covered."""
    first = locks.first_plan(uncoverable)
    if first and not first.missing:
        context.incumbent.record(first)


def stop_rule_met(context: Context) -> str | None:
    """The stop rule that ends the run now, if one does. Counting rounds ends no run that has no plan yet."""
    incumbent = context.incumbent
    settings = context.settings
    if incumbent.gap is not None and incumbent.gap <= settings.gap:
        return "gap"
    if incumbent.best and settings.generations is not None and incumbent.round.number >= settings.generations:
        return "generations"
    if incumbent.best and settings.stall is not None and incumbent.stalled >= settings.stall:
        return "stall"
    return None if context.clock.left > incumbent.reserve else "time"


def _wind_down(context: Context, steps: Iterator[None]) -> None:
    context.stopping = True
    context.session.cancel()
    deadline = time.monotonic() + _GRACE_SECONDS
    for _ in steps:
        if time.monotonic() >= deadline:
            return
