"""The commands, and how they end."""

import io
import pkgutil
import sys

import typer

from cpop_engine.cli import stopwatch
from cpop_engine.cli.output import tell
from cpop_engine.errors import CpopError, no_memory
from cpop_engine.pool import Pool

# Named, not imported, so that each command loads only itself.
COMMANDS = {
    "solve": "solve:solve",
    "check": "check:check",
    "book": "book:book",
    "changes": "changes:changes",
    "enumerate": "enumerate:enumerate_pairings",
    "convert": "convert:convert",
    "why": "why:why",
    "rules": "rules:rules",
    "cover": "cover:cover",
    "study": "study:study",
}


def _show_version(wanted: bool) -> None:
    if wanted:
        from cpop_engine.system.about import about

        typer.echo(about())
        raise typer.Exit


def _cpop(
    version: bool = typer.Option(False, "--version", help="Show the versions.", callback=_show_version, is_eager=True),
) -> None:
    """Turn a flight schedule into legal, cheap crew pairings."""


def _app(arguments: list[str]) -> typer.Typer:
    """The program with the one command that the arguments name or, for help and a mistyped name, with all."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_cpop)
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        command = pkgutil.resolve_name(f"{__package__}.{COMMANDS[name]}")
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def execute(arguments: list[str], pool: Pool, started: float | None = None) -> int:
    """Run one command, and give its exit status. Commands find the pool as their context's `obj`."""
    stopwatch.restart(started)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a name that the terminal cannot show is no reason to fail
            stream.reconfigure(errors="backslashreplace")
    try:
        _app(arguments)(arguments, prog_name="cpop", obj=pool)
    except (CpopError, MemoryError) as error:
        tell(str(error if isinstance(error, CpopError) else no_memory()))
        return 2
    except SystemExit as end:
        return int(end.code or 0)
    return 0
