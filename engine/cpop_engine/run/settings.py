"""How to run: the method, when to stop, and the genetic algorithm's choices."""

import os
from dataclasses import dataclass

from cpop_engine.genetic.catalogue import OPERATORS, PRESETS, Choice, Mix
from cpop_engine.setting import Section, setting

METHODS: dict[str, Choice] = {
    "auto": Choice("Automatic", "Finds the cheapest plan it can, and stops once that is proven close to the best."),
    "cg": Choice("Column generation", "Builds only the pairings that can lower the cost, and proves a bound."),
    "guided": Choice("Guided GA", "Our own genetic algorithm, steered by a price for each flight, with a bound."),
    "ga1": Choice("GA1", "A published genetic algorithm: a random start, fusion and bit flips."),
    "ga2": Choice("GA2", "A published genetic algorithm: a start with few deadheads, fusion and bit flips."),
    "ga3": Choice("GA3", "A published genetic algorithm: a start with few deadheads, fusion and density mutation."),
    "ga4": Choice("GA4", "A published genetic algorithm: a start with few deadheads, greedy crossover and density."),
}
MOST_WORKERS = 60  # Windows waits on no more than 63 pipes at once


def cores() -> int:
    """The processor cores that this program may use."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_WORKERS)


def default_seconds(flights: int) -> float:
    """The time that a run gets when it is given no limit: a minute for each 1,000 flights, from 1 to 20 minutes."""
    return 60.0 * min(max(round(flights / 1000), 1), 20)


def _operator(kind: str, label: str, help: str) -> str | None:
    return setting(None, label, f"{help} Unset, it is the method's own.", choices=tuple(OPERATORS[kind]), advanced=True)


@dataclass(frozen=True, kw_only=True)
class Settings(Section):
    """The first stop rule that is met ends the run. The fields from `population` on serve the genetic methods."""

    method: str = setting("auto", "Method", "How the plan is searched for.", choices=tuple(METHODS))
    time: float | None = setting(
        None,
        "Time limit",
        "The longest run. With no generation limit either, a minute for each 1,000 flights, up to 20 minutes.",
        unit="s",
        low=0.1,
        high=30 * 86_400,
    )
    gap: float = setting(
        0.01, "Close enough", "Stop once the plan is proven this close to the best.", unit="%", low=0, high=100
    )
    generations: int | None = setting(
        None, "Generation limit", "Stop after this many generations.", low=0, high=1_000_000_000, advanced=True
    )
    stall: int | None = setting(
        None,
        "Stop without gain after",
        "Stop after this many generations in a row with no cheaper plan.",
        unit="generations",
        low=1,
        high=1_000_000_000,
        advanced=True,
    )
    seed: int = setting(
        0, "Seed", "With a generation limit, the same seed gives the same plan.", low=0, high=2**31 - 1, advanced=True
    )
    workers: int | None = setting(
        None, "Workers", "Processes that search at once. Unset, one a core.", low=1, high=MOST_WORKERS, advanced=True
    )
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
    mutation: str | None = _operator("mutation", "Mutation", "How a new plan is shaken.")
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
        name, mix = METHODS[self.method].label, self.mix
        if mix is None:
            return name
        pairs = zip(Mix._fields, mix, PRESETS[self.method], strict=True)
        changes = [
            f"{OPERATORS[kind][used].label.lower()} {kind.removesuffix('_by')}"
            for kind, used, own in pairs
            if used != own
        ]
        return f"{name} with {', '.join(changes)}" if changes else name

    @property
    def worker_count(self) -> int:
        return self.workers or cores()

    def time_limit(self, flights: int) -> float | None:
        """The seconds that a run on so many flights gets. A generation limit alone means no time limit."""
        if self.time is None and self.generations is None:
            return default_seconds(flights)
        return self.time
