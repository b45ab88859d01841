import pytest

from cpop_engine import Progress
from cpop_gui.views.common.curve_range import heights_in_range


def history(*points):
    """Each point is its seconds, best cost and bound. A plan has a deadhead for each ten of its cost."""
    return [Progress(seconds, 0, 0, cost, None, cost and cost // 10, bound) for seconds, cost, bound in points]


def cost_range(*points):
    costs = heights_in_range(history(*points)).costs
    return min(costs), max(costs)


MONTH = (5, None, 200), (10, 2700, 900), (60, 1310, 990), (180, 1015, 999), (250, 1001, 1000)


def test_plans_that_stay_far_off_for_much_of_a_run_do_not_flatten_its_end():
    assert cost_range(*MONTH) == (1000, pytest.approx(1001 * 1.02))
    assert heights_in_range(history(*MONTH)).deadheads == [101, 100]


def test_while_the_gap_is_wide_it_fills_a_quarter_of_the_axis():
    assert cost_range(*MONTH[:3]) == (990, 1310 + 3 * 320)


def test_a_late_first_plan_that_is_soon_replaced_is_out_of_range():
    assert cost_range((114, 7000, 3000), (115, 4300, 3000), (170, 4300, 3000)) == (3000, 4300)


def test_a_curve_that_is_near_its_bound_all_along_fills_the_axis():
    assert cost_range((0.1, 1500, None), (0.5, 1004, 990), (10, 1001, 1000)) == (1000, 1004)


def test_with_no_bound_the_second_half_of_the_run_is_in_range():
    assert cost_range((1, 9000, None), (4, 2000, None), (7, 1500, None), (10, 1000, None)) == (1000, 2000)


def test_a_run_with_no_plan_yet_shows_its_latest_bound():
    assert cost_range((1, None, 200), (2, None, 300)) == (300, 300)
    assert heights_in_range([]) == ([], [])
