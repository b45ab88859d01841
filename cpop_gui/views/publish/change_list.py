"""The Change list tab: what a plan changes for crews, hotels and the travel desk since another."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QPlainTextEdit, QVBoxLayout, QWidget

from cpop_engine import change_list
from cpop_engine.model.report import Report
from cpop_engine.publishing.change_files import COUNT_LABELS
from cpop_engine.publishing.changes import Booking, ChangeList, PairingChange
from cpop_engine.workbench import Run
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.publish.run_picker import RunPicker
from cpop_gui.views.wording import flight_title, local_times, plan_law_notice
from cpop_gui.widgets.controls import button, search_box, strip
from cpop_gui.widgets.rows_model import Column, RowsModel
from cpop_gui.widgets.table import SortableTable
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label

ALONE = "A change list needs an earlier plan. Make another run, or open one with File > Open a plan for this schedule."
CHOOSE = "Choose a row to read all of it here."
_DETAIL_LINES = 6  # as many as most changed pairings need


class Row(NamedTuple):
    date: date
    place: str
    subject: str
    summary: str
    details: tuple[str, ...]
    old: tuple[str, ...]  # the names of its pairings in the old plan
    new: tuple[str, ...]


def _pairing_row(change: PairingChange) -> Row:
    old, new = ((priced.pairing.name,) if priced else () for priced in (change.old, change.new))
    subject = f"{new[0]}, was {old[0]}" if old and new and old != new else change.priced.pairing.name
    summary = " ".join(change.how) or change.priced.route
    return Row(change.date, change.priced.base, subject, summary, (change.priced.route, *change.how), old, new)


def _booking_row(booking: Booking) -> Row:
    flight = booking.flight
    subject = f"{'Book' if booking.change > 0 else 'Cancel'} for {count(abs(booking.change), 'crew')}"
    needed = f"{count(len(booking.new), 'crew')} in all, was {len(booking.old):,}"
    summary = f"{flight_title(flight)} {local_times(flight)}: {needed}" if flight else needed
    details = summary, f"Now: {', '.join(booking.new) or 'none'}", f"Before: {', '.join(booking.old) or 'none'}"
    return Row(booking.date, booking.airport, subject, summary, details, booking.old, booking.new)


class _Listed(NamedTuple):
    """What a job has worked out."""

    reports: tuple[Report, Report]  # the old and the new
    changes: ChangeList
    rows: dict[str, list[Row]]  # by the keys of the change list's counts


def _list(reports: tuple[Report, Report]) -> _Listed:
    changes = change_list(*reports)
    rows = {kind.lower(): [*map(_pairing_row, listed)] for kind, listed in changes.by_kind.items()}
    for name, bookings in ("hotel_nights", changes.hotels), ("seats", changes.seats):
        rows[f"{name}_to_book"] = [_booking_row(each) for each in bookings if each.change > 0]
        rows[f"{name}_to_cancel"] = [_booking_row(each) for each in bookings if each.change < 0]
    return _Listed(reports, changes, rows)


def _likely_earlier(run: Run, others: Sequence[Run]) -> Run | None:
    """The plan that is flown today, or else the last one of an earlier schedule, or else the last that differs."""
    latest_first = [other for other in reversed(others) if other.report and run.report]
    choices = (
        *(other for other in latest_first if other.current),
        *(other for other in latest_first if other.problem.schedule is not run.problem.schedule),
        *(other for other in latest_first if other.report is not run.report),
    )
    return choices[0] if choices else None


_COLUMNS = (
    Column("Date", 11, lambda row: row.date, lambda row: f"{row.date:%a %d %b}"),
    Column("At", 5, lambda row: row.place),
    Column("What", 17, lambda row: row.subject),
    Column("Details", 20, lambda row: row.summary),
)


class ChangeListTab(QWidget):
    pairings_chosen = Signal(object, str, object)  # a run, a title, and the names of some of its pairings
    export_asked = Signal(object, object)  # the ChangeList, and the report of its new plan

    def __init__(self) -> None:
        super().__init__()
        self.since = RunPicker("The earlier plan")
        self.status = label(role="muted", wrap=True)
        self.search = search_box("Search this list")
        self.export = button("Export…", self._export, "Save the whole change list as a workbook or CSV")
        self.kinds = QListWidget()
        self.table = SortableTable("Changes", RowsModel(_COLUMNS, lambda row: " ".join([*row[1:3], *row.details])))
        self.details = QPlainTextEdit(readOnly=True, placeholderText=CHOOSE)
        self.show_rows = button("Show on the timeline", self._show_rows, "The chosen rows' pairings, or else all rows'")
        self._run: Run | None = None
        self._chosen_since: Run | None = None
        self._listed: _Listed | None = None
        self._jobs = JobSlot(self)
        self._lay_out()
        self.since.activated.connect(self._choose_since)
        self.search.textEdited.connect(self.table.source.search)
        self.kinds.currentRowChanged.connect(self._show_kind)
        self.table.source.modelReset.connect(self._show_details)
        self.table.selectionModel().currentRowChanged.connect(self._show_details)
        self.table.activated.connect(self._show_rows)

    def _lay_out(self) -> None:
        metrics = self.fontMetrics()
        self.kinds.setAccessibleName("Kinds of change")
        self.kinds.setFixedWidth(metrics.horizontalAdvance(f"{max(COUNT_LABELS.values(), key=len)} (00,000)  "))
        self.kinds.setSpacing(2)
        self.details.setAccessibleName("The chosen change")
        self.details.setFixedHeight((_DETAIL_LINES + 1) * metrics.lineSpacing())
        left = QVBoxLayout()
        left.addWidget(self.kinds, 1)
        left.addWidget(self.show_rows)
        right = QVBoxLayout()
        right.addWidget(self.table, 1)
        right.addWidget(self.details)
        body = strip()
        body.addLayout(left)
        body.addLayout(right, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addLayout(strip(label("Since"), self.since, None, self.search, self.export))
        column.addWidget(self.status)
        column.addLayout(body, 1)

    def show_plan(self, run: Run | None, others: Sequence[Run]) -> None:
        self._run = run
        if self._chosen_since not in others:
            self._chosen_since = None
        self.since.offer_runs(others, self._chosen_since or (run and _likely_earlier(run, others)))
        self.since.setEnabled(bool(others))
        self._refill()

    def _choose_since(self) -> None:
        self._chosen_since = self.since.run
        self._refill()

    def _refill(self) -> None:
        old, new = (run.report if run else None for run in (self.since.run, self._run))
        if self._listed and self._listed.reports == (old, new):
            return
        self._jobs.cancel()
        self._show(None)
        self.status.setText("Comparing the two plans…" if old else ALONE)
        if old and new and self.isVisible():
            self._jobs.start(lambda _: _list((old, new)), self._show)

    def _show(self, listed: _Listed | None) -> None:
        self._listed = listed
        self.status.setVisible(listed is None)
        self.export.setEnabled(listed is not None)
        with QSignalBlocker(self.kinds):
            self.kinds.clear()
            if listed:
                counts = listed.changes.counts
                self.kinds.addItems([f"{COUNT_LABELS[key]} ({number:,})" for key, number in counts.items()])
                self.kinds.setCurrentRow(next((row for row, number in enumerate(counts.values()) if row and number), 0))
                self.table.footnote = plan_law_notice(listed.reports[1])
        self._show_kind()

    @property
    def _kind(self) -> str:
        return list(COUNT_LABELS)[self.kinds.currentRow()]

    def _show_kind(self) -> None:
        self.table.source.fill(self._listed.rows[self._kind] if self._listed else [])

    def _show_details(self) -> None:
        index = self.table.currentIndex()
        self.details.setPlainText("\n".join(self.table.source.rows[index.row()].details) if index.isValid() else "")
        self.show_rows.setEnabled(bool(self.table.source.rows))

    def _show_rows(self) -> None:
        """What is dropped or cancelled is shown in the old plan, and all else in the new."""
        rows = self.table.source.rows
        rows = [rows[index.row()] for index in self.table.selectionModel().selectedRows()] or rows
        in_old = self._kind.endswith(("dropped", "cancel"))
        names = [name for row in rows for name in (row.old if in_old else row.new)]
        self.pairings_chosen.emit(self.since.run if in_old else self._run, COUNT_LABELS[self._kind], names)

    def _export(self) -> None:
        if self._listed:
            self.export_asked.emit(self._listed.changes, self._listed.reports[1])

    def showEvent(self, event: QShowEvent) -> None:
        self._refill()
