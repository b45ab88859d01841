from collections import Counter

import numpy as np
import pytest

from cpop_engine.genetic.selection import tournament
from tests.genetic.covers import (
    rng,
)


def test_a_tournament_picks_the_cheaper_of_two():
    winners = Counter(tournament(np.array([1.0, 2.0, 3.0]), rng(n)) for n in range(3000))
    assert winners == pytest.approx({0: 2000, 1: 1000}, abs=100)
