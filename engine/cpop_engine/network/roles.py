"""From pairings that overlap to a plan in which each flight has one crew."""

import numpy as np

from cpop_engine.network.columns import Bools, Columns, Ragged
from cpop_engine.network.coverage import covered_rows, search_exactly
from cpop_engine.network.duties.pricer import DutyPricer, Search
from cpop_engine.network.network import Network
from cpop_engine.network.witnesses import prizes

_MENDING_STEPS = 5e6  # about a second of search; a plan that is still not whole is ranked below those that are


def as_deadheads(network: Network, legs: Ragged, crewed: Bools) -> Ragged:
    """The same pairings, riding each flight whose row is `crewed`."""
    return Ragged(legs.starts, legs.items | (network.by_node(crewed, 0.0)[legs.items >> 1] > 0))


def settle(network: Network, columns: Columns) -> Columns:
    """Give each flight to the first of these pairings that operates it; the others ride it. Favoured ones go first.

    A pairing is left out if it then has nothing to operate, or breaks a rule on deadheads. Only in the second case can
    a flight lose its cover.
    """
    plan = _with_roles(network, columns)
    while (faulty := _wrongly_riding(network, plan)).any():
        plan = plan.take(np.flatnonzero(~faulty))
    return plan


def mended(network: Network, columns: Columns, pricer: DutyPricer) -> Columns:
    """The same cover, with new pairings for the flights of any that could not become a deadhead where it must."""
    plan = _with_roles(network, columns)
    lost = network.needed & ~covered_rows(network, plan)
    if lost.any() and network.problem.hook is None:
        offers = pricer.price_as_held(prizes(network, lost, alone=True), Search(0, claims=True), 0.0)
        plan = _with_roles(network, Columns.joined([plan, offers]))
        lost &= ~covered_rows(network, plan)
    if lost.any():
        plan = Columns.joined([plan, search_exactly(network, lost, _MENDING_STEPS, apart=True).witnesses])
    return plan


def _with_roles(network: Network, columns: Columns) -> Columns:
    legs = columns.legs
    rows = network.node_rows[columns.legs.items >> 1]
    rides = np.ones(len(rows), np.int32)
    operated = np.flatnonzero(legs.items & 1 == 0)
    if network.problem.favoured:
        unfavoured = network.discounts(legs)[legs.owners[operated]] == 0
        operated = operated[np.argsort(unfavoured, kind="stable")]
    rides[operated[np.unique(rows[operated], return_index=True)[1]]] = 0
    plan = network.columns(Ragged(legs.starts, legs.items | rides))
    return plan.take(np.flatnonzero((plan.costs < np.inf) & (plan.rows.sizes > 0)))


def _wrongly_riding(network: Network, plan: Columns) -> Bools:
    """The pairings that ride a flight with no crew, or one whose seats are taken by earlier pairings."""
    rows = network.node_rows[plan.legs.items >> 1]
    riding = np.flatnonzero((plan.legs.items & 1 == 1) & (rows >= 0))
    crewed = ~network.required | (np.bincount(plan.rows.items, minlength=network.row_count) > 0)
    wrong = np.zeros(len(rows), bool)
    wrong[riding] = ~crewed[rows[riding]]
    if network.problem.rules.max_deadheads_per_flight is not None:
        queue = riding[np.argsort(rows[riding], kind="stable")]
        wrong[queue] |= np.arange(len(queue)) - np.searchsorted(rows[queue], rows[queue]) >= network.seats[rows[queue]]
    return plan.legs.sums(wrong) > 0
