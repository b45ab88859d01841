"""Legs and the sits and rests that join them, as arrays of records that kernels can walk."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.network.columns import Ints, Longs
from cpop_engine.network.contract import Contract, compile_contract
from cpop_engine.network.limits import Limits, compile_limits
from cpop_engine.network.sit_costs import sit_costs
from cpop_engine.network.tariff import tariff

Records = NDArray[Any]


def record(whole: str, real: str = "") -> np.dtype[np.void]:
    """A record of the named 32-bit whole numbers and doubles."""
    return np.dtype([(name, "f8") for name in real.split()] + [(name, "i4") for name in whole.split()], align=True)


# row: the flight's place in the schedule, or -1. home_from, home_to: the base that each end belongs to, or -1.
# Its sits are sits[first_sit:last_sit], and it can rest before any of departures[first_rest:last_rest].
# flight: the same in each round of a repeating timetable. follows, leads: the `flight` forced after and before it,
# or -1. Some connection from it is forbidden if `bans`. tail, family: 0 if it is not known.
# operated_class, ridden_class: its class of leg in the contract's tables, in each role.
NODE = record(
    "departure arrival origin destination origin_offset destination_offset row home_from home_to starts "
    "first_sit last_sit first_rest last_rest place flight follows leads bans "
    "tail family operated_class ridden_class",
    "hotel ride",
)
SIT = record("to changes", "cost")


class Graph(NamedTuple):
    nodes: Records  # by departure, so that every sit and rest leads to a later node
    sits: Records
    departures: Ints  # the nodes by origin, then departure; a node stands at its `place`
    limits: Limits
    bans: Longs  # each forbidden connection, as its first `flight` × 2³² + its second
    contract: Contract  # at its own prices, unless a pricing has put in its tariff


def build_graph(problem: Problem, flights: list[Flight]) -> tuple[Graph, Contract]:
    """The graph, and the whole contract: with the counters that cost nothing until a limit gives them a price."""
    rules = problem.rules
    airports = sorted({f.origin for f in flights} | {f.destination for f in flights})
    nodes = _nodes(problem, flights, airports)
    bans = _connections(problem, flights, nodes)
    departures = np.lexsort((nodes["departure"], nodes["origin"])).astype(np.int32)
    nodes["place"][departures] = np.arange(len(nodes))
    keys = (nodes["origin"][departures].astype(np.int64) << 34) + nodes["departure"][departures]

    def first_after(gap: int) -> Longs:
        moments: Longs = (nodes["destination"].astype(np.int64) << 34) + nodes["arrival"] + gap
        return np.searchsorted(keys, moments)

    nodes["first_rest"] = first_after(max(rules.min_rest + rules.debrief + rules.shortest_brief, rules.max_sit + 1))
    layovers = np.array([airport not in rules.no_layover for airport in airports])[nodes["destination"]]
    nodes["last_rest"] = np.where(layovers, first_after(rules.max_rest + rules.debrief + rules.longest_brief + 1), 0)
    sits = _sits(problem, flights, nodes, departures, first_after(0), first_after(rules.max_sit + 1), bans)
    contract, classes = compile_contract(problem, flights)
    nodes["operated_class"] = classes[::2]
    nodes["ridden_class"] = classes[1::2]
    return Graph(nodes, sits, departures, compile_limits(problem, flights, airports), bans, tariff(contract)), contract


def _connections(problem: Problem, flights: list[Flight], nodes: Records) -> Longs:
    """The forbidden connections, and the planner's word on each node written into `nodes`."""
    numbers = {name: number for number, name in enumerate(problem.rideable)}
    nodes["flight"] = [numbers[flight.id] for flight in flights]
    nodes["follows"] = -1
    nodes["leads"] = -1
    for field, forced in zip(("follows", "leads"), problem.forced, strict=True):
        if forced:  # one that is forced to a flight that is gone can be in no pairing
            nodes[field] = [numbers.get(forced[f.id], len(numbers)) if f.id in forced else -1 for f in flights]
    known = [(numbers[a], numbers[b]) for a, b in problem.forbidden if a in numbers and b in numbers]
    nodes["bans"] = np.isin(nodes["flight"], [before for before, _ in known])
    return np.array(sorted((before << 32) + after for before, after in known), np.int64)


def _nodes(problem: Problem, flights: list[Flight], airports: list[str]) -> Records:
    index = {airport: number for number, airport in enumerate(airports)}
    bases = problem.rules.bases
    home = np.array([bases.index(problem.home[a]) if a in problem.home else -1 for a in airports])
    rows = {flight.id: row for row, flight in enumerate(problem.flights)}
    nodes = np.zeros(len(flights), NODE)
    for name in "departure", "arrival", "origin_offset", "destination_offset":
        nodes[name] = [getattr(flight, name) for flight in flights]
    nodes["origin"] = [index[flight.origin] for flight in flights]
    nodes["destination"] = [index[flight.destination] for flight in flights]
    nodes["row"] = [rows.get(flight.id, -1) for flight in flights]
    nodes["home_from"] = home[nodes["origin"]]
    nodes["home_to"] = home[nodes["destination"]]
    nodes["starts"] = [flight.departure == problem.rideable[flight.id].departure for flight in flights]
    nodes["hotel"] = np.array([problem.hotel_night(airport) for airport in airports])[nodes["destination"]]
    nodes["ride"] = [problem.rules.costs.deadhead + flight.fare for flight in flights]
    nodes["tail"] = _numbered([flight.tail for flight in flights])
    if problem.rules.keeps_fleets_apart:
        nodes["family"] = _numbered([problem.family_of(flight) for flight in flights])
    return nodes


def _numbered(names: list[str]) -> Longs:
    """Equal names get equal numbers, and an empty one gets 0."""
    return np.unique(["", *names], return_inverse=True)[1][1:]


def _sits(
    problem: Problem, flights: list[Flight], nodes: Records, departures: Ints, first: Longs, last: Longs, bans: Longs
) -> Records:
    """Every legal sit, and each node's share of them written into `nodes`."""
    rules = problem.rules
    counts = last - first
    before = np.repeat(np.arange(len(nodes)), counts)
    after = departures[np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())]
    tails = nodes["tail"]
    known = (tails[before] > 0) & (tails[after] > 0)
    changes = known & (tails[before] != tails[after])
    least = np.array([0 if f.kind == "ground" else problem.min_sit_at(f.origin) for f in flights])[after]
    if rules.min_sit_same_aircraft is not None:
        least = np.where(known & ~changes, np.minimum(least, rules.min_sit_same_aircraft), least)
    departure = nodes["departure"]
    arrival = nodes["arrival"]
    spare = departure[after] - arrival[before] - least
    legal = spare >= 0
    legal &= rules.shortest_brief + arrival[after] - departure[before] + rules.debrief <= rules.max_duty
    if problem.connections:
        one = nodes["flight"][before].astype(np.int64)
        other = nodes["flight"][after]
        follows = nodes["follows"][before]
        leads = nodes["leads"][after]
        legal &= ((follows < 0) | (follows == other)) & ((leads < 0) | (leads == one))
        legal &= ~np.isin((one << 32) + other, bans)
    sits = np.zeros(legal.sum(), SIT)
    sits["to"] = after[legal]
    sits["changes"] = changes[legal]
    sits["cost"] = sit_costs(problem, flights, before[legal], after[legal], changes[legal], spare[legal])
    edges = np.searchsorted(before[legal], np.arange(len(nodes) + 1))
    nodes["first_sit"] = edges[:-1]
    nodes["last_sit"] = edges[1:]
    return sits
