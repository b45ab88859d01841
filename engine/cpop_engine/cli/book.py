"""`cpop book`: a plan as the book of patterns that crews bid from."""

from pathlib import Path
from typing import Annotated

import typer

from cpop_engine.cli import output
from cpop_engine.cli.output import JsonFlag
from cpop_engine.cli.plan_input import PlanArgument, load_report
from cpop_engine.cli.problem_input import InputArgument, RuleFlags, with_rule_flags
from cpop_engine.cli.schedule_input import with_import_flags
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.publishing.book.writing import check_book_path, write_book
from cpop_engine.publishing.wording import plan_warnings


@with_import_flags
@with_rule_flags
def book(
    path: InputArgument,
    options: ImportOptions,
    flags: RuleFlags,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The book to write: .pdf, .txt or .xlsx.")],
    plan: PlanArgument = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a plan's pairing book: its patterns with their dates, by base and fleet."""
    check_book_path(out)
    with output.answer_only():
        report = load_report("book", path, plan, options, flags)
        write_book(report, out)
    if as_json:
        output.print_json(output.plan_figures(report) | {"uncovered": report.uncovered})
    else:
        output.print_table(output.plan_rows(report) | {"Book": str(out)})
    for warning in plan_warnings(report):
        output.tell(f"Warning. {warning} The book says so.")
