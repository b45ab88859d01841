"""Find the pairings that a set of duals makes attractive, on several threads, with no list of pairings or duties."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cpop_engine.model.clocks import DAY
from cpop_engine.network.columns import Bools, Columns, Floats
from cpop_engine.network.completion_bounds import fill_completion_bounds
from cpop_engine.network.contract import DAYS, PAIRING
from cpop_engine.network.evaluation import hashes
from cpop_engine.network.graph import Graph
from cpop_engine.network.limits import without_history
from cpop_engine.network.link_charges import PricedSits, leg_charges, rest_charges
from cpop_engine.network.network import Network, legal
from cpop_engine.network.pay_terms import mixed_terms, pay_terms
from cpop_engine.network.pricing_pass import list_starts, price_starts
from cpop_engine.network.search_state import Prices
from cpop_engine.network.stalls import Pace, by_duty_credit
from cpop_engine.network.tariff import asks_pairings_for
from cpop_engine.network.threads import Threads
from cpop_engine.network.workspace import Window, kept, room_for, time_terms, window, with_verdicts, workspace

_STEPS_A_BOUND_PASS = 80.0  # steps of search, for each node, that cost about as much as new completion bounds
_GROUPS = 4  # with fewer bases than this, each is cut in two to keep threads busy
# So is each base of a period with starts over this many limits on time away. Its halves take equally long, as two
# bases seldom do, and they share few flights.
_LONG_PERIOD = 3
# Bases that are proven side by side each lower other duals for the same cause. The later ones start from what is left.
_BASES_AT_ONCE = 2
# A family of fleets with fewer flights than this, such as a long-haul one, is proven under its true rules in as many
# passes as these. That is quick, and without history its bound would overlook the pilots that a crew's clock calls for.
_FEW_ROWS = 1500
_PASSES_OF_FEW_ROWS = 20


class DualPrices(NamedTuple):
    """All that the master problem's duals add to or take from a pairing's cost."""

    duals: Floats  # by row; minus infinity where the flight may not be operated
    rides: Floats  # by node; infinity where it may not be ridden
    pay: Floats  # by base: a minute of credit
    by_day: dict[int, tuple[Floats, Floats]]  # by base: a charge for the first coded leg, and for the last node
    counters: Floats = np.empty(0)  # by counter of the contract: what a match costs beyond its own price


class SearchLimits(NamedTuple):
    duty_steps: int  # for each search for a cheapest duty
    start_steps: int  # for all searches from one start
    per_start: int  # pairings from one start
    cuts: int  # windows that start within the limit on time away; 0 leaves that limit to the search
    bound_passes: int = 1  # for one window; a proof that needs more is given up
    overdue: Callable[[], bool] = bool  # and so is one that has run out of time
    # Further passes that a proof may spend on one window under the true rules on a pairing's past. After these it goes
    # on with `without_history` and the least charges on pairings, which is much quicker and gives a lower bound.
    # A negative number does so from the start.
    history_passes: float = np.inf
    ends_on_a_stall: bool = False  # a proof is also given up once it has stalled
    by_duty_credit: bool = False  # pay is counted by duties alone, which is a further relaxation


class Group(NamedTuple):
    """Windows of one base, from the latest back, that one thread searches in turn."""

    windows: list[Window]
    family: Bools  # the rows that its crews can operate
    term: int  # where credit is a gain, each way of counting it is searched by itself; else -1


class Proof(NamedTuple):
    """Duals under which no legal pairing has a reduced cost below `-slack`."""

    columns: Columns
    duals: Floats
    slack: float


class Pricer:
    """The work is cut by base and by days, the same way for any number of threads, so they never change a result."""

    def __init__(self, network: Network, threads: Threads, tolerance: float) -> None:
        self.network = network
        self.tolerance = tolerance
        self._threads = threads
        self._times = time_terms(network)
        self._without_history = without_history(network.graph.limits)
        self._sits = PricedSits(any_roles=True)

    def price(self, dual_prices: DualPrices, effort: SearchLimits, cutoff: float) -> Columns:
        """Some legal pairings with a reduced cost below `-cutoff`, spread over many flights."""
        groups = self._groups(dual_prices, effort.cuts)
        swept = self._threads.map(functools.partial(self._pass, dual_prices, effort, cutoff, False), groups)
        return self._at_own_prices(Columns.joined([columns for columns, _, _ in swept]), dual_prices)

    def _at_own_prices(self, columns: Columns, dual_prices: DualPrices) -> Columns:
        network = self.network
        return legal(network.columns(columns.legs) if dual_prices.counters.any() else network.judged(columns))

    def prove(self, dual_prices: DualPrices, effort: SearchLimits) -> Proof:
        """Lower the duals until they hold for every legal pairing.

        A repeating timetable's ban on operating a flight twice, and the airline's own rule, are left out. Both only
        forbid pairings or make them dearer, so the duals hold with them too.
        """
        network = self.network
        groups = self._groups(dual_prices, effort.cuts)
        duals = dual_prices.duals.copy()
        swept: list[tuple[Columns, Floats, Floats]] = []
        for first in range(0, len(groups), _BASES_AT_ONCE):
            sweep = functools.partial(self._prove_group, dual_prices._replace(duals=duals), effort)
            swept += self._threads.map(sweep, groups[first : first + _BASES_AT_ONCE])
            duals = np.min([duals for _, duals, _ in swept[first:]], axis=0)
        start_bounds = np.min([np.zeros(len(network.flights)), *(start_bounds for _, _, start_bounds in swept)], axis=0)
        # A start whose search was cut short is paid for by its own flight's dual if possible, else by every pairing.
        rows = network.node_rows
        room = network.by_node(duals, -np.inf) + network.surplus
        own = (
            (start_bounds < 0)
            & (start_bounds > -np.inf)
            & (dual_prices.rides == np.inf)
            & (network.roles_matter | (room + start_bounds >= 0))
        )
        np.add.at(duals, rows[own], start_bounds[own])
        columns = legal(network.columns(Columns.joined([columns for columns, _, _ in swept]).legs))
        return Proof(columns, duals, self.tolerance - float(np.where(own, 0.0, start_bounds).min()))

    def _prove_group(
        self, dual_prices: DualPrices, effort: SearchLimits, group: Group
    ) -> tuple[Columns, Floats, Floats]:
        """With long layovers a proof can stall. It then starts again, under one relaxation more each time."""
        if group.family.sum() < _FEW_ROWS <= self.network.row_count:
            effort = effort._replace(history_passes=max(effort.history_passes, _PASSES_OF_FEW_ROWS))
        rules = self.network.problem.rules
        efforts = [effort]
        if rules.max_rest > DAY and effort.history_passes < np.inf:
            relaxed = effort._replace(history_passes=-1)
            first = [effort, relaxed] if rules.regulation.active and effort != relaxed else [effort]
            efforts = [*(each._replace(ends_on_a_stall=True) for each in first), relaxed._replace(by_duty_credit=True)]
        found = []
        for each in efforts:
            columns, duals, start_bounds = self._pass(dual_prices, each, self.tolerance, True, group)
            found.append(columns)
            if start_bounds.min() > -np.inf or effort.overdue():
                break
        return Columns.joined(found), duals, start_bounds

    def within(self, dual_prices: DualPrices, cutoff: float, limit: int) -> Columns | None:
        """Every legal pairing with a reduced cost below the cutoff, or None if there are more than about `limit`."""
        counts: list[int] = []

        def listed(group: Group) -> Columns:
            graph = self.network.priced_graph(dual_prices.counters)
            prices = self._prices(graph, dual_prices, group)
            found = room_for(limit + 1, (limit + 1) * int(graph.limits.scalars[0]["longest_chain"]))
            whole = True
            for part in group.windows:
                if whole and sum(counts) <= limit:
                    space = workspace(self.network, part, len(prices.weights), 1.0)
                    fill_completion_bounds(graph, prices, *space, 200)
                    whole = list_starts(graph, prices, *space, found, cutoff, 0, 1, limit, 200.0 * limit)
            counts.append(int(found.counts[0]) if whole else limit + 1)
            return kept(self.network, found)

        columns = Columns.joined(self._threads.map(listed, self._groups(dual_prices, 2)))
        if sum(counts) > limit:
            return None
        firsts = np.sort(np.unique(hashes(columns.legs), return_index=True)[1])  # two groups can hold one pairing
        return self._at_own_prices(columns.take(firsts), dual_prices)

    def _groups(self, dual_prices: DualPrices, cuts: int) -> list[Group]:
        """Each base's starts, or each half of them, as windows from the latest back.

        The completion bounds know of the limit on time away only that a window ends. `cuts` is how many windows start
        within that limit: more of them cost more passes, and spare the search much that leads nowhere. Where the
        contract prices a pairing's days, each day's starts have a window, so that the bounds know that price.
        """
        network = self.network
        departures = self.network.graph.nodes["departure"]
        usable = np.flatnonzero((network.by_node(dual_prices.duals, -np.inf) > -np.inf) | (dual_prices.rides < np.inf))
        if not len(usable):
            return []
        first = int(usable[0])
        last = int(usable[-1]) + 1
        away = network.problem.rules.max_time_away
        step = away // cuts + 1 if cuts else 4 * away
        starts = int(departures[last - 1] - departures[first]) - away
        long = starts >= _LONG_PERIOD * away
        if long and not cuts:
            windows = 2 * math.ceil(starts / (2 * step))
            step = math.ceil(starts / windows)
        moments = np.arange(departures[first], departures[first] + starts, step)
        edges = np.unique([first, last, *np.searchsorted(departures, moments).clip(first)]).tolist()
        by_day = asks_pairings_for(network.priced_graph(dual_prices.counters).contract, DAYS)
        bases = len(network.problem.rules.bases)
        groups = []
        for base in range(bases):
            own = self._day_edges(base, first, last) if by_day else edges
            parts = [window(network, base, start, end, last) for start, end in itertools.pairwise(own)][::-1]
            half = len(parts) // 2 if long or bases < _GROUPS else 0
            terms = range(len(pay_terms(network, 0.0, base))) if dual_prices.pay[base] < 0 else [-1]
            for family, term in itertools.product(network.families, terms):
                groups += [Group(each, family, term) for each in (parts[:half], parts[half:]) if each]
        return groups

    def _day_edges(self, base: int, first: int, last: int) -> list[int]:
        """The nodes at which the day of a start from this base changes, in either role."""
        starts = first + np.flatnonzero(self.network.graph.nodes["home_from"][first:last] == base)
        if not len(starts):
            return []
        days = self.network.days(base).first.reshape(-1, 2)[starts].sum(axis=1)
        return [int(starts[0]), *starts[1:][np.diff(days) > 0].tolist(), int(starts[-1]) + 1]

    def _pass(
        self, dual_prices: DualPrices, effort: SearchLimits, cutoff: float, proving: bool, group: Group
    ) -> tuple[Columns, Floats, Floats]:
        network = self.network
        parts = group.windows
        graph = network.priced_graph(dual_prices.counters)
        relaxed = graph._replace(limits=self._without_history)
        searched = graph
        charges_pairings = graph.contract.layout[0]["priced"][PAIRING]
        has_history = network.problem.rules.regulation.active or charges_pairings
        prices = self._prices(graph, dual_prices, group)
        if effort.by_duty_credit:
            prices = by_duty_credit(prices)
        if network.verdicts and not proving:
            prices = with_verdicts(network, prices)
        room = 2 * (parts[0].last_start - parts[-1].first) + 100
        found = room_for(room, 20 * room)
        start_bounds = np.zeros(len(network.flights))
        labels_from = None  # a label that led to nothing stays so as duals fall, and dominates those of earlier starts
        for part in parts:
            step_limit = _STEPS_A_BOUND_PASS * (part.last - part.first) if proving else np.inf
            limits = -cutoff, -network.surplus, effort.start_steps, effort.per_start, step_limit
            pace = Pace(part.first, part.last_start)
            for passes in itertools.takewhile(lambda _: not effort.overdue(), range(effort.bound_passes)):
                if has_history and passes > effort.history_passes:
                    graph = relaxed
                # Relaxed labels have no history, and their charges on pairings hold only within one window.
                if graph is not searched or (graph is relaxed and charges_pairings and not passes):
                    labels_from = None
                space = workspace(network, part, len(prices.weights), 1.0, labels_from)
                labels_from = part.first
                searched = graph
                space.search_state.query["loose"] = proving
                space.search_state.query["estimates"] = not proving
                space.search_state.query["relaxed"] = graph is relaxed
                fill_completion_bounds(graph, prices, *space, effort.duty_steps)
                left = price_starts(
                    graph, prices, space.completion, space.partial, space.search_state, found, *limits, start_bounds
                )
                cut_short = left < part.last_start and start_bounds[left] < 0
                if cut_short and has_history and effort.history_passes < np.inf and graph is not relaxed:
                    graph = relaxed
                    left += 1
                if left == part.first:
                    break
                if effort.ends_on_a_stall and pace.has_stalled(left):
                    return kept(network, found), dual_prices.duals, np.full_like(start_bounds, -np.inf)
                part = window(network, part.base, part.first, left, part.last)
            else:
                start_bounds[:] = -np.inf
                break
        return kept(network, found), np.where(group.family, prices.duals, dual_prices.duals), start_bounds

    def _prices(self, graph: Graph, dual_prices: DualPrices, group: Group) -> Prices:
        base = group.windows[0].base
        per_diem = self.network.problem.rules.costs.per_diem_per_hour / 60
        charges = dual_prices.by_day.get(base, (np.zeros(1), np.zeros(1)))
        opens, closes = (per_diem * times + charge for times, charge in zip(self._times, charges, strict=True))
        terms = pay_terms(self.network, float(dual_prices.pay[base]), base)
        terms = [terms[group.term]] if group.term >= 0 else [*terms, *mixed_terms(self.network.problem.rules, terms)]
        legs = leg_charges(graph, base)
        return Prices(
            duals=np.where(group.family, dual_prices.duals, -np.inf),
            times_found=np.ones(len(dual_prices.duals)),
            rides=dual_prices.rides + legs[1::2],
            operating=legs[::2].copy(),
            sits=self._sits.of(graph, base),
            rests=rest_charges(graph, base),
            weights=np.array([weight for weight, _, _ in terms]),
            opens=np.array([opens + part for _, part, _ in terms]),
            closes=np.array([closes + part for _, _, part in terms]),
            judged=np.empty(0, np.int64),
            verdicts=np.empty(0),
        )
