"""The table of promising duties, the prices that it is read at, and the estimates of the way home that it gives.

A *state* is a base and a number of rests still allowed, numbered `rests * bases + base`. Every estimate has one value
for each state, side by side in memory, so that the processor works on all bases at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpop_engine.network.columns import Floats, Ints
from cpop_engine.network.graph import Graph, Records

Singles = NDArray[np.float32]

UNREACHABLE = np.float32(1e30)  # stands for infinity, which the vectorised loops may not hold
DUTIES_KEPT = 24  # for each first leg: about ten are the best for some state, and the rest are their alternatives
MOST_LEGS = 12  # a longer duty is left to the exact search, so that the table stays small
GROUP = 16  # departures whose least estimate is kept, so that a day's departures from a hub take few look-ups

# `sits` is the cost of the duty's sits, and the contract's charge for the duty.
# `barred` has a bit for each base whose clock makes the duty too long.
DUTY = np.dtype([("last", "i4"), ("size", "i4"), ("barred", "i4"), ("sits", "f4"), ("credit", "f4")])


class DutyTable(NamedTuple):
    counts: Ints  # by first node
    duties: Records  # [first node, slot]
    legs: Ints  # [first node, slot, leg], coded as 2 × node, plus 1 for a deadhead


class DutyPrices(NamedTuple):
    legs: Floats  # by coded leg: its part of a pairing's reduced cost, without pay; infinite if it is not allowed
    ridden: Ints  # by node: 1 if it may not be operated, and a duty that operates it is to ride it instead
    pay: Singles  # by state: the cost of a minute of credit
    base_bits: Ints  # by state: its base's bit of `barred`
    opens: Floats  # [base, coded leg]: the part of the reduced cost that depends on how the pairing starts
    closes: Floats  # [base, node]: and on where it ends
    endings: Singles  # by state: what the contract is likely to charge a pairing that ends in it
    sits: Records  # the graph's, each with the contract's charge between two operated legs added to its cost
    rests: Floats  # the table of `link_charges.rest_charges`
    charges: Floats  # by coded leg: the part of `legs` that is the contract's, or the price of a deadhead


class Estimates(NamedTuple):
    """What is left to pay, for each state. They overlook the trip rig, time away and all rules between duties."""

    before: Singles  # [place, state]: before a duty that starts with the node
    after: Singles  # [node, state]: after a duty that ends with the node
    groups: Singles  # [place // GROUP, state]: the least of `before`


def new_table(graph: Graph) -> DutyTable:
    rules = graph.limits.scalars[0]
    count = len(graph.nodes)
    legs = min(MOST_LEGS, int(rules["longest_chain"]), int(rules["max_legs"]) + (0 if rules["deadheads_count"] else 2))
    return DutyTable(
        np.zeros(count, np.int32), np.empty((count, DUTIES_KEPT), DUTY), np.empty((count, DUTIES_KEPT, legs), np.int32)
    )


def new_estimates(graph: Graph, states: int) -> Estimates:
    count = len(graph.nodes)
    return Estimates(
        np.empty((count, states), np.float32),
        np.empty((count, states), np.float32),
        np.full((count // GROUP + 1, states), UNREACHABLE),
    )
