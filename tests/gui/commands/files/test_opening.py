"""Opening one file after another, cancelling it, and working on while it is read."""

import threading
from concurrent.futures import CancelledError
from dataclasses import replace

import psutil
import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QThread, QUrl
from PySide6.QtGui import QDropEvent

from cpop_engine.formats.schedule import write_schedule
from cpop_engine.model.plan import Plan
from cpop_engine.model.rules import Period
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench import Document, schedule_reader
from cpop_gui.jobs.heartbeat import Heartbeat
from cpop_gui.shell.job_status import JobStatus
from cpop_gui.shell.window import MainWindow
from tests.gui.driving import CLICK, PATIENCE, Held, Key, load, press, trips
from tests.gui.plans import EARLY, PAIRINGS, PROBLEM, RULES, SCHEDULE, UP

JANUARY = Period(start=EARLY.date, end=UP.date)


@pytest.fixture
def later_days(tmp_path):
    """A schedule whose first days are still in the old period, so that keeping the period would raise no error."""
    write_schedule(Schedule(tuple(flight.shifted(15 * 1440) for flight in SCHEDULE.flights)), tmp_path / "next.csv")
    return tmp_path / "next.csv"


@pytest.mark.parametrize("from_project", [False, True])
def test_the_next_schedule_starts_without_the_last_one_s_period_and_carry_in(qtbot, planned, later_days, from_project):
    document = planned.session.document
    document.inputs = replace(
        document.inputs, rules=replace(RULES, max_legs=3, period=JANUARY), carry_in=Plan(PAIRINGS[:1])
    )
    if from_project:
        document.save(later_days.with_name("january.cpop"))
        load(qtbot, planned, later_days.with_name("january.cpop"))
    load(qtbot, planned, later_days)
    problem = planned.session.document.problem
    assert (problem.rules, problem.carry_in) == (replace(RULES, max_legs=3), Plan())
    assert len(problem.required) == len(SCHEDULE)
    assert "the period (from 6 Jan 2026 to 25 Jan 2026); the carry-in plan" in planned.notes.message.text()
    qtbot.mouseClick(planned.notes.button, CLICK)
    assert planned.workspace.side.rules.form.value().period == JANUARY
    assert planned.session.document.problem.carry_in == Plan(PAIRINGS[:1])


def test_a_revised_schedule_keeps_the_period_and_says_what_it_leaves_out(qtbot, planned, later_days, answer):
    planned.session.load_rules(replace(RULES, period=JANUARY))
    answer(later_days)
    with qtbot.waitSignal(planned.commands.plans.checked, timeout=PATIENCE):
        planned.menus.open_revised.trigger()
    assert "to 25 Jan 2026, which leaves out 2 flights" in planned.notes.message.text()


def never_ending(*arguments):
    """A worker's task that stands for the reading of a very large file."""
    schedule_reader.inside.emit(("Reading the file", 0.25))
    threading.Event().wait()


@pytest.mark.parametrize("by_key", [False, True])
def test_opening_a_large_file_shows_progress_and_can_be_cancelled(qtbot, planned, later_days, monkeypatch, by_key):
    monkeypatch.setattr(schedule_reader, "LARGE_BYTES", 0)
    monkeypatch.setattr(schedule_reader, "_TASK", "tests.gui.commands.files.test_opening:never_ending")
    before = trips(planned)
    others = set(psutil.Process().children())
    status = planned.opening_status
    planned.commands.opening.open(later_days)
    qtbot.waitUntil(lambda: status.isVisible() and status.bar.value() == 250, timeout=PATIENCE)
    assert status.text.text() == "Opening next.csv · Reading the file"
    (reader,) = set(psutil.Process().children()) - others
    if by_key:
        press(qtbot, planned, Key.Key_Escape, Held.NoModifier)
    else:
        qtbot.mouseClick(status.cancel, CLICK)
    qtbot.waitUntil(lambda: not reader.is_running(), timeout=PATIENCE)
    assert trips(planned) == before and not status.isVisible() and not planned.alert.isVisible()


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("open", "next.csv"),
        ("open", "week.cpop"),
        ("open_revised", "next.csv"),
        ("review", "paper.csv"),
        ("open_plan", "mine.csv"),
        ("open_current", "mine.csv"),
        ("carry_in", "mine.csv"),
    ],
)
def test_every_kind_of_opening_ends_at_cancel_and_changes_nothing(
    qtbot, planned, later_days, answer, monkeypatch, command, name
):
    document = planned.session.document
    document.save(later_days.with_name("week.cpop"))
    qtbot.waitUntil(lambda: not planned.session.plans.unexplained(), timeout=PATIENCE)
    revision = document.revision
    held = set()
    go = threading.Event()
    monkeypatch.setattr(Heartbeat, "wait", lambda _: held.add(QThread.currentThread()) or go.wait(PATIENCE / 1000))
    path = answer(later_days.with_name(name))
    if command == "carry_in":
        planned.commands.rules.open_carry_in(path)
    else:
        getattr(planned.menus, command).trigger()
    (status,) = (each for each in planned.findChildren(JobStatus) if each.jobs.busy)
    qtbot.waitUntil(lambda: bool(held) and status.isVisible(), timeout=PATIENCE)
    qtbot.mouseClick(status.cancel, CLICK)
    go.set()
    status.jobs.wait()
    assert any(isinstance(job.error, CancelledError) for job in held)
    assert planned.session.document is document and document.revision == revision
    assert not (status.isVisible() or planned.alert.isVisible() or planned.commands.opening.opener.dialog)


def test_a_column_that_could_matter_and_is_not_used_is_named_on_screen(qtbot, window, paper):
    heading, *rows = paper.read_text().splitlines()
    paper.write_text("\n".join([f"{heading},printed on", *(f"{row},2025-12-01" for row in rows)]))
    opening = window.commands.opening
    opening.open(paper)
    qtbot.waitUntil(lambda: bool(opening.opener.dialog or window.session.schedule), timeout=PATIENCE)
    if dialog := opening.opener.dialog:
        assert "printed on" in dialog.preview.notes.toPlainText()
        dialog.accept()
    assert "Not used: " in window.notes.message.text() and "printed on" in window.notes.message.text()


@pytest.mark.parametrize("name", ["next.csv", "other.cpop"])
def test_work_done_while_a_file_is_read_is_not_replaced_unasked(qtbot, planned, later_days, reply, name):
    Document(PROBLEM).save(later_days.with_name("other.cpop"))
    planned.commands.opening.open(later_days.with_name(name))
    planned.session.document.delete(["P3"])
    asked = reply("Cancel")
    asked.clear()
    qtbot.waitUntil(lambda: not planned.commands.opening.jobs.busy, timeout=PATIENCE)
    assert asked == ["Save your work?"] and list(trips(planned)) == ["P1", "P2", "P4"]


def test_a_new_schedule_offers_its_import_dialog_and_shows_the_time_that_a_run_gets(qtbot, window, paper):
    load(qtbot, window, paper)
    assert window.workspace.side.method.forms["time"].editor("time").lineEdit().placeholderText() == "60"
    qtbot.mouseClick(window.workspace.heading.review, CLICK)
    qtbot.waitUntil(lambda: window.commands.opening.opener.dialog is not None, timeout=PATIENCE)
    assert window.commands.opening.opener.dialog.reading.path == paper


def test_a_file_that_cannot_be_read_leaves_the_open_schedule(qtbot, window, paper):
    load(qtbot, window, paper)
    with qtbot.waitSignal(window.commands.opening.failed, timeout=PATIENCE):
        window.commands.opening.open(paper.with_name("absent.csv"))
    assert "absent.csv" in window.alert.message.text()
    assert window.session.schedule == SCHEDULE


def test_a_dropped_schedule_opens_offers_its_rules_and_is_remembered(qtbot, window, paper):
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(paper)])
    with qtbot.waitSignal(window.commands.opening.done, timeout=PATIENCE):
        window.dropEvent(QDropEvent(QPoint(), Qt.DropAction.CopyAction, dragged, CLICK, Qt.KeyboardModifier.NoModifier))
    qtbot.mouseClick(window.notes.button, CLICK)
    assert set(window.session.document.problem.rules.bases) == set(RULES.bases)
    window.close()
    later = MainWindow()
    qtbot.addWidget(later)
    assert later.preferences.recent == [paper]
    assert later.welcome.recent[0].text().endswith(paper.name)
