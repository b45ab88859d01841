"""What a contract rule costs: the best plan under all the rules, against the best plan without that one."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.workbench.comparison import same_rules
from cpop_engine.workbench.document import Document
from cpop_engine.workbench.runs import Run, RunRequest


class RuleCost(NamedTuple):
    """Two finished runs whose problems differ in one rule alone."""

    name: str
    with_rule: Run
    without: Run

    @property
    def comparable(self) -> bool:
        """Whether both plans are legal and cover the same flights. If not, their costs say nothing of the rule."""
        one = self.with_rule.report
        other = self.without.report
        return bool(one and other and one.uncovered == other.uncovered and not (one.violations or other.violations))

    @property
    def amount(self) -> float | None:
        """How much less the plan without the rule costs, if the two are comparable."""
        if not (self.comparable and self.with_rule.report and self.without.report):
            return None
        return self.with_rule.report.cost - self.without.report.cost

    @property
    def proven(self) -> tuple[float, float] | None:
        """The least and the most by which the two best possible plans differ, if both runs have a bound."""
        runs = self.with_rule, self.without
        gaps = [
            max(run.report.cost - run.result.lower_bound, 0.0)
            for run in runs
            if run.report and run.result and run.result.whole and run.result.lower_bound is not None
        ]
        if self.amount is None or len(gaps) < len(runs):
            return None
        return max(self.amount - gaps[0], 0.0), max(self.amount + gaps[1], 0.0)


def without_rule(rules: Rules, name: str) -> Rules:
    return replace(rules, contract=tuple(rule for rule in rules.contract if rule.name != name))


def rule_costs(document: Document) -> dict[str, RuleCost]:
    """By name, each rule for which the document has a finished run with it and one without it."""
    problem = document.inputs.checked
    if isinstance(problem, CpopError) or (with_all := best_run(document)) is None:
        return {}
    finished = [run for run in document.runs if run.result and run.report]
    costs = {}
    for name, runs in _by_missing_rule(problem, finished).items():
        costs[name] = RuleCost(name, with_all, min(runs, key=_rank))
    return costs


def awaited_rules(document: Document) -> set[str]:
    """The rules without which a run is under way or queued, or that lack only such a run under all the rules."""
    problem = document.inputs.checked
    if isinstance(problem, CpopError):
        return set()
    unfinished = _unfinished(document)
    awaited = set(_by_missing_rule(problem, unfinished))
    if best_run(document) is None and any(same_rules(run.problem, problem) for run in unfinished):
        awaited.update(_by_missing_rule(problem, document.runs))
    return awaited


def best_run(document: Document) -> Run | None:
    """Of the finished runs under the document's rules, the one that covers most, and then costs least."""
    runs = (run for run in document.runs if run.result and run.report and not document.under_other_rules(run))
    return min(runs, key=_rank, default=None)


def queue_costing(document: Document, name: str) -> list[Run]:
    """Queue the runs that the cost of a rule still needs. The document's own rules stay as they are.

    The run without the rule starts from the best plan with it, which is legal there too, so it cannot end dearer.
    """
    problem = document.problem
    if all(rule.name != name for rule in problem.rules.contract):
        raise CpopError(f"The contract has no rule called {name!r:.80}. Choose one of its rules.")
    best = best_run(document)
    queued = []
    if best is None and not any(same_rules(run.problem, problem) for run in _unfinished(document)):
        queued.append(document.queue_run())
    if queued and name in _by_missing_rule(problem, (run for run in document.runs if run.result)):
        return queued
    draft = best.draft() if best else None
    kept = draft or document.plans.draft  # whose locks and connections hold, as they do in a run with the rule
    connections = kept.problem.connections if kept else ()
    eased = replace(problem, rules=without_rule(problem.rules, name), connections=connections)
    start = kept.start() if kept and (draft or kept.locked) else None
    request = RunRequest(eased, document.settings, start, document.revision)
    run = document.plans.queue(request, kept.locked if kept else frozenset(), None)
    document.rename_run(run, f"{run.label.partition(':')[0]}: without “{name}”")
    return [*queued, run]


def _unfinished(document: Document) -> list[Run]:
    plans = document.plans
    return [plans.running, *plans.waiting] if plans.running else plans.waiting


def _by_missing_rule(problem: Problem, runs: Iterable[Run]) -> dict[str, list[Run]]:
    """The runs whose problem is this one less a single contract rule, by that rule's name."""
    found: dict[str, list[Run]] = {}
    for run in runs:
        other = run.problem
        missing = {rule.name for rule in problem.rules.contract} - {rule.name for rule in other.rules.contract}
        same_inputs = all(getattr(problem, part) == getattr(other, part) for part in ("carry_in", "hook", "schedule"))
        if len(missing) == 1 and same_inputs and other.rules == without_rule(problem.rules, *missing):
            found.setdefault(missing.pop(), []).append(run)
    return found


def _rank(run: Run) -> tuple[bool, int, float]:
    assert run.report is not None
    return bool(run.report.violations), len(run.report.uncovered), run.report.cost
