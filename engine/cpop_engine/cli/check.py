"""`cpop check`: is a plan legal, and what does it cost?"""

import typer

from cpop_engine.cli import output
from cpop_engine.cli.contract_output import print_contract
from cpop_engine.cli.output import JsonFlag
from cpop_engine.cli.plan_input import PlanArgument, load_report
from cpop_engine.cli.problem_input import InputArgument, RuleFlags, with_rule_flags
from cpop_engine.cli.schedule_input import with_import_flags
from cpop_engine.formats.schedule import ImportOptions


@with_import_flags
@with_rule_flags
def check(
    path: InputArgument,
    options: ImportOptions,
    flags: RuleFlags,
    plan: PlanArgument = None,
    as_json: JsonFlag = False,
) -> None:
    """Price a plan and list every rule that it breaks. The exit status is 1 if it breaks any."""
    with output.answer_only():
        report = load_report("check", path, plan, options, flags)
    if as_json:
        output.print_json(output.plan_figures(report) | {"uncovered": report.uncovered})
    else:
        output.print_table(output.plan_rows(report) | {"Violations": f"{len(report.violations) or 'none'}"})
        output.print_fleets(report)
        print_contract(report)
        output.print_law_warnings(report.problem.rules)
        output.print_some("Violations", map(str, report.violations))
        output.print_some("Flights with no crew", report.uncovered)
    raise typer.Exit(1 if report.violations else 0)
