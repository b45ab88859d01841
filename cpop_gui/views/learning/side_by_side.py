"""The airline's own plan beside ours: cost, and every habit."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QVBoxLayout, QWidget

from cpop_engine import CpopError, Rules, side_by_side
from cpop_engine.learning.side_by_side import SideBySide
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.workbench import Run
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.learning.table import SideBySideTable
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.controls import button, strip
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label, styled

_NO_CURRENT = (
    "This page sets the airline's own plan beside ours, by cost and by every habit.\n\n"
    "Learn the rules from the airline's plan, or open it with File > Open the airline's current plan."
)
_RUNNING = "The run is under way. When it ends, its plan will appear here beside the airline's."
_NO_RUN = "The airline's plan is open. Press Run to make one of our own."
_OWNERS = {
    "The first plan": "The airline's plan",
    "The second plan": "Our plan",
    "only in the first": "only in the airline's",
    "only in the second": "only in ours",
}
_HOW = "Click a habit's figure to see where that plan has it, on the timeline."


class SideBySidePanel(QWidget):
    """Ours is the plan on screen, or while that is the airline's, the last other one under the present rules."""

    learning_asked = Signal()
    matches_asked = Signal(object, object)  # a Run, and the ContractRule whose matches in it are wanted

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.jobs = JobSlot(self)
        self._compared: tuple[object, ...] = ()  # the reports that the table has, or is to have
        self.waiting = label(role="muted", wrap=True)
        self.learn = styled(button("Learn from a plan…", self.learning_asked.emit), "primary")
        self.verdict = label(role="figure", wrap=True)
        self.plans = label(role="muted", wrap=True)
        self.notes = label(role="warning", wrap=True)
        self.table = SideBySideTable()
        self.table.matches_asked.connect(self._ask_matches)
        self._pages = QStackedWidget()
        self._lay_out()
        for changed in session.plan_changed, session.runs_changed, session.queue_changed, session.rules_changed:
            changed.connect(self._compare)

    def _lay_out(self) -> None:
        self.waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        empty = QVBoxLayout(first := QWidget())
        empty.addStretch(2)
        empty.addWidget(self.waiting)
        empty.addLayout(strip(None, self.learn, None))
        empty.addStretch(3)
        filled = QVBoxLayout(second := QWidget())
        filled.setContentsMargins(0, 0, 0, 0)
        for widget in self.verdict, self.plans, self.notes, self.table, label(_HOW, "muted"):
            filled.addWidget(widget)
        self._pages.addWidget(first)
        self._pages.addWidget(second)
        QVBoxLayout(self).addWidget(self._pages)

    def _runs(self) -> tuple[Run | None, Run | None]:
        plans = self.session.plans
        theirs = plans.current
        fitting = [run for run in plans.all if not self.session.document.under_other_rules(run)]
        by_choice = plans.shown, *reversed(fitting), *reversed(plans.all)
        others = (run for run in by_choice if run and run.report and run is not theirs)
        return theirs, next(others, None)

    def _compare(self) -> None:
        if not self.isVisible():
            return
        theirs, ours = self._runs()
        plans = self.session.plans
        if theirs and plans.running:  # comparing each better plan of a month would take a core from the search
            self._wait(_progress_of(plans.running))
        elif theirs and theirs.report and ours and ours.report:
            self._name_plans(theirs, ours)
            reports = theirs.report, ours.report
            if reports != self._compared:
                self._wait("Comparing the two plans…")
                self._compared = reports
                self.jobs.start(lambda _: side_by_side(*reports), self._fill, failed=self._refuse)
        else:
            self._wait(_NO_RUN if theirs else _NO_CURRENT)

    def _name_plans(self, theirs: Run, ours: Run) -> None:
        outdated = self.session.document.under_other_rules(ours)
        other = " Both are priced under the rules of ours, which differ from those at the side." * outdated
        usual = ours.problem.rules.costs == Rules().costs
        prices = " The prices are the program's defaults: set the airline's own under Costs, and run again." * usual
        self.plans.setText(f"The airline's plan is {theirs.label}, and ours is {ours.label}.{other}{prices}")

    def _wait(self, text: str) -> None:
        self.jobs.cancel()
        self._compared = ()
        self.waiting.setText(text)
        self.learn.setVisible(text == _NO_CURRENT)
        self._pages.setCurrentIndex(0)

    def _refuse(self, error: CpopError) -> None:
        """Our rules may not fit the airline's plan, as when that is for another issue of the schedule."""
        self.waiting.setText(f"The two plans cannot be set side by side. {error}")
        self.learn.hide()
        self._pages.setCurrentIndex(0)

    def _fill(self, found: SideBySide) -> None:
        self.table.show_rows(found.rows)
        self.table.footnote = _by_owner(" ".join(found.notes))
        self.verdict.setText(_by_owner(found.verdict))
        self.notes.setText(_by_owner("\n".join(found.notes)))
        self.notes.setVisible(bool(found.notes))
        self._pages.setCurrentIndex(1)

    def _ask_matches(self, in_ours: bool, rule: ContractRule) -> None:
        if run := self._runs()[in_ours]:
            self.matches_asked.emit(run, rule)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._compare()


def _progress_of(run: Run) -> str:
    if run.report is None:
        return _RUNNING
    left = count(len(run.report.uncovered), "flight")
    best = f"The best plan so far costs {run.report.cost:,.0f}, and leaves {left} without a crew."
    return f"{_RUNNING}\n\n{best}\nPress Stop to compare it now."


def _by_owner(text: str) -> str:
    """The engine knows the two plans only as the first and the second."""
    for ordinal, owner in _OWNERS.items():
        text = text.replace(ordinal, owner)
    return text
