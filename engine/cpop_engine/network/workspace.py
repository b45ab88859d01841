"""The arrays that one thread's searches work in, and the prices that they are given."""

from typing import NamedTuple

import numpy as np

from cpop_engine.network.columns import Columns, Floats, Ragged
from cpop_engine.network.network import Network
from cpop_engine.network.scratch import BRANCH, DEADLINES, JOB, LEVEL, MEMORY, Outlook, Prices, Scratch
from cpop_engine.network.sweep import Found
from cpop_engine.network.trail import Trail, new_trail


class Stretch(NamedTuple):
    """The pairings of one base that start with a node in [first, last_start). They hold no node from `last` on."""

    base: int
    first: int
    last_start: int
    last: int


class Workspace(NamedTuple):
    outlook: Outlook
    trail: Trail
    scratch: Scratch


def stretch(network: Network, base: int, first: int, last_start: int, end: int) -> Stretch:
    """The stretch of these starts, with no node from `end` on."""
    departures = network.graph.nodes["departure"]
    last = np.searchsorted(departures, int(departures[last_start - 1]) + network.problem.rules.max_time_away, "right")
    return Stretch(base, first, last_start, min(int(last), end))


def whole(network: Network, base: int) -> Stretch:
    return Stretch(base, 0, len(network.flights), len(network.flights))


def workspace(network: Network, part: Stretch, terms: int, scale: float) -> Workspace:
    """This thread's workspace, set for a new job."""
    spaces = vars(network.workspaces)
    key = str(terms)
    if key not in spaces:
        spaces[key] = _allocate(network, terms)
    space: Workspace = spaces[key]
    job = space.scratch.job
    job[:] = np.zeros(1, JOB)
    job["base"], job["first"], job["last_start"], job["last"] = part
    job["width"], job["scale"] = network.problem.rules.max_duty // (DEADLINES - 3) + 1, scale
    space.scratch.remembered[part.first : part.last] = 0
    return space


def _allocate(network: Network, terms: int) -> Workspace:
    nodes, duties = network.graph.nodes, network.problem.rules.max_duties
    count, trail = len(nodes), new_trail(network.graph)
    sits, rests = (max(0, int((nodes[f"last_{kind}"] - nodes[f"first_{kind}"]).max())) for kind in ("sit", "rest"))
    lanes = count, terms * duties
    return Workspace(
        Outlook(np.empty((count, terms, DEADLINES * duties)), np.empty(lanes), np.empty(lanes)),
        trail,
        Scratch(
            np.zeros(1, JOB),
            np.zeros(2 * (sits + rests + 1) * len(trail.steps), BRANCH),
            np.zeros(len(trail.steps), LEVEL),
            np.zeros((count, duties), np.int32),
            np.empty((count, duties, MEMORY), np.int64),
            np.empty((count, duties, MEMORY, terms)),
        ),
    )


def room_for(pairings: int, legs: int) -> Found:
    counts, starts = np.zeros(3, np.int64), np.zeros(pairings + 1, np.int64)
    return Found(counts, starts, np.empty(legs, np.int32), np.empty(pairings), np.empty(pairings))


def kept(network: Network, found: Found) -> Columns:
    count = int(found.counts[2])
    legs = Ragged(found.starts[: count + 1], found.codes[: found.starts[count]])
    return network.priced(legs, found.costs[:count], found.credits[:count])


def time_terms(network: Network) -> tuple[Floats, Floats]:
    """Two arrays by node: the first at a pairing's first leg and the second at its last add up to its time away."""
    nodes, rules = network.graph.nodes, network.problem.rules
    zero = float(nodes["departure"][0])
    return zero - nodes["departure"] + rules.brief, nodes["arrival"] - zero + rules.debrief


def free_prices(network: Network, duals: Floats, rides: Floats) -> Prices:
    """Prices at which every pairing costs nothing. A second term stays below the first until time away runs out."""
    opens, closes = time_terms(network)
    steep, nothing = float(network.graph.limits.scalars[0]["longest_chain"]) + 1, np.zeros(len(opens))
    return Prices(
        duals,
        np.ones(len(duals)),
        np.where(rides < np.inf, 0.0, np.inf),
        np.zeros(2),
        np.stack([nothing, steep * (opens - network.problem.rules.max_time_away)]),
        np.stack([nothing, steep * closes]),
        np.empty(0, np.int64),
        np.empty(0),
    )


def with_verdicts(network: Network, prices: Prices) -> Prices:
    """The same prices, knowing what the airline's own rule has said against pairings so far."""
    against = sorted(item for item in list(network.verdicts.items()) if item[1] > 0)
    names, verdicts = np.array([name for name, _ in against], np.int64), np.array([cost for _, cost in against], float)
    return prices._replace(judged=names, verdicts=verdicts)
