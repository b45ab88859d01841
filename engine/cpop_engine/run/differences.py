"""Whether a difference between two runs' costs is proven, or could come from their unfinished searches alone."""

from typing import NamedTuple

PROVEN = "proven"
NOT_PROVEN = "not proven"
OTHER_FLIGHTS = "other flights"
_CENT = 0.01  # money: runs whose gaps add up to less are solved exactly


class CostChange(NamedTuple):
    """From one run's cost to another's. `margin` is their two gaps together, in money, or None if one has no bound."""

    amount: float
    margin: float | None
    same_flights: bool = True  # the two plans leave the same flights uncovered

    @classmethod
    def between(
        cls, amount: float, gap: float | None, other_gap: float | None, *, same_flights: bool = True
    ) -> "CostChange":
        return cls(amount, None if gap is None or other_gap is None else gap + other_gap, same_flights)

    @property
    def verdict(self) -> str:
        """Even a change beyond the gaps says nothing of cost alone if one plan pays for more flights than the other."""
        if self.margin is None or (self.margin >= _CENT and abs(self.amount) <= self.margin):
            return NOT_PROVEN
        return PROVEN if self.same_flights else OTHER_FLIGHTS


def gap_in_money(cost: float, bound: float | None) -> float | None:
    """How much cheaper the best plan could be than a whole, legal plan of this cost."""
    return None if bound is None else max(cost - bound, 0.0)
