"""`cpop cover`: the solver on an OR-Library file, to hold it against published optima."""

from pathlib import Path
from typing import Annotated

import typer

from cpop_engine.cli import output, stopwatch
from cpop_engine.cli.interrupts import interrupts_caught
from cpop_engine.cli.output import JsonFlag
from cpop_engine.methods import Settings


def cover(
    context: typer.Context,
    path: Annotated[Path, typer.Argument(metavar="FILE", help="An scp, rail or spp file, plain or gzipped.")],
    partition: Annotated[bool, typer.Option("--partition", help="Cover each row exactly once.")] = False,
    seconds: Annotated[float | None, typer.Option("--time", metavar="SECONDS", help="Unset, a minute.")] = None,
    seed: Annotated[int, typer.Option(metavar="N")] = 0,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Cores to use. Unset, all.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Choose the cheapest columns that cover every row. It stops early once that is proven."""
    from cpop_engine.columns.cover import solve_cover
    from cpop_engine.formats.orlib import read_cover

    settings = Settings(time=seconds, seed=seed, workers=workers)
    file = read_cover(path)
    with interrupts_caught() as interrupted:
        found = solve_cover(file, partition, settings, context.obj, stopwatch.seconds(), interrupted)
    if found.cost is None:
        output.tell("No solution was found. There may be none; if there is, give it longer.")
    if as_json:
        output.print_json(found._asdict() | {"seconds": round(stopwatch.seconds(), 3)})
    elif found.cost is not None:
        bound = "not proven" if found.lower_bound is None else f"{found.lower_bound:,.10g}"
        columns = " ".join(map(str, found.columns))
        output.print_table({"Cost": f"{found.cost:,.10g}", "No cover is below": bound, "Columns": columns})
    raise typer.Exit(found.cost is None)
