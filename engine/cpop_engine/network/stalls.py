"""When a proof has stalled, and the relaxation of pay that it can go on with.

Long layovers make the completion bounds loose. Those of duty credit overlook the trip rig that such a layover earns,
and those of the trip rig overlook the credit. The search must then try nearly every duty that could lead to one.
"""

from cpop_engine.network.search_state import Prices

_PASSES_WATCHED = 4  # a single pass can be slow because it has just met pairings that lower many duals
_MOST_PASSES_AHEAD = 60  # a window that needs more at its present pace takes longer than a whole dive


class Pace:
    """The progress of a proof through the starts of one window, which it takes from the latest back."""

    def __init__(self, first: int, last_start: int) -> None:
        self._first = first
        self._left = [last_start]

    def has_stalled(self, left: int) -> bool:
        """Take note of a pass that has left the starts before this node."""
        self._left.append(left)
        if len(self._left) <= _PASSES_WATCHED:
            return False
        starts_a_pass = (self._left[-1 - _PASSES_WATCHED] - left) / _PASSES_WATCHED
        return left - self._first > _MOST_PASSES_AHEAD * starts_a_pass


def by_duty_credit(prices: Prices) -> Prices:
    """The prices with pay counted by duties alone. No pairing is dearer at these, and their bounds are close."""
    return prices._replace(weights=prices.weights[:1], opens=prices.opens[:1], closes=prices.closes[:1])
