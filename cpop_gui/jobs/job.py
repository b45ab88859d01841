"""Slow work off the window's thread."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import Any

from PySide6.QtCore import QObject, QTimer

from cpop_engine.errors import no_memory
from cpop_engine.turns import stand_aside_by
from cpop_gui.jobs.responsiveness import Heartbeat

Job = tuple[Callable[[], Any], Callable[["Future[Any]"], None]]


class Background(QObject):
    """Runs one job at a time, and reports only the newest: an edit makes the reading before it worthless.

    The thread touches nothing of Qt's and is a daemon, so closing the window never waits for a large file.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: Job | None = None
        self._running: Future[Any] | None = None
        self._report: Callable[[Future[Any]], None] | None = None
        self._unwanted = threading.Event()  # of the job that is running
        self._pulse, self._timer = Heartbeat(), QTimer(self, interval=Heartbeat.INTERVAL_MS)
        self._timer.timeout.connect(self._poll)

    def submit(self, work: Callable[[], Any], report: Callable[["Future[Any]"], None]) -> None:
        self.cancel()
        self._waiting = work, report
        self._timer.start()

    def cancel(self) -> None:
        self._waiting = self._report = None
        self._unwanted.set()

    def _poll(self) -> None:
        self._pulse.beat()
        if self._running and not self._running.done():
            return
        finished, report = self._running, self._report
        self._running = self._report = None
        if self._waiting:
            (work, self._report), self._waiting = self._waiting, None
            self._running = Future()
            self._unwanted.clear()
            threading.Thread(target=_run, args=(work, self._running, self._pulse, self._unwanted), daemon=True).start()
            return
        self._timer.stop()
        if finished and report:
            report(finished)


def _run(work: Callable[[], Any], outcome: "Future[Any]", pulse: Heartbeat, unwanted: threading.Event) -> None:
    def wait() -> None:
        pulse.wait()
        if unwanted.is_set():
            raise CancelledError

    stand_aside_by(wait)
    try:
        outcome.set_result(work())
    except MemoryError:
        outcome.set_exception(no_memory())
    except Exception as error:  # raised again on the window's thread
        outcome.set_exception(error)
