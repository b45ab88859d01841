"""Fitting, as the window, the commands and scripts call it. The search itself runs in a worker."""

import contextlib
import time
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.fit.changes import Fit, FittedChange, fleets_text
from cpop_engine.model.fleets import fleets_of
from cpop_engine.model.law import law_of
from cpop_engine.model.practice import chosen_by_planner, with_fitted
from cpop_engine.model.problem import Problem
from cpop_engine.pool import Pool
from cpop_engine.protocol.settings import cores

_TASKS = "cpop_engine.fit.tasks"
_POLL_SECONDS = 0.05  # between looks at the worker: short enough that a cancel feels immediate
_CABIN_LAW = "us-cabin"  # cabin crew are trained on several fleets, as pilots are not


class FitStoppedError(CpopError):
    """Fitting was cancelled before it had an answer."""


def fit_rules(
    problem: Problem,
    *,
    pool: Pool | None = None,
    workers: int | None = None,
    cancelled: Callable[[], bool] | None = None,
    compiling: Callable[[bool], object] | None = None,
) -> Fit:
    """The fewest and least changes of practice that were found to let the schedule be covered.

    It changes no law, no contract rule and no value that the planner has chosen. Pilots are kept to one fleet, if the
    schedule has several. `workers` is the cores to use. It raises `CpopError` once `cancelled()` is true. `compiling`
    is told, again and again, whether the search is being compiled, as it is at its first use.
    """
    apart = _fleets_apart(problem)
    start = replace(problem, rules=replace(problem.rules, by_fleet=True)) if apart else problem
    rules, changes, gained, still_open = _in_worker(
        "fitted", (start, workers or cores()), pool, cancelled or bool, compiling or bool
    )
    if not (changes := (*changes, *apart)):
        return Fit(problem, (), (), still_open)
    return Fit(replace(problem, rules=with_fitted(rules, problem.rules)), changes, gained, still_open)


def would_gain(problem: Problem, open_flights: Collection[str], pool: Pool, seconds: float) -> int | None:
    """How many of these flights, which have no pairing, fitting would cover. None if it cannot tell in this time."""
    deadline = time.monotonic() + seconds
    with contextlib.suppress(CpopError):
        return int(_in_worker("would_gain", (problem, tuple(open_flights)), pool, lambda: time.monotonic() > deadline))
    return None


def _fleets_apart(problem: Problem) -> tuple[FittedChange, ...]:
    """The change that keeps pilots to one fleet, unless the planner has said who flies what."""
    rules = problem.rules
    law = law_of(rules)
    said = rules.fleet or rules.keeps_fleets_apart or "by_fleet" in chosen_by_planner(problem.schedule, rules)
    if said or (law and law.name == _CABIN_LAW) or len(fleets := fleets_of(problem.schedule)) < 2:
        return ()
    return (FittedChange(("by_fleet",), fleets_text(fleets), ()),)


def _in_worker(
    task: str,
    arguments: tuple[object, ...],
    pool: Pool | None,
    cancelled: Callable[[], bool],
    compiling: Callable[[bool], object] = bool,
) -> Any:
    with contextlib.ExitStack() as stack:
        session = stack.enter_context((pool or stack.enter_context(Pool(1))).session(1))
        started = session.start(f"{_TASKS}:{task}", *arguments)
        while not started.done:
            if cancelled():
                session.kill(started)
                raise FitStoppedError("Fitting was stopped before it had an answer.")
            session.poll(_POLL_SECONDS)
            compiling(session.compiling)
        return started.value
