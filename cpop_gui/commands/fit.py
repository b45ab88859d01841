"""Offering the changes of practice that let the open schedule be covered."""

from dataclasses import replace

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from cpop_engine import CpopError, Problem, Rules
from cpop_engine.explain.causes import Cause
from cpop_engine.fit.changes import Fit
from cpop_gui.commands.command import Commands, Notice
from cpop_gui.commands.runs.runner import Runner
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.text import count

_PAUSE_MS = 500  # after a change, so that the window is painted first and typing starts no search for each field
_MOST_CAUSES = 2  # lines on what stays open, so that the banner leaves room for the work
_STAYS = "The law and your own values stay as they are."


class FitCommands(Commands):
    """It fits by itself whenever the schedule or the rules change, until the planner turns an offer down."""

    offered = Signal(object)  # a Notice for the banner of fitting; one with no text clears it

    def __init__(self, session: Session, window: QWidget, runner: Runner) -> None:
        super().__init__(session, window)
        self.jobs = runner.fitting.jobs
        self._runner = runner
        self._answered: Problem | None = None  # the problem that needs no further search
        self._declined = False
        self._offering = False
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._fit_unasked)
        session.document_opened.connect(self._begin)
        session.rules_changed.connect(self._follow_rules)
        runner.busy_changed.connect(self._follow_runs)

    def fit(self) -> None:
        """Search at the planner's request, and answer even if there is nothing to change."""
        self._declined = False
        try:
            self.session.require_sound_input("rules")
            self._start(self.session.document.problem, asked=True)
        except CpopError as error:
            self.fail(error)

    def decline(self) -> None:
        """The planner has closed the banner."""
        self._declined |= self._offering
        self._offering = False

    def _begin(self) -> None:
        self._declined = False

    def _follow_rules(self) -> None:
        if self.session.document.inputs.checked is not self._answered:
            self._answered = None
            self.jobs.cancel()
            self._show(Notice(""))
            self._timer.start()

    def _follow_runs(self) -> None:
        if not self._runner.busy:
            self._timer.start()
        elif not self._offering:
            self._show(Notice(""))

    def _fit_unasked(self) -> None:
        document = self.session.document
        problem = document.inputs.checked
        whole_plan = document.report and not document.report.uncovered and not document.outdated
        unwanted = self._declined or whole_plan or problem is self._answered
        if isinstance(problem, Problem) and not (unwanted or self._runner.busy or self.jobs.busy):
            self._start(problem, asked=False)

    def _start(self, problem: Problem, asked: bool) -> None:
        self._timer.stop()
        failed = self.fail if asked else lambda _: None  # the planner's own run will meet the same fault, and tell it
        self._runner.fitting.start(
            problem, self._runner.workers(), lambda found: self._offer(problem, *found, asked), failed
        )

    def _offer(self, problem: Problem, fit: Fit, causes: list[Cause], asked: bool) -> None:
        self._answered = problem
        left = [_left_open(cause) for cause in causes[:_MOST_CAUSES]]
        if fit.changes:
            lines = [_headline(fit), *(f"•  {change}" for change in fit.changes), *left]
            self._show(Notice("\n".join(lines), "Take these changes", lambda: self._take(problem.rules, fit)), True)
        elif asked and fit.still_open:
            open_flights = count(len(fit.still_open), "flight")
            headline = f"No change of practice was found for the {open_flights} with no pairing. {_STAYS}"
            self._show(Notice("\n".join([headline, *left])))
        elif asked:
            self._show(Notice("These rules fit the schedule: every flight has a legal pairing."))

    def _take(self, given: Rules, fit: Fit) -> None:
        self._answered = fit.problem
        self.session.document.problem = fit.problem
        taken = f"The rules are fitted, with {count(len(fit.changes), 'change')}. They apply from the next run."
        self._show(Notice(taken, "Put them back", lambda: self._put_back(given)))

    def _put_back(self, given: Rules) -> None:
        self._declined = True
        self.session.document.inputs = replace(self.session.document.inputs, rules=given)

    def _show(self, notice: Notice, offering: bool = False) -> None:
        self._offering = offering
        self.offered.emit(notice)


def _headline(fit: Fit) -> str:
    if not fit.gained:
        return "This schedule has several fleets, and the rules let a crew mix them."
    left_out = count(len(fit.gained) + len(fit.still_open), "flight")
    gained = f"{len(fit.gained):,} of them" if fit.still_open else "them all"
    return f"These rules leave {left_out} with no crew. The changes below cover {gained}. {_STAYS}"


def _left_open(cause: Cause) -> str:
    return f"Still open: {count(len(cause.flights), 'flight')}. {cause.cause} {cause.remedy}"
