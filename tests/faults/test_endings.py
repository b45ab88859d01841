"""The program is killed, is told to end, or meets a bug."""

import os
import signal
import subprocess

import pytest

from cpop_engine.formats.files import check_writable
from cpop_engine.workbench import Autosave
from tests.faults.programs import (
    CASE,
    CPOP,
    ENDLESS,
    PATIENCE,
    WINDOW,
    is_legal_plan,
    posix,
    read_until,
    work_until_ended,
)


def kill(program):
    workers = program.children(recursive=True)
    assert workers
    program.kill()
    program.wait()
    assert work_until_ended(workers) < 5


def recovered_plan():
    (found,) = Autosave.abandoned()
    report = found.read().runs[-1].report
    found.discard()
    return bool(report.pairings) and not report.violations


def test_a_killed_command_leaves_no_worker_and_no_file(start, temp):
    command = start(CPOP, *ENDLESS, "--workers", 2)
    read_until(command.stderr, "cost")
    assert list(temp.iterdir())
    kill(command)
    assert start(CPOP, "--version").wait() == 0
    assert not list(temp.iterdir())


def test_a_command_killed_while_it_compiles_leaves_no_worker(start, tmp_path):
    command = start(CPOP, "solve", *CASE, "--workers", 2, variables={"CPOP_CACHE_DIR": str(tmp_path / "cache")})
    read_until(command.stderr, "first use")
    kill(command)
    assert "Traceback" not in command.stderr.read()


def test_files_left_when_every_process_is_killed_go_at_the_next_start(start, temp):
    command = start(CPOP, *ENDLESS, "--workers", 1)
    read_until(command.stderr, "cost")
    everyone = [command, *command.children()]
    for step in "suspend", "kill":
        for process in everyone:
            getattr(process, step)()
    command.wait()
    assert list(temp.iterdir())
    assert start(CPOP, "--version").wait() == 0
    assert not list(temp.iterdir())


@posix
def test_a_killed_window_leaves_no_worker_and_its_plan_is_offered(start, temp):
    window = start(WINDOW, "autosaved")
    read_until(window.stdout, "planned")
    assert not Autosave.abandoned()
    kill(window)
    assert start(CPOP, "--version").wait() == 0
    assert not list(temp.glob("cpop-*"))
    assert recovered_plan()


@posix
def test_a_second_window_and_its_kill_do_not_touch_the_first(start, temp):
    first = start(WINDOW, "autosaved")
    second = start(WINDOW, "autosaved")
    for window in first, second:
        read_until(window.stdout, "planned")
    kill(second)
    assert start(CPOP, "--version").wait() == 0
    assert recovered_plan() and not Autosave.abandoned()
    assert list(temp.glob(f"cpop-run-*-{first.pid}-*"))
    first.terminate()
    assert first.wait(PATIENCE) == 0 and recovered_plan()


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGHUP"])
def test_a_window_told_to_end_keeps_its_plan(start, temp, name):
    window = start(f"import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL)\n{WINDOW}")
    read_until(window.stdout, "planned")
    workers = window.children()
    window.send_signal(getattr(signal, name))
    assert "Traceback" not in window.communicate(timeout=PATIENCE)[1]
    assert window.returncode == 0 and not any(worker.is_running() for worker in workers)
    assert not list(temp.glob("cpop-*"))
    assert recovered_plan()


@posix
def test_a_closed_terminal_still_gets_the_best_plan_written(start):
    ours, theirs = os.openpty()
    code = f"import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL); {CPOP}"
    options = {"stdout": theirs, "stderr": theirs, "variables": {"TERM": "xterm", "COLUMNS": "200"}}
    command = start(code, *ENDLESS, "--workers", 1, "--out", "plan.csv", **options)
    seen = b""
    os.close(theirs)
    while b"cost" not in seen:
        seen += os.read(ours, 4096)
    os.close(ours)
    command.send_signal(signal.SIGHUP)
    command.wait(PATIENCE)
    assert is_legal_plan("plan.csv")


def test_a_reader_that_goes_away_does_not_cost_the_plan(start):
    command = start(CPOP, "solve", *CASE, "--workers", 1, "--generations", 3, "--out", "plan.csv")
    command.stdout.close()
    command.stderr.close()
    assert command.wait(PATIENCE) == 0 and is_legal_plan("plan.csv")


def test_the_draft_of_a_killed_save_goes_with_the_next_save_but_a_living_one_stays(start, tmp_path):
    code = "from cpop_engine.formats.files import atomic_write\nwith atomic_write('a.csv'): input('begun\\n')"
    before = set(tmp_path.iterdir())
    saver = start(code, stdin=subprocess.PIPE)
    read_until(saver.stdout, "begun")
    check_writable("b.csv")
    assert len(set(tmp_path.iterdir()) - before) == 1
    saver.kill()
    saver.wait()
    check_writable("b.csv")
    assert set(tmp_path.iterdir()) == before


def test_a_kill_during_the_first_autosave_leaves_nothing_past_the_next_start(start, tmp_path):
    code = """
import os, pathlib
from cpop_engine.workbench import autosave
autosave.write_project = lambda *_: os._exit(1)
autosave.Autosave(pathlib.Path("copies")).save(None)
"""
    start(code).wait()
    assert list(tmp_path.glob("copies/*"))
    assert not Autosave.abandoned(tmp_path / "copies")
    assert not list(tmp_path.glob("copies/*"))


@posix
def test_a_bug_in_a_command_saves_the_plan_and_a_log(start, tmp_path, user_folders):
    bug = "from cpop_engine.run import coordinator as c; c.stop_rule_met = lambda run: run.incumbent.best and 1 / 0"
    command = start(f"{bug}\n{CPOP}", *ENDLESS, "--workers", 1, "--out", "plan.csv")
    told = command.communicate(timeout=PATIENCE)[1]
    (plan,) = tmp_path.glob("plan-*.csv")
    (log,) = user_folders.rglob("error-*.log")
    assert command.returncode == 1 and "Traceback" not in told
    assert plan.name in told and is_legal_plan(plan)
    assert log.name in told and "ZeroDivisionError" in log.read_text()


def test_a_logout_keeps_the_work_before_the_system_ends_the_window(start):
    code = WINDOW.replace('print("planned", flush=True)', "QTimer.singleShot(0, log_out)")
    logout = """
import os
from PySide6.QtCore import SIGNAL, QTimer
from PySide6.QtWidgets import QApplication
def log_out():
    QApplication.instance().commitDataRequest.emit(None)
    os._exit(0)
"""
    assert start(logout + code).wait(PATIENCE) == 0
    assert recovered_plan()
