"""Carrying out a study: keep every machine busy, and record each run as it ends."""

import dataclasses
import math
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from cpop_engine.model.problem import Problem
from cpop_engine.studies.machines import Machines, Running
from cpop_engine.studies.outcome import Job
from cpop_engine.studies.single_run import RunProgress
from cpop_engine.studies.study import Study

_POLL_SECONDS = 0.02  # between looks at the runs under way, so that a worker hardly waits for its next
_STATUS_SECONDS = 0.25  # between statuses, which is often enough for a bar to move smoothly
_SHORTEST_RUN = 0.5  # seconds: less is not worth starting


class Status(NamedTuple):
    """How far a study is. `recorded` names the run that has just ended, if one has.

    `resumed` counts the runs that have just been taken over from the same study, stopped earlier.
    """

    made: int
    known: int
    fraction: float
    running: dict[str, RunProgress]
    recorded: str = ""
    warning: str = ""
    resumed: int = 0

    def __str__(self) -> str:
        if any(latest.preparing for latest in self.running.values()):
            return "Preparing the solver for its first use"
        waiting = ", waiting for a worker" if not (self.running or self.recorded) and self.made < self.known else ""
        return f"{self.made:,} of {self.known:,} runs made{waiting}"


def conduct(
    study: Study[Any],
    problem: Problem,
    machines: Machines,
    cancelled: Callable[[], bool] = lambda: False,
    spent: float = 0.0,
) -> Iterator[Status]:
    """Make the runs that a prepared study lacks. A run cut short by `cancelled` is not recorded, and so is made again.

    `spent` is the seconds of the study's own time limit, if it has one, that are already gone.
    """
    machines.admit(problem)
    budget = study.budget(problem) or math.inf
    running = dict[str, Running]()
    pending = study.pending()
    before = time.monotonic()
    reported_at = -math.inf
    made = len(study.made())

    def status(recorded: str = "") -> Status:
        progress = {name: machines.progress.get(name, RunProgress()) for name in running}
        known = made + len(pending) + len(running)
        fraction = (made + sum(latest.fraction for latest in progress.values())) / max(known, 1)
        return Status(made, known, min(spent / budget, 1) if budget < math.inf else fraction, progress, recorded)

    def time_for_more() -> bool:
        return budget - spent >= _SHORTEST_RUN or not (made or running)

    while (running or (pending and time_for_more())) and not cancelled():
        slots = machines.slots()
        while pending and len(running) < slots and time_for_more():
            job = pending.pop(0)._replace(kept=study.kept)
            running[job.name] = machines.start(problem, _within(job, budget - spent))
        time.sleep(_POLL_SECONDS)
        for name in [name for name, run in running.items() if run.done()]:
            study.record(name, running.pop(name).result())
            pending = [job for job in study.pending() if job.name not in running]
            made += 1
            yield status(name)
        now = time.monotonic()
        current = status()
        if not any(latest.preparing for latest in current.running.values()):
            spent += now - before
        before = now
        if now - reported_at >= _STATUS_SECONDS:
            reported_at = now
            yield current


def _within(job: Job, seconds: float) -> Job:
    """The same run, with a time limit of no more than the seconds that the study has left."""
    if seconds >= (job.settings.time or math.inf) or seconds == math.inf:
        return job
    return job._replace(settings=dataclasses.replace(job.settings, time=max(seconds, _SHORTEST_RUN)))
