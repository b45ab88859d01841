"""Finds why flights are uncovered in a plan that no run explained: one that was opened, rechecked or edited."""

from PySide6.QtCore import QObject

from cpop_engine import Problem
from cpop_engine.model.uncovered.reasons import reasons
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.state.session import Session


class ReasonFinder(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self._jobs = JobSlot(self)
        self._problem: Problem | None = None  # of the last job
        session.plan_changed.connect(self._find)
        session.runs_changed.connect(self._find)

    def _find(self) -> None:
        plans = self.session.plans
        run = plans.shown
        flights = plans.unexplained()
        if run is None or not flights:
            self._jobs.cancel()
            return
        problem = run.problem
        if self._jobs.busy and problem is self._problem:
            return  # a month's reasons take seconds, and each edit would begin them again
        self._problem = problem
        self._jobs.start(
            lambda _: reasons(problem, flights),
            self._take,
            failed=lambda error: self._take(dict.fromkeys(flights, str(error))),  # an own rule can fail
        )

    def _take(self, found: dict[str, str]) -> None:
        """They hold for any plan of the same problem. Those of flights uncovered meanwhile are sought next."""
        plans = self.session.plans
        if plans.shown and plans.shown.problem is self._problem:
            plans.add_reasons(plans.shown, found | plans.shown.reasons)
        self._find()
