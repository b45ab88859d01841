"""What the `cpop study` commands share: their flags, progress, and the answer."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from cpop_engine import Document, Problem, Settings, run_study
from cpop_engine.cli import output, stopwatch
from cpop_engine.cli.flags import Command, with_flags
from cpop_engine.cli.interrupts import interrupts_caught
from cpop_engine.cli.progress import progress_bar
from cpop_engine.studies.conduct import Status
from cpop_engine.studies.result import StudyResult
from cpop_engine.studies.view import Table, View


def _option(*names: str, **more: Any) -> Any:
    return typer.Option(*names, show_default=False, rich_help_panel="The study", **more)


@dataclass(frozen=True)
class StudyFlags:
    """The values of the flags that every study takes."""

    scheduler: Annotated[str | None, _option(metavar="ADDRESS", help="Send the runs to this trusted Dask cluster.")]
    out: Annotated[Path | None, _option(metavar="FOLDER", help="Save the tables and every plan there, as CSV.")]
    lock: Annotated[Path | None, _option(metavar="PLAN", help="Keep this plan's pairings as they are in every run.")]
    afresh: Annotated[bool | None, _option("--afresh", help="Start over, though a stopped study could be resumed.")]
    as_json: Annotated[bool | None, _option("--json", help="Print the answer as one JSON object.")]


def with_study_flags(command: Command) -> Command:
    """Give a command these flags, in place of its parameter `how`."""
    return with_flags(command, "how", StudyFlags.__annotations__, StudyFlags)


def carry_out(
    kind: str, problem: Problem | Document, settings: Settings, how: StudyFlags, **question: Any
) -> StudyResult:
    """Conduct a study, and print its answer."""
    with output.answer_only(), interrupts_caught() as interrupted, _status_shown() as show:
        result = run_study(
            kind,
            problem,
            settings,
            scheduler=how.scheduler,
            afresh=bool(how.afresh),
            out=how.out,
            lock=how.lock,
            cancelled=interrupted,
            progress=show,
            spent=stopwatch.seconds(),
            **question,
        )
        answer = _answer(result) if how.as_json else None
    if interrupted():
        output.tell("Stopped. Give the same command again to resume the study.")
    if answer:
        output.print_json(answer)
    else:
        _print_view(result.view)
    return result


def exit_with(result: StudyResult) -> typer.Exit:
    """The exit status: 0 if there is an answer and each of its runs has a whole, legal plan, or else 1."""
    answering = result.study.answering()
    return typer.Exit(int(not answering or not all(outcome.whole for _, outcome in answering)))


@contextlib.contextmanager
def _status_shown() -> Iterator[Callable[[Status], None]]:
    """A bar on a terminal, and a line for each run in a log."""
    warnings: set[str] = set()
    with progress_bar() if sys.stderr.isatty() else contextlib.nullcontext() as update:

        def show(status: Status) -> None:
            if status.resumed:
                output.tell(
                    f"Resuming a stopped study. Runs already made: {status.resumed:,}. Use --afresh to start over."
                )
            if update:
                update(description=str(status), total=1, completed=status.fraction)
            elif status.recorded:
                output.tell(f"{status}: {status.recorded}")
            if status.warning and status.warning not in warnings:
                warnings.add(status.warning)
                output.tell(status.warning)

        yield show


def _answer(result: StudyResult) -> dict[str, object]:
    findings = result.findings()
    return {
        "runs": [
            {"name": name} | output.as_data(result.problem, run) | findings[name] for name, run in result.runs.items()
        ],
        "finished": result.finished,
        "tables": {
            table.title: [dict(zip(table.columns, row.cells, strict=True)) for row in table.rows]
            for table in result.view.tables
            if not table.detail
        },
        "remarks": result.remarks,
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
