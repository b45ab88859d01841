"""Every method by name, and the one class that holds all their settings. Only this file lists the methods' folders."""

import pkgutil
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cpop_engine.columns import catalogue as columns
from cpop_engine.genetic import catalogue as genetic
from cpop_engine.genetic.settings import GeneticSettings
from cpop_engine.protocol.settings import MethodEntry
from cpop_engine.setting import setting

if TYPE_CHECKING:
    from cpop_engine.protocol.context import Method

METHODS: dict[str, MethodEntry] = columns.METHODS | genetic.METHODS
OPERATORS = genetic.OPERATORS  # by kind and then by name
SELECTION = genetic.SELECTION  # the one operator that every genetic method has
GENETIC_METHODS = tuple(genetic.PRESETS)


@dataclass(frozen=True, kw_only=True)
class Settings(GeneticSettings):
    """The first stop rule that is met ends the run. The fields from `population` on serve the genetic methods."""

    method: str = setting("auto", "Method", "How the plan is searched for.", choices=tuple(METHODS))

    @property
    def label(self) -> str:
        """The method's name. A genetic method's also names each operator that departs from it."""
        return super().label if self.mix else METHODS[self.method].label


def method_named(name: str) -> "Method":
    """Import the method, so that a run loads only its own."""
    method: Method = pkgutil.resolve_name(METHODS[name].function)
    return method
