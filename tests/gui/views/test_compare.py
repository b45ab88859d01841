"""Scenarios, the current plan, the views and the manual."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt, QUrl
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, QPlainTextEdit

from cpop_engine.methods import Settings
from cpop_gui.shell.workspace import COMPARE, PAGES
from cpop_gui.views.charts.data import VIEWS
from tests.gui.driving import CLICK, PATIENCE, listed, open_plan, run
from tests.gui.plans import PAIRINGS, RULES, report_of


def test_a_copied_changed_and_queued_run_is_compared_with_the_first(qtbot, planned):
    workspace, session = planned.workspace, planned.session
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
    qtbot.waitUntil(lambda: page.table.content.columnCount() == 5 and len(page.table.content.rows[0].cells) == 2)
    rows = {row.label: list(row.cells) for row in page.table.content.rows}
    assert rows["Most duties in a pairing"] == [str(RULES.max_duties), "1"]
    assert (rows["Pairings"], rows["Pairings dropped"]) == (["4", "3"], ["", "1"])
    assert page.table.content.index(list(rows).index("Pairings"), 3).data() == "−1"
    assert "under other rules" in page.list.item(1).text()

    page.list.setCurrentRow(3)
    qtbot.mouseClick(page.changes, CLICK)
    assert workspace.timeline.isVisible() and workspace.timeline.tally.text() == "3 pairings, and 1 dropped"
    workspace.tabs.setCurrentIndex(COMPARE)
    page.list.setCurrentRow(1)
    qtbot.mouseClick(page.copy, CLICK)
    assert session.document.problem.rules.max_duties == RULES.max_duties


def test_the_saving_on_the_current_plan_is_shown(qtbot, planned, answer, tmp_path):
    padded = report_of(
        [
            *PAIRINGS,
            replace(PAIRINGS[0], name="P9", legs=tuple(leg._replace(operated=False) for leg in PAIRINGS[0].legs)),
        ]
    )
    open_plan(qtbot, planned, answer, tmp_path / "today.csv", padded, "open_current")
    planned.toolbar.plans.activated.emit(0)
    assert planned.workspace.kpis.saving.text().startswith(f"Saves {padded.cost - report_of().cost:,.0f} (")


@pytest.mark.parametrize(("view", "names"), list(zip(VIEWS, (["P4"], ["P3"], ["P3"], ["P3"]), strict=True)))
def test_a_click_on_a_view_filters_the_timeline(qtbot, planned, view, names):
    results = planned.workspace.results
    results.setCurrentWidget(results.charts)
    page = results.charts.page()
    page.which.setCurrentText(view)
    qtbot.waitUntil(lambda: bool(page.plot.picture.spots))
    page.plot.grab()
    bar = page.plot.picture.spots[-1]
    middle = page.plot.mapFromScene(page.plot.plot.vb.mapViewToScene(QPointF(bar.x, bar.y * 0.99)))
    qtbot.mouseClick(page.plot.viewport(), CLICK, pos=middle)
    assert listed(planned) == names
    qtbot.mouseClick(planned.workspace.timeline.show_all, CLICK)
    assert len(listed(planned)) == 4


def test_every_page_fits_a_small_screen_and_names_its_controls(planned):
    workspace, kinds = planned.workspace, (QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, QPlainTextEdit)
    turns = [(workspace.results, index) for index in range(workspace.results.count())]
    for tabs, index in *turns, *((workspace.tabs, index) for index in range(len(PAGES))):
        tabs.setCurrentIndex(index)
        controls = [each for kind in kinds for each in planned.findChildren(kind) if each.isVisible()]
        reached = [each for each in controls if each.focusPolicy() & Qt.FocusPolicy.TabFocus]
        assert not [e for e in reached if not ((e.focusProxy() or e).accessibleName() or e.property("text"))]
    least = planned.minimumSizeHint()
    assert least.width() <= 1366 and least.height() <= 700


def test_help_opens_the_manual_and_follows_its_links(window):
    window.menus.manual.trigger()
    reader = window.manual.reader
    assert reader.toPlainText().startswith("A plan in four clicks")
    reader.anchorClicked.emit(QUrl("rules.md"))
    assert reader.toPlainText().startswith("Rules and costs")
