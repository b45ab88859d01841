"""`cpop convert`: any schedule to our own CSV."""

from pathlib import Path
from typing import Annotated

import typer

from cpop_engine.cli.schedule_input import ScheduleArgument, load_schedule, with_import_flags
from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule import ImportOptions, write_schedule


@with_import_flags
def convert(
    path: ScheduleArgument,
    out: Annotated[Path, typer.Option(metavar="SCHEDULE.csv", help="Where to write the schedule.")],
    options: ImportOptions,
) -> None:
    """Write any schedule as CPOP Planner's own CSV, with dated flights and UTC offsets."""
    if out.exists() and path.exists() and out.samefile(path):
        raise CpopError(f"Writing {out} would lose the original. Give --out another name.")
    schedule = load_schedule(path, options)
    write_schedule(schedule, out)
    typer.echo(f"Wrote {len(schedule):,} flights between {len(schedule.airports):,} airports to {out}.")
