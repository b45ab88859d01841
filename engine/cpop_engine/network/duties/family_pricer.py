"""Quick pricing for one family of fleets: renew part of the table of duties, and make pairings out of it."""

import copy
import functools
import itertools
import threading
from typing import NamedTuple

import numpy as np

from cpop_engine.network.columns import Bools, Columns, Ragged
from cpop_engine.network.duties.estimates import add_to_groups, estimate_after
from cpop_engine.network.duties.generation import Labelling, Variation, mark_leading, new_labelling, renew_duties
from cpop_engine.network.duties.pairing_search import LEVEL, PairingLimits, Path, find_pairings
from cpop_engine.network.duties.table import UNREACHABLE, DutyPrices, DutyTable, new_estimates, new_table
from cpop_engine.network.graph import Graph
from cpop_engine.network.link_charges import PricedSits, leg_charges, likely_pairing_charges, rest_charges
from cpop_engine.network.network import Network
from cpop_engine.network.partial_pairing import new_partial
from cpop_engine.network.pricing import DualPrices
from cpop_engine.network.subgraph import subgraph
from cpop_engine.network.threads import ONE_THREAD, Threads
from cpop_engine.network.workspace import room_for, time_terms

_NODES_A_TASK = 100  # with fewer nodes than this for each thread at once, handing them over costs more than it saves
_FLYING_WEIGHTS = 0.5, 1.3  # shares of pay: a low one suits a duty under its guarantee, a high one a duty at its limit
_RIDES_FIRST = 0.1  # the share of renewals that try the first leg as a deadhead, which can leave room for more flying
_STILL_USABLE = 0.7  # once no more than this share of its nodes can be used, the table is made anew for those


class Search(NamedTuple):
    """How hard one round of quick pricing looks."""

    renewed: float  # the share of first legs whose duties are made anew
    most_closed: int = 1  # deadheads in a duty on flights that may not be operated
    steps: int = 60  # for all searches from one first leg: about eight pairings' worth
    per_start: int = 3  # pairings from one first leg
    claims: bool = False  # whether the pairings found should share no flight where they can help it
    sought: Bools | None = None  # rows: every duty that could hold one of these is made anew too


class FamilyPricer:
    """It keeps its table from one round to the next. Its threads never change a result."""

    def __init__(self, network: Network, rng: np.random.Generator, threads: Threads = ONE_THREAD) -> None:
        self._network = network
        self._rng = rng
        self._threads = threads
        self._held: Bools = np.zeros(len(network.flights), bool)

    def copy(self, rng: np.random.Generator) -> "FamilyPricer":
        """Another pricer, which starts from this one's table."""
        other = copy.copy(self)
        other._rng = rng
        if self._held.any():
            other._table = DutyTable(*(array.copy() for array in self._table))
            other._due = self._due.copy()
        return other

    def price(self, dual_prices: DualPrices, search: Search, cutoff: float) -> Columns:
        """Some legal pairings with a reduced cost below `-cutoff`, spread over many flights."""
        usable = (self._network.by_node(dual_prices.duals, -np.inf) > -np.inf) | (dual_prices.rides < np.inf)
        if not usable.any():
            return Columns.joined([])
        if (usable & ~self._held).any() or usable.sum() < _STILL_USABLE * self._held.sum():
            self._hold(usable)
        graph = self._network.priced_graph(dual_prices.counters, self._graph)
        prices = self._prices(graph, dual_prices)
        self._renew(graph, prices, search)
        return self._pairings(graph, prices, search, cutoff, self._threads)

    def price_as_held(self, dual_prices: DualPrices, search: Search, cutoff: float) -> Columns:
        """The same from the table as it stands. This changes nothing, so several threads may do it at once."""
        if not self._held.any():
            return Columns.joined([])
        graph = self._network.priced_graph(dual_prices.counters, self._graph)
        return self._pairings(graph, self._prices(graph, dual_prices), search, cutoff, ONE_THREAD)

    def _pairings(self, graph: Graph, prices: DutyPrices, search: Search, cutoff: float, threads: Threads) -> Columns:
        ceiling = float(self._network.surplus)
        least_rest = float(prices.rests.min(initial=0.0))
        limits = PairingLimits(-cutoff, ceiling, search.steps, search.per_start, least_rest, search.claims)
        return Columns.joined(threads.map(functools.partial(self._find, graph, prices, limits), self._windows()))

    def _hold(self, usable: Bools) -> None:
        rules = self._network.problem.rules
        self._held = usable
        self._numbers = np.flatnonzero(usable)
        self._graph = subgraph(self._network.graph, usable)
        self._table = new_table(self._graph)
        self._sits = PricedSits(any_roles=False)
        self._states = len(rules.bases) * rules.max_duties
        self._due = np.ones(len(self._numbers)) + self._rng.random(len(self._numbers))
        self._workspaces = threading.local()

    def _prices(self, graph: Graph, dual_prices: DualPrices) -> DutyPrices:
        network = self._network
        numbers = self._numbers
        rules = network.problem.rules
        bases = len(rules.bases)
        charges = leg_charges(graph, -1).clip(max=float(UNREACHABLE))
        operating = charges[::2] - network.by_node(dual_prices.duals, -np.inf)[numbers]
        riding = charges[1::2] + dual_prices.rides[numbers]
        charges[1::2] += graph.nodes["ride"]
        ridden = operating >= UNREACHABLE / 2
        legs = np.stack([np.where(ridden, riding, operating), riding], axis=1).ravel().clip(max=float(UNREACHABLE))
        codes = np.flatnonzero(np.repeat(self._held, 2))
        opens, closes = (
            np.tile(rules.costs.per_diem_per_hour / 60 * times[own], (bases, 1))
            for times, own in zip(time_terms(network), (codes, numbers), strict=True)
        )
        for base, (first_day, last_day) in dual_prices.by_day.items():
            opens[base] += first_day[codes]
            closes[base] += last_day[numbers]
        pay = np.tile(dual_prices.pay, rules.max_duties).astype(np.float32)
        base_bits = np.tile(1 << np.arange(bases) % 31, rules.max_duties).astype(np.int32)
        endings = likely_pairing_charges(graph).clip(max=float(UNREACHABLE)).astype(np.float32)
        links = self._sits.of(graph, -1), rest_charges(graph, -1)
        return DutyPrices(legs, ridden.astype(np.int32), pay, base_bits, opens, closes, endings, *links, charges)

    def _renew(self, graph: Graph, prices: DutyPrices, search: Search) -> None:
        count = len(graph.nodes)
        self._due += search.renewed
        renewed = self._due >= 1
        self._due %= 1
        rides_first = self._rng.random(count) < _RIDES_FIRST
        if search.sought is not None:
            sought = self._network.by_node(search.sought, 0.0)[self._numbers] > 0
            mark_leading(graph, sought, np.empty(count, np.int64))
            renewed |= sought
            rides_first |= sought
        rides_first &= (prices.ridden == 0) & (prices.legs[1::2] < UNREACHABLE)
        weights = float(prices.pay.mean()) * self._rng.uniform(*_FLYING_WEIGHTS, count)
        variation = Variation((renewed * (1 + rides_first)).astype(np.int32), weights)
        estimates = new_estimates(graph, self._states)

        def renew(nodes: tuple[int, int], alone: bool = False) -> None:
            work = self._labelling()
            renew_duties(graph, self._table, prices, estimates, work, variation, search.most_closed, *nodes, alone)

        periods = self._periods()
        if self._threads.size == 1 or count < _NODES_A_TASK * self._threads.size * len(periods):
            renew((0, count), alone=True)
            return
        for first, last in periods:
            estimate_after(graph, prices, estimates, first, last, count)
            edges = np.linspace(first, last, 2 * self._threads.size + 1).astype(int).tolist()
            self._threads.map(renew, list(itertools.pairwise(edges)))
            add_to_groups(graph, estimates, first, last)

    def _labelling(self) -> Labelling:
        if not hasattr(self._workspaces, "labelling"):
            self._workspaces.labelling = new_labelling(self._graph, self._states)
        work: Labelling = self._workspaces.labelling
        return work

    def _periods(self) -> list[tuple[int, int]]:
        """Ranges of nodes from the latest back, each too short for a rest to join two of its nodes."""
        rules = self._network.problem.rules
        departures = self._graph.nodes["departure"]
        shortest_gap = max(rules.min_rest + rules.debrief + rules.shortest_brief, rules.max_sit + 1)
        moments = np.arange(departures[0], departures[-1] + 1, shortest_gap)
        edges = np.unique([*np.searchsorted(departures, moments), len(departures)]).tolist()
        return list(itertools.pairwise(edges))[::-1]

    def _windows(self) -> list[tuple[int, int, int]]:
        """Ranges of first nodes that are searched apart, each with the end of the nodes that its pairings can hold."""
        rules = self._network.problem.rules
        departures = self._graph.nodes["departure"]
        away = rules.max_time_away
        longest = rules.max_duties * rules.max_duty + (rules.max_duties - 1) * rules.max_rest
        span = int(departures[-1] - departures[0])
        count = 2 * round(span / (8 * away)) or 1
        if longest > 2 * away:
            count = max(1, 2 * (span - away) // away)
        moments = np.linspace(departures[0], departures[-1] - away / 2, count + 1)[1:-1]
        edges = np.unique([0, *np.searchsorted(departures, moments), len(departures)]).tolist()
        ends = np.searchsorted(departures, departures[np.array(edges[1:]) - 1] + away).tolist()
        return list(zip(edges[:-1], edges[1:], ends, strict=True))

    def _find(self, graph: Graph, prices: DutyPrices, limits: PairingLimits, window: tuple[int, int, int]) -> Columns:
        first, last_start, _ = window
        partial = new_partial(graph)
        path = Path(partial, np.zeros(len(partial.days), LEVEL), np.ones(len(graph.nodes)))
        room = limits.per_start * (last_start - first)
        found = room_for(room, room * len(partial.steps))
        own = prices._replace(legs=prices.legs.copy())
        find_pairings(graph, self._table, own, new_estimates(graph, self._states), path, found, limits, *window)
        count = int(found.counts[2])
        codes = found.codes[: found.starts[count]]
        legs = Ragged(found.starts[: count + 1], (2 * self._numbers[codes >> 1] + (codes & 1)).astype(np.int32))
        return self._network.priced(legs, found.costs[:count], found.credits[:count])
