"""One tab's table, kept in step with the session's plan and selection."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress, count
from typing import Any

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QPaintEvent, QShowEvent

from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import plan_law_notice
from cpop_gui.widgets.rows_model import Column, Find, RowsModel
from cpop_gui.widgets.table import SortableTable


@dataclass(frozen=True, slots=True)
class Contents:
    """What a table lists, and how its rows stand to the selection."""

    title: str
    columns: Sequence[Column]
    rows: Callable[[], Sequence[Any]]
    searched: Callable[[Any], str]
    select: Callable[[Any], None]
    selected: Callable[[Any], bool]
    find: Find | None = None  # in place of the plain search for words in `searched`


class TablePage(SortableTable):
    """It does its work only while it is in view."""

    def __init__(self, session: Session, contents: Contents) -> None:
        super().__init__(contents.title, RowsModel(contents.columns, contents.searched, contents.find))
        self.session = session
        self.contents = contents
        self._stale = False  # the plan changed while the table was out of view
        self._following = False  # the current row is being moved to the selection, and not by the planner
        self.selectionModel().currentRowChanged.connect(self._picked)
        self.source.modelReset.connect(self._mark_selection)
        session.schedule_changed.connect(self.refill)
        session.schedule_changed.connect(lambda: self.verticalScrollBar().setValue(0))
        session.plan_changed.connect(self.refill)
        session.selection_changed.connect(self._follow)

    def refill(self) -> None:
        self.footnote = plan_law_notice(self.session.report)
        self._stale = not self.isVisible()
        if not self._stale:
            self.source.fill(self.contents.rows())

    def _picked(self, current: QModelIndex) -> None:
        if current.isValid() and not self._following:
            self.contents.select(self.source.rows[current.row()])

    def _mark_selection(self) -> None:
        current = self.currentIndex()
        if current.isValid() and self.contents.selected(self.source.rows[current.row()]):
            return
        rows = self.source.rows if self.session.pairing or self.session.flight_id else ()
        row = next(compress(count(), map(self.contents.selected, rows)), -1)
        self._following = True
        self.setAutoScroll(False)  # a better plan must not take the planner away from the rows in view
        self.setCurrentIndex(self.source.index(row, 0))
        self.setAutoScroll(True)
        self._following = False

    def _follow(self) -> None:
        if self.isVisible():
            self._mark_selection()
            self.scrollTo(self.currentIndex())

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self.refill()
        self._follow()

    def paintEvent(self, event: QPaintEvent) -> None:
        # Called from Python, the whole paint takes the interpreter's lock once. Called from Qt it would wait for the
        # lock at every cell while a run's thread is busy.
        super().paintEvent(event)
