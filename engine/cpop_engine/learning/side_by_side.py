"""Two plans of one schedule, side by side: their cost and every habit."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from cpop_engine.learning.figures import counted, hours
from cpop_engine.learning.habits import DISLIKES, TRIP_LENGTHS
from cpop_engine.learning.limits import extremes
from cpop_engine.model.contract import library
from cpop_engine.model.contract.queries import tally
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.contract.tally import RuleTally
from cpop_engine.model.costs import COST_LABELS
from cpop_engine.model.report import Report, check
from cpop_engine.model.rules import Rules
from cpop_engine.setting import settings_of

_ONLY_SHOWN = (ContractRule("Dawn reports", "duty", (library.DAWN_REPORT,)),)
_COUNTS: dict[str, Callable[[Report], float]] = {
    "Flights covered": lambda report: report.covered,
    "Violations": lambda report: len(report.violations),
    "Pairings": lambda report: len(report.pairings),
    "Patterns": lambda report: report.patterns,
    "Duties": lambda report: report.duties,
    "Hotel nights": lambda report: report.hotel_nights,
    "Credit hours": lambda report: report.credit_hours,
}


class Row(NamedTuple):
    """One figure of both plans, as numbers and as text. `rule` picks the things that it counts, if it counts any."""

    group: str
    label: str
    first: float
    second: float
    first_text: str
    second_text: str
    change_text: str
    rule: ContractRule | None = None


class SideBySide(NamedTuple):
    """`saving` is the second plan's, as a share of the first one's cost, or None if they cover different flights."""

    rows: tuple[Row, ...]
    notes: tuple[str, ...]
    saving: float | None

    @property
    def verdict(self) -> str:
        """The outcome in one sentence."""
        if self.saving is None:
            return "The costs of the two plans are not compared."
        if not round(self.saving, 3):
            return "The two plans cost about the same, for the same flights."
        direction = "less" if self.saving > 0 else "more"
        return f"The second plan costs {abs(self.saving):.1%} {direction}, for the same flights."


def side_by_side(first: Report, second: Report) -> SideBySide:
    """Both plans are priced and checked under the rules of the second."""
    rules = second.problem.rules
    if first.problem.assumed:  # the first plan keeps the days outside the schedule that it flies on
        rules = replace(rules, period=first.problem.rules.period)
    if first.problem.rules != rules:
        first = check(replace(first.problem, rules=rules), first.plan)
    only_first = len(_covered(first) - _covered(second))
    only_second = len(_covered(second) - _covered(first))
    comparable = not (only_first or only_second)
    rows = (
        *_costs(first, second, comparable),
        *(_row("Plan", label, figure(first), figure(second), "{:,.0f}".format) for label, figure in _COUNTS.items()),
        *_habits(first, second),
        *_limits(first, second),
        *_shares(first, second),
    )
    unlike = (
        f"The plans cover different flights: {counted(only_first, 'flight')} "
        f"only in the first, and {only_second:,} only in the second."
    )
    saving = 1 - second.cost / first.cost if comparable and first.cost else None
    illegal = [
        f"The {which} plan has {counted(len(report.violations), 'violation')} under these rules."
        for which, report in (("first", first), ("second", second))
        if report.violations
    ]
    return SideBySide(rows, tuple(illegal if comparable else [unlike, *illegal]), saving)


def _covered(report: Report) -> set[str]:
    return report.crewing.crews.keys() & report.problem.required


def _row(group: str, label: str, first: float, second: float, shown: Callable[[float], str]) -> Row:
    change = shown(abs(second - first))
    signed = "" if change == shown(0) else f"{'+' if second > first else '-'}{change}"
    return Row(group, label, first, second, shown(first), shown(second), signed)


def _costs(first: Report, second: Report, comparable: bool) -> Iterator[Row]:
    parts = zip(COST_LABELS.values(), first.parts, second.parts, strict=True)
    for label, one, other in [("Total", first.cost, second.cost), *(part for part in parts if part[1] or part[2])]:
        row = _row("Cost", label, one, other, "{:,.2f}".format)
        share = f" ({other / one - 1:+.1%})" if one and row.change_text else ""
        yield row._replace(change_text=row.change_text + share if comparable else "")


def _habits(first: Report, second: Report) -> Iterator[Row]:
    """The usual habits, and then each of the contract's rules that picks something else."""
    usual = (*DISLIKES, *_ONLY_SHOWN, *TRIP_LENGTHS)
    subjects = {(rule.each, frozenset(rule.when)) for rule in usual}
    for one, other in zip(tally(first, usual), tally(second, usual), strict=True):
        yield _habit("Trip lengths" if one.rule in TRIP_LENGTHS else "Habits", one, other)
    for one, other in zip(first.contract, second.contract, strict=True):
        if (one.rule.each, frozenset(one.rule.when)) not in subjects:
            yield _habit("Contract", one, other)


def _habit(group: str, first: RuleTally, second: RuleTally) -> Row:
    def shown(row: RuleTally) -> str:
        return f"{row.matches:,} ({row.percent:.1f}%)" if row.matches else "0"

    row = _row(group, first.rule.name, first.matches, second.matches, "{:,.0f}".format)
    return row._replace(first_text=shown(first), second_text=shown(second), rule=first.rule)


def _limits(first: Report, second: Report) -> Iterator[Row]:
    one = extremes(first)
    other = extremes(second)
    for declared in settings_of(Rules):
        if declared.name in one and declared.name in other:
            shown = hours if declared.unit == "min" else "{:,.0f}".format
            yield _row("Limits", declared.label, one[declared.name].value, other[declared.name].value, shown)


def _shares(first: Report, second: Report) -> Iterator[Row]:
    credits = first.credit, second.credit
    for base in sorted(credits[0].keys() | credits[1].keys()):
        one, other = (100 * credit.get(base, 0) / (sum(credit.values()) or 1) for credit in credits)
        row = _row("Bases", f"Share of {base}", one, other, "{:.1f}%".format)
        yield row._replace(change_text=row.change_text.replace("%", " points"))
