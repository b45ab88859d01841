"""A pairing's pay as the largest of a few linear terms: by its duties, by the trip rig and by the daily guarantee."""

from typing import NamedTuple

from cpop_engine.model.clocks import DAY
from cpop_engine.model.rules import Rules
from cpop_engine.network.columns import Floats
from cpop_engine.network.network import Network
from cpop_engine.network.workspace import time_terms

# The share of duty credit in a mixed term. Below about 0.7 the mix makes flying so cheap that its bound prunes little.
_CREDIT_SHARE = 0.8


class Term(NamedTuple):
    weight: float  # for a minute of duty credit
    opens: Floats | float  # by the pairing's first coded leg
    closes: Floats | float  # by its last node


def pay_terms(network: Network, pay: float, base: int) -> list[Term]:
    """At this price for a minute of credit. The first term is that of the duties."""
    costs = network.problem.rules.costs
    terms = [Term(pay, 0.0, 0.0)]
    if costs.trip_rig:
        opens, closes = time_terms(network)
        terms.append(Term(0.0, pay * costs.trip_rig * opens, pay * costs.trip_rig * closes))
    if costs.average_daily_credit:
        days = network.days(base)
        daily = pay * costs.average_daily_credit
        terms.append(Term(0.0, -daily * (days.first - days.first[0]), daily * (days.last_paid - days.first[0] + 1)))
    return terms


def mixed_terms(rules: Rules, terms: list[Term]) -> list[Term]:
    """A mix of duty credit and the guarantee, where that often decides a pairing's pay. It only tightens bounds."""
    if rules.costs.trip_rig and rules.max_rest > 2 * DAY:
        return [_mix(terms[0], terms[1])]
    if rules.costs.average_daily_credit:
        return [_mix(terms[0], terms[-1])]
    return []


def _mix(duties: Term, guarantee: Term) -> Term:
    rest = 1 - _CREDIT_SHARE
    return Term(_CREDIT_SHARE * duties.weight, rest * guarantee.opens, rest * guarantee.closes)
