"""What the `cpop study` commands share: resuming, progress, and the answer."""

import contextlib
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from cpop_engine.cli import output, stopwatch
from cpop_engine.cli.flags import Command, with_flags
from cpop_engine.cli.interrupts import interrupts_caught
from cpop_engine.cli.progress import progress_bar
from cpop_engine.errors import CpopError
from cpop_engine.formats.files import check_writable
from cpop_engine.formats.plan import write_plan
from cpop_engine.model.problem import Problem
from cpop_engine.run.events import Result
from cpop_engine.studies import memory
from cpop_engine.studies.conduct import Status
from cpop_engine.studies.machines import machines_at
from cpop_engine.studies.study import Study
from cpop_engine.studies.view import Table, View, write_view

_TABLES = "tables.csv"


def _option(*names: str, **more: Any) -> Any:
    return typer.Option(*names, show_default=False, rich_help_panel="The study", **more)


@dataclass(frozen=True)
class StudyFlags:
    scheduler: Annotated[str | None, _option(metavar="ADDRESS", help="Send the runs to this trusted Dask cluster.")]
    out: Annotated[Path | None, _option(metavar="FOLDER", help="Save the tables and every plan there, as CSV.")]
    afresh: Annotated[bool | None, _option("--afresh", help="Start over, though a stopped study could be resumed.")]
    as_json: Annotated[bool | None, _option("--json", help="Print the answer as one JSON object.")]


def with_study_flags(command: Command) -> Command:
    """Give a command these flags, in place of its parameter `how`."""
    return with_flags(command, "how", StudyFlags.__annotations__, StudyFlags)


def carry_out(study: Study[Any], problem: Problem, how: StudyFlags, workers: int) -> int:
    """Conduct a study, print its answer, and give the exit status."""
    with output.answer_only():
        study.prepare(problem)
        if how.out:
            _make_folder(how.out)
        if not how.afresh:
            _resume(study)
        stopped = _conduct(study, problem, how.scheduler or "", workers)
        view, results = study.answer(), dict(study.results(problem)) if how.as_json or how.out else {}
        if how.out:
            _save(view, results, how.out)
    if stopped:
        output.tell("Stopped. Give the same command again to resume the study.")
    else:
        memory.forget(study)
    if how.as_json:
        output.print_json(_answer(study, problem, view, results))
    else:
        _print_view(view)
    answering = study.answering()
    return int(not answering or not all(outcome.whole for _, outcome in answering))


def _resume(study: Study[Any]) -> None:
    before = len(study.outcomes)
    memory.recall(study)
    if kept := len(study.outcomes) - before:
        output.tell(f"Resuming a stopped study. Runs already made: {kept:,}. Use --afresh to start over.")


def _conduct(study: Study[Any], problem: Problem, scheduler: str, workers: int) -> bool:
    """Whether it was stopped."""
    warned = False
    with machines_at(scheduler, workers) as machines, interrupts_caught() as interrupted, _bar() as show:
        for status in memory.conduct_resumably(study, problem, machines, interrupted, stopwatch.seconds()):
            show(status)
            if status.warning and not warned:
                warned = True
                output.tell(status.warning)
    return interrupted()


@contextlib.contextmanager
def _bar() -> Iterator[Callable[[Status], None]]:
    if not sys.stderr.isatty():
        yield lambda status: output.tell(f"{status}: {status.recorded}") if status.recorded else None
        return
    with progress_bar() as update:
        yield lambda status: update(description=str(status), total=1, completed=status.fraction)


def _answer(study: Study[Any], problem: Problem, view: View, results: dict[str, Result]) -> dict[str, object]:
    return {
        "runs": [
            {"name": name} | output.as_data(problem, result) | study.outcomes[name].extra
            for name, result in results.items()
        ],
        "finished": not study.pending(),
        "tables": {
            table.title: [dict(zip(table.columns, row.cells, strict=True)) for row in table.rows]
            for table in view.tables
            if not table.detail
        },
        "remarks": view.remarks,
        "seconds": round(stopwatch.seconds(), 3),
    }


def _print_view(view: View) -> None:
    for table in view.tables:
        if not table.detail:
            _print_table(table)
    for remark in view.remarks:
        output.say(remark)


def _print_table(table: Table) -> None:
    output.say(table.title)
    figures = [place for place, form in enumerate(table.columns.values()) if form]
    output.print_columns(list(table.columns), [table.texts(row) for row in table.rows], figures)
    output.say("")


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CpopError(f"{folder} cannot be made a folder: {error.strerror}. Give --out another name.") from error
    check_writable(folder / _TABLES)


def _save(view: View, results: dict[str, Result], folder: Path) -> None:
    write_view(view, folder / _TABLES)
    for name, result in results.items():
        if result.report:
            words = re.findall(r"[\w.]+", re.sub(r"(?<=\d),(?=\d)", "", name.lower()))
            write_plan(result.report, folder / f"plan-{'-'.join(words)}.csv", result.reasons)
