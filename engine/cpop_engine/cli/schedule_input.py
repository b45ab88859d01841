"""The import flags, for every command that takes a schedule."""

from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

from cpop_engine.cli.flags import Command, with_flags
from cpop_engine.cli.output import tell
from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule import ImportOptions, import_schedule
from cpop_engine.formats.schedule.options import flag
from cpop_engine.model.schedule import Schedule
from cpop_engine.setting import Setting, settings_of

ScheduleArgument = Annotated[
    Path, typer.Argument(metavar="SCHEDULE", help="The flights: CSV or other text, a workbook, SSIM or a GERAD folder.")
]


def with_import_flags(command: Command) -> Command:
    """Give a command one flag for each import option, in place of its parameter `options`."""
    declared = settings_of(ImportOptions)

    def build(**given: Any) -> ImportOptions:
        return ImportOptions(**{option.name: _value(option, given[option.name]) for option in declared})

    return with_flags(command, "options", {option.name: _annotation(option) for option in declared}, build)


def load_schedule(path: Path, options: ImportOptions) -> Schedule:
    """Read a schedule, and say on standard error what was inferred."""
    imported = import_schedule(path, options)
    for note in imported.notes:
        tell(f"{imported.schedule.name}: {note}")
    return imported.schedule


def _annotation(option: Setting) -> object:
    metavar = "|".join(option.choices[1:]) or ("YYYY-MM-DD" if option.kind is date else "A,B" if option.many else None)
    info = typer.Option(
        flag(option.name), help=option.help, metavar=metavar, show_default=False, rich_help_panel="Reading the schedule"
    )
    kind: Any = bool | None if option.kind is bool else list[str] | None if option.many else str | None
    return Annotated[kind, info]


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
