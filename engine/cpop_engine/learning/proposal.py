"""One thing that a plan suggests about the airline's rules, and the rules that some of those make together."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.rules import BaseLimit, Rules

LIMITS = "Limits"
BASES = "Bases"
NEVER = "Never"
HABITS = "Habits"
GROUPS = LIMITS, BASES, NEVER, HABITS


@dataclass(frozen=True)
class Proposal:
    """A rule that the plan keeps, in words, with what the plan shows for it.

    It is `ticked` if it is likely to be policy, and `needed` if the plan is illegal without it. It sets `settings` of
    the rules, or a `base_limit`, or a contract `rule`. Either of the last two takes the place of one with its name.
    """

    group: str
    title: str
    sentence: str
    evidence: str
    ticked: bool = True
    needed: bool = False
    settings: tuple[tuple[str, Any], ...] = ()
    base_limit: BaseLimit | None = None
    rule: ContractRule | None = None


def rules_with(rules: Rules, proposals: Iterable[Proposal]) -> Rules:
    """The rules with these proposals, all at once. Prices stay, and a base that closes loses its limits."""
    chosen = list(proposals)
    settings = dict(setting for proposal in chosen for setting in proposal.settings)
    bases = set(settings.get("bases", rules.bases))
    limits = [*rules.capacity.bases, *(proposal.base_limit for proposal in chosen if proposal.base_limit)]
    by_bases = {frozenset(bases.intersection(limit.bases)): limit for limit in limits}
    staying = tuple(
        replace(limit, base=tuple(base for base in limit.bases if base in open_bases))
        for open_bases, limit in by_bases.items()
        if open_bases
    )
    contract = [*rules.contract, *(proposal.rule for proposal in chosen if proposal.rule)]
    return replace(
        rules,
        **settings,
        capacity=replace(rules.capacity, bases=staying),
        contract=tuple({rule.name: rule for rule in contract}.values()),
        provenance=rules.provenance.stating(*settings),
    )
