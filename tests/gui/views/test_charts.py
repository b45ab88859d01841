import pytest
from PySide6.QtCore import QPointF

from cpop_gui.views.charts.data import VIEWS
from tests.gui.driving import CLICK, listed

LAST_BARS = ["P4"], ["P3"], ["P3"], ["P3"], ["P2"], ["P3"]


@pytest.mark.parametrize(("view", "names"), list(zip(VIEWS, LAST_BARS, strict=True)))
def test_a_click_on_a_view_filters_the_timeline(qtbot, planned, view, names):
    results = planned.workspace.results
    results.setCurrentWidget(results.charts)
    page = results.charts.page()
    page.which.setCurrentText(view)
    qtbot.waitUntil(lambda: bool(page.plot.data.points))
    page.plot.grab()
    bar = page.plot.data.points[-1]
    middle = page.plot.mapFromScene(page.plot.plot.vb.mapViewToScene(QPointF(bar.x, bar.y * 0.99)))
    qtbot.mouseClick(page.plot.viewport(), CLICK, pos=middle)
    assert listed(planned) == names
    qtbot.mouseClick(planned.workspace.timeline.show_all, CLICK)
    assert len(listed(planned)) == 4
