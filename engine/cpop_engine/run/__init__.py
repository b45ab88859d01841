"""One run of a method, as a stream of events. Importing `events` alone loads none of the rest."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cpop_engine.run.coordinator import run, solve

__all__ = ["run", "solve"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.coordinator"), name)
