"""What the searches charge for a second cover of a flight, which becomes a deadhead when a plan is settled."""

import numpy as np

from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.rules import Rules
from cpop_engine.network.graph import Graph
from cpop_engine.network.link_charges import leg_charges

# Usual costs of a flight, for a second cover whose deadhead may break a rule. At none, a dive ends far past a limit on
# deadheads; at ten times as many, the LP settles slowly.
_RESTRICTED_RIDE = 15


def surplus_cost(rules: Rules, graph: Graph, unit: float) -> float:
    """`unit` is the usual cost of a flight."""
    restricted = any(map(_restricts_deadheads, rules.contract))
    return rules.costs.deadhead + _dearest_ride(graph) + _RESTRICTED_RIDE * unit * restricted


def _dearest_ride(graph: Graph) -> float:
    """The most that the contract charges for riding a flight, beyond what it does for operating it."""
    operating, riding = leg_charges(graph, -1).reshape(-1, 2).T
    allowed = np.maximum(operating, riding) < np.inf
    return float((riding[allowed] - operating[allowed]).max(initial=0.0))


def _restricts_deadheads(rule: ContractRule) -> bool:
    """Whether a plan that keeps the rule might break it if an operated leg became a deadhead."""
    ceiling = rule.forbid or rule.max_count is not None or rule.max_percent is not None
    for condition in (inner for each in rule.when for inner in each.leg or (each,)):
        has_least = bool(condition.values or condition.low)
        has_most = bool(condition.values or condition.high is not None)
        if condition.fact == "operated":
            more = False in condition.values
            fewer = True in condition.values
        elif condition.fact == "deadheads":
            more = has_least
            fewer = has_most
        elif condition.fact in ("legs", "block") and rule.each != "leg" and condition in rule.when:
            more = has_most
            fewer = has_least
        else:
            continue
        if (more and ceiling) or (fewer and rule.min_percent):
            return True
    return False
