import numpy as np
import pytest

from cpop_engine.genetic.mutation import adaptive, bit_flip, density
from tests.genetic.covers import (
    genes_of,
    rng,
)


def test_bit_flip_flips_three_bits_on_average_and_changes_no_pairing():
    flips = 0
    for n in range(1000):
        genes = genes_of(range(100), range(100, 200))
        bit_flip(genes, 3.0, rng(n))
        flips += (genes != genes_of(range(100), range(100, 200))).sum()
        assert (genes >> 1).tolist() == list(range(200))
    assert flips / 1000 == pytest.approx(3, abs=0.2)


def test_density_sets_drawn_bits_as_often_as_the_fittest_has_them_set():
    genes = genes_of(range(2000), range(2000, 4000))
    density(genes, genes_of([1], spare=[2, 3, 4, 5]), 4000.0, rng())
    assert [(half & 1).mean() for half in np.split(genes, 2)] == pytest.approx([0.2, 0.2], abs=0.03)
    assert (genes >> 1).tolist() == list(range(4000))


def test_the_rate_is_the_set_one_after_a_gain_and_rises_without_one_up_to_a_limit():
    means = [np.mean([adaptive(3.0, stalled, rng(n)) for n in range(200)]) for stalled in (0, 10, 1000, 100_000)]
    assert 3 == means[0] < means[1] < means[2] == means[3]
