"""The Base statistics tab: a plan's bases side by side, or one base of two plans."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from cpop_engine.model.report import Report
from cpop_engine.publishing.fleets import pairings_by_fleet
from cpop_engine.publishing.statistics import Figure, Statistic, StatisticRow, statistic_rows, statistics_by_base
from cpop_engine.workbench import Run
from cpop_engine.workbench.comparison import covered_flights
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.publish.run_picker import RunPicker
from cpop_gui.views.wording import plan_law_notice
from cpop_gui.widgets.controls import ElidedLabel, Picker, strip
from cpop_gui.widgets.grid import Grid
from cpop_gui.widgets.rows_model import Column
from cpop_gui.widgets.theme import label, styled

ALL_BASES = "All bases"
ALL_FLEETS = "All fleets"
HINT = "Click a figure to list its pairings on the timeline."
OTHER_FLIGHTS = "The two plans do not cover the same flights, so their totals are not like for like."


class _Counted(NamedTuple):
    """What a job has worked out."""

    reports: list[Report]
    fleet: str | None
    fleets: list[str]  # all that there are
    by_base: list[dict[str, list[Statistic]]]  # of each report
    same_flights: bool


def _count(reports: list[Report], fleet: str | None) -> _Counted:
    fleets = [pairings_by_fleet(report) for report in reports]
    names = sorted({name for each in fleets for name in each} - {""})
    fleet = fleet if fleet in names else None
    by_base = [
        statistics_by_base(report, None if fleet is None else each.get(fleet, []))
        for report, each in zip(reports, fleets, strict=True)
    ]
    covered = [covered_flights(report) for report in reports]
    return _Counted(reports, fleet, names, by_base, covered[0] == covered[-1])


def _value(place: int, row: StatisticRow) -> float:
    cell = row.cells[place]
    return cell.value if cell else 0


def _figure(place: int, row: StatisticRow) -> str:
    return row.figure.text(_value(place, row)) if row.cells else ""


def _difference(row: StatisticRow) -> str:
    """The plan's figure less the other plan's, or nothing if that rounds to none."""
    difference = _value(0, row) - _value(1, row) if row.cells else 0
    size = row.figure.text(abs(difference))
    return "" if size == row.figure.text(0) else f"{'+' if difference > 0 else '−'}{size}"


def _with_headings(rows: Sequence[StatisticRow]) -> list[StatisticRow]:
    """A heading is a row with no cells."""
    groups = groupby(rows, lambda row: row.figure.group)
    return [row for group, members in groups for row in (StatisticRow(Figure(group), group, ()), *members)]


class _Figures(Grid):
    chosen = Signal(QModelIndex)

    def __init__(self) -> None:
        super().__init__("Base statistics. Enter lists a figure's pairings")
        self.setAlternatingRowColors(False)
        self.setSelectionBehavior(Grid.SelectionBehavior.SelectItems)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(self._click)

    def _click(self, index: QModelIndex) -> None:
        """With Shift or Ctrl, a click only selects cells to copy."""
        if QGuiApplication.keyboardModifiers() == Qt.KeyboardModifier.NoModifier:
            self.chosen.emit(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.chosen.emit(self.currentIndex())
        else:
            super().keyPressEvent(event)


class StatisticsTab(QWidget):
    pairings_chosen = Signal(object, str, object)  # a run, a title, and the names of some of its pairings

    def __init__(self) -> None:
        super().__init__()
        self.other = RunPicker("The plan to show beside this one", "No other plan")
        self.base = Picker("The base to compare")
        self.fleet = Picker("The fleet to count")
        self.status = label(role="muted")
        self.table = _Figures()
        self.hint = styled(ElidedLabel(), "muted")
        self._run: Run | None = None
        self._counted: _Counted | None = None
        self._column_runs: list[Run] = []  # the run of each column of figures
        self._jobs = JobSlot(self)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addLayout(strip(label("Beside"), self.other, self.base, self.fleet, self.status, None))
        column.addWidget(self.table, 1)
        column.addWidget(self.hint)
        self.base.hide()
        self.fleet.hide()
        for picker in self.other, self.base, self.fleet:
            picker.currentIndexChanged.connect(self._refill)
        self.table.chosen.connect(self._choose)

    def show_plan(self, run: Run | None, others: Sequence[Run]) -> None:
        self._run = run
        self.other.offer_runs(others, self.other.run)
        self.other.setEnabled(bool(others))
        self._refill()

    def _refill(self) -> None:
        runs = [run for run in (self._run, self.other.run) if run]
        reports = [run.report for run in runs if run.report]
        fleet = self.fleet.currentData()
        self._jobs.cancel()
        if not (reports and self.isVisible()):
            return
        if self._counted and (self._counted.reports, self._counted.fleet) == (reports, fleet):
            self._show(runs, self._counted)
        else:
            self.table.setEnabled(False)  # its figures are another plan's until the job ends
            self.status.setText("Counting…")
            self._jobs.start(lambda _: _count(reports, fleet), partial(self._show, runs))

    def _show(self, runs: list[Run], counted: _Counted) -> None:
        self._counted = counted
        bases = list(dict.fromkeys(base for each in counted.by_base for base in each))
        self.fleet.offer({ALL_FLEETS: None} | {name: name for name in counted.fleets})
        self.fleet.setVisible(len(counted.fleets) > 1)
        self.base.offer({base or ALL_BASES: base for base in bases})
        self.base.setVisible(len(runs) > 1)
        if len(runs) > 1:
            titles = [run.label for run in runs]
            figures = [each.get(self.base.currentData(), []) for each in counted.by_base]
        else:
            titles = [base or ALL_BASES for base in bases]
            figures = [counted.by_base[0][base] for base in bases]
        self._column_runs = runs if len(runs) > 1 else runs * len(bases)
        columns = [Column("", 24, lambda row: row.label)]
        columns += [Column(title, 30, partial(_figure, place), numeric=True) for place, title in enumerate(titles)]
        if len(runs) > 1:
            columns.append(Column("Difference", 12, _difference, numeric=True))
        columns.append(Column("", 0, lambda row: ""))  # takes the spare width, and so keeps the figures together
        position = self.table.verticalScrollBar().value()
        self.table.fill(columns, _with_headings(statistic_rows(figures)), lambda row: "" if row.cells else "window")
        self.table.verticalScrollBar().setValue(position)
        self.table.footnote = plan_law_notice(counted.reports[0])
        self.table.setEnabled(True)
        self.status.clear()
        self.hint.setText(HINT if counted.same_flights else f"{OTHER_FLIGHTS} {HINT}")

    def _choose(self, index: QModelIndex) -> None:
        """A label or a difference stands for the first figure of its row."""
        row: StatisticRow = self.table.content.rows[index.row()]
        place = index.column() - 1 if 0 < index.column() <= len(row.cells) else 0
        if row.cells and (statistic := row.cells[place]) and statistic.pairings:
            figure = row.figure.label or f"{row.figure.group}, {row.label}"
            whose = " ".join(filter(None, (statistic.base or ALL_BASES, self.fleet.currentData())))
            self.pairings_chosen.emit(self._column_runs[place], f"{whose}: {figure}", statistic.pairings)

    def showEvent(self, event: QShowEvent) -> None:
        self._refill()
