"""Runs, off the window's thread. The worker processes do the work, and stay alive from one run to the next."""

import contextlib
import re
from collections import deque
from collections.abc import Callable, Generator

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from cpop_engine.errors import CpopError, no_memory
from cpop_engine.methods import Settings
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.pool import Pool
from cpop_engine.run import run
from cpop_engine.run.events import Event, Finished, Improved, Stage
from cpop_engine.turns import stand_aside, stand_aside_by
from cpop_engine.workbench import Draft, Repair, Start
from cpop_gui.jobs.responsiveness import Heartbeat, lower_priority
from cpop_gui.jobs.warm_up import WarmUp
from cpop_gui.views.state.runs import Run
from cpop_gui.views.state.session import Session

Job = Callable[[Callable[[], bool]], Generator[Event, None, None]]  # given a test of whether it was told to stop


class Relay(QThread):
    """Passes on a job's events, and any error that ends it, as signals."""

    heard = Signal(object)
    failed = Signal(object)

    def __init__(self, job: Job, parent: QObject) -> None:
        super().__init__(parent)
        self._job, self._pulse = job, Heartbeat()
        timer = QTimer(self, interval=Heartbeat.INTERVAL_MS)
        timer.timeout.connect(self._pulse.beat)
        timer.start()

    def run(self) -> None:
        stand_aside_by(self._pulse.wait)
        try:
            with contextlib.closing(self._job(self.isInterruptionRequested)) as events:
                for event in events:
                    if isinstance(event, Improved):
                        _fill_clocks(event.report)
                    elif isinstance(event, Finished) and event.result.report:
                        fill_caches(event.result.report)
                    self.heard.emit(event)
        except MemoryError:
            self.failed.emit(no_memory())
        except Exception as error:
            self.failed.emit(error)


def fill_caches(report: Report) -> None:
    """The views need these, and working them out is too slow for the window's thread."""
    _fill_clocks(report)
    for pairing in report.pairings:
        stand_aside()
        _ = pairing.keywords, pairing.route


def _fill_clocks(report: Report) -> None:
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
        self.waiting: deque[tuple[Run, Job]] = deque()
        self.warm_up = WarmUp()
        self._closed = False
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
        lower_priority(self._pool.pids)
        return self._pool

    def start(self, settings: Settings) -> None:
        """Run under the rules on screen, now or in turn. The locks and connections of the plan on screen hold."""
        problem, draft = self.session.problem, self.session.draft
        if problem and draft and (draft.locked or draft.problem.connections):
            if self.busy and self._can_start_from(draft):
                self._solve(settings, problem.with_connections(draft.problem.connections), draft.start())
            else:
                self.reoptimise(settings)
        elif problem:
            self._solve(settings, problem)

    def reoptimise(self, settings: Settings, only: list[str] | None = None, repair: Repair | None = None) -> None:
        """Go on from the plan on screen, changing all but its locked pairings, or `only` these."""
        session = self.session
        if session.problem and session.draft and not self.busy and self._can_start_from(session.draft):
            draft = session.work_on_shown().draft
            problem = session.problem.with_connections(draft.problem.connections)
            self._solve(settings, problem, draft.start(only, repair), revises=draft)

    def _can_start_from(self, draft: Draft) -> bool:
        if draft.problem.schedule != self.session.schedule:
            self.refused.emit("The plan on screen is for another issue of the schedule. Carry it over first.")
        return draft.problem.schedule == self.session.schedule

    def _solve(
        self, settings: Settings, problem: Problem, start: Start | None = None, revises: Draft | None = None
    ) -> None:
        def job(stop: Callable[[], bool]) -> Generator[Event, None, None]:
            yield from self.warm_up.hand_over(stop)
            if not stop():
                yield from run(problem, settings, pool=self.workers(), cancelled=stop, start=start)

        labels = [each.label for each in (*self.session.runs, *(waiting for waiting, _ in self.waiting))]
        number = max((int(found[1]) for label in labels if (found := re.match(r"Run ([0-9]{1,9})", label))), default=0)
        kind = "" if start is None else ", repair" if start.repair else ", re-optimised"
        made = Run(f"Run {number + 1}: {settings.label}{kind}", problem, revises=revises)
        if start and (start.locked or start.repair):
            made.bound_of = "plans that keep what this run keeps"  # the result has the exact words
        self._queue(made, job)

    def price(self, label: str, problem: Problem, check: Callable[[Problem], Report], current: bool = False) -> None:
        """Show a plan that was made elsewhere, as `check` finds it. `current` says that it is the airline's own."""

        def job(stop: Callable[[], bool]) -> Generator[Event, None, None]:
            yield Stage("Checking the plan")
            yield Improved(check(problem))

        self._queue(Run(self.session.free_label(label), problem, current=current), job)

    def withdraw(self, unwanted: Run) -> None:
        self.waiting = deque(order for order in self.waiting if order[0] is not unwanted)
        self.busy_changed.emit()

    def clear_queue(self) -> None:
        self.waiting.clear()
        self.busy_changed.emit()

    def _queue(self, made: Run, job: Job) -> None:
        if self._closed:
            return  # a file that was being opened as the window closed
        if self.busy:
            self.waiting.append((made, job))
            self.busy_changed.emit()
        else:
            self._begin(made, job)

    def stop(self) -> None:
        if self._relay:
            self._relay.requestInterruption()
            self.busy_changed.emit()

    def shutdown(self) -> None:
        """Leave no thread and no process."""
        self._closed = True
        self._abandon()
        if self._relay:
            self._relay.wait()
        self.warm_up.close()
        if self._pool:
            self._pool.close()

    def _abandon(self) -> None:
        self.waiting.clear()
        self.stop()

    def _begin(self, made: Run, job: Job) -> None:
        self.session.begin_run(made)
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
        if self.waiting and not self.busy:
            self._begin(*self.waiting.popleft())
