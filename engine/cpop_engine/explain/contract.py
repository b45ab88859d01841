"""The contract's rules that keep a flight from a crew."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from cpop_engine.explain.flight import Remedy
from cpop_engine.explain.proof import Proof
from cpop_engine.model.contract.matching import quoted
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.contract.tally import counted
from cpop_engine.model.plan import Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Flight


def contract_remedies(problem: Problem, flight: Flight, proof: Proof) -> list[Remedy]:
    """Each rule that is in the way by itself. If none is, some rules that are together, none of which can be spared."""
    barring = [rule for rule in problem.rules.contract if rule.bars]

    def cover(lifted: Collection[ContractRule]) -> list[Pairing]:
        return proof.cover(replace(problem, rules=_lifted(problem.rules, lifted)), flight)

    def alone(rules: list[ContractRule], pairings: list[Pairing]) -> Iterator[Remedy]:
        """Halving spares a search for each rule: a half that is lifted in vain holds none that is in the way alone."""
        if len(rules) == 1:
            yield _remedy(problem, rules, pairings[0])
            return
        for half in rules[: len(rules) // 2], rules[len(rules) // 2 :]:
            if found := cover(half):
                yield from alone(half, found)

    if not (pairings := cover(barring)):
        return []
    if remedies := list(alone(barring, pairings)):
        return remedies
    matched = {each.rule for pairing in pairings for each in counted(problem, pairing).matched}
    needed = [rule for index, rule in enumerate(problem.rules.contract) if rule.bars and index in matched]
    for rule in list(needed):
        others = [other for other in needed if other is not rule]
        if len(others) > 1 and (found := cover(others)):
            needed = others
            pairings = found
    return [_remedy(problem, needed, pairings[0])] if needed else []


def _lifted(rules: Rules, lifted: Collection[ContractRule]) -> Rules:
    """The rules, in which these of the contract no longer bar their matches. They still count and price them."""
    names = {rule.name for rule in lifted}

    def allowing(rule: ContractRule) -> ContractRule:
        return replace(rule, forbid=False, max_count=rule.max_count or None, max_percent=rule.max_percent or None)

    return replace(rules, contract=tuple(allowing(rule) if rule.name in names else rule for rule in rules.contract))


def _remedy(problem: Problem, lifted: list[ContractRule], pairing: Pairing) -> Remedy:
    names = " and ".join(map(quoted, lifted))
    text = f"Allow what the contract forbids in {names}."
    label = " + ".join(rule.name for rule in lifted)
    return Remedy("contract", label, len(lifted), "", text, _lifted(problem.rules, lifted), pairing)
