"""The contract's charges on every leg, sit and length of rest, worked out ahead of a search."""

import threading

import numpy as np

from cpop_engine.jit import lean
from cpop_engine.network.charges import gap_charge, least_gap_charge, least_work_charge, leg_charge
from cpop_engine.network.columns import Floats
from cpop_engine.network.contract import ANY_BASE, BITS, EVERY_BASE, LEG, PAIRING, REST_KIND, SIT
from cpop_engine.network.graph import Graph, Records

FORBIDDEN_SIT = 1e12  # stands for infinity, which a cost that may be multiplied by 0 cannot be
_SITS_KEPT = 2  # lists of priced sits: one for each of the bases that are searched side by side


def leg_charges(graph: Graph, base: int) -> Floats:
    """By coded leg. A base of -1 gives the least over all bases, here and below."""
    charges = np.zeros(2 * len(graph.nodes))
    if graph.contract.layout[0]["priced"][LEG]:
        _fill_legs(graph, base, charges)
    return charges


def rest_charges(graph: Graph, base: int) -> Floats:
    """[minutes from landing to departure, role of the next leg]: the least charge of such a rest, or infinity.

    It has no rows if every rest of the graph is legal and free.
    """
    rules = graph.limits.scalars[0]
    if not graph.contract.layout[0]["priced"][REST_KIND] and rules["brief"] == rules["brief_deadhead"]:
        return np.empty((0, 2))
    longest = rules["max_rest"] + rules["debrief"] + max(rules["brief"], rules["brief_deadhead"])
    charges = np.full((longest + 1, 2), np.inf)
    _fill_rests(graph, base, charges)
    return charges


def likely_pairing_charges(graph: Graph) -> Floats:
    """By the rests that a pairing has left, and then by base: its least charge, if each of its duties takes a day."""
    charges = np.zeros(graph.limits.scalars[0]["max_duties"] * len(graph.limits.base_airports))
    if graph.contract.layout[0]["priced"][PAIRING]:
        _fill_pairings(graph, charges)
    return charges


class PricedSits:
    """One graph's sits, with the contract's charges added. The last few answers are kept, since most prices stay.

    With `any_roles` each sit has the least of its charges, and otherwise the one between two operated legs.
    """

    def __init__(self, any_roles: bool) -> None:
        self._roles = 4 if any_roles else 1
        self._kept: dict[tuple[int, bytes], Records] = {}
        self._lock = threading.Lock()

    def of(self, graph: Graph, base: int) -> Records:
        layout, masks, counters, _ = graph.contract
        if not layout[0]["priced"][SIT]:
            return graph.sits
        first, last = layout[0]["words"][SIT : SIT + 2]
        if (masks[first:last, ANY_BASE] == masks[first:last, EVERY_BASE]).all():
            base = -1
        key = base, counters[first * BITS : last * BITS].tobytes()
        with self._lock:
            if key not in self._kept:
                sits = graph.sits.copy()
                _add_to_sits(graph, base, self._roles, sits)
                self._kept = dict([*self._kept.items(), (key, sits)][-_SITS_KEPT:])
            return self._kept[key]


@lean
def _fill_legs(graph: Graph, base: int, charges: Floats) -> None:
    for code in range(len(charges)):
        charges[code] = leg_charge(graph.contract, graph.nodes[code >> 1], code & 1, base)


@lean
def _fill_rests(graph: Graph, base: int, charges: Floats) -> None:
    rules = graph.limits.scalars[0]
    for length in range(rules.min_rest, rules.max_rest + 1):
        charge = least_gap_charge(graph.contract, REST_KIND, length, base)
        charges[length + rules.debrief + rules.brief, 0] = charge
        charges[length + rules.debrief + rules.brief_deadhead, 1] = charge


@lean
def _fill_pairings(graph: Graph, charges: Floats) -> None:
    bases = len(graph.limits.base_airports)
    for state in range(len(charges)):
        duties = graph.limits.scalars[0].max_duties - state // bases
        facts = -1, -1, -1, -1, -1, -1, duties, duties
        charges[state] = least_work_charge(graph.contract, PAIRING, facts, state % bases)


@lean
def _add_to_sits(graph: Graph, base: int, role_pairs: int, sits: Records) -> None:
    for number in range(len(graph.nodes)):
        before = graph.nodes[number]
        for link in range(before.first_sit, before.last_sit):
            after = graph.nodes[sits[link].to]
            length = after.departure - before.arrival
            least = FORBIDDEN_SIT
            for roles in range(role_pairs):
                least = min(least, gap_charge(graph.contract, SIT, before, roles >> 1, after, roles & 1, length, base))
            sits[link].cost += least
