"""`cpop check`: is a plan legal, and what does it cost?"""

from pathlib import Path
from typing import Annotated

import typer

from cpop_engine.cli import output
from cpop_engine.cli.output import JsonFlag
from cpop_engine.cli.problem_input import InputArgument, RuleFlags, load_document, load_problem, with_rule_flags
from cpop_engine.cli.schedule_input import with_import_flags
from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import check_plan_file
from cpop_engine.formats.plan.assumed_days import assuming_as_planned
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.model.report import Report


@with_import_flags
@with_rule_flags
def check(
    path: InputArgument,
    options: ImportOptions,
    flags: RuleFlags,
    plan: Annotated[
        Path | None, typer.Argument(metavar="[PLAN]", help="The plan, as CSV or a workbook. A project has its own.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Price a plan and list every rule that it breaks. The exit status is 1 if it breaks any."""
    with output.answer_only():
        report = _report(path, plan, options, flags)
    if as_json:
        output.print_json(output.plan_figures(report) | {"uncovered": report.uncovered})
    else:
        output.print_table(output.plan_rows(report) | {"Violations": f"{len(report.violations) or 'none'}"})
        output.print_fleets(report)
        output.print_law_warnings(report.problem.rules)
        output.print_some("Violations", map(str, report.violations))
        output.print_some("Flights with no crew", report.uncovered)
    raise typer.Exit(1 if report.violations else 0)


def _report(path: Path, plan: Path | None, options: ImportOptions, flags: RuleFlags) -> Report:
    if plan:
        return check_plan_file(plan, assuming_as_planned(load_problem(path, options, flags), plan))
    if report := load_document(path, options, flags).report:
        return report
    raise CpopError(f"{path} holds no plan. Name one after it: cpop check {path.name} PLAN.csv.")
