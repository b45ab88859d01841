"""The work of studies that is done off the window's thread."""

from dataclasses import replace
from typing import Any, NamedTuple

from cpop_engine import Problem
from cpop_engine.run.events import Result
from cpop_engine.studies.delays import Delays
from cpop_engine.studies.kept import Kept
from cpop_engine.studies.running import study_statuses
from cpop_engine.studies.study import Study
from cpop_engine.studies.view import View
from cpop_gui.jobs.caches import fill_caches
from cpop_gui.jobs.job import Job
from cpop_gui.jobs.workers import lower_all_priorities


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


def findings(study: Study[Any]) -> Findings:
    return Findings(study, study.answer(), study.to_data(), bool(study.pending()))


def carry_out(
    job: Job,
    study: Study[Any],
    problem: Problem,
    scheduler: str,
    workers: int,
    *,
    afresh: bool,
    earlier: Study[Any] | None,
    kept: Kept,
) -> None:
    """Make the study's runs, reporting each `Status`, and the `Findings` whenever it has more runs."""
    study.prepare(problem, kept)
    with study_statuses(study, problem, scheduler, workers, job.stopping, afresh=afresh, earlier=earlier) as statuses:
        if study.made():  # otherwise the last study's findings stay, until this one has any
            job.report(findings(study))
        for status in statuses:
            lower_all_priorities()  # a study starts each worker only when it has a run for it
            job.report(status)
            if status.recorded:
                job.report(findings(study))


def fetch_plan(study: Study[Any], problem: Problem, name: str) -> StudyPlan:
    result = study.result(problem, name)
    if result.report:
        fill_caches(result.report)
    fragile = study.fragile(name) if isinstance(study, Delays) else {}
    # Its curve was under the study's own prices, and would mislead beside the planner's runs.
    return StudyPlan(name, replace(result, history=()), fragile)
