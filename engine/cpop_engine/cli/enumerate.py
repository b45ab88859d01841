"""`cpop enumerate`: how many legal duties and pairings there are."""

import time
from typing import Annotated

import typer

from cpop_engine.cli import output
from cpop_engine.cli.output import JsonFlag
from cpop_engine.cli.problem_input import RuleFlags, load_problem, with_rule_flags
from cpop_engine.cli.schedule_input import ScheduleArgument, with_import_flags
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.methods import Settings


@with_import_flags
@with_rule_flags
def enumerate_pairings(
    context: typer.Context,
    path: ScheduleArgument,
    options: ImportOptions,
    flags: RuleFlags,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Processes to use. Unset, one a core.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """List every legal pairing, and say how many flights, duties and pairings there are."""
    from cpop_engine.cli.progress import progress_shown
    from cpop_engine.listing.counts import count_problem

    with output.answer_only():
        problem = load_problem(path, options, flags)
    began = time.monotonic()
    with progress_shown() as show:
        counts = count_problem(problem, Settings(workers=workers), context.obj, show)._asdict()
    seconds = time.monotonic() - began
    if as_json:
        output.print_json(counts | {"seconds": round(seconds, 3)})
    else:
        rows = {name.capitalize(): f"{count:,}" for name, count in counts.items()}
        output.print_table(rows | {"Time": f"{seconds:.2f} s"})
