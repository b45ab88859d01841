"""Fitting, as the window, the commands and scripts call it. The search itself runs in a worker."""

import contextlib
from collections.abc import Callable, Collection
from dataclasses import replace
from time import monotonic

from cpop_engine.errors import CpopError
from cpop_engine.fit.changes import Fit, FittedChange, fleets_text
from cpop_engine.model.fleets import fleets_of
from cpop_engine.model.law import law_of
from cpop_engine.model.practice import chosen_by_planner, with_fitted
from cpop_engine.model.problem import Problem
from cpop_engine.pool import Pool
from cpop_engine.protocol.clock import Clock
from cpop_engine.protocol.settings import cores

_TASKS = "cpop_engine.fit.tasks"
_POLL_SECONDS = 0.05  # between looks at the worker: short enough that a cancel feels immediate
_CABIN_LAW = "us-cabin"  # cabin crew are trained on several fleets, as pilots are not


def fit_rules(
    problem: Problem,
    *,
    pool: Pool | None = None,
    workers: int | None = None,
    time: float | None = None,
    cancelled: Callable[[], bool] | None = None,
    compiling: Callable[[float], object] | None = None,
) -> Fit:
    """The fewest and least changes of practice that were found to let the schedule be covered.

    It changes no law, no contract rule and no value that the planner has chosen. Pilots are kept to one fleet, if the
    schedule has several. `workers` is the cores to use. After `time` seconds it stops trying to make its changes
    smaller. It raises `CpopError` once `cancelled()` is true. At its first use the search is compiled, and `compiling`
    is given each further stretch of seconds that this takes.
    """
    apart = _fleets_apart(problem)
    start = replace(problem, rules=replace(problem.rules, by_fleet=True)) if apart else problem
    with contextlib.ExitStack() as stack:
        session = stack.enter_context((pool or stack.enter_context(Pool(1))).session(1))
        task = session.start(f"{_TASKS}:fitted", start, workers or cores())
        clock = Clock(time)
        while not task.done:
            if cancelled and cancelled():
                raise CpopError("Fitting was stopped before it had an answer.")
            if not clock.left and not task.cancelled:
                session.cancel(task)  # which makes it hurry
            began = monotonic()
            session.poll(_POLL_SECONDS)
            clock.pause(session.compiling)
            if compiling and session.compiling:
                compiling(monotonic() - began)
    if task.value is None:
        raise CpopError("The worker died while it was fitting the rules. Close other programs, and try again.")
    rules, changes, gained, still_open = task.value
    if not (changes := (*changes, *apart)):
        return Fit(problem, (), (), still_open)
    return Fit(replace(problem, rules=with_fitted(rules, problem.rules)), changes, gained, still_open)


def would_gain(problem: Problem, open_flights: Collection[str], pool: Pool, seconds: float) -> int | None:
    """How many of these flights, which have no pairing, fitting would cover. None if it cannot tell in this time."""
    clock = Clock(seconds)
    with contextlib.suppress(CpopError), pool.session(1) as session:
        task = session.start(f"{_TASKS}:would_gain", problem, tuple(open_flights))
        while clock.left and not task.done:
            session.poll(_POLL_SECONDS)
        return int(task.value) if task.done else None
    return None


def _fleets_apart(problem: Problem) -> tuple[FittedChange, ...]:
    """The change that keeps pilots to one fleet, unless the planner has said who flies what."""
    rules = problem.rules
    law = law_of(rules)
    said = rules.fleet or rules.keeps_fleets_apart or "by_fleet" in chosen_by_planner(problem.schedule, rules)
    if said or (law and law.name == _CABIN_LAW) or len(fleets := fleets_of(problem.schedule)) < 2:
        return ()
    return (FittedChange(("by_fleet",), fleets_text(fleets), ()),)
