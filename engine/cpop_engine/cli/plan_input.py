"""The plan that a command is about: a file's, or a project's own."""

from pathlib import Path
from typing import Annotated

import typer

from cpop_engine.cli.problem_input import RuleFlags, load_document, load_problem
from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import check_plan_file
from cpop_engine.formats.plan.assumed_days import assuming_as_planned
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.model.report import Report

PlanArgument = Annotated[
    Path | None, typer.Argument(metavar="[PLAN]", help="The plan, as CSV or a workbook. A project has its own.")
]


def load_report(command: str, path: Path, plan: Path | None, options: ImportOptions, flags: RuleFlags) -> Report:
    if plan:
        return check_plan_file(plan, assuming_as_planned(load_problem(path, options, flags), plan))
    if report := load_document(path, options, flags).report:
        return report
    raise CpopError(f"{path} holds no plan. Name one after it: cpop {command} {path.name} PLAN.csv.")
