"""Which flights can be covered. A flight is coverable once a legal pairing, its witness, is known to operate it.

The cheap arguments come first: looser limits rule out most of the flights that no pairing can hold, and quick pricing
finds witnesses for nearly all others. Only the rest are left to the exact search, and that has a limit.
"""

import copy
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cpop_engine.network.columns import Bools, Columns, Ragged
from cpop_engine.network.coverage import as_offered, covered_rows, ride_only_crewed, search_exactly
from cpop_engine.network.duties.pricer import DutyPricer, Search
from cpop_engine.network.network import Network
from cpop_engine.network.pricing import DualPrices
from cpop_engine.network.reachability import reachable

_FIRST_STEPS = 3e6  # of exact search before a run starts, or about half a second: enough to settle a small schedule
# Under flat limits that search seldom needs more than a few passes over the nodes, so it may grow with them.
_NODES_A_FIRST_SEARCH = 3000
_PRIZE = 100.0  # usual costs of a flight: more than any pairing costs, so that one wanted flight makes it attractive
# The first passes offer a smaller prize, in usual costs of a flight, so that their witnesses are good pairings too.
_FIRST_PRIZES = 0.1, 1.0
_COVERED_WORTH = 0.9  # of its usual cost, for a flight with a witness: it may fill a pairing, but attracts none


class Settled(NamedTuple):
    """What a later, longer search has made of the unsettled flights."""

    witnesses: Columns
    needed: Bools
    unsettled: Bools


def find_witnesses(network: Network, pricer: DutyPricer, known: Ragged | None = None) -> Columns:
    """Legal pairings that operate every flight of `network.needed`, which this sets, as it does `network.unsettled`.

    `known` is an earlier plan, whose pairings are witnesses as far as they are still legal.
    """
    network.needed = network.required.copy()
    network.unsettled = np.zeros(network.row_count, bool)
    _rule_out(network)
    found = Columns.joined([])
    if network.problem.hook:  # quick pricing knows nothing of the airline's own rule, and this search has its own limit
        return _completed(network, found, None, np.inf, bool)
    steps = _FIRST_STEPS
    if not network.problem.rules.regulation.active:
        steps *= max(1.0, len(network.flights) / _NODES_A_FIRST_SEARCH)
    if known is not None:
        return _completed(network, as_offered(network, known), pricer, steps, bool)
    for prize in _FIRST_PRIZES:
        wanted = network.needed & ~covered_rows(network, found)
        if wanted.any():
            found = Columns.joined([found, pricer.price(prizes(network, wanted, prize), Search(0), 0.0)])
    return _completed(network, found, pricer, steps, bool)


def settle_flights(network: Network, witnesses: Columns, steps: float, stopped: Callable[[], bool]) -> Settled:
    """Search exactly for the unsettled flights. The network is left as it is, so a run can use it meanwhile."""
    trial = copy.copy(network)
    trial.needed = network.needed | network.unsettled
    trial.unsettled = np.zeros(network.row_count, bool)
    witnesses = _completed(trial, witnesses, None, steps, stopped)
    return Settled(witnesses, trial.needed, trial.unsettled)


def prizes(network: Network, wanted: Bools, prize: float = _PRIZE, alone: bool = False) -> DualPrices:
    """Duals that make pairings with a wanted row attractive. If `alone`, those may only ride on other flights."""
    rules = network.problem.rules
    operable = wanted if alone else network.operable & (network.needed | ~network.required)
    worth = np.where(wanted, network.usual_costs + prize * network.unit, _COVERED_WORTH * network.usual_costs)
    pay = np.full(len(rules.bases), rules.costs.pay_per_hour / 60)
    return DualPrices(np.where(operable, worth, -np.inf), network.ride_prices(operable), pay, {})


def _rule_out(network: Network) -> None:
    """A crew can ride only a flight that another crew operates, so each flight that drops out may take others along."""
    while True:
        usable = network.by_node(network.needed | ~network.required, 1.0) > 0
        rows = network.node_rows[reachable(network.graph, usable) & usable]
        left = network.needed & np.isin(np.arange(network.row_count), rows)
        if left.sum() == network.needed.sum():
            return
        network.needed = left


def _completed(
    network: Network, found: Columns, pricer: DutyPricer | None, steps: float, stopped: Callable[[], bool]
) -> Columns:
    """Find witnesses for the needed flights that have none, and drop those for which none is found."""
    while True:
        if pricer:
            found = _quickly(network, found, pricer)
        wanted = network.needed & ~covered_rows(network, found)
        witnesses, settled = search_exactly(network, wanted, steps, stopped)
        found = Columns.joined([found, witnesses])
        dropped = wanted & ~covered_rows(network, witnesses)
        if not settled or network.unsettled.any():  # a ride on an unsettled flight might have reached it
            network.unsettled = network.unsettled | dropped
        network.needed = network.needed & ~dropped
        sound = ride_only_crewed(network, found)
        if sound.all():
            return found
        found = found.take(np.flatnonzero(sound))


def _quickly(network: Network, found: Columns, pricer: DutyPricer) -> Columns:
    """Add witnesses by quick pricing, for as long as that reaches new flights."""
    while (wanted := network.needed & ~covered_rows(network, found)).any():
        search = Search(0, most_closed=network.problem.rules.max_legs, claims=True, sought=wanted)
        offers = pricer.price(prizes(network, wanted), search, 0.0)
        offers = offers.take(np.flatnonzero(offers.rows.sums(wanted[offers.rows.items]) > 0))
        if not offers.size:
            break
        found = Columns.joined([found, offers])
    return found
