"""Finds why flights are uncovered in a plan that no run explained: one that was opened, rechecked or edited."""

from PySide6.QtCore import QObject

from cpop_engine.model.uncovered.reasons import reasons
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.state.session import Session


class ReasonFinder(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self._jobs = JobSlot(self)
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
        self._jobs.start(
            lambda _: reasons(problem, flights),
            lambda found: plans.add_reasons(run, found),
            failed=lambda error: plans.add_reasons(run, dict.fromkeys(flights, str(error))),  # an own rule can fail
        )
