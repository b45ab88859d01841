"""`cpop solve`: find a plan."""

import contextlib
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from cpop_engine.cli import STARTED, output
from cpop_engine.cli.output import JsonFlag
from cpop_engine.cli.problem_input import RuleFlags, load_problem, with_rule_flags
from cpop_engine.cli.progress import progress_shown
from cpop_engine.cli.schedule_input import ScheduleArgument, with_import_flags
from cpop_engine.cli.settings_input import with_settings_flags
from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import check_plan_path, write_plan
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.run.events import Finished, Result
from cpop_engine.run.settings import Settings

_ENDINGS = {
    "gap": "proven close enough",
    "time": "out of time",
    "generations": "at the generation limit",
    "stall": "no more gain",
    "user": "stopped",
    "done": "done",
}


@with_import_flags
@with_settings_flags
@with_rule_flags
def solve(
    context: typer.Context,
    path: ScheduleArgument,
    options: ImportOptions,
    settings: Settings,
    flags: RuleFlags,
    out: Annotated[Path | None, typer.Option(metavar="PLAN.csv", help="Save the plan, as CSV or .xlsx.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Find a cheap, legal plan. Ctrl+C stops the search and keeps the best plan so far."""
    from cpop_engine.run.coordinator import run

    if out:
        _check_out(out, [path, flags.rules, flags.carry_in, flags.hook])
    with output.answer_only():
        problem = load_problem(path, options, flags)
    with _interrupts_caught() as interrupted:
        with output.answer_only(), progress_shown() as show:
            spent = time.monotonic() - STARTED
            for event in run(problem, settings, pool=context.obj, cancelled=interrupted, spent=spent):
                show(event)
        assert isinstance(event, Finished)
        result = event.result
        if out and result.report:
            _save(result.report, result.reasons, out)
    for note in result.notes:
        output.tell(note)
    if result.report is None:
        output.tell(f"The run ended ({_ENDINGS[result.stopped_by]}) before it had a plan. Give it longer.")
    if as_json:
        output.print_json(as_data(problem, result) | {"seconds": round(time.monotonic() - STARTED, 3)})
    elif result.report:
        _print_summary(result, result.report, out)
    raise typer.Exit(0 if result.report and not result.report.violations else 1)


def as_data(problem: Problem, result: Result) -> dict[str, object]:
    """A result under its JSON keys. With no plan, nothing is covered and the cost is null."""
    if result.report:
        figures = output.plan_figures(result.report) | {"uncovered": result.report.uncovered}
    else:
        flights = problem.schedule.flights
        figures = {"flights": len(flights), **dict.fromkeys(("covered", "pairings", "deadheads", "hotel_nights"), 0)}
        figures |= {"cost": None, "violations": [], "uncovered": [f.id for f in flights if f.id in problem.required]}
    mix = result.settings.mix
    return figures | {
        "reasons": result.reasons,
        "lower_bound": None if result.lower_bound is None else _rounded_down(result.lower_bound),
        "gap": result.gap,
        "method": result.settings.method,
        "operators": mix and mix._asdict(),
        "seed": result.settings.seed,
        "generations": result.generations,
        "stopped_by": result.stopped_by,
        "notes": result.notes,
        "seconds": round(result.seconds, 3),
    }


def _rounded_down(bound: float) -> float:
    """To the cent, and still a bound."""
    return math.floor(round(bound * 100, 4)) / 100


def _check_out(out: Path, inputs: list[Path | str | None]) -> None:
    check_plan_path(out)
    for given in inputs:
        if given and out.is_file() and Path(given).exists() and out.samefile(given):
            raise CpopError(f"Writing the plan to {out} would lose that input. Give --out another name.")


def _save(report: Report, reasons: dict[str, str], out: Path) -> None:
    """The file may have been opened in a spreadsheet during the run. The plan is then saved under another name."""
    try:
        write_plan(report, out, reasons)
    except CpopError as error:
        for folder in out.parent, Path.home():
            spare = folder / f"{out.stem}-{time.strftime('%Y%m%d-%H%M%S')}{out.suffix}"
            try:
                write_plan(report, spare, reasons)
            except CpopError:
                continue
            raise CpopError(f"{error} The plan is saved as {spare} instead.") from error
        raise


@contextlib.contextmanager
def _interrupts_caught() -> Iterator[Callable[[], bool]]:
    """Ctrl+C, or a polite kill, becomes a Stop."""
    caught = threading.Event()
    usual = {number: signal.signal(number, lambda *_: caught.set()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield caught.is_set
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


def _print_summary(result: Result, report: Report, out: Path | None) -> None:
    rows = output.plan_rows(report)
    if result.lower_bound is not None:
        within = "" if result.gap is None else f" (the plan is within {math.ceil(result.gap * 1000) / 1000:g}% of it)"
        rows["No plan is below"] = f"{_rounded_down(result.lower_bound):,.2f}{within}"
    rows["Method"] = f"{result.settings.label}, seed {result.settings.seed}"
    rows["Time"] = f"{result.seconds:.1f} s ({_ENDINGS[result.stopped_by]})"
    rows["Plan"] = f"saved as {out}" if out else "not saved: add --out PLAN.csv"
    output.print_table(rows)
    output.print_some("Violations", map(str, report.violations))
    output.print_some("Flights with no crew", (f"{flight}: {why}" for flight, why in result.reasons.items()))
