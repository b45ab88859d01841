"""The arrays that one thread's searches work in, and the prices that they are given."""

from typing import NamedTuple

import numpy as np

from cpop_engine.network.columns import Columns, Floats, Ragged
from cpop_engine.network.graph import Records
from cpop_engine.network.link_charges import leg_charges, rest_charges
from cpop_engine.network.network import Network
from cpop_engine.network.partial_pairing import PartialPairing, new_partial
from cpop_engine.network.pricing_pass import Found
from cpop_engine.network.search_state import (
    BRANCH,
    DEADLINE_STEPS,
    LABELS_KEPT,
    LEVEL,
    QUERY,
    CompletionBounds,
    Prices,
    SearchState,
)


class Window(NamedTuple):
    """The pairings of one base that start with a node in [first, last_start). They hold no node from `last` on."""

    base: int
    first: int
    last_start: int
    last: int


class Workspace(NamedTuple):
    completion: CompletionBounds
    partial: PartialPairing
    search_state: SearchState


def window(network: Network, base: int, first: int, last_start: int, end: int) -> Window:
    """The window of these starts, with no node from `end` on."""
    departures = network.graph.nodes["departure"]
    last = np.searchsorted(departures, int(departures[last_start - 1]) + network.problem.rules.max_time_away, "right")
    return Window(base, first, last_start, min(int(last), end))


def whole(network: Network, base: int) -> Window:
    return Window(base, 0, len(network.flights), len(network.flights))


def workspace(network: Network, part: Window, terms: int, scale: float, labels_from: int | None = None) -> Workspace:
    """This thread's workspace, set for a new query. It keeps the last query's labels from the node `labels_from` on."""
    spaces = vars(network.workspaces)
    key = str(terms)
    if key not in spaces:
        spaces[key] = _allocate(network, terms)
    space: Workspace = spaces[key]
    query = space.search_state.query
    query[:] = np.zeros(1, QUERY)
    query["base"], query["first"], query["last_start"], query["last"] = part
    query["width"] = network.problem.rules.max_duty // (DEADLINE_STEPS - 3) + 1
    query["scale"] = scale
    if network.problem.rules.contract or network.problem.rules.costs.night_duty_rig:
        _describe_starts(network, part, query)
    space.search_state.label_counts[part.first : part.last if labels_from is None else labels_from] = 0
    return space


def _describe_starts(network: Network, part: Window, query: Records) -> None:
    nodes = network.graph.nodes
    starts = part.first + np.flatnonzero(nodes["home_from"][part.first : part.last_start] == part.base)
    if len(starts):
        days = network.days(part.base).first.reshape(-1, 2)[starts]
        query["first_day"] = days.min()
        query["last_day"] = days.max()
        query["low_offset"] = nodes["origin_offset"][starts].min()
        query["high_offset"] = nodes["origin_offset"][starts].max()


def _allocate(network: Network, terms: int) -> Workspace:
    nodes = network.graph.nodes
    duties = network.problem.rules.max_duties
    count = len(nodes)
    partial = new_partial(network.graph)
    sits, rests = (max(0, int((nodes[f"last_{kind}"] - nodes[f"first_{kind}"]).max())) for kind in ("sit", "rest"))
    lanes = count, terms * duties
    return Workspace(
        CompletionBounds(np.empty((count, terms, DEADLINE_STEPS * duties)), *np.empty((3, *lanes))),
        partial,
        SearchState(
            np.zeros(1, QUERY),
            np.zeros(2 * (sits + rests + 1) * len(partial.steps), BRANCH),
            np.zeros(len(partial.steps), LEVEL),
            np.zeros((count, duties), np.int32),
            np.empty((count, duties, LABELS_KEPT), np.int64),
            np.empty((count, duties, LABELS_KEPT, terms)),
        ),
    )


def room_for(pairings: int, legs: int) -> Found:
    counts = np.zeros(3, np.int64)
    starts = np.zeros(pairings + 1, np.int64)
    return Found(counts, starts, np.empty(legs, np.int32), np.empty(pairings), np.empty(pairings))


def kept(network: Network, found: Found) -> Columns:
    count = int(found.counts[2])
    legs = Ragged(found.starts[: count + 1], found.codes[: found.starts[count]])
    return network.priced(legs, found.costs[:count], found.credits[:count])


def time_terms(network: Network) -> tuple[Floats, Floats]:
    """One array by coded leg and one by node. At a pairing's first leg and its last, they add up to its time away."""
    nodes = network.graph.nodes
    rules = network.problem.rules
    zero = float(nodes["departure"][0])
    return zero - network.reports.astype(np.float64), nodes["arrival"] - zero + rules.debrief


def free_prices(network: Network, duals: Floats, rides: Floats, base: int) -> Prices:
    """Prices at which legal pairings cost nothing. A second term stays below the first until time away runs out."""
    opens, closes = time_terms(network)
    steep = float(network.graph.limits.scalars[0]["longest_chain"]) + 1
    legs = np.where(leg_charges(network.graph, base) < np.inf, 0.0, np.inf)
    return Prices(
        duals,
        np.ones(len(duals)),
        np.where(rides < np.inf, legs[1::2], np.inf),
        legs[::2].copy(),
        network.graph.sits,
        np.where(rest_charges(network.graph, base) < np.inf, 0.0, np.inf),
        np.zeros(2),
        np.stack([0 * opens, steep * (opens - network.problem.rules.max_time_away)]),
        np.stack([0 * closes, steep * closes]),
        np.empty(0, np.int64),
        np.empty(0),
    )


def with_verdicts(network: Network, prices: Prices) -> Prices:
    """The same prices, knowing what the airline's own rule has said against pairings so far."""
    against = sorted(item for item in list(network.verdicts.items()) if item[1] > 0)
    names = np.array([name for name, _ in against], np.int64)
    verdicts = np.array([cost for _, cost in against], float)
    return prices._replace(judged=names, verdicts=verdicts)
