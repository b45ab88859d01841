"""Keeps a job's thread from holding up the window, with which it shares the interpreter's lock."""

import math
import threading
import time

_LATE_SECONDS = 0.016  # one frame at 60 Hz
_LONGEST_WAIT_SECONDS = 0.25  # the window may be waiting for the very thread that waits for it


class Heartbeat:
    """A timer on the window's thread calls `beat`. A late beat means that the window is busy, and the job waits."""

    INTERVAL_MS = 10  # shorter than a late beat, so that an idle window is never taken for a busy one

    def __init__(self) -> None:
        self._beaten = threading.Event()
        self._last = time.monotonic()

    def beat(self) -> None:
        self._last = time.monotonic()
        self._beaten.set()

    def suspend(self) -> None:
        """Let the job run freely until the next beat, because the window is waiting for it."""
        self._last = -math.inf
        self._beaten.set()

    def wait(self) -> None:
        self._beaten.clear()
        if _LATE_SECONDS < (since := time.monotonic() - self._last) < _LONGEST_WAIT_SECONDS:
            self._beaten.wait(_LONGEST_WAIT_SECONDS - since)
