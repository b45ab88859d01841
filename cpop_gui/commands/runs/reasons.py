"""Finds why flights are uncovered in a plan that no run explained: one that was opened, rechecked or edited."""

from concurrent.futures import Future

from PySide6.QtCore import QObject

from cpop_engine.errors import CpopError
from cpop_engine.model.report import Report
from cpop_engine.model.why import reasons
from cpop_gui.jobs.job import Background
from cpop_gui.views.state.runs import Run
from cpop_gui.views.state.session import Session


def _lost(before: Report | None, after: Report) -> dict[str, str]:
    """A flight that had a legal crew before the planner's edits needs no search."""
    crews = before.crewing.crews if before else {}
    return {
        flight: f"Your changes took it out of {crews[flight].pairing.name}."
        for flight in after.uncovered
        if flight in crews and not crews[flight].broken
    }


class ReasonFinder(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self._background = Background(self)
        session.plan_changed.connect(self._look)
        session.runs_changed.connect(self._look)

    def _look(self) -> None:
        run, origin = self.session.shown, self.session.origin
        self._background.cancel()
        if run is None or run.report is None or run is self.session.running:
            return
        if run is self.session.working and origin and origin.problem is run.problem:
            run.reasons = origin.reasons | _lost(origin.report, run.report) | run.reasons
        problem, missing = run.problem, [flight for flight in run.report.uncovered if flight not in run.reasons]
        if missing:
            self._background.submit(lambda: reasons(problem, missing), lambda found: self._take(run, missing, found))

    def _take(self, run: Run, missing: list[str], outcome: "Future[dict[str, str]]") -> None:
        try:
            run.reasons = run.reasons | outcome.result()
        except CpopError as error:  # the airline's own rule can fail
            run.reasons = run.reasons | dict.fromkeys(missing, str(error))
        self.session.reasons_changed.emit()
