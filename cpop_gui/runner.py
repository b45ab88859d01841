"""Runs, off the window's thread. The worker processes do the work, and stay alive from one run to the next."""

import contextlib
from collections.abc import Callable, Generator

from PySide6.QtCore import QObject, QThread, Signal

from cpop_engine.errors import CpopError
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.pool import Pool
from cpop_engine.run import run
from cpop_engine.run.events import Event, Improved, Stage
from cpop_engine.run.settings import Settings
from cpop_gui.session import Session, crews_of
from cpop_gui.smoothness import give_way

Job = Callable[[Callable[[], bool]], Generator[Event, None, None]]  # given a test of whether it was told to stop


class Relay(QThread):
    """Passes on a job's events, and any error that ends it, as signals."""

    heard = Signal(object)
    failed = Signal(object)

    def __init__(self, job: Job, parent: QObject) -> None:
        super().__init__(parent)
        self._job = job

    def run(self) -> None:
        try:
            with contextlib.closing(self._job(self.isInterruptionRequested)) as events:
                for event in events:
                    if isinstance(event, Improved):
                        _fill_caches(event.report)
                    self.heard.emit(event)
        except Exception as error:
            self.failed.emit(error)


def _fill_caches(report: Report) -> None:
    """The views need these, and working them out is too slow for the window's thread."""
    crews_of(report)
    for base in report.problem.rules.bases:
        report.problem.schedule.clocks.clock(base)


class Runner(QObject):
    busy_changed = Signal()
    staged = Signal(str)
    refused = Signal(str)
    ended = Signal(object)  # the Run

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self._pool: Pool | None = None
        self._relay: Relay | None = None
        self._waiting: tuple[str, Problem, Job] | None = None
        session.schedule_changed.connect(self._abandon)

    @property
    def busy(self) -> bool:
        return self._relay is not None

    @property
    def stopping(self) -> bool:
        return self._relay is not None and self._relay.isInterruptionRequested()

    def workers(self, count: int = 1) -> Pool:
        """The pool, which starts at the first call. That call does not wait for it, and a run adds what it lacks."""
        self._pool = self._pool or Pool(count)
        give_way(self._pool.pids)
        return self._pool

    def start(self, settings: Settings) -> None:
        if (problem := self.session.problem) and not self.busy:
            label = self.session.next_label(settings)
            self._begin(label, problem, lambda stop: run(problem, settings, pool=self.workers(), cancelled=stop))

    def price(self, label: str, problem: Problem, check: Callable[[Problem], Report]) -> None:
        """Show a plan that was made elsewhere, as `check` finds it."""

        def job(stop: Callable[[], bool]) -> Generator[Event, None, None]:
            yield Stage("Checking the plan")
            yield Improved(check(problem))

        if self.busy:
            self._waiting = label, problem, job
        else:
            self._begin(label, problem, job)

    def stop(self) -> None:
        if self._relay:
            self._relay.requestInterruption()
            self.busy_changed.emit()

    def shutdown(self) -> None:
        """Leave no thread and no process."""
        self._abandon()
        if self._relay:
            self._relay.wait()
        if self._pool:
            self._pool.close()

    def _abandon(self) -> None:
        self._waiting = None
        self.stop()

    def _begin(self, label: str, problem: Problem, job: Job) -> None:
        self.session.begin_run(label, problem)
        self._relay = Relay(job, self)
        self._relay.heard.connect(self._hear)
        self._relay.failed.connect(self._fail)
        self._relay.finished.connect(self._end)
        self._relay.start()
        self.busy_changed.emit()
        self.staged.emit("Starting")

    def _hear(self, event: Event) -> None:
        if self.session.running is None:
            return  # another schedule was opened meanwhile
        if isinstance(event, Stage):
            self.staged.emit(event.text)
        else:
            self.session.record(event)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, CpopError):
            raise error
        self.refused.emit(str(error))

    def _end(self) -> None:
        assert self._relay is not None
        self._relay.wait()
        self._relay.deleteLater()
        self._relay, ended = None, self.session.running
        self.session.end_run()
        self.busy_changed.emit()
        if ended:
            self.ended.emit(ended)
        if waiting := self._waiting:
            self._waiting = None
            self._begin(*waiting)
