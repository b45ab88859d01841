from cpop_engine.run.events import Progress
from cpop_engine.workbench import Run
from cpop_gui.views.common.curves import MOST_POINTS, points
from tests.gui.plans import PROBLEM


def test_a_long_curve_is_thinned_and_keeps_both_ends():
    run = Run("long", PROBLEM, [Progress(n, n, 0, 9000 - n if n else None, None, None, None) for n in range(4000)])
    across, up = points(run, "seconds", "best_cost")
    assert len(across) <= MOST_POINTS + 1
    assert (up[0], up[-1]) == (8999, 5001)
