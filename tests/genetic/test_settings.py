import pytest

from cpop_engine.formats.rules.data import section_from_data
from cpop_engine.methods import Settings

STORED_OPERATORS = {
    "pairings": ("all", "promising"),
    "initialisation": ("random", "minimal-deadhead", "priced"),
    "crossover": ("fusion", "greedy", "splice"),
    "mutation": ("bit-flip", "density", "window"),
    "rate": ("fixed", "adaptive"),
    "repair_by": ("cheapest", "priced"),
    "replacement": ("generational", "steady-state", "distinct"),
}


@pytest.mark.parametrize("kind", STORED_OPERATORS)
def test_every_operator_that_a_stored_project_may_name_is_still_read(kind):
    for name in STORED_OPERATORS[kind]:
        assert getattr(section_from_data(Settings, {"method": "ga3", kind: name}).mix, kind) == name


def test_only_the_papers_replacement_goes_by_the_papers_name():
    assert Settings(method="ga3", replacement="winners").label == "GA3"
    assert Settings(method="ga3", replacement="generational").label == "GA3 with generational replacement"
