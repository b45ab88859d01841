"""A plan's binding rules and dearest flights, side by side."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QHeaderView, QWidget

from cpop_engine.explain.plan import ALLOCATION, DearFlight, dearest_flights
from cpop_engine.explain.slack import NEAR
from cpop_engine.model.report import Report
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.common.matches import mark_matches
from cpop_gui.views.state.session import Session
from cpop_gui.views.why.rules import ShapingRule, shaping_rules
from cpop_gui.views.wording import plan_law_notice, route_of, when
from cpop_gui.widgets.controls import ElidedLabel, strip
from cpop_gui.widgets.rows_model import Column, RowsModel
from cpop_gui.widgets.table import SortableTable
from cpop_gui.widgets.text import money, tooltip
from cpop_gui.widgets.theme import label, styled

_MOST_FLIGHTS = 100  # of the dearest: more than a planner will read
_NOTES = (
    (
        "pairings at or near each limit",
        f"Pairings at the limit, or within {NEAR} minutes of it. For a contract rule, the pairings that match it. "
        "Its cost is what it charged, or about what one more match or percentage point would save.",
    ),
    ("each one's share of its pairing's cost, and the extra over its own pay", ALLOCATION),
)
_RULES = (
    Column("Rule", 22, lambda b: b.label),
    Column("Pairings", 8, lambda b: len(b.names), lambda b: f"{len(b.names):,}" if b.names else "", numeric=True),
    Column("Of all", 6, lambda b: b.share, lambda b: f"{b.share:.0%}" if b.names else "", numeric=True),
    Column("Cost", 13, lambda b: b.cost, lambda b: b.cost_text, numeric=True),
)
_SHARE = 2  # the place of the column "Of all"
_COST = 3  # and of "Cost"
_FLIGHTS = (
    Column("Flight", 8, lambda d: d.flight.number),
    Column("Route", 9, lambda d: route_of(d.flight)),
    Column("Departs", 15, lambda d: d.flight.departure, lambda d: when(d.flight.departure, d.flight.origin_offset)),
    Column("Pairing", 7, lambda d: d.pairing),
    Column("Share", 9, lambda d: d.share, lambda d: money(d.share), numeric=True),
    Column("Extra", 9, lambda d: d.extra, lambda d: money(d.extra), numeric=True),
)


class _Table(SortableTable):
    def __init__(self, name: str, columns: Sequence[Column], chosen: Callable[[Any], None]) -> None:
        super().__init__(name, RowsModel(columns, str))
        self._chosen = chosen
        self.clicked.connect(self._pick)

    def _pick(self, index: QModelIndex) -> None:
        if index.isValid():
            self._chosen(self.source.rows[index.row()])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        super().keyPressEvent(event)
        if self.currentIndex().row() != before or event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Space):
            self._pick(self.currentIndex())


class PlanWhy(QWidget):
    """It measures a plan off the window's thread, and only while it is in view."""

    flight_chosen = Signal(str)  # its id
    pairings_chosen = Signal(str, tuple)  # a rule's label, and the names of the pairings that it binds
    contract_rule_chosen = Signal(object)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._unmeasured: Report | None = None
        self._limit_prices: Mapping[str, float] = {}
        self._jobs = JobSlot(self)
        self.rules = _Table("Rules that bind", _RULES, self._choose_rule)
        self.flights = _Table("Dearest flights", _FLIGHTS, lambda d: self.flight_chosen.emit(d.flight.id))
        self.rules.horizontalHeader().setStretchLastSection(False)
        self.rules.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._show_costs(False)
        layout = QGridLayout(self)
        layout.setContentsMargins(6, 6, 6, 0)
        layout.setHorizontalSpacing(14)
        layout.setVerticalSpacing(2)
        for column, (table, (note, tip)) in enumerate(zip((self.rules, self.flights), _NOTES, strict=True)):
            heading = label(table.accessibleName(), "heading")
            line = styled(ElidedLabel(), "muted")
            line.setText(note)
            for each in heading, line:
                each.setToolTip(tooltip(heading.text(), *tip.replace(". ", ".\n").splitlines()))
            title = strip(heading, line)
            title.setStretchFactor(line, 1)
            layout.addLayout(title, 0, column)
            layout.addWidget(table, 1, column)
            shown = (each for place, each in enumerate(table.source.columns) if not table.isColumnHidden(place))
            layout.setColumnStretch(column, sum(each.width + 3 for each in shown))

    def follow(self, session: Session) -> None:
        """Show the plan on screen from now on, and mark on the timeline what is clicked."""

        def show() -> None:
            run = session.plans.proven
            self.show_report(session.report, run.result.limit_prices if run and run.result else None)

        session.plan_changed.connect(show)
        session.runs_changed.connect(show)  # a run's prices come when it ends
        self.flight_chosen.connect(session.select_flight)
        self.contract_rule_chosen.connect(lambda rule: mark_matches(session, rule))
        show()

    def show_report(self, report: Report | None, limit_prices: Mapping[str, float] | None = None) -> None:
        """`limit_prices` are those of the run that made the plan."""
        self._jobs.cancel()
        self._limit_prices = limit_prices or {}
        self._unmeasured = report
        self.rules.footnote = self.flights.footnote = plan_law_notice(report)
        if report and self.isVisible():
            self._measure()
        else:
            self.rules.source.fill(())
            self.flights.source.fill(())

    def _measure(self) -> None:
        report = self._unmeasured
        self._unmeasured = None
        prices = self._limit_prices
        if report:
            self._jobs.start(
                lambda _: (shaping_rules(report, prices), dearest_flights(report, _MOST_FLIGHTS)), self._fill
            )

    def _fill(self, found: tuple[list[ShapingRule], list[DearFlight]]) -> None:
        binding, dearest = found
        self.rules.source.fill(binding)
        self._show_costs(any(rule.cost_text for rule in binding))
        self.flights.source.fill(dearest)

    def _show_costs(self, wanted: bool) -> None:
        """There is room for the share of all pairings or for the cost, and not for both."""
        self.rules.setColumnHidden(_SHARE, wanted)
        self.rules.setColumnHidden(_COST, not wanted)

    def _choose_rule(self, rule: ShapingRule) -> None:
        if rule.contract_rule:
            self.contract_rule_chosen.emit(rule.contract_rule)
        elif rule.names:
            self.pairings_chosen.emit(rule.label, rule.names)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._measure()
