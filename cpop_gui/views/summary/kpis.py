"""The figures of the plan on screen."""

from collections.abc import Callable
from operator import itemgetter

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy

from cpop_engine import cost_inside
from cpop_engine.model.costs import COST_LABELS
from cpop_engine.model.report import Report
from cpop_engine.workbench import saving
from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import closeness
from cpop_gui.widgets.controls import ElidedLabel, button, strip
from cpop_gui.widgets.text import change, money, tooltip
from cpop_gui.widgets.theme import label, styled

CLOSE = 5.0  # per cent: a proven gap up to this is shown in green, and a wider one as a warning
FIGURES: dict[str, Callable[[Report], float]] = {
    "Cost": lambda report: report.cost,
    "Pairings": lambda report: len(report.pairings),
    "Patterns": lambda report: report.patterns,
    "Duties": lambda report: report.duties,
    "Deadheads": lambda report: report.deadheads,
    "Hotel nights": lambda report: report.hotel_nights,
    "Block hours": lambda report: report.block_hours,
    "Credit hours": lambda report: report.credit_hours,
    "Uncovered": lambda report: len(report.uncovered),
}


class Kpis(QFrame):
    why_asked = Signal()  # of the uncovered flights

    def __init__(self, session: Session) -> None:
        super().__init__()
        styled(self, "card")
        self.session = session
        self._report: Report | None = None
        self.figures = {name: label(role="figure") for name in FIGURES}
        self.proof = label(role="good")
        self.limited = styled(ElidedLabel(), "muted")
        self.saving = ElidedLabel()
        self.parts = styled(ElidedLabel(), "muted")
        self.why = button("Why?", self.why_asked.emit, "List the flights that have no crew, each with its reason")
        self.why.setProperty("small", True)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 6, 12, 6)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(0)
        for column, (name, figure) in enumerate(self.figures.items()):
            figure.setAccessibleDescription(name)
            grid.addWidget(label(name, "muted"), 0, column)
            grid.addLayout(strip(figure, *[self.why] * (name == "Uncovered"), None), 1, column)
            grid.setColumnStretch(column, 1)
        grid.addWidget(self.proof, 2, 0)
        grid.addWidget(self.parts, 2, 1, 1, len(FIGURES) - 1)
        for row, line in enumerate((self.limited, self.saving), 3):
            grid.addWidget(line, row, 0, 1, len(FIGURES))
        session.runs_changed.connect(self._show_saving)
        session.runs_changed.connect(self._show_proof)
        session.plan_changed.connect(self._show_plan)
        session.progressed.connect(self._show_proof)

    def _show_plan(self) -> None:
        report = self.session.report
        if report is None:
            return
        if report is not self._report:  # a lock leaves the figures as they are
            self._report = report
            self._show_figures(report)
        self._show_proof()
        self._show_saving()

    def _show_figures(self, report: Report) -> None:
        for name, value in FIGURES.items():
            self.figures[name].setText(f"{value(report):,.0f}")
        self.why.setVisible(bool(report.uncovered))
        largest_first = sorted(report.parts._asdict().items(), key=itemgetter(1), reverse=True)
        parts = {COST_LABELS[name]: cost for name, cost in largest_first if cost}
        if (inside := cost_inside(report)) != report.cost:
            parts = {"Inside the period": inside} | parts
        self.parts.setText(" · ".join(f"{name} {cost:,.0f}" for name, cost in parts.items()))
        exact = (f"{name} {money(cost)}" for name, cost in parts.items())
        self.figures["Cost"].setToolTip(tooltip(f"Cost {money(report.cost)}", *exact))

    def _show_proof(self) -> None:
        session = self.session
        run = self.session.plans.proven
        gap = run.gap if run else None
        origin = session.plans.origin if session.plans.shown is session.plans.working else None
        limited = run.bound_of if run and gap is not None else ""
        if run and gap is not None and run.lower_bound is not None:
            styled(self.proof, "good" if gap <= CLOSE else "warning").setText(closeness(gap) + ("*" if limited else ""))
            plans = f"none of the {limited}" if limited else "no plan"
            advice = "A longer run may find a cheaper plan." * (gap > CLOSE)
            self.proof.setToolTip(
                tooltip(f"Under these rules, {plans} can cost less than {money(run.lower_bound)}.", advice)
            )
        elif run is None and origin and origin.report and session.report:
            cause = "from your changes" if origin.problem.schedule == session.schedule else "since the old schedule"
            styled(self.proof, "muted").setText(f"{change(session.report.cost - origin.report.cost)} {cause}")
            self.proof.setToolTip(tooltip("Against the plan that you started from", origin.label))
        else:
            styled(self.proof, "muted").setText("best possible cost not known")
            self.proof.setToolTip("Nothing is proven yet about how much cheaper a plan could be.")
        self.limited.setText(f"* Among {limited}. A fresh run may find a cheaper plan.")
        self.limited.setVisible(bool(limited))

    def _show_saving(self) -> None:
        current = self.session.plans.current
        report = self.session.report
        self.saving.setVisible(bool(current and report))
        if current is self.session.plans.shown:
            styled(self.saving, "muted").setText(
                "This is the airline's current plan. Other plans show their saving on it."
            )
        elif current and current.report and report:
            amount, percent, caveats = saving(current.report, report)
            size = f"{abs(amount):,.0f}" + (f" ({abs(percent):.1f}%)" if percent else "")
            said = f"Saves {size} on the current plan." if amount >= 0 else f"Costs {size} more than the current plan."
            styled(self.saving, "good" if amount > 0 and not caveats else "warning").setText(" ".join([said, *caveats]))
