"""One run of a study on one worker, made in the same way on this computer and on a cluster."""

import contextlib
import dataclasses
import weakref
from collections.abc import Callable
from typing import NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.methods import Settings
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Flight, Schedule
from cpop_engine.pool import Pool
from cpop_engine.protocol.findings import FIRST_USE
from cpop_engine.run.coordinator import run
from cpop_engine.run.events import Finished, Progress, Result, Stage
from cpop_engine.run.start import Start
from cpop_engine.studies.outcome import Job, Outcome, under

_warmed: weakref.WeakKeyDictionary[Pool, set[str]] = weakref.WeakKeyDictionary()


class RunProgress(NamedTuple):
    """How far a run under way is, and the cost of its best plan so far."""

    fraction: float = 0.0
    cost: float | None = None
    preparing: bool = False  # the solver is being compiled, which counts against no time limit


def perform(
    problem: Problem, job: Job, pool: Pool, cancelled: Callable[[], bool], watch: Callable[[RunProgress], object]
) -> Outcome:
    """Make a run on this pool's one worker, and tell `watch` how it goes. A timed run first warms the worker up."""

    def follow(problem: Problem, settings: Settings, start: Start | None, measured: bool) -> Result:
        latest = RunProgress()
        alone = dataclasses.replace(settings, workers=1)
        with contextlib.closing(run(problem, alone, pool=pool, cancelled=cancelled, start=start)) as events:
            for event in events:
                if isinstance(event, Stage):
                    watch(latest := latest._replace(preparing=event == FIRST_USE))
                elif isinstance(event, Progress) and measured:
                    watch(latest := latest._replace(fraction=event.fraction, cost=event.best_cost))
        assert isinstance(event, Finished)
        return event.result

    try:
        if job.timed and job.settings.label not in _warmed.setdefault(pool, set()):
            follow(
                _warm_up_problem(), dataclasses.replace(job.settings, time=None, generations=2), None, measured=False
            )
            _warmed[pool].add(job.settings.label)
        asked = job.kept.joined(under(problem, job.rules))
        return Outcome.of_run(follow(asked, job.settings, job.kept.start, measured=True))
    except CpopError as error:
        raise CpopError(f"{job.name}: {error}") from error


def _warm_up_problem() -> Problem:
    """A day of shuttles, on which a method loads all that it needs."""
    flights = [
        Flight(f"{origin}{hour}", "", origin, destination, 60 * hour, 60 * hour + 80)
        for hour in range(6, 18, 2)
        for origin, destination in ("AB", "BA")
    ]
    return Problem(Schedule(tuple(flights)), Rules(bases=("A",)))
