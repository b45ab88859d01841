import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QObject

from cpop_engine.turns import stand_aside
from cpop_gui.jobs import responsiveness as smoothness
from cpop_gui.jobs.job import Background

SCRIPT = """
import gc
from cpop_gui.shell import app

qt, looked_at = app.application(), []
gc.callbacks.append(lambda phase, about: phase == "start" and looked_at.append(len(gc.get_objects())))
gc.disable()
rows = [[] for _ in range(200_000)]
gc.enable()
plans = [[] for _ in range(200_000)]
print(len(looked_at), max(looked_at))
"""


def test_no_garbage_collection_looks_at_many_objects_however_many_there_are():
    collections, most = map(int, subprocess.check_output([sys.executable, "-c", SCRIPT]).split())
    assert collections > 100
    assert most < 40_000


def test_work_in_the_background_waits_only_while_the_window_is_busy(monkeypatch):
    clock, waits = SimpleNamespace(now=0.0), []
    monkeypatch.setattr(smoothness, "time", SimpleNamespace(monotonic=lambda: clock.now))
    pulse = smoothness.Heartbeat()
    pulse._beaten.wait = waits.append
    for clock.now in 0.01, 0.05, 9:  # on time, late, and so late that the window must be waiting for this thread
        pulse.wait()
    pulse.beat()
    pulse.wait()
    assert waits == [pytest.approx(0.2)]


def test_a_background_job_stands_aside_and_the_window_never_does(qtbot, monkeypatch):
    waiters, outcomes, parent = [], [], QObject()
    monkeypatch.setattr(smoothness.Heartbeat, "wait", lambda _: waiters.append(threading.current_thread()))
    Background(parent).submit(stand_aside, outcomes.append)
    qtbot.waitUntil(lambda: bool(outcomes))
    stand_aside()
    assert len(waiters) == 1
    assert waiters[0] is not threading.main_thread()


def test_a_job_that_a_newer_one_replaces_ends_at_its_next_step(qtbot):
    began, outcomes, parent = threading.Event(), [], QObject()

    def endless():
        began.set()
        while True:
            stand_aside()

    background = Background(parent)
    background.submit(endless, outcomes.append)
    qtbot.waitUntil(began.is_set)
    background.submit(lambda: stand_aside() or "newer", outcomes.append)
    qtbot.waitUntil(lambda: bool(outcomes))
    assert [outcome.result() for outcome in outcomes] == ["newer"]
