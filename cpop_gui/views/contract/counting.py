"""Counts the matches of rules in the plan on screen, which may have been made under other rules."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from cpop_engine.model.contract.queries import tally
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.contract.tally import RuleTally
from cpop_engine.model.report import Report
from cpop_gui.jobs.job import JobSlot


class MatchCounter(QObject):
    """A plan knows the matches of its own rules. Any other rule is counted once, off the window's thread."""

    counted = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs = JobSlot(self)
        self._report: Report | None = None
        self._tallies: dict[ContractRule, RuleTally] = {}
        self._awaited: list[ContractRule] = []

    def tally_of(self, rule: ContractRule) -> RuleTally | None:
        """None until it is counted."""
        return self._tallies.get(rule)

    def count(self, report: Report | None, rules: Sequence[ContractRule]) -> None:
        if report is not self._report:
            self._report = report
            self._tallies = {row.rule: row for row in report.contract} if report else {}
            self._awaited = []
            self.jobs.cancel()
        missing = [rule for rule in dict.fromkeys(rules) if rule not in self._tallies]
        if report and missing and missing != self._awaited:
            self._awaited = missing
            self.jobs.start(lambda _: tally(report, missing), self._take)

    def _take(self, tallies: Sequence[RuleTally]) -> None:
        self._tallies |= {row.rule: row for row in tallies}
        self._awaited = []
        self.counted.emit()
