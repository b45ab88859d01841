"""Keeps the interpreter and the workers from holding up the window."""

import contextlib
import gc
import sys
import threading
import time
from collections.abc import Iterable

import psutil
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

_SWITCH_SECONDS = 0.0005  # Qt waits for the interpreter's lock at each call into Python while another thread is busy
_LATE_SECONDS = 0.016
_PATIENCE_SECONDS = 0.25  # the window may be waiting for the very thread that waits for it
_OLDEST = 2
_THRESHOLDS = 700, 10, 1  # a full collection comes so often that it has few objects to look at
_BULK = 20_000  # so many new objects at once were made while collecting was off, as the rows of a file are
_LOW_PRIORITY = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5)  # Windows has classes, and the others niceness


class Heartbeat:
    """A timer on the window's thread beats it. A late beat means that the window is busy, and other threads wait."""

    INTERVAL_MS = 10

    def __init__(self) -> None:
        self._beaten, self._last = threading.Event(), time.monotonic()

    def beat(self) -> None:
        self._last = time.monotonic()
        self._beaten.set()

    def wait(self) -> None:
        self._beaten.clear()
        if _LATE_SECONDS < (since := time.monotonic() - self._last) < _PATIENCE_SECONDS:
            self._beaten.wait(_PATIENCE_SECONDS - since)


def keep_smooth(app: QGuiApplication) -> None:
    """A full garbage collection stops every thread, and with a large plan in memory that is a visible stall.

    So what survives one is set aside, and looked at again only when the planner turns to another program. Whatever
    is in no cycle, as schedules and plans are, is freed at once all the same.
    """
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.freeze()
    gc.set_threshold(*_THRESHOLDS)
    gc.callbacks.append(_set_survivors_aside)
    app.applicationStateChanged.connect(_collect_when_away)


def lower_priority(workers: Iterable[int]) -> None:
    """With a busy worker on every core, the window should still get one as soon as it asks."""
    for pid in workers:
        with contextlib.suppress(psutil.Error):
            psutil.Process(pid).nice(_LOW_PRIORITY)


def _set_survivors_aside(phase: str, collection: dict[str, int]) -> None:
    if collection["generation"] == _OLDEST if phase == "stop" else gc.get_count()[0] > _BULK:
        gc.freeze()


def _collect_when_away(state: Qt.ApplicationState) -> None:
    if state != Qt.ApplicationState.ApplicationActive:
        gc.unfreeze()
        gc.collect()
