"""A cheap proof that flights cannot be covered: no pairing reaches them even when each limit is taken by itself.

One pass forward in time finds, for each leg and base, the least of each resource that any way from the base uses, and
one pass backward does so for the way home. The least values may come from different ways, so a flight that passes may
still be uncoverable. One that fails is uncoverable for certain.
"""

import numpy as np

from cpop_engine.jit import inner, lean
from cpop_engine.network.columns import Bools, Ints
from cpop_engine.network.graph import Graph
from cpop_engine.network.limits import LOOSEST

# The resources, each with one value for each base. Forward, the two times are negated, so that less is always better.
DUTIES, DUTY_EDGE, BLOCK, PAIRING_EDGE = range(4)
_RESOURCES = 4  # how many there are
_NO_WAY = 2**30  # stands for infinity among 32-bit numbers


def reachable(graph: Graph, usable: Bools) -> Bools:
    """By node: whether some pairing of usable nodes might operate it."""
    shape = len(graph.nodes), _RESOURCES * len(graph.limits.base_airports)
    outward = np.full(shape, _NO_WAY, np.int32)
    homeward = np.full(shape, _NO_WAY, np.int32)
    _from_bases(graph, usable, outward, np.full(shape, _NO_WAY, np.int32))
    _to_bases(graph, usable, homeward, np.full(shape, _NO_WAY, np.int32), np.empty(shape[1], np.int32))
    rules = graph.limits.scalars[0]
    departure = graph.nodes["departure"].astype(np.int64)[:, None]
    arrival = graph.nodes["arrival"].astype(np.int64)[:, None]
    block = arrival - departure
    before = outward.reshape(len(block), _RESOURCES, -1).astype(np.int64)
    total = before + homeward.reshape(before.shape)
    fits = total[:, DUTIES] - 1 <= rules["max_duties"]
    fits &= total[:, DUTY_EDGE] <= rules["max_duty"]
    fits &= total[:, PAIRING_EDGE] <= rules["max_time_away"]
    fits &= (total[:, BLOCK] - block if rules["deadheads_count"] else block) <= rules["max_block"]
    if rules["active"]:
        fits &= arrival + before[:, DUTY_EDGE] <= graph.limits.fdp[LOOSEST, 1:].max()
        fits &= block <= graph.limits.flight_time[LOOSEST]
    if rules["brief"] != rules["brief_deadhead"]:
        fits &= _may_report_for(graph, usable)[:, None]
    return np.asarray(fits.any(axis=1))


def _may_report_for(graph: Graph, usable: Bools) -> Bools:
    """By node: whether it starts at a base, or follows a sit or a rest that is legal before an operated leg."""
    nodes = graph.nodes
    rules = graph.limits.scalars[0]
    landings = np.sort((nodes["destination"][usable].astype(np.int64) << 34) + nodes["arrival"][usable])
    departures = (nodes["origin"].astype(np.int64) << 34) + nodes["departure"]
    margin = rules["debrief"] + rules["brief"]
    possible = nodes["home_from"] >= 0
    for shortest, longest in (0, rules["max_sit"]), (rules["min_rest"] + margin, rules["max_rest"] + margin):
        possible |= np.searchsorted(landings, departures - longest) < np.searchsorted(
            landings, departures - shortest + 1
        )
    return np.asarray(possible)


@lean
def _from_bases(graph: Graph, usable: Bools, ways: Ints, rested: Ints) -> None:
    """`rested` holds, by place, the least resources of the ways that can rest before the node there."""
    rules = graph.limits.scalars[0]
    for number in range(len(graph.nodes)):
        node = graph.nodes[number]
        way = ways[number]
        report = node.departure - rules.shortest_brief
        home = node.home_from if node.starts else -1
        _join_duty_edge(graph, way, rested[node.place], node.home_from, home, -report)
        if not _add_leg(graph, way, number, usable[number], node.arrival + rules.debrief):
            continue
        for link in range(node.first_sit, node.last_sit):
            _take_least(ways[graph.sits[link].to], way)
        for place in range(node.first_rest, node.last_rest):
            _take_least(rested[place], way)


@lean
def _to_bases(graph: Graph, usable: Bools, ways: Ints, by_place: Ints, rested: Ints) -> None:
    rules = graph.limits.scalars[0]
    for number in range(len(graph.nodes) - 1, -1, -1):
        node = graph.nodes[number]
        way = ways[number]
        for link in range(node.first_sit, node.last_sit):
            _take_least(way, ways[graph.sits[link].to])
        for index in range(len(way)):
            rested[index] = _NO_WAY
        for place in range(node.first_rest, node.last_rest):
            _take_least(rested, by_place[place])
        _join_duty_edge(graph, way, rested, node.home_to, node.home_to, node.arrival + rules.debrief)
        _add_leg(graph, way, number, usable[number], rules.shortest_brief - node.departure)
        _take_least(by_place[node.place], way)


@inner
def _take_least(way: Ints, other: Ints) -> None:
    for index in range(len(way)):
        way[index] = min(way[index], other[index])


@inner
def _join_duty_edge(graph: Graph, way: Ints, rested: Ints, no_rest: int, home: int, edge: int) -> None:
    """Add the ways on which this leg is at the edge of its duty: next to a rest, or at the pairing's edge too."""
    bases = len(graph.limits.base_airports)
    for base in range(bases):
        if base == home:
            duties = 1
            pairing_edge = edge
        elif base != no_rest and rested[base] < graph.limits.scalars[0].max_duties:
            duties = rested[base] + 1
            pairing_edge = rested[PAIRING_EDGE * bases + base]
        else:
            continue
        way[base] = min(way[base], duties)
        way[DUTY_EDGE * bases + base] = edge
        way[BLOCK * bases + base] = 0
        way[PAIRING_EDGE * bases + base] = min(way[PAIRING_EDGE * bases + base], pairing_edge)


@inner
def _add_leg(graph: Graph, way: Ints, number: int, usable: bool, far_edge: int) -> bool:
    """Add a leg to each base's way, and drop the ways that it takes past a limit. False if none is left."""
    rules = graph.limits.scalars[0]
    bases = len(graph.limits.base_airports)
    left = False
    for base in range(bases):
        way[BLOCK * bases + base] += graph.nodes[number].arrival - graph.nodes[number].departure
        if (
            usable
            and way[base] != _NO_WAY
            and far_edge + way[DUTY_EDGE * bases + base] <= rules.max_duty
            and far_edge + way[PAIRING_EDGE * bases + base] <= rules.max_time_away
            and (way[BLOCK * bases + base] <= rules.max_block or not rules.deadheads_count)
        ):
            left = True
        else:
            for resource in range(_RESOURCES):
                way[resource * bases + base] = _NO_WAY
    return left
