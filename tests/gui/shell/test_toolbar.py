import pytest

from cpop_engine import Improved, Progress
from tests.gui.plans import report_of


@pytest.mark.parametrize(("share", "told"), [(1, False), (0.999, False), (0.5, True)])
def test_a_much_cheaper_plan_is_announced_while_it_waits_to_be_checked(planned, share, told):
    report = report_of()
    plans = planned.session.plans
    planned.session.document.queue_run()
    plans.begin_next()
    plans.record(Improved(report))
    plans.record(Progress(3, 0, 0.1, share * report.cost, None, 0, None))
    assert (f"found {share * report.cost:,.0f}, not yet shown" in planned.toolbar.stage.text()) == told
