"""Fitting, on the same workers as the runs. A run that wants them ends it."""

import threading
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QObject

from cpop_engine import CpopError, Pool, Problem, fit_rules
from cpop_engine.explain.causes import Cause, causes_of
from cpop_engine.fit.changes import Fit
from cpop_engine.model.uncovered.reasons import reasons
from cpop_gui.jobs.job import Job, JobSlot
from cpop_gui.jobs.warm_up import WarmUp


class Fitted(NamedTuple):
    fit: Fit
    causes: list[Cause]  # of the flights that stay open


class Fitting(QObject):
    def __init__(self, parent: QObject, warm_up: WarmUp) -> None:
        super().__init__(parent)
        self.jobs = JobSlot(self)
        self._warm_up = warm_up
        self._has_workers = threading.Lock()

    def start(
        self, problem: Problem, pool: Pool, done: Callable[[Fitted], object], failed: Callable[[CpopError], object]
    ) -> None:
        self.jobs.start(lambda job: self._fit(job, problem, pool), done, failed=failed, title="Fitting the rules")

    def hand_over(self) -> None:
        """For a run's job, once `jobs` is cancelled: wait until the workers are free."""
        with self._has_workers:
            pass

    def _fit(self, job: Job, problem: Problem, pool: Pool) -> Fitted:
        self._warm_up.hand_over(job)
        with self._has_workers:
            if job.stopping():
                raise CpopError("Fitting was stopped before it began.")
            fit = fit_rules(problem, pool=pool, cancelled=job.stopping)
        fit.problem.required  # noqa: B018  # worked out here, and not on the window's thread
        return Fitted(fit, causes_of(fit.problem, reasons(fit.problem, fit.still_open)))
