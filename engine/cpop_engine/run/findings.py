"""What a method tells the run. A task in a worker can emit these too, and they pass straight through."""

from dataclasses import dataclass

from cpop_engine.network.columns import Ragged
from cpop_engine.run.events import Stage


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
class Round:
    """How many generations or rounds are done.

    `stalled` is how many in a row brought no gain. A method that reports every plan at once can leave it to the run.
    """

    number: int
    mean_cost: float | None = None
    stalled: int | None = None


@dataclass(frozen=True, slots=True)
class Uncoverable:
    """The ids of the flights that no legal pairing can hold."""

    flights: frozenset[str]


@dataclass(frozen=True, slots=True)
class Note:
    """Something that the planner should know about the result."""

    text: str


Finding = Stage | Found | Bound | Round | Uncoverable | Note
