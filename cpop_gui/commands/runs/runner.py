"""Carries out the document's queue of runs. The worker processes stay alive from one run to the next."""

import contextlib

from PySide6.QtCore import QObject, Signal

from cpop_engine import CpopError, Finished, Improved, Pool, Stage
from cpop_engine.run.events import Event
from cpop_engine.workbench import Run
from cpop_engine.workbench.plans import Plans
from cpop_engine.workbench.runs import RunRequest
from cpop_gui.jobs.caches import fill_caches, fill_essentials
from cpop_gui.jobs.fitting import Fitting
from cpop_gui.jobs.job import Job, JobSlot
from cpop_gui.jobs.warm_up import WarmUp
from cpop_gui.jobs.workers import lower_priority
from cpop_gui.views.state.session import Session


class Runner(QObject):
    """A run always reports to the document that asked for it, even if another has been opened since."""

    busy_changed = Signal()
    staged = Signal(str)
    failed = Signal(str)
    ended = Signal(object)  # the Run

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.warm_up = WarmUp(self)
        self.fitting = Fitting(self, self.warm_up)
        self._jobs = JobSlot(self)
        self._pool: Pool | None = None
        self._closed = False
        session.document_opened.connect(self.stop)

    @property
    def busy(self) -> bool:
        return self._jobs.busy

    @property
    def stopping(self) -> bool:
        return self._jobs.stopping

    def workers(self, count: int = 1) -> Pool:
        """The pool, which starts at the first call. That call does not wait for it, and a run adds what it lacks."""
        self._pool = self._pool or Pool(count)
        lower_priority(self._pool.pids)
        return self._pool

    def start_next(self) -> None:
        """Begin the first queued run, unless one is under way."""
        plans = self.session.plans
        if self.busy or self._closed or (run := plans.begin_next()) is None:
            return
        request = run.request
        assert request is not None
        self.fitting.jobs.cancel()
        self._jobs.start(
            lambda job: self._solve(job, request),
            progress=lambda event: self._record(plans, event),
            failed=self._fail,
            ended=lambda: self._end(plans, run),
        )
        self.busy_changed.emit()
        self.staged.emit("Starting")

    def stop(self) -> None:
        """End the run under way, and keep its best plan."""
        if self.busy:
            self._jobs.stop()
            self.busy_changed.emit()

    def shutdown(self) -> None:
        """Leave no thread and no process."""
        self._closed = True
        self._jobs.close()
        self.fitting.jobs.close()
        self.warm_up.close()
        if self._pool:
            self._pool.close()

    def _solve(self, job: Job, request: RunRequest) -> None:
        self.warm_up.hand_over(job)
        self.fitting.hand_over()
        if job.stopping():
            return
        with contextlib.closing(request.events(self.workers(), job.stopping)) as events:
            for event in events:
                if isinstance(event, Improved):
                    fill_essentials(event.report)
                elif isinstance(event, Finished) and event.result.report:
                    fill_caches(event.result.report)
                job.report(event)

    def _record(self, plans: Plans, event: Event) -> None:
        if isinstance(event, Stage):
            self.staged.emit(event.text)
        else:
            plans.record(event)

    def _fail(self, error: CpopError) -> None:
        self.failed.emit(str(error))

    def _end(self, plans: Plans, run: Run) -> None:
        plans.end_run()
        self.busy_changed.emit()
        if plans is self.session.plans:
            self.ended.emit(run)
        self.start_next()
