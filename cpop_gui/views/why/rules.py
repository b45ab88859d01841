"""The rules that shape a plan: limits that pairings come up against, and the contract's charges and limits."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from cpop_engine.explain.slack import binding_rules
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.contract.wording import limit_price_text
from cpop_engine.model.report import Report

_BASE_LIMITS = {
    "min_share": ("least share of credit", "a point"),
    "max_share": ("most share of credit", "a point"),
    "max_crews": ("most crews", "a crew"),
}


class ShapingRule(NamedTuple):
    """`names` are the pairings that are at its limit, or that match it. A base's limit has none."""

    label: str
    names: tuple[str, ...]
    share: float  # of all the plan's pairings, from 0 to 1
    cost: tuple[float, float] = 0.0, 0.0  # what it charged, and what easing its limit by one would save
    cost_text: str = ""
    contract_rule: ContractRule | None = None


def shaping_rules(report: Report, limit_prices: Mapping[str, float]) -> list[ShapingRule]:
    """The contract's rules and the bases' limits come first, the dearest first."""
    binding = binding_rules(report)
    at_limit = {bound.label for bound in binding if bound.rule == "contract"}
    costing = [*_of_contract(report, limit_prices, at_limit), *_of_bases(report, limit_prices)]
    others = [ShapingRule(bound.label, bound.names, bound.share) for bound in binding if bound.rule != "contract"]
    return [*sorted(costing, key=lambda rule: rule.cost, reverse=True), *others]


def _of_contract(report: Report, limit_prices: Mapping[str, float], at_limit: Collection[str]) -> Iterator[ShapingRule]:
    names: dict[int, list[str]] = defaultdict(list)
    for priced in report.pairings:
        for matched in priced.matched:
            names[matched.rule].append(priced.pairing.name)
    for place, (rule, _, _, charged) in enumerate(report.contract):
        price = round(limit_prices.get(rule.name, 0.0), 2)
        texts = {f"{charged:,.0f}": charged, limit_price_text(rule, price): price}
        text = " and ".join(text for text, amount in texts.items() if amount)
        share = len(names[place]) / max(len(report.pairings), 1)
        if text or rule.name in at_limit:
            yield ShapingRule(f"“{rule.name}”", tuple(names[place]), share, (charged, price), text, rule)


def _of_bases(report: Report, limit_prices: Mapping[str, float]) -> Iterator[ShapingRule]:
    for limit in report.problem.rules.capacity.bases:
        for key, (words, step) in _BASE_LIMITS.items():
            if price := round(limit_prices.get(f"{limit.name}: {key}", 0.0), 2):
                yield ShapingRule(f"{limit.name}: {words}", (), 0.0, (0.0, price), f"{price:,.2f} {step}")
