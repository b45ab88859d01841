"""The methods by name. `settings.METHODS` has their labels."""

import pkgutil

from cpop_engine.genetic.catalogue import PRESETS
from cpop_engine.run.context import Method

# Named, not imported, so that a run loads only its own method.
REGISTRY: dict[str, str] = {
    "auto": "cpop_engine.run.column_method:auto",
    "cg": "cpop_engine.run.column_method:cg",
    **dict.fromkeys(PRESETS, "cpop_engine.run.genetic_method:genetic"),
}


def method_named(name: str) -> Method:
    method: Method = pkgutil.resolve_name(REGISTRY[name])
    return method
