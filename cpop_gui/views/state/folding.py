"""Whether the timeline and the tables have one row a pattern, and the patterns of the plan on screen if so."""

from PySide6.QtCore import QObject, Signal

from cpop_engine.model.report import Report
from cpop_engine.workbench.pattern_index import PatternIndex
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.state.query import MOST_EDITED


class Folding(QObject):
    """An edit is followed at once. A job then numbers the patterns as the book would, or groups another plan's."""

    changed = Signal()  # `index` is another, though the plan is the same

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.folded = False
        self.index: PatternIndex | None = None  # None while unfolded, and until a new plan's patterns are known
        self._report: Report | None = None
        self._jobs = JobSlot(self)

    @property
    def pending(self) -> bool:
        return self.folded and self._report is not None and self.index is None

    def fold(self, folded: bool) -> None:
        if folded != self.folded:
            self.folded = folded
            self._update()
            self.changed.emit()

    def follow(self, report: Report | None) -> None:
        if report is not self._report:
            self._report = report
            self._update()

    def _update(self) -> None:
        report = self._report
        if report is None or not self.folded:
            self.index = None
            self._jobs.cancel()
        elif len(report.pairings) <= MOST_EDITED:
            self.index = PatternIndex.of(report)
            self._jobs.cancel()
        else:
            self.index = self.index and self.index.after(report, MOST_EDITED)
            self._jobs.start(lambda _: PatternIndex.of(report), self._take)

    def _take(self, index: PatternIndex) -> None:
        self.index = index
        self.changed.emit()
