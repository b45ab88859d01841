"""The commands, and how they end."""

import io
import sys

import typer

from cpop_engine.cli.check import check
from cpop_engine.cli.convert import convert
from cpop_engine.cli.enumerate import enumerate_pairings
from cpop_engine.cli.output import tell
from cpop_engine.cli.solve import solve
from cpop_engine.errors import CpopError
from cpop_engine.pool import Pool

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command()(solve)
app.command()(check)
app.command("enumerate")(enumerate_pairings)
app.command()(convert)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"CPOP Planner {version('cpop-planner')}")
        raise typer.Exit


@app.callback()
def _cpop(
    version: bool = typer.Option(False, "--version", help="Show the version.", callback=_show_version, is_eager=True),
) -> None:
    """Turn a flight schedule into legal, cheap crew pairings."""


def execute(arguments: list[str], pool: Pool) -> int:
    """Run one command, and give its exit status. Commands find the pool as their context's `obj`."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a name that the terminal cannot show is no reason to fail
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="cpop", obj=pool)
    except CpopError as error:
        tell(str(error))
        return 2
    except SystemExit as end:
        return int(end.code or 0)
    return 0
