"""A whole study in one call, for scripts and the commands."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import read_plan
from cpop_engine.formats.rules.data import section_from_data
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.methods import Settings
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.setting import settings_of
from cpop_engine.studies import resuming
from cpop_engine.studies.conduct import Status
from cpop_engine.studies.delays import Delays
from cpop_engine.studies.kept import NOTHING_KEPT, Kept
from cpop_engine.studies.kinds import KINDS
from cpop_engine.studies.machines import machines_at
from cpop_engine.studies.result import StudyResult, make_folder
from cpop_engine.studies.study import Study
from cpop_engine.workbench import Document

_FIELDS = {"add_base": "add_bases", "close_base": "close_bases", "replay": "records"}  # of the flags named otherwise


def run_study(
    kind: str,
    problem: Problem | Document,
    settings: Settings | None = None,
    *,
    scheduler: str | None = None,
    afresh: bool = False,
    out: str | Path | None = None,
    cancelled: Callable[[], bool] | None = None,
    progress: Callable[[Status], object] | None = None,
    import_options: ImportOptions | None = None,
    spent: float = 0.0,
    lock: Plan | str | Path | None = None,
    **question: object,
) -> StudyResult:
    """Make the runs of a "compare", "front", "patterns", "sweep" or "delays" study.

    The `question` is named as its flags are. A study that is stopped or killed resumes at the next call, unless
    `afresh`. A document gives its own problem, settings, locks and connections, and keeps the study. `lock` is a plan,
    or its file, whose pairings every run keeps, in place of a document's locks. `import_options` read the files of
    delay records, and `spent` is the seconds of the study's time limit that are already gone.
    """
    document = problem if isinstance(problem, Document) else None
    settings = settings or (document.settings if document else Settings())
    cancelled = cancelled or (lambda: False)
    progress = progress or (lambda status: None)
    problem = problem.problem if isinstance(problem, Document) else problem
    study = _asked(_kind(kind), problem, settings, question)
    if isinstance(study, Delays) and import_options:
        study.options = import_options
    kept = Kept.in_document(document) if document else NOTHING_KEPT
    study.prepare(problem, kept if lock is None else Kept(_plan(lock, problem, "lock"), kept.connections))
    if out:
        make_folder(Path(out))
    workers = settings.worker_count
    scheduler = scheduler or settings.scheduler or ""
    with study_statuses(study, problem, scheduler, workers, cancelled, afresh=afresh, spent=spent) as statuses:
        for status in statuses:
            progress(status)
        result = StudyResult(study, problem)
        if document:
            document.store_study(study.kind, study.to_data())
        if out:
            result.save(out)
    return result


@contextmanager
def study_statuses(
    study: Study[Any],
    problem: Problem,
    scheduler: str,
    workers: int,
    cancelled: Callable[[], bool],
    *,
    afresh: bool = False,
    earlier: Study[Any] | None = None,
    spent: float = 0.0,
) -> Iterator[Iterator[Status]]:
    """Give the statuses of a prepared study, whose runs are made as they are read. The window makes its studies so too.

    Unless `afresh`, it takes over the runs of the same study that was stopped, and those of `earlier` that still serve.
    It can be resumed until the block ends with no error and no cancel, so store its answer inside the block.
    """
    resumed = 0 if afresh else _resume(study, earlier)

    def statuses() -> Generator[Status, None, None]:
        if resumed:
            yield Status(len(study.made()), len(study.jobs()), 0.0, {}, resumed=resumed)
        with machines_at(scheduler, workers) as machines:
            yield from resuming.conduct_resumably(study, problem, machines, cancelled, spent)

    with closing(statuses()) as stream:
        yield stream
    if not cancelled():
        resuming.forget(study)


def stored_study(document: Document, kind: str) -> StudyResult:
    """The latest study of this kind that a project holds, whether the window made it or a script."""
    study_type = _kind(kind)
    if kind not in document.studies:
        raise CpopError(f"This project holds no {kind} study. Run one first.")
    return StudyResult(study_type.from_data(document.studies[kind]), document.problem)


def _kind(name: str) -> type[Study[Any]]:
    if name not in KINDS:
        raise CpopError(f"There is no study {name!r}. Choose one of: {', '.join(KINDS)}.")
    return KINDS[name]


def _asked(kind: type[Study[Any]], problem: Problem, settings: Settings, question: dict[str, object]) -> Study[Any]:
    given = {keyword: value for keyword, value in question.items() if value is not None}
    plan = given.pop("plan", None) if kind is Delays else None
    keywords = {field: keyword for keyword, field in _FIELDS.items()}
    declared = {keywords.get(each.name, each.name): each for each in settings_of(kind.design_type)}  # type: ignore[arg-type]
    data = {}
    for keyword, value in given.items():
        if keyword not in declared:
            raise CpopError(f"The {kind.kind} study takes no {keyword}. It takes: {', '.join(declared)}.", keyword)
        data[declared[keyword].name] = _plain(value, many=declared[keyword].many, text=declared[keyword].kind is str)
    study = kind(section_from_data(kind.design_type, data), problem.rules, settings)
    if isinstance(study, Delays) and plan is not None:
        study.plan = _plan(plan, problem, "plan")
    return study


def _plan(given: object, problem: Problem, keyword: str) -> Plan:
    if not isinstance(given, Plan | str | Path):
        raise CpopError(f"Give {keyword} as a report's plan, or as the path of its file.", keyword)
    return given if isinstance(given, Plan) else read_plan(given, problem)


def _plain(value: Any, *, many: bool, text: bool) -> object:
    """A script's path, range, array or lone number, as the list or the text that a setting holds."""
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    value = value.tolist() if hasattr(value, "tolist") else value
    items = list(value) if isinstance(value, Iterable) else [value]
    if many:
        return items
    return ", ".join(map(str, items)) if text else value


def _resume(study: Study[Any], earlier: Study[Any] | None) -> int:
    """Take in the runs that the same study made before it was stopped, and say how many."""
    before = len(study.outcomes)
    resuming.recall(study)
    if earlier and (earlier.design != study.design or earlier.pending()):  # a finished one is asked again to be remade
        study.resume(earlier)
    return len(study.outcomes) - before
