"""A graph of some of the nodes, so that a search over a part of the problem costs only as much as that part."""

import numpy as np

from cpop_engine.jit import lean
from cpop_engine.network.columns import Bools, Longs
from cpop_engine.network.graph import Graph, Records


def subgraph(graph: Graph, kept: Bools) -> Graph:
    """The kept nodes, numbered anew in the same order, with the sits and rests between them."""
    if kept.all():
        return graph
    nodes = graph.nodes[kept]
    numbers = np.where(kept, np.cumsum(kept) - 1, -1)
    by_place = kept[graph.departures]
    places = np.concatenate([[0], np.cumsum(by_place)])
    for name in "place", "first_rest", "last_rest":
        nodes[name] = places[nodes[name]]
    sits = np.empty(int((nodes["last_sit"] - nodes["first_sit"]).sum()), graph.sits.dtype)
    count = _copy_sits(nodes, graph.sits, numbers, sits)
    departures = numbers[graph.departures[by_place]].astype(np.int32)
    return graph._replace(nodes=nodes, sits=sits[:count], departures=departures)


@lean
def _copy_sits(nodes: Records, sits: Records, numbers: Longs, copies: Records) -> int:
    count = 0
    for number in range(len(nodes)):
        node = nodes[number]
        first = count
        for link in range(node.first_sit, node.last_sit):
            if numbers[sits[link].to] >= 0:
                copies[count] = sits[link]
                copies[count].to = numbers[sits[link].to]
                count += 1
        node.first_sit = first
        node.last_sit = count
    return count
