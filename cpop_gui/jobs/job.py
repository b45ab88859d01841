"""The one way to leave the window's thread: a function that runs on a `QThread`, reports progress and can be ended."""

import atexit
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, QThread, QTimer, Signal

from cpop_engine import CpopError
from cpop_engine.errors import no_memory
from cpop_engine.system.cancellation import set_checkpoint
from cpop_gui.jobs.heartbeat import Heartbeat

T = TypeVar("T")


class Step(NamedTuple):
    """Progress in general terms: what a job is doing, and the part of it that is done if that is known."""

    text: str
    fraction: float | None = None


class Job(QThread):
    """One call of `work(job)`. The work touches no widget and no document: it is given unchanging snapshots.

    There are two ways to end it early. After `stop`, work that asks `stopping()` ends and still gives what it has.
    After `cancel`, the engine's next checkpoint also raises `CancelledError`.
    """

    progressed = Signal(object, object)  # the job, and what it reported
    ended = Signal(object)  # the job

    def __init__(self, work: Callable[["Job"], Any]) -> None:
        super().__init__(QCoreApplication.instance())  # a running thread must outlive whichever widget started it
        self.result: Any = None
        self.error: Exception | None = None
        self.cancelled = False
        self._work = work
        self._stop = threading.Event()
        self._over = threading.Event()
        self._heartbeat = Heartbeat()
        timer = QTimer(self, interval=Heartbeat.INTERVAL_MS)
        timer.timeout.connect(self._heartbeat.beat)
        timer.start()
        self.finished.connect(self.deleteLater)

    def report(self, progress: object) -> None:
        """For the work to call: pass progress, or a partial result, to the window's thread."""
        self.progressed.emit(self, progress)

    def stopping(self) -> bool:
        """For the work to call: whether it has been asked to end."""
        return self._stop.is_set()

    def stop(self) -> None:
        self._stop.set()

    def cancel(self) -> None:
        self.cancelled = True
        self._stop.set()

    def join(self, seconds: float | None = None) -> bool:
        """Wait for the work to end, and say whether it has."""
        self._heartbeat.suspend()
        return self._over.wait(seconds)

    def run(self) -> None:
        set_checkpoint(self._checkpoint)
        try:
            self.result = self._work(self)
        except MemoryError:
            self.error = no_memory()
        except Exception as error:  # it is raised again on the window's thread
            self.error = error
        finally:
            del self._work  # and with it the snapshots, which can be large
            self._over.set()
            self.ended.emit(self)

    def _checkpoint(self) -> None:
        self._heartbeat.wait()
        if self.cancelled:
            raise CancelledError


@dataclass(frozen=True)
class _Request:
    work: Callable[[Job], Any]
    done: Callable[[Any], object] | None
    progress: Callable[[Any], object] | None
    failed: Callable[[CpopError], object] | None
    ended: Callable[[], object] | None
    title: str


class JobSlot(QObject):
    """Runs one job at a time. A new job cancels the last one, which is then never heard from again."""

    busy_changed = Signal()
    progressed = Signal(object)  # what the wanted job reported

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: Job | None = None
        self._wanted: _Request | None = None  # for `_job`, or waiting for a cancelled `_job` to end
        self._closed = False

    @property
    def busy(self) -> bool:
        return self._wanted is not None

    @property
    def stopping(self) -> bool:
        return self._job is not None and self._job.stopping()

    @property
    def title(self) -> str:
        """What the wanted job is doing, if it has said."""
        return self._wanted.title if self._wanted else ""

    def start(
        self,
        work: Callable[[Job], T],
        done: Callable[[T], object] | None = None,
        *,
        progress: Callable[[Any], object] | None = None,
        failed: Callable[[CpopError], object] | None = None,
        ended: Callable[[], object] | None = None,
        title: str = "",
    ) -> None:
        """Call `work` on a thread. The other functions are called on the window's thread.

        `progress` gets whatever the work reports, and `done` what it returns. `failed` gets its `CpopError`; any other
        exception is a bug, and is raised. `ended` is called last, however the work ended.
        """
        if self._closed:
            return
        self._wanted = _Request(work, done, progress, failed, ended, title)
        if self._job:
            self._job.cancel()
        else:
            self._launch()
        self.busy_changed.emit()

    def stop(self) -> None:
        """Ask the job to end early, and still hear what it has."""
        if self._job and not self._job.cancelled:
            self._job.stop()
        elif waiting := self._wanted:
            self.cancel()
            if waiting.ended:
                waiting.ended()

    def cancel(self) -> None:
        """End the job, and hear no more of it."""
        if self._job:
            self._job.cancel()
        if self._wanted:
            self._wanted = None
            self.busy_changed.emit()

    def wait(self) -> None:
        """Hold up the window until the job has ended and been heard. It is for closing down."""
        while job := self._job:
            job.join()
            self._finish(job)

    def close(self) -> None:
        """Leave no thread, and start no more."""
        self._closed = True
        self.cancel()
        self.wait()

    def _launch(self) -> None:
        assert self._wanted is not None
        self._job = Job(self._wanted.work)
        self._job.progressed.connect(self._pass_on)
        self._job.ended.connect(self._finish)
        self._job.start()

    def _pass_on(self, job: Job, progress: object) -> None:
        if job is self._job and not job.cancelled and self._wanted:
            if self._wanted.progress:
                self._wanted.progress(progress)
            self.progressed.emit(progress)

    def _finish(self, job: Job) -> None:
        if job is not self._job:
            return  # `wait` has dealt with it
        self._job = None
        request = self._wanted
        if request is None:
            return
        if job.cancelled:
            self._launch()
            return
        self._wanted = None
        self.busy_changed.emit()
        try:
            if isinstance(job.error, CpopError) and request.failed:
                request.failed(job.error)
            elif job.error:
                raise job.error
            elif request.done:
                request.done(job.result)
        finally:
            if request.ended:
                request.ended()


@atexit.register
def _end_every_job() -> None:
    """Qt aborts the program if a thread is still running when its object is destroyed."""
    if app := QCoreApplication.instance():
        for job in app.findChildren(Job):
            job.cancel()
            job.join()
            job.wait()
