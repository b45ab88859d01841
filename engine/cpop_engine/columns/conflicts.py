"""A proof that hard limits cannot all be kept, with the limits that it needs and how far each must give.

It is the first phase of the simplex method: pairings cost nothing, and each unit past a hard limit costs 1. A bound
above 0 on that problem holds over all legal pairings, so no plan keeps the limits that have a dual in it.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cpop_engine.columns.master import Master
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.relaxation import Relaxation
from cpop_engine.model.contract.facts import PLURALS
from cpop_engine.model.problem import Problem
from cpop_engine.network.columns import Columns
from cpop_engine.network.network import Network

_SURPLUS = 10.0  # for a flight's second cover: more than it could gain by padding a share
_PRECISION = 0.05  # of the bound, as a share of the excess: it only has to say roughly how far a limit must give
_MOST_ROUNDS = 200  # an LP that has shown no excess by then is left undecided
_SETTLED = 0.01  # of the flights: a mix that misses no more, while no limit has a price, can keep them all
_LEAST_EXCESS = 1e-4  # a smaller bound could be rounding


def conflicts(source: PairingSource, plan: Columns, stopped: Callable[[], bool]) -> tuple[str, ...]:
    """Sentences on the limits that no plan can keep, or none if that is not proven. `plan` gives shares their scale."""
    if not source.side_rows.hard.any():
        return ()
    elastic = _elastic(source)
    master = Master(elastic, np.random.default_rng(0))
    master.add(elastic.network.columns(plan.legs))
    relaxation = Relaxation(master)
    relaxation.overdue = stopped
    for done, _ in enumerate(relaxation.rounds(_PRECISION)):
        kept = not master.duals[elastic.cover_rows :].any() and master.infeasibility < _SETTLED
        if kept or stopped() or done >= _MOST_ROUNDS:
            break
    proven = relaxation.proven
    if proven is None or proven.bound < _LEAST_EXCESS:
        return ()
    prices = {name: price for name, price in elastic.side_rows.limit_prices(proven.duals, plan).items() if price > 0}
    return _sentences(source.network.problem, proven.bound, prices) if prices else ()


def _elastic(source: PairingSource) -> PairingSource:
    """The same flights and limits, with no cost but that of passing a hard limit."""
    problem = source.network.problem
    rules = problem.rules
    costs = replace(rules.costs, pay_per_hour=0.0, per_diem_per_hour=0.0, extra_pilot=0.0)
    contract = tuple(replace(rule, price=0.0, by="", points=()) for rule in rules.contract)
    network = Network(replace(problem, rules=replace(rules, costs=costs, contract=contract), hook=None, favoured=()))
    network.graph.nodes["ride"] = network.graph.nodes["hotel"] = network.graph.sits["cost"] = 0.0
    network.needed = source.network.needed
    network.usual_costs = np.zeros(network.row_count)
    network.unit = 1.0
    network.surplus = _SURPLUS if network.roles_matter else 0.0  # else a second cover is the only form of a deadhead
    elastic = PairingSource(network, source.threads, network.columns(source.first.legs))
    elastic.rows.low[elastic.cover_rows :] = np.where(elastic.side_rows.hard, -1.0, 0.0)
    return elastic


def _sentences(problem: Problem, excess: float, prices: dict[str, float]) -> tuple[str, ...]:
    names = [f'"{name}"' for name in prices]
    listed = names[0] if len(names) == 1 else f"all of {', '.join(names[:-1])} and {names[-1]}"
    gives = (_how_far(problem, name, excess / price, len(names) > 1) for name, price in prices.items())
    return f"It is proven that no plan which covers these flights keeps {listed}.", *gives


def _how_far(problem: Problem, name: str, units: float, one_of_several: bool) -> str:
    rule = next((rule for rule in problem.rules.contract if rule.name == name), None)
    share = (rule.min_percent, rule.max_percent) != (None, None) if rule else name.endswith("_share")
    whole = math.ceil(units - _LEAST_EXCESS) or 1
    if share:
        amount = f"about {units:.2g} percentage points or more"
    elif rule:
        amount = f"at least {whole:,} {rule.each if whole == 1 else PLURALS[rule.each]}"
    else:
        amount = f"at least {whole:,} {'crew' if whole == 1 else 'crews'}"
    if not one_of_several:
        return f'"{name}" must give by {amount}.'
    if share and units > 100:
        return f'Easing "{name}" alone is not enough.'
    return f'If "{name}" alone is eased, it must give by {amount}.'
