"""A flag for each of a run's settings."""

from typing import Annotated, Any

import typer

from cpop_engine.cli.flags import Command, with_flags
from cpop_engine.errors import CpopError
from cpop_engine.genetic.catalogue import OPERATORS
from cpop_engine.methods import Settings
from cpop_engine.setting import Setting, settings_of

_GENETIC = ("population", "crossover_rate", "mutation_rate", *OPERATORS)
_FOR_ONE_RUN = "scheduler", "warm_start"  # a study has its own --scheduler, and starts every run cold
_METAVARS = {"s": "SECONDS", "%": "PERCENT"}


def with_settings_flags(command: Command, *, in_study: bool = False) -> Command:
    """Give a command one flag for each setting, in place of its parameter `settings`."""
    flags = {each.name: _flag(each) for each in settings_of(Settings) if not (in_study and each.name in _FOR_ONE_RUN)}
    return with_flags(command, "settings", flags, _settings)


def _settings(**flags: Any) -> Settings:
    chosen = {each.name for each in settings_of(Settings) if each.choices}
    given = {name: value.lower() if name in chosen else value for name, value in flags.items() if value is not None}
    settings = Settings(**given)
    for name in _GENETIC:
        if name in given and settings.mix is None:
            raise CpopError(f"--{name.replace('_', '-')} is for the genetic methods. Add --method guided, or another.")
    return settings


def _flag(setting: Setting) -> Any:
    choices = f" One of: {', '.join(setting.choices)}." if setting.choices else ""
    info = typer.Option(
        help=setting.help + choices + ("" if setting.default is None else f" Default: {setting.default}."),
        metavar=_metavar(setting),
        show_default=False,
        rich_help_panel="Genetic algorithm" if setting.name in _GENETIC else "Search",
    )
    kind: Any = setting.kind | None
    return Annotated[kind, info]


def _metavar(setting: Setting) -> str | None:
    if setting.kind is bool:
        return None
    return "NAME" if setting.choices else "ADDRESS" if setting.kind is str else _METAVARS.get(setting.unit, "N")
