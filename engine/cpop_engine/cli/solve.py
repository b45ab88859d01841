"""`cpop solve`: find a plan."""

import contextlib
import dataclasses
import functools
import math
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Annotated

import typer

from cpop_engine import CpopError, Document, Finished, ImportOptions, Improved, Settings, write_plan
from cpop_engine.cli import output, stopwatch
from cpop_engine.cli.contract_output import print_contract
from cpop_engine.cli.fitting import fit_document, fit_forecast
from cpop_engine.cli.interrupts import interrupts_caught
from cpop_engine.cli.output import JsonFlag
from cpop_engine.cli.problem_input import InputArgument, RuleFlags, load_document, with_rule_flags
from cpop_engine.cli.progress import progress_shown
from cpop_engine.cli.schedule_input import with_import_flags
from cpop_engine.cli.settings_input import with_settings_flags
from cpop_engine.cli.start_input import StartFlags, queue_run, with_start_flags
from cpop_engine.formats.plan import check_plan_path
from cpop_engine.formats.project.container import check_project_path, read_parts
from cpop_engine.formats.rules.complete import write_complete_rules
from cpop_engine.model.report import Report
from cpop_engine.run.events import Event, Result
from cpop_engine.setting import settings_of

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
@with_start_flags
def solve(
    context: typer.Context,
    path: InputArgument,
    options: ImportOptions,
    settings: Settings,
    flags: RuleFlags,
    starting: StartFlags,
    out: Annotated[Path | None, typer.Option(metavar="PLAN.csv", help="Save the plan, as CSV or .xlsx.")] = None,
    save: Annotated[
        Path | None, typer.Option(metavar="PROJECT.cpop", help="Save the schedule, rules, run and plan as a project.")
    ] = None,
    fit: Annotated[
        bool, typer.Option("--fit", help="Change practice, never law, as little as covers the schedule.")
    ] = False,
    save_rules: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Save the rules that the run really used.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Find a cheap, legal plan. Ctrl+C stops the search and keeps the best plan so far."""
    if out:
        _check_out(out, [path, flags.rules, flags.carry_in, flags.hook])
    if save:
        _check_save(save, out)
    if save_rules:
        _check_save_rules(save_rules, flags)
    with output.answer_only():
        document = load_document(path, options, flags)
        document.settings = _with_given(document.settings, settings, context.params)
        fitted = [str(change) for change in fit_document(document, context.obj).changes] if fit else []
        if save_rules:
            write_complete_rules(document.problem.rules, save_rules)
        old_plan = queue_run(document, starting)
    with interrupts_caught() as interrupted:
        events = document.run_events(pool=context.obj, cancelled=interrupted, spent=stopwatch.spent())
        result = _follow(events, out or (save and save.with_suffix(".csv")))
        _save_all(document, result, out, save)
    repaired = old_plan.figures(result.report.plan) if old_plan and result.report else {}
    for note in result.notes:
        output.tell(note)
    forecast = "" if fit else fit_forecast(result, context.obj)
    if forecast and as_json:
        output.tell(forecast)
    if result.report is None:
        output.tell(f"The run ended ({_ENDINGS[result.stopped_by]}) before it had a plan. Give it longer.")
    if as_json:
        answer = (
            output.as_data(document.problem, result) | repaired | {"fitted": fitted, "fit_forecast": forecast or None}
        )
        output.print_json(answer | {"seconds": round(stopwatch.seconds(), 3)})
    elif result.report:
        _print_summary(result, result.report, repaired, [path for path in (out, save) if path])
        output.print_some("Fitted", fitted, most=len(fitted))
        output.print_causes(result.report, result.reasons)
        if forecast:
            output.say(f"\n{forecast}")
    raise typer.Exit(0 if result.report and not result.report.violations else 1)


def _follow(events: Iterable[Event], out: Path | None) -> Result:
    """Show the run. If an error ends it, its best plan is saved under a new name, so that it replaces nothing."""
    best = None
    try:
        with output.answer_only(), progress_shown() as show:
            for event in events:
                show(event)
                best = event.report if isinstance(event, Improved) else best
    except Exception:
        if best and out and (spare := _save_spare(out, functools.partial(write_plan, best, reasons={}))):
            output.tell(f"The best plan so far is saved as {spare}.")
        raise
    assert isinstance(event, Finished)
    return event.result


def _check_out(out: Path, inputs: list[Path | str | None]) -> None:
    check_plan_path(out)
    for given in inputs:
        if given and out.is_file() and Path(given).exists() and out.samefile(given):
            raise CpopError(f"Writing the plan to {out} would lose that input. Give --out another name.")


def _check_save(save: Path, out: Path | None) -> None:
    check_project_path(save)
    if out and out.resolve() == save.resolve():
        raise CpopError(f"--out and --save both name {save}. Give --out another name.")
    if save.is_file() and save.stat().st_size:
        read_parts(save)  # a newer or damaged project is left untouched


def _check_save_rules(path: Path, flags: RuleFlags) -> None:
    if path.suffix.lower() != ".toml":
        raise CpopError(f"--save-rules writes a rules file. Give it a name that ends in .toml, not {path.name}.")
    if flags.rules and path.is_file() and Path(flags.rules).exists() and path.samefile(flags.rules):
        raise CpopError(f"Writing the rules to {path} would lose that input. Give --save-rules another name.")


def _with_given(saved: Settings, flagged: Settings, parameters: Mapping[str, object]) -> Settings:
    """A project's settings, with those whose flags were given in their place."""
    given = [each.name for each in settings_of(Settings) if parameters.get(each.name) is not None]
    return dataclasses.replace(saved, **{name: getattr(flagged, name) for name in given})


def _save_all(document: Document, result: Result, out: Path | None, save: Path | None) -> None:
    """Save the plan and the project. If one cannot be written, the other still is."""
    with contextlib.ExitStack() as saves:
        if save:
            saves.callback(_save, "project", save, document.save)
        if out and result.report:
            saves.callback(_save, "plan", out, functools.partial(write_plan, result.report, reasons=result.reasons))


def _save(what: str, out: Path, write: Callable[[Path], None]) -> None:
    """Write a file, or a spare one if another program has opened it during the run."""
    try:
        write(out)
    except CpopError as error:
        if spare := _save_spare(out, write):
            raise CpopError(f"{error} The {what} is saved as {spare} instead.") from error
        raise


def _save_spare(out: Path, write: Callable[[Path], None]) -> Path | None:
    """Write under a dated name, beside `out` or else in the home folder, and give the path if that worked."""
    for folder in out.parent, Path.home():
        spare = folder / f"{out.stem}-{time.strftime('%Y%m%d-%H%M%S')}{out.suffix}"
        with contextlib.suppress(CpopError):
            write(spare)
            return spare
    return None


def _print_summary(result: Result, report: Report, repaired: dict[str, int], saved: list[Path]) -> None:
    rows = output.plan_rows(report)
    if result.bound is not None:
        within = "" if result.gap is None else f" (the plan is within {math.ceil(result.gap * 1000) / 1000:g}% of it)"
        among = f", among {result.bound_of}" if result.bound_of else ""
        rows["No plan is below"] = f"{output.rounded_down(result.bound):,.2f}{among}{within}"
    if repaired:
        rows["Changes"] = "pairings " + ", ".join(f"{what} {count:,}" for what, count in repaired.items())
    rows["Method"] = f"{result.settings.label}, seed {result.settings.seed}"
    settled = repaired and result.stopped_by in ("gap", "done")  # a repair proves nothing of cost alone
    ending = "found no more change that pays" if settled else _ENDINGS[result.stopped_by]
    rows["Time"] = f"{result.seconds:.1f} s ({ending})"
    rows["Plan"] = f"saved as {' and '.join(map(str, saved))}" if saved else "not saved: add --out PLAN.csv"
    output.print_table(rows)
    output.print_fleets(report)
    print_contract(report, result.limit_prices, result.conflicts)
    output.print_law_warnings(report.problem.rules)
    output.print_some("Violations", map(str, report.violations))
