"""What every operator is handed."""

from typing import NamedTuple

from cpop_engine.genetic.guide import Guide
from cpop_engine.genetic.pairings import Pairings


class Stock(NamedTuple):
    """The pairings to choose from. A mix of the paper's operators alone is given no prices."""

    pairings: Pairings
    prices: Guide | None = None

    @property
    def guided(self) -> tuple[Pairings, Guide]:
        assert self.prices is not None, "a guided operator is given prices"
        return self.pairings, self.prices
