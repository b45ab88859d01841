"""A flag for each of a run's settings."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from cpop_engine.errors import CpopError
from cpop_engine.run.settings import Settings
from cpop_engine.setting import Setting, settings_of

_GENETIC = ("population", "crossover_rate", "mutation_rate", "initialisation", "crossover", "mutation", "replacement")
_METAVARS = {"s": "SECONDS", "%": "PERCENT"}


def with_settings_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command one flag for each setting, in place of its parameter `settings`."""
    signature, declared = inspect.signature(command), settings_of(Settings)

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        given = {setting.name: arguments.pop(setting.name) for setting in declared}
        command(**arguments, settings=_settings({name: value for name, value in given.items() if value is not None}))

    kept = [given.replace(kind=given.KEYWORD_ONLY) for given in signature.parameters.values()]
    parameters = [*(given for given in kept if given.name != "settings"), *map(_parameter, declared)]
    with_flags.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def _settings(given: dict[str, Any]) -> Settings:
    settings = Settings(**given | {name: value.lower() for name, value in given.items() if type(value) is str})
    for name in _GENETIC:
        if name in given and settings.mix is None:
            raise CpopError(f"--{name.replace('_', '-')} is for the genetic methods. Add --method ga3, or another.")
    return settings


def _parameter(setting: Setting) -> inspect.Parameter:
    choices = f" One of: {', '.join(setting.choices)}." if setting.choices else ""
    info = typer.Option(
        help=setting.help + choices + ("" if setting.default is None else f" Default: {setting.default}."),
        metavar="NAME" if setting.choices else _METAVARS.get(setting.unit, "N"),
        show_default=False,
        rich_help_panel="Genetic algorithm" if setting.name in _GENETIC else "Search",
    )
    kind: Any = setting.kind | None
    return inspect.Parameter(
        setting.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, info]
    )
