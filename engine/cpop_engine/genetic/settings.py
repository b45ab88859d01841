"""The settings of the genetic methods."""

from dataclasses import dataclass

from cpop_engine.genetic.catalogue import METHODS, OPERATORS, PRESETS, Mix
from cpop_engine.protocol.settings import CommonSettings
from cpop_engine.setting import setting


def _operator(kind: str, label: str, help: str) -> str | None:
    return setting(None, label, f"{help} Unset, it is the method's own.", choices=tuple(OPERATORS[kind]), advanced=True)


@dataclass(frozen=True, kw_only=True)
class GeneticSettings(CommonSettings):
    """The population, the rates, and any operators that replace the method's own."""

    population: int = setting(24, "Population", "The plans that evolve together.", low=2, high=1000, advanced=True)
    crossover_rate: float = setting(
        0.9, "Crossover rate", "The share of new plans that mix two old ones.", low=0, high=1, advanced=True
    )
    mutation_rate: float = setting(
        3.0,
        "Mutation rate",
        "The pairings, in use or spare, that are drawn for change in each new plan, on average.",
        unit="per plan",
        low=0,
        high=1000,
        advanced=True,
    )
    pairings: str | None = _operator("pairings", "Pairings", "Which pairings the plans are made of.")
    initialisation: str | None = _operator("initialisation", "Start", "How the first plans are made.")
    crossover: str | None = _operator("crossover", "Crossover", "How two plans are mixed.")
    mutation: str | None = _operator("mutation", "Mutation", "How a new plan is changed at random.")
    rate: str | None = _operator("rate", "Rate", "Whether the mutation rate stays as it is set.")
    repair_by: str | None = _operator("repair_by", "Repair", "How flights that a new plan leaves open get a crew.")
    replacement: str | None = _operator("replacement", "Replacement", "Which plans live on.")

    @property
    def mix(self) -> Mix | None:
        """The operators in use: the method's own, with the overrides. None if the method is not genetic."""
        preset = PRESETS.get(self.method)
        return preset and Mix(*(getattr(self, kind) or own for kind, own in preset._asdict().items()))

    @property
    def label(self) -> str:
        """The method's name, with each operator that departs from it: a mix is not the paper's GA."""
        name = METHODS[self.method].label
        mix = self.mix
        assert mix is not None, "only a genetic method has operators"
        pairs = zip(Mix._fields, mix, PRESETS[self.method], strict=True)
        changes = [
            f"{OPERATORS[kind][used].label.lower()} {kind.removesuffix('_by')}"
            for kind, used, own in pairs
            if used != own
        ]
        return f"{name} with {', '.join(changes)}" if changes else name
