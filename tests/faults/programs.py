"""The command and the window as real processes."""

import contextlib
import os
import sys
import time

import psutil
import pytest

from cpop_engine.formats.plan import check_plan_file
from tests.run.shuttles import shuttles

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals or limits")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs limits on another process, or /dev/full")
CPOP = "from cpop_engine.cli import main; main()"
CASE = "schedule.csv", "--rules", "rules.toml"
SHORT = "solve", *CASE, "--workers", 1, "--generations", 3
ENDLESS = "solve", *CASE, "--method", "ga1", "--time", 3600, "--gap", 0
PATIENCE = 300  # seconds

# It runs for an hour, and says when it has a plan. With `autosaved`, that is once the plan is in its safety copy.
WINDOW = """
import sys, cpop_gui
from cpop_engine.methods import Settings
from cpop_gui.shell.window import MainWindow

def begin(window, *arguments, usual=MainWindow.begin):
    def run():
        window.session.document.settings = Settings(method="ga1", time=3600, gap=0, workers=2)
        window.menus.run.trigger()

    def planned():
        if window.session.report:
            if "autosaved" in sys.argv:
                window.commands.project_file.autosave_now()
            print("planned", flush=True)

    window.commands.opening.done.connect(run)
    window.session.plan_changed.connect(planned)
    usual(window, *arguments)

MainWindow.begin = begin
sys.exit(cpop_gui.main(["schedule.csv", "--rules", "rules.toml"]))
"""


def read_until(stream, words):
    assert any(words in line for line in stream), f"the program ended before it said {words!r}"


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def work_until_ended(processes):
    """The most seconds of processor time that any of them uses from now on. Unlike the clock's, no load adds to it."""
    first = {}
    last = {}

    def ended(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            last[process] = sum(process.cpu_times()[:2])
            first.setdefault(process, last[process])
            return process.status() == psutil.STATUS_ZOMBIE  # a container may have nothing to reap it
        return True

    wait_until(lambda: all([ended(process) for process in processes]))  # noqa: C419
    return max((last[process] - first[process] for process in last), default=0)


def is_legal_plan(path):
    report = check_plan_file(path, shuttles())
    return bool(report.pairings) and not report.violations
