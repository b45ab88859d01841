"""Opening one file after another, cancelling it, and working on while it is read."""

import threading
from dataclasses import replace

import psutil
import pytest

from cpop_engine.formats.schedule import write_schedule
from cpop_engine.model.plan import Plan
from cpop_engine.model.rules import Period
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench import Document, read_project, schedule_reader
from tests.gui.driving import CLICK, PATIENCE, Held, Key, load, press, trips
from tests.gui.plans import EARLY, PAIRINGS, PROBLEM, RULES, SCHEDULE, UP

JANUARY = Period(start=EARLY.date, end=UP.date)


@pytest.fixture
def later_days(tmp_path):
    """A schedule whose first days are still in the old period, so that keeping the period would raise no error."""
    write_schedule(Schedule(tuple(flight.shifted(15 * 1440) for flight in SCHEDULE.flights)), tmp_path / "next.csv")
    return tmp_path / "next.csv"


def test_the_next_schedule_starts_without_the_last_one_s_period_and_carry_in(qtbot, planned, later_days):
    document = planned.session.document
    document.inputs = replace(
        document.inputs, rules=replace(RULES, max_legs=3, period=JANUARY), carry_in=Plan(PAIRINGS[:1])
    )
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
    monkeypatch.setattr(schedule_reader, "_TASK", "tests.gui.commands.test_opening:never_ending")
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


@pytest.mark.parametrize("name", ["next.csv", "other.cpop"])
def test_work_done_while_a_file_is_read_is_not_replaced_unasked(qtbot, planned, later_days, reply, name):
    Document(PROBLEM).save(later_days.with_name("other.cpop"))
    planned.commands.opening.open(later_days.with_name(name))
    planned.session.document.delete(["P3"])
    asked = reply("Cancel")
    asked.clear()
    qtbot.waitUntil(lambda: not planned.commands.opening.jobs.busy, timeout=PATIENCE)
    assert asked == ["Save your work?"] and list(trips(planned)) == ["P1", "P2", "P4"]


def test_a_plan_that_is_checked_after_an_edit_is_offered_beside_it(qtbot, planned, paper):
    with qtbot.waitSignal(planned.commands.plans.checked, timeout=PATIENCE):
        planned.commands.plans.open(paper.with_name("mine.csv"))
        planned.session.document.delete(["P3"])
    assert "P3" not in trips(planned) and planned.notes.message.text().startswith("mine.csv (2) is checked")


def test_saving_takes_in_a_field_that_is_still_being_typed(planned, answer, tmp_path):
    planned.workspace.side.rules.form.editor("max_legs").lineEdit().setText("2")
    planned.workspace.side.method.forms["time"].editor("time").lineEdit().setText("45")
    answer(tmp_path / "week.cpop")
    planned.menus.save.trigger()
    project = read_project(tmp_path / "week.cpop")
    assert (project.problem.rules.max_legs, project.settings.time) == (2, 45)
