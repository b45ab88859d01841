"""The import flags, for every command that takes a schedule."""

import functools
import inspect
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule import ImportOptions, import_schedule
from cpop_engine.formats.schedule.options import flag
from cpop_engine.model.schedule import Schedule
from cpop_engine.setting import Setting, settings_of

ScheduleArgument = Annotated[
    Path, typer.Argument(metavar="SCHEDULE", help="The flights: CSV or other text, a workbook, SSIM or a GERAD folder.")
]


def with_import_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command one flag for each import option, in place of its one parameter of type `ImportOptions`."""
    signature = inspect.signature(command, eval_str=True)
    (target,) = (name for name, given in signature.parameters.items() if given.annotation is ImportOptions)
    declared = settings_of(ImportOptions)

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        options = ImportOptions(**{option.name: _value(option, arguments.pop(option.name)) for option in declared})
        command(**arguments, **{target: options})

    parameters = [given for name, given in signature.parameters.items() if name != target]
    parameters += map(_parameter, declared)
    with_flags.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def load_schedule(path: Path, options: ImportOptions) -> Schedule:
    """Read a schedule, and say on standard error what was inferred."""
    imported = import_schedule(path, options)
    for note in imported.notes:
        line = f"{imported.schedule.name}: {note}"  # it quotes the file, which must not steer the terminal
        typer.echo("".join(letter if letter.isprintable() else " " for letter in line), err=True)
    return imported.schedule


def _parameter(option: Setting) -> inspect.Parameter:
    metavar = "|".join(option.choices[1:]) or ("YYYY-MM-DD" if option.kind is date else "A,B" if option.many else None)
    info = typer.Option(
        flag(option.name), help=option.help, metavar=metavar, show_default=False, rich_help_panel="Reading the schedule"
    )
    kind: Any = bool if option.kind is bool else list[str] | None if option.many else str | None
    default = False if option.kind is bool else None
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, info]
    )


def _value(option: Setting, given: Any) -> Any:
    if given is None:
        return option.default
    if option.many:
        return tuple(item.strip() for listed in given for item in listed.split(",") if item.strip())
    if option.kind is date:
        try:
            return date.fromisoformat(given)
        except ValueError:
            raise CpopError(f"{flag(option.name)} is {given!r}. Write a date such as 2026-03-01.") from None
    return given.lower() if option.choices else given
