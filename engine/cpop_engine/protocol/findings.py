"""What a method tells the run. A task in a worker can emit these too, and they pass straight through."""

from dataclasses import dataclass

from cpop_engine.network.columns import Floats, Ragged


@dataclass(frozen=True, slots=True)
class Stage:
    """What the run is doing now, in a planner's words."""

    text: str


@dataclass(frozen=True, slots=True)
class Found:
    """A plan, as each pairing's coded legs with their roles settled. The run keeps the best that it is told of.

    `missing` counts the coverable flights that it leaves open and the hard limits that it breaks. It ranks before cost.
    """

    legs: Ragged
    cost: float
    deadheads: int
    missing: int = 0


@dataclass(frozen=True, slots=True)
class Bound:
    """A lower bound on the cost of any whole plan, proven over all legal pairings."""

    value: float


@dataclass(frozen=True, slots=True)
class Duals:
    """The LP's duals by row, once they have nearly settled. A row with no cover to find has not a number."""

    values: Floats


@dataclass(frozen=True, slots=True)
class LimitPrices:
    """By name: what the LP would save with one more match or crew, or one more percentage point of a share."""

    values: dict[str, float]


@dataclass(frozen=True, slots=True)
class Conflicts:
    """It is proven that no plan keeps every hard limit. The sentences name the limits, and how far each must give."""

    sentences: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Round:
    """How many generations or rounds are done.

    `stalled` is how many in a row brought no gain. A method that reports every plan at once can leave it to the run.
    """

    number: int
    mean_cost: float | None = None
    stalled: int | None = None


@dataclass(frozen=True, slots=True)
class Uncoverable:
    """The ids of the flights that the run leaves out, since it knows of no legal pairing that holds them.

    For all but the `unsettled` ones, it is proven that there is none. A later finding may name fewer flights. The run
    then drops its plan and its bound, which were for fewer flights than can be covered.
    """

    flights: frozenset[str]
    unsettled: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True)
class Note:
    """Something that the planner should know about the result."""

    text: str


Finding = Stage | Found | Bound | Duals | LimitPrices | Conflicts | Round | Uncoverable | Note
FIRST_USE = Stage("Preparing the solver for its first use on this computer")


def gap_percent(cost: float, lower_bound: float) -> float | None:
    """A cost's distance above a bound, in per cent of the bound. A bound of 0 says nothing of a dearer plan."""
    if cost - lower_bound <= 1e-6:
        return 0.0
    return 100 * (cost - lower_bound) / lower_bound if lower_bound > 0 else None
