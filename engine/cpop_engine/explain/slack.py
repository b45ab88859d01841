"""How near a pairing, or a whole plan, comes to each limit."""

from collections import defaultdict
from typing import NamedTuple

from cpop_engine.model.contract.tally import RuleTally
from cpop_engine.model.legality import measures
from cpop_engine.model.measure import Measure
from cpop_engine.model.plan import Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.regulation import Regulation
from cpop_engine.model.report import Report
from cpop_engine.model.rules import Rules
from cpop_engine.setting import settings_of
from cpop_engine.system.cancellation import cancellation_point

NEAR = 15  # minutes: timetables are too coarse for a duration to meet its limit exactly
_LABELS = {s.name: s.label for section in (Rules, Regulation) for s in settings_of(section)}


class Binding(NamedTuple):
    """A rule, and the pairings that are at its limit: exactly for a count, and within `NEAR` minutes for a time.

    For a contract's rule whose count or share is at its limit, they are the pairings that match it.
    """

    rule: str
    label: str
    names: tuple[str, ...]
    share: float  # of all the plan's pairings, from 0 to 1

    @property
    def pairings(self) -> int:
        return len(self.names)


def rule_label(measure: Measure) -> str:
    """A measure's rule as the settings call it: "Shortest sit", where the measure itself says "Sit"."""
    if measure.rule == "contract":
        return measure.label
    if measure.rule == "cumulative":
        return f"{measure.label} {measure.where}"
    return _LABELS.get(measure.rule, measure.label)


def tightest(problem: Problem, pairing: Pairing) -> list[Measure]:
    """For each rule that applies to a pairing, the place where it has the least slack. Broken rules come first."""
    least: dict[object, Measure] = {}
    for measure in measures(problem, pairing):
        key = rule_label(measure) if measure.unit else measure
        if key not in least or measure.slack < least[key].slack:
            least[key] = measure
    return sorted(least.values(), key=lambda measure: not measure.broken)


def binding_rules(report: Report) -> list[Binding]:
    """The rules that bind in a plan, those that bind most often first."""
    names: dict[tuple[str, str], list[str]] = defaultdict(list)
    for pairing in report.plan.pairings:
        cancellation_point()
        for measure in tightest(report.problem, pairing):
            if measure.unit and measure.slack <= (NEAR if measure.unit == "min" else 0):
                names[measure.rule, rule_label(measure)].append(pairing.name)
    for index, row in enumerate(report.contract):
        if _at_its_limit(row):
            matching = (p.pairing.name for p in report.pairings if any(each.rule == index for each in p.matched))
            names["contract", row.rule.name] += matching
    found = (Binding(*rule, tuple(bound), len(bound) / len(report.pairings)) for rule, bound in names.items() if bound)
    return sorted(found, key=lambda binding: -binding.pairings)


def _at_its_limit(row: RuleTally) -> bool:
    """Whether one match more, or one fewer, would break a limit of a contract rule."""
    return any(row._replace(matches=matches).excess for matches in (row.matches + 1, max(row.matches - 1, 0)))
