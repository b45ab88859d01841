from dataclasses import replace

from PySide6.QtCore import Qt

from cpop_engine.methods import Settings
from cpop_gui.shell.workspace import COMPARE
from tests.gui.driving import CLICK, PATIENCE, run
from tests.gui.plans import RULES


def test_a_copied_changed_and_queued_run_is_compared_with_the_first(qtbot, planned):
    workspace = planned.workspace
    session = planned.session
    run(qtbot, planned, Settings(time=20, workers=1))
    workspace.tabs.setCurrentIndex(COMPARE)
    page = workspace.compare.page()
    for rules in replace(RULES, max_legs=3), replace(RULES, max_duties=1):
        workspace.session.load_rules(rules)
        qtbot.mouseClick(page.queue, CLICK)
    assert len(planned.session.plans.waiting) == 1
    qtbot.waitUntil(lambda: len(session.plans.all) == 4 and not planned.commands.runner.busy, timeout=PATIENCE)
    for row in 0, 2:
        page.list.item(row).setCheckState(Qt.CheckState.Unchecked)
    qtbot.waitUntil(lambda: page.table.content.columnCount() == 3 and len(page.table.content.rows[0].cells) == 2)
    rows = {row.label: list(row.cells) for row in page.table.content.rows}
    assert rows["Most duties in a pairing"] == [str(RULES.max_duties), "1"]
    assert (rows["Pairings"], rows["Dropped or changed"]) == (["4", "(−1) 3"], ["", "1"])
    assert not page.table.horizontalScrollBar().maximum()
    assert "under other rules" in page.list.item(1).text()

    page.list.setCurrentRow(3)
    qtbot.mouseClick(page.changes, CLICK)
    assert workspace.timeline.isVisible()
    qtbot.waitUntil(lambda: workspace.timeline.tally.text() == "3 pairings, and 1 dropped")
    workspace.tabs.setCurrentIndex(COMPARE)
    page.list.setCurrentRow(1)
    qtbot.mouseClick(page.copy, CLICK)
    assert session.document.problem.rules.max_duties == RULES.max_duties
