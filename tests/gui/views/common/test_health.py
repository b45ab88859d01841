from cpop_engine.model.schedule import Schedule
from cpop_gui.shell.result_tabs import ResultTabs
from cpop_gui.views.common.health import HealthView
from tests.builders import flight
from tests.gui.plans import shown


def test_an_opened_schedule_gets_a_health_report(qtbot):
    results = shown(qtbot, ResultTabs)
    with qtbot.waitSignal(results.health.checked, timeout=60_000) as checked:
        pass
    assert checked.args[0] > 0  # nothing flies to KEF, or from JFK
    assert results.tabText(results.indexOf(results.health)) == f"Schedule health ({checked.args[0]})"


def test_the_health_report_lists_findings(qtbot):
    view = HealthView()
    qtbot.addWidget(view)
    with qtbot.waitSignal(view.checked, timeout=20_000) as signal:
        view.show_schedule(Schedule((flight("OSL", "CPH", "07:00", "08:10"),)))
    assert signal.args == [2]
    assert "2 airports are out of balance" in view.summary.text()
