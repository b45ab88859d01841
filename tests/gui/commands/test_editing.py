"""Editing, locking, re-optimising and repairing, by the planner's own gestures."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QDialog

from cpop_engine.formats.schedule import write_schedule
from cpop_engine.model.plan import Plan
from cpop_engine.model.schedule import Schedule
from tests.gui.driving import (
    CLICK,
    PATIENCE,
    QUICK,
    Held,
    Key,
    carry,
    click,
    drag,
    listed,
    press,
    run,
    spot,
    trips,
)
from tests.gui.plans import BACK, NOON, OUT, PAIRINGS, SCHEDULE, STRAY

SHIFT = Held.ShiftModifier
BOTH = Held.ControlModifier | Held.ShiftModifier
BARE = Held.NoModifier


def test_a_dragged_leg_lights_its_legal_target_with_the_true_change_in_cost(qtbot, planned):
    first = trips(planned)
    cost = planned.session.report.cost
    view = planned.workspace.timeline.view
    held = carry(qtbot, planned, spot(planned, "P1", OUT), spot(planned, "P2", OUT))
    promised = view.marks().targets["P2"].cost_change
    assert "P4" not in held.options and planned.workspace.timeline.advice.text().startswith("Legal")
    qtbot.mouseRelease(view.viewport(), CLICK, pos=spot(planned, "P2", OUT))
    assert (trips(planned)["P1"], trips(planned)["P2"]) == ("(SK1) SK2", "SK1 SK5")
    assert planned.session.report.cost == pytest.approx(cost + promised)
    press(qtbot, planned, Key.Key_Z)
    assert trips(planned) == first
    press(qtbot, planned, Key.Key_Z, BOTH)
    assert trips(planned)["P2"] == "SK1 SK5"


def test_an_illegal_drag_is_made_marked_and_warned_of_at_export(qtbot, planned, reply, answer, tmp_path):
    drag(qtbot, planned, spot(planned, "P1", BACK), spot(planned, "P3", BACK))
    assert trips(planned)["P1"] == "SK1"
    assert "Not legal" in planned.statusBar().currentMessage()
    asked = reply("Cancel")
    path = answer(tmp_path / "out.csv")
    planned.menus.export_plan.trigger()
    assert asked == ["Export this plan?"] and not path.exists()


@pytest.mark.parametrize("target", ["P1", "P2"])
def test_letting_go_where_it_began_or_pressing_escape_changes_nothing(qtbot, planned, target):
    carry(qtbot, planned, spot(planned, "P1", OUT), spot(planned, target, NOON))
    if target != "P1":
        press(qtbot, planned, Key.Key_Escape, BARE)
    qtbot.mouseRelease(planned.workspace.timeline.view.viewport(), CLICK, pos=spot(planned, target, NOON))
    assert planned.session.plans.working is None


def test_tails_are_swapped_from_the_keyboard(qtbot, planned):
    click(qtbot, planned, "P1")
    for key, held in (Key.Key_Left, Held.ControlModifier), (Key.Key_T, BOTH):
        press(qtbot, planned, key, held)
    qtbot.waitUntil(lambda: bool(planned.workspace.timeline.view.drag.options))
    for key in Key.Key_N, Key.Key_Return:
        press(qtbot, planned, key, BARE)
    assert (trips(planned)["P1"], trips(planned)["P2"]) == ("SK1 SK5", "(SK1) SK2")


def test_a_split_pairing_is_joined_again(qtbot, planned):
    first = trips(planned)
    click(qtbot, planned, "P1", BACK)
    press(qtbot, planned, Key.Key_K)
    assert (trips(planned)["P1"], trips(planned)["P5"]) == ("SK1", "SK2")
    click(qtbot, planned, "P1", held=Held.ControlModifier)
    press(qtbot, planned, Key.Key_J)
    assert trips(planned) == first


def test_a_deadhead_is_removed_and_added(qtbot, planned):
    click(qtbot, planned, "P2", OUT)
    press(qtbot, planned, Key.Key_Delete, BARE)
    assert trips(planned)["P2"] == "SK5"
    click(qtbot, planned, "P2")
    press(qtbot, planned, Key.Key_D)
    chooser = planned.commands.edits.chooser
    qtbot.keyClicks(chooser.search, "sk1")
    qtbot.keyClick(chooser.search, Key.Key_Return)
    assert trips(planned)["P2"] == "(SK1) SK5"


def test_the_tray_covers_the_flight_of_a_deleted_pairing(qtbot, planned):
    tray = planned.workspace.results.uncovered
    session = planned.session
    click(qtbot, planned, "P2")
    press(qtbot, planned, Key.Key_Delete, SHIFT)
    planned.workspace.results.setCurrentWidget(tray)
    tray.table.selectRow(tray.table.source.rows.index(NOON))
    qtbot.waitUntil(tray.cover.isEnabled)
    qtbot.mouseClick(tray.cover, CLICK)
    assert (session.report.uncovered, session.report.violations) == ((STRAY.id,), ())


def test_an_opened_plan_gets_its_own_reasons(qtbot, planned):
    qtbot.waitUntil(lambda: "KEF" in planned.session.reason(STRAY.id))


def test_a_locked_pairing_takes_no_edit_and_outlives_a_run_that_undo_takes_back(qtbot, planned):
    session = planned.session
    before = trips(planned)
    click(qtbot, planned, "P2")
    press(qtbot, planned, Key.Key_L)
    press(qtbot, planned, Key.Key_Delete, SHIFT)
    assert "P2 is locked" in planned.alert.message.text()
    click(qtbot, planned, "P3")
    press(qtbot, planned, Key.Key_Delete, SHIFT)
    planned.session.document.settings = QUICK
    qtbot.mouseClick(planned.workspace.timeline.reoptimise, CLICK)
    with qtbot.waitSignal(planned.commands.runner.ended, timeout=PATIENCE):
        qtbot.mouseClick(planned.commands.runs.dialog.go, CLICK)
    assert sorted(trips(planned).values()) == sorted(before.values())
    assert session.draft.locked == {"P2"} and trips(planned)["P2"] == before["P2"]
    assert "locked" in planned.workspace.kpis.limited.text() and planned.workspace.kpis.limited.isVisible()
    session.document.show(session.plans.origin)
    assert session.draft.locked == {"P2"}
    planned.menus.undo.trigger()
    assert before["P3"] not in trips(planned).values()


def test_re_optimising_one_base_leaves_the_others_as_they_are(qtbot, planned):
    click(qtbot, planned, "P1", BACK)
    press(qtbot, planned, Key.Key_R, BOTH)
    dialog = planned.commands.runs.dialog
    dialog.base.setCurrentText("BGO")
    dialog.one_base.click()
    assert dialog.effect.text() == "1 pairing may change, and 3 will stay."
    before = trips(planned)
    planned.session.document.settings = QUICK
    with qtbot.waitSignal(planned.commands.runner.ended, timeout=PATIENCE):
        qtbot.mouseClick(dialog.go, CLICK)
    assert trips(planned) == before and not planned.session.draft.locked


def test_run_keeps_a_forbidden_connection(qtbot, planned):
    click(qtbot, planned, "P1", OUT)
    press(qtbot, planned, Key.Key_G, BOTH)
    planned.findChild(QDialog).accept()
    assert [each.measure.rule for each in planned.session.report.violations] == ["connection"]
    run(qtbot, planned, QUICK)
    assert BACK.id in planned.session.report.uncovered and not planned.session.report.violations


def test_a_revised_schedule_shows_what_broke_and_is_repaired(qtbot, planned, answer, tmp_path):
    flights = tuple(flight for flight in SCHEDULE.flights if flight != BACK)
    write_schedule(Schedule(flights, "friday"), answer(tmp_path / "friday.csv"))
    with qtbot.waitSignal(planned.commands.plans.checked, timeout=PATIENCE):
        planned.menus.open_revised.trigger()
    page = planned.workspace.results.changes
    assert [row[:2] for row in page.table.source.rows] == [("Broken pairing", "P1"), ("Cancelled", "SK2 CPH–OSL")]
    planned.session.document.settings = replace(QUICK, time=10)
    with qtbot.waitSignal(planned.commands.runner.ended, timeout=PATIENCE):
        qtbot.mouseClick(page.repair, CLICK)
    assert not planned.session.report.violations
    assert "SK1 SK5" in trips(planned).values() and {"P3", "P4"} <= set(listed(planned))


def test_a_deleted_pairing_is_named_as_its_flights_reason_and_undo_selects_it_again(qtbot, planned):
    session = planned.session
    click(qtbot, planned, "P2")
    press(qtbot, planned, Key.Key_Delete, SHIFT)
    assert session.reason(NOON.id) == "Your changes took it out of P2."
    click(qtbot, planned, "P1")
    press(qtbot, planned, Key.Key_Z)
    assert session.chosen == ["P2"]


def test_a_right_click_on_a_pairing_s_name_chooses_it_and_opens_the_edit_menu(qtbot, planned):
    at = planned.workspace.timeline.view.viewport().mapTo(planned, spot(planned, "P2"))
    qtbot.mouseClick(planned.windowHandle(), Qt.MouseButton.RightButton, BARE, at)
    assert (planned.session.chosen, planned.menus.edit.isVisible()) == (["P2"], True)
    planned.menus.edit.close()


def drag_out_over(qtbot, planned, name):
    """Hold P1's first leg over a row. Its cheapest legal place is P2."""
    at = spot(planned, name, NOON)
    held = carry(qtbot, planned, spot(planned, "P1", OUT), at)
    assert held.over == name and next(iter(held.options)) == "P2"
    return at


@pytest.mark.parametrize("keys", [[Key.Key_N], [Key.Key_Up, Key.Key_Up], [Key.Key_Home, Key.Key_Down]])
@pytest.mark.parametrize("tremble", [0, 2])
def test_letting_go_after_keys_chose_the_target_drops_there_and_not_under_the_mouse(qtbot, planned, keys, tremble):
    before = trips(planned)
    viewport = planned.workspace.timeline.view.viewport()
    at = drag_out_over(qtbot, planned, "P4") + QPoint(tremble, 0)
    for key in keys:
        press(qtbot, planned, key, BARE)
    qtbot.mouseMove(viewport, at)
    assert planned.session.drag.over == "P2"
    qtbot.mouseRelease(viewport, CLICK, pos=at)
    assert trips(planned) == before | {"P1": "(SK1) SK2", "P2": "SK1 SK5"}


def test_moving_the_mouse_after_n_takes_the_target_back(qtbot, planned):
    drag_out_over(qtbot, planned, "P4")
    press(qtbot, planned, Key.Key_N, BARE)
    qtbot.mouseMove(planned.workspace.timeline.view.viewport(), spot(planned, "P3", NOON))
    assert planned.session.drag.over == "P3"


def test_the_target_follows_the_rows_that_scroll_under_the_mouse(qtbot, planned):
    view = planned.workspace.timeline.view
    spare = [replace(PAIRINGS[3], name=f"Q{number}") for number in range(40)]
    planned.session.document.add_plan("Many", Plan((*PAIRINGS, *spare)))
    drag_out_over(qtbot, planned, "P3")
    view.verticalScrollBar().setValue(2 * view.chart.row_height)
    assert planned.session.drag.over == listed(planned)[4]
