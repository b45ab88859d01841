"""The work of studies that is done off the window's thread."""

from dataclasses import replace
from typing import Any, NamedTuple

from cpop_engine.model.problem import Problem
from cpop_engine.run.events import Result
from cpop_engine.studies import resuming
from cpop_engine.studies.delays import Delays
from cpop_engine.studies.machines import LocalMachines, machines_at
from cpop_engine.studies.study import Study
from cpop_engine.studies.view import View
from cpop_gui.jobs.caches import fill_caches
from cpop_gui.jobs.job import Job
from cpop_gui.jobs.workers import lower_priority


class Findings(NamedTuple):
    """A study as far as it has got: what its tab draws, and the data that a project stores."""

    study: Study[Any]
    view: View
    data: object
    unfinished: bool


class StudyPlan(NamedTuple):
    """One run of a study. `fragile` has the minutes of delay that each connection passes on, by its flights' ids."""

    name: str
    result: Result
    fragile: dict[tuple[str, str], float]


class StudyRequest(NamedTuple):
    """What the planner has asked of one kind of study."""

    kind: str
    design: Any
    seconds: float | None  # None leaves the method's own time limit
    scheduler: str  # the address of a Dask scheduler, or nothing for this computer
    afresh: bool = False


def findings(study: Study[Any]) -> Findings:
    return Findings(study, study.answer(), study.to_data(), bool(study.pending()))


def carry_out(
    job: Job, study: Study[Any], problem: Problem, request: StudyRequest, workers: int, earlier: Study[Any] | None
) -> None:
    """Make the study's runs, reporting each `Status`, and the `Findings` whenever a run has ended."""
    study.prepare(problem)
    if not request.afresh:
        resuming.recall(study)
        if earlier and (earlier.design != study.design or earlier.pending()):
            study.resume(earlier)
    with machines_at(request.scheduler, workers) as machines:
        if study.made():  # otherwise the last study's findings stay, until this one has any
            job.report(findings(study))
        for status in resuming.conduct_resumably(study, problem, machines, job.stopping):
            if isinstance(machines, LocalMachines):
                lower_priority(pid for pool in machines.pools for pid in pool.pids)
            job.report(status)
            if status.recorded:
                job.report(findings(study))
    if not job.stopping():
        resuming.forget(study)


def fetch_plan(study: Study[Any], problem: Problem, name: str) -> StudyPlan:
    result = study.result(problem, name)
    if result.report:
        fill_caches(result.report)
    fragile = study.fragile(name) if isinstance(study, Delays) else {}
    # Its curve was under the study's own prices, and would mislead beside the planner's runs.
    return StudyPlan(name, replace(result, history=()), fragile)
