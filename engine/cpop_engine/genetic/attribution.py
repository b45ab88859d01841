"""How much of a guided run's result is the LP's, and how much is evolution's."""

import math
from dataclasses import dataclass

from cpop_engine.protocol.findings import Found, Note

_LEAST_SAVING = 0.5  # in money: a smaller saving would be written as 0


@dataclass(frozen=True, slots=True)
class Unevolved:
    """The cost of a whole plan that owes nothing to evolution: the whole LP's solution rounded, or a given plan."""

    cost: float


@dataclass(frozen=True, slots=True)
class SavedByLp:
    """What the best plan gained at once when the LP was solved again for stretches of it."""

    amount: float


class Attribution:
    """Adds up those messages from the leading worker."""

    def __init__(self, given: bool) -> None:
        self._origin = (
            "The plan to start from, or the LP's solution rounded," if given else "Rounding the LP's solution"
        )
        self._unevolved = math.inf
        self._saved_by_lp = 0.0

    def record(self, message: object) -> None:
        match message:
            case Unevolved(cost=cost):
                self._unevolved = min(self._unevolved, cost)
            case SavedByLp(amount=amount):
                self._saved_by_lp += amount

    def note(self, best: Found | None) -> Note | None:
        """None if there are not two whole plans to compare."""
        if best is None or self._unevolved == math.inf:
            return None
        saved = self._unevolved - best.cost
        if saved < _LEAST_SAVING:
            return Note(f"{self._origin} gave a plan as cheap as this one. Evolution added nothing.")
        by_lp = min(self._saved_by_lp, saved)
        text = (
            f"{self._origin} gave a plan that cost {saved:,.0f} more than this one. "
            f"Crossover and mutation, steered by the LP's prices, saved {saved - by_lp:,.0f} of that"
        )
        if by_lp < _LEAST_SAVING:
            return Note(f"{text}.")
        return Note(f"{text}, and solving the LP again for stretches of the plan saved {by_lp:,.0f}.")
