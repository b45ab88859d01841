"""The pairing pool, which every operator is handed."""

from typing import NamedTuple

from cpop_engine.genetic.halves import Halves
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.genetic.prices import PriceIndex


class PairingPool(NamedTuple):
    """The pairings to choose from, with their index. A mix of the paper's operators alone is given no prices."""

    pairings: Pairings
    halves: Halves
    prices: PriceIndex | None = None

    @property
    def guided(self) -> tuple[Pairings, PriceIndex]:
        """The arguments of a guided operator."""
        assert self.prices is not None, "a guided operator is given prices"
        return self.pairings, self.prices
