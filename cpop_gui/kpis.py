"""The figures of the plan on screen."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy

from cpop_engine.model.costs import COST_LABELS
from cpop_engine.model.report import Report
from cpop_gui.session import Session
from cpop_gui.theme import label, styled
from cpop_gui.wording import closeness, money, tooltip

FIGURES: dict[str, Callable[[Report], float]] = {
    "Cost": lambda report: report.cost,
    "Pairings": lambda report: len(report.pairings),
    "Duties": lambda report: report.duties,
    "Deadheads": lambda report: report.deadheads,
    "Hotel nights": lambda report: report.hotel_nights,
    "Block hours": lambda report: report.block_hours,
    "Credit hours": lambda report: report.credit_hours,
    "Uncovered": lambda report: len(report.uncovered),
}


class Kpis(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        styled(self, "card")
        self.session = session
        self.figures = {name: label(role="figure") for name in FIGURES}
        self.proof = label(role="good")
        self.parts = label(role="muted", wrap=True)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 6, 12, 6)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(0)
        for column, (name, figure) in enumerate(self.figures.items()):
            figure.setAccessibleDescription(name)
            grid.addWidget(label(name, "muted"), 0, column)
            grid.addWidget(figure, 1, column)
            grid.setColumnStretch(column, 1)
        grid.addWidget(self.proof, 2, 0)
        grid.addWidget(self.parts, 2, 1, 1, len(FIGURES) - 1)
        session.plan_changed.connect(self._show_plan)
        session.progressed.connect(self._show_proof)

    def _show_plan(self) -> None:
        report = self.session.report
        if report is None:
            return
        for name, value in FIGURES.items():
            self.figures[name].setText(f"{value(report):,.0f}")
        parts = {COST_LABELS[name]: cost for name, cost in report.parts._asdict().items() if cost}
        self.parts.setText(" · ".join(f"{name} {cost:,.0f}".replace(" ", "\u00a0") for name, cost in parts.items()))
        exact = (f"{name} {money(cost)}" for name, cost in parts.items())
        self.figures["Cost"].setToolTip(tooltip(f"Cost {money(report.cost)}", *exact))
        self._show_proof()

    def _show_proof(self) -> None:
        run = self.session.shown
        if run is None or run.gap is None or run.lower_bound is None:
            styled(self.proof, "muted").setText("best possible cost not known")
            self.proof.setToolTip("Nothing is proven yet about how much cheaper a plan could be.")
        else:
            styled(self.proof, "good").setText(closeness(run.gap))
            self.proof.setToolTip(f"Under these rules, no plan can cost less than {money(run.lower_bound)}.")
