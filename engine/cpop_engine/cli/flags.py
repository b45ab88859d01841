"""Flags that several commands share, declared once."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any

import typer

Command = Callable[..., None]


def options_under(heading: str) -> Callable[[str, str], object]:
    """Makes flags, from the name of their value and their help, that `--help` lists under this heading."""
    return lambda metavar, help: typer.Option(metavar=metavar, help=help, show_default=False, rich_help_panel=heading)


def with_flags(command: Command, target: str, flags: Mapping[str, Any], build: Callable[..., object]) -> Command:
    """Replace a command's parameter `target` with optional flags, by name and annotation, and pass `build(**flags)`."""
    signature = inspect.signature(command)
    keyword = inspect.Parameter.KEYWORD_ONLY

    @functools.wraps(command)
    def flagged(**arguments: Any) -> None:
        built = build(**{name: arguments.pop(name) for name in flags})
        command(**arguments, **{target: built})

    parameters = [given.replace(kind=keyword) for given in signature.parameters.values() if given.name != target]
    parameters += [inspect.Parameter(name, keyword, default=None, annotation=kind) for name, kind in flags.items()]
    flagged.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    flagged.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flagged
