import sys
import threading

import pytest

from cpop_engine.methods import Settings
from cpop_engine.workbench import Autosave, read_project
from cpop_gui.shell.app import catch_errors
from cpop_gui.shell.unexpected import KEPT
from tests.gui.driving import CLICK, PATIENCE, Held, Key, click, load, press, trips


@pytest.fixture
def edited(qtbot, planned):
    click(qtbot, planned, "P3")
    press(qtbot, planned, Key.Key_Delete, Held.ShiftModifier)
    click(qtbot, planned, "P1")
    press(qtbot, planned, Key.Key_L)
    planned.workspace.notes.setPlainText("Ask about Friday")
    return planned


def test_a_saved_project_reopens_with_its_runs_edits_locks_settings_and_notes(qtbot, edited, new_window, answer, paper):
    edited.session.document.settings = Settings(time=77)
    path = answer(paper.with_name("week.cpop"))
    assert edited.isWindowModified()
    press(qtbot, edited, Key.Key_S)
    assert not edited.isWindowModified()
    paper.unlink()
    later = new_window()
    with qtbot.waitSignal(later.commands.opening.done, timeout=PATIENCE):
        qtbot.mouseClick(later.welcome.recent[0], CLICK)
    assert (trips(later), later.session.draft.locked) == (trips(edited), {"P1"})
    assert [run.label for run in later.session.plans.all] == ["mine.csv", "Working plan"]
    assert (later.workspace.notes.toPlainText(), later.session.document.settings.time) == (
        "Ask about Friday",
        77,
    )
    assert (later.session.document.path, later.session.document.unsaved, later.session.document.outdated) == (
        path,
        False,
        False,
    )


def test_unsaved_work_is_lost_only_after_a_question(qtbot, edited, reply, answer, paper):
    asked = reply("Cancel")
    before = trips(edited)
    edited.commands.opening.open(paper)
    assert not edited.close() and len(asked) == 2 and trips(edited) == before
    reply("Save")
    path = answer(paper.with_name("week.cpop"))
    assert edited.close()
    assert read_project(path).notes == "Ask about Friday" and not Autosave.abandoned()


def test_a_schedule_that_was_only_opened_closes_with_no_question(qtbot, window, paper, reply):
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    asked = reply("Cancel")
    assert window.close() and not asked


def test_work_is_offered_once_its_window_is_gone_and_not_before(qtbot, edited, new_window):
    with qtbot.waitSignal(edited.commands.project_file.autosaver.saved, timeout=PATIENCE):
        edited.commands.project_file.autosave_timer.start(0)
    second = new_window()
    second.recovery.look()
    assert not second.recovery.isVisible()
    edited.commands.project_file.autosaver.copy.release()  # as the system does when a program dies
    second.recovery.look()
    with qtbot.waitSignal(second.commands.opening.done, timeout=PATIENCE):
        qtbot.mouseClick(second.recovery.button, CLICK)
    assert trips(second) == trips(edited) and second.isWindowModified()


def test_two_windows_do_not_overwrite_each_other_unasked(qtbot, edited, new_window, answer, reply, paper):
    path = answer(paper.with_name("week.cpop"))
    edited.commands.project_file.save()
    second = new_window()
    load(qtbot, second, path)
    second.workspace.notes.setPlainText("The second window's longer note")
    second.commands.project_file.save()
    asked = reply("No")
    copy = answer(paper.with_name("copy.cpop"))
    edited.commands.project_file.save()
    assert asked == ["Replace the file?"]
    assert (read_project(path).notes[:10], read_project(copy).notes) == ("The second", "Ask about Friday")


def test_a_damaged_project_leaves_the_work_on_screen(qtbot, edited, paper):
    path = paper.with_name("bad.cpop")
    before = trips(edited)
    path.write_text("nothing")
    with qtbot.waitSignal(edited.commands.opening.failed, timeout=PATIENCE):
        edited.commands.opening.open(path)
    assert "damaged" in edited.alert.message.text() and trips(edited) == before


def test_an_unexpected_error_saves_the_work(qtbot, edited, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    dialog = catch_errors(edited).dialog
    sys.excepthook(ValueError, ValueError("a bug"), None)
    qtbot.waitUntil(lambda: KEPT in dialog.advice.text())
    assert edited.commands.project_file.autosaver.copy.read().notes == "Ask about Friday"


def test_saving_takes_in_a_field_that_is_still_being_typed(planned, answer, tmp_path):
    planned.workspace.side.rules.form.editor("max_legs").lineEdit().setText("2")
    planned.workspace.side.method.forms["time"].editor("time").lineEdit().setText("45")
    answer(tmp_path / "week.cpop")
    planned.menus.save.trigger()
    project = read_project(tmp_path / "week.cpop")
    assert (project.problem.rules.max_legs, project.settings.time) == (2, 45)
