import pytest

from cpop_gui.views import wording


@pytest.mark.parametrize(
    ("gap", "said"), [(0.0003, "0.01"), (0.21, "0.3"), (0.3, "0.3"), (0.07, "0.07"), (12.01, "12.1")]
)
def test_a_gap_is_rounded_up(gap, said):
    assert wording.closeness(gap) == f"within {said}% of the best possible"
