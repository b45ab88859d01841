"""`cpop changes`: what must be told, booked and cancelled when one plan replaces another."""

from pathlib import Path
from typing import Annotated

import typer

from cpop_engine.cli import output
from cpop_engine.cli.output import JsonFlag
from cpop_engine.cli.plan_input import PlanArgument, load_report
from cpop_engine.cli.problem_input import InputArgument, RuleFlags, with_rule_flags
from cpop_engine.cli.schedule_input import with_import_flags
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.publishing.change_files import COUNT_LABELS, check_changes_path, check_old_plan, write_changes
from cpop_engine.publishing.changes import change_list


@with_import_flags
@with_rule_flags
def changes(
    path: InputArgument,
    options: ImportOptions,
    flags: RuleFlags,
    since: Annotated[Path, typer.Option(metavar="PLAN", help="The old plan. It may be for an earlier schedule.")],
    plan: PlanArgument = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The whole list: .csv or .xlsx.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """List the pairings kept, changed, dropped and new, and the hotel nights and seats to book and to cancel."""
    if out:
        check_changes_path(out)
    with output.answer_only():
        report = load_report("changes", path, plan, options, flags)
        found = change_list(check_old_plan(since, report.problem), report)
    if out:
        write_changes(found, out)
    if as_json:
        output.print_json(found.counts)
    else:
        output.print_table({COUNT_LABELS[key]: f"{number:,}" for key, number in found.counts.items()})
        if not out:
            output.tell("Add --out FILE.xlsx or --out FILE.csv for the whole list.")
    for warning in found.warnings:
        output.tell(f"Warning. {warning}")
