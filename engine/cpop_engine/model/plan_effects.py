"""What exchanging a few pairings does to the parts of a plan that no single pairing has."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from cpop_engine.model.patterns import PatternKey, pattern_of
from cpop_engine.model.report import PairingReport, Report

_TOLERANCE = 1e-6  # matches: below the step of any count or share


class PlanEffects:
    """Answers for many exchanges in one plan, each in a time that does not grow with the plan."""

    def __init__(self, report: Report) -> None:
        self._report = report

    def worsens_the_contract(self, removed: Sequence[PairingReport], added: Sequence[PairingReport]) -> bool:
        """Whether the plan would pass one of the contract's limits, or go further past one."""
        report = self._report
        if report.contract_totals is None or not self._has_limits:
            return False
        after = report.contract_totals.after(removed, added).tallies(report.problem.rules.contract)
        rows = zip(report.contract, after, strict=True)
        return any(new.excess > old.excess + _TOLERANCE for old, new in rows if old.rule.limited)

    def pattern_cost_change(self, removed: Sequence[PairingReport], added: Sequence[PairingReport]) -> float:
        if not (price := self._report.problem.rules.costs.pattern):
            return 0.0
        change = Counter(priced.pattern for priced in added)
        change.subtract(priced.pattern for priced in removed)
        return price * sum(bool(self._uses[key] + more) - bool(self._uses[key]) for key, more in change.items())

    @cached_property
    def _has_limits(self) -> bool:
        return any(rule.limited for rule in self._report.problem.rules.contract)

    @cached_property
    def _uses(self) -> Counter[PatternKey]:
        uses = Counter(priced.pattern for priced in self._report.pairings)
        uses.update(map(pattern_of, self._report.problem.locked.pairings))
        return uses
