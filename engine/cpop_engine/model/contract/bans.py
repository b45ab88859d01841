"""The part of a contract that decides which pairings there are."""

from collections.abc import Iterable
from dataclasses import replace

from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.measure import Measure
from cpop_engine.model.problem import Problem

FORBIDDEN_BY = " The contract forbids one that would hold it, in "


def with_bans_only(problem: Problem) -> Problem:
    """The problem with only those of the contract's rules that bar their matches, each as a plain ban."""
    if not problem.rules.contract:
        return problem
    bans = tuple(ContractRule(r.name, r.each, r.when, forbid=True) for r in problem.rules.contract if r.bars)
    return problem if bans == problem.rules.contract else replace(problem, rules=replace(problem.rules, contract=bans))


def ban_sentence(broken: Iterable[Measure]) -> str:
    """What to add to an open flight's reason, if these are a pairing's faults and the contract is behind them all."""
    faults = list(broken)
    if not faults or any(measure.rule != "contract" for measure in faults):
        return ""
    return f"{FORBIDDEN_BY}{' and '.join(sorted({measure.label for measure in faults}))}."
