"""Find the pairings that a set of duals makes attractive, on several threads, with no list of pairings or duties."""

import itertools
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from cpop_engine.network.columns import Columns, Floats
from cpop_engine.network.network import Network, legal
from cpop_engine.network.outlook import look_ahead
from cpop_engine.network.scratch import Prices
from cpop_engine.network.sweep import list_starts, price_starts
from cpop_engine.network.workspace import Stretch, kept, room_for, stretch, time_terms, with_verdicts, workspace

T = TypeVar("T")
_PATIENCE = 80.0  # steps of search, for each node, that cost about as much as a new outlook
_GROUPS = 4  # with fewer bases than this, each is cut in two to keep threads busy
# Bases that are proven side by side each lower other duals for the same cause. The later ones start from what is left.
_ABREAST = 2


class Tariff(NamedTuple):
    """All that the master problem's duals add to or take from a pairing's cost."""

    duals: Floats  # by row; minus infinity where the flight may not be operated
    rides: Floats  # by node; infinity where it may not be ridden
    pay: Floats  # by base: a minute of credit
    by_day: dict[int, tuple[Floats, Floats]]  # by base: a charge for the first node, and one for the last


class Effort(NamedTuple):
    duty_steps: int  # for each search for a cheapest duty
    start_steps: int  # for all searches from one start
    per_start: int  # pairings from one start
    cuts: int  # stretches that start within the limit on time away; 0 leaves that limit to the search
    outlooks: int = 1  # for one stretch; a proof that needs more is given up
    overdue: Callable[[], bool] = bool  # and so is one that has run out of time


class Proof(NamedTuple):
    """Duals under which no legal pairing has a reduced cost below `-slack`."""

    columns: Columns
    duals: Floats
    slack: float


class Pricer:
    """The work is cut by base and by days, the same way for any number of threads, so they never change a result."""

    def __init__(self, network: Network, threads: Executor | None, tolerance: float) -> None:
        self.network = network
        self.tolerance = tolerance
        self._threads = threads
        self._times = time_terms(network)
        self._days = [network.days(base) for base in range(len(network.problem.rules.bases))]

    def price(self, tariff: Tariff, effort: Effort, cutoff: float) -> Columns:
        """Some legal pairings with a reduced cost below `-cutoff`, spread over many flights."""
        swept = self._each(self._groups(tariff, effort.cuts), partial(self._sweep, tariff, effort, cutoff, False))
        return legal(self.network.judged(Columns.joined([columns for columns, _, _ in swept])))

    def prove(self, tariff: Tariff, effort: Effort) -> Proof:
        """Lower the duals until they hold for every legal pairing.

        A repeating timetable's ban on operating a flight twice, and the airline's own rule, are left out. Both only
        forbid pairings or make them dearer, so the duals hold with them too.
        """
        network, groups, duals = self.network, self._groups(tariff, effort.cuts), tariff.duals.copy()
        swept: list[tuple[Columns, Floats, Floats]] = []
        for first in range(0, len(groups), _ABREAST):
            sweep = partial(self._sweep, tariff._replace(duals=duals), effort, self.tolerance, True)
            swept += self._each(groups[first : first + _ABREAST], sweep)
            duals = np.min([duals for _, duals, _ in swept[first:]], axis=0)
        doubts = np.min([np.zeros(len(network.flights)), *(doubts for _, _, doubts in swept)], axis=0)
        # A start left in doubt is paid for by its own flight's dual where that can be done, else by every pairing.
        rows, room = network.node_rows, network.by_node(duals, -np.inf) + network.surplus
        own = (
            (doubts < 0) & (doubts > -np.inf) & (tariff.rides == np.inf) & (network.roles_matter | (room + doubts >= 0))
        )
        np.add.at(duals, rows[own], doubts[own])
        columns = legal(network.columns(Columns.joined([columns for columns, _, _ in swept]).legs))
        return Proof(columns, duals, self.tolerance - float(np.where(own, 0.0, doubts).min()))

    def within(self, tariff: Tariff, cutoff: float, limit: int) -> Columns | None:
        """Every legal pairing with a reduced cost below the cutoff, or None if there are more than about `limit`."""
        total = 0

        def listed(parts: list[Stretch]) -> Columns:
            nonlocal total
            graph, prices = self.network.graph, self._prices(tariff, parts[0].base)
            found, whole = room_for(limit + 1, (limit + 1) * int(graph.limits.scalars[0]["longest_chain"])), True
            for part in parts:
                if whole and total <= limit:
                    space = workspace(self.network, part, len(prices.weights), 1.0)
                    look_ahead(graph, prices, *space, 200)
                    whole = list_starts(graph, prices, *space, found, cutoff, 0, 1, limit, 200.0 * limit)
            total += int(found.counts[0]) if whole else limit + 1
            return kept(self.network, found)

        parts = self._each(self._groups(tariff, 2), listed)
        return None if total > limit else legal(self.network.judged(Columns.joined(parts)))

    def _each(self, groups: list[list[Stretch]], work: Callable[[list[Stretch]], T]) -> list[T]:
        return list(self._threads.map(work, groups) if self._threads and len(groups) > 1 else map(work, groups))

    def _groups(self, tariff: Tariff, cuts: int) -> list[list[Stretch]]:
        """Each base's starts, or each half of them, as stretches from the latest back.

        The outlook knows of the limit on time away only that a stretch ends. `cuts` is how many stretches start
        within that limit: more of them cost more outlooks, and spare the search much that leads nowhere.
        """
        network, departures = self.network, self.network.graph.nodes["departure"]
        usable = np.flatnonzero((network.by_node(tariff.duals, -np.inf) > -np.inf) | (tariff.rides < np.inf))
        if not len(usable):
            return []
        first, last, away = int(usable[0]), int(usable[-1]) + 1, network.problem.rules.max_time_away
        step = away // cuts + 1 if cuts else 4 * away
        moments = np.arange(departures[first], departures[last - 1] - away, step)
        edges = np.unique([first, last, *np.searchsorted(departures, moments).clip(first)]).tolist()
        groups = []
        for base in range(len(self._days)):
            parts = [stretch(network, base, start, end, last) for start, end in itertools.pairwise(edges)][::-1]
            half = len(parts) // 2 if len(self._days) < _GROUPS else 0
            groups += [group for group in (parts[:half], parts[half:]) if group]
        return groups

    def _sweep(
        self, tariff: Tariff, effort: Effort, cutoff: float, proving: bool, parts: list[Stretch]
    ) -> tuple[Columns, Floats, Floats]:
        network, graph = self.network, self.network.graph
        prices = self._prices(tariff, parts[0].base)
        if network.verdicts and not proving:
            prices = with_verdicts(network, prices)
        room = 2 * (parts[0].last_start - parts[-1].first) + 100
        found, doubts = room_for(room, 20 * room), np.zeros(len(network.flights))
        for part in parts:
            patience = _PATIENCE * (part.last - part.first) if proving else np.inf
            limits = -cutoff, -network.surplus, effort.start_steps, effort.per_start, patience
            for _ in itertools.takewhile(lambda _: not effort.overdue(), range(effort.outlooks)):
                space = workspace(network, part, len(prices.weights), 1.0)
                space.scratch.job["loose"], space.scratch.job["guesses"] = proving, not proving
                look_ahead(graph, prices, *space, effort.duty_steps)
                left = price_starts(graph, prices, space.outlook, space.trail, space.scratch, found, *limits, doubts)
                if left == part.first:
                    break
                part = stretch(network, part.base, part.first, left, part.last)
            else:
                doubts[:] = -np.inf
                break
        return kept(network, found), prices.duals, doubts

    def _prices(self, tariff: Tariff, base: int) -> Prices:
        costs, pay = self.network.problem.rules.costs, float(tariff.pay[base])
        per_diem = costs.per_diem_per_hour / 60
        charges = tariff.by_day.get(base, (np.zeros(1), np.zeros(1)))
        opens, closes = (per_diem * times + charge for times, charge in zip(self._times, charges, strict=True))
        terms = [(pay, opens, closes)]
        if costs.trip_rig:
            rig = pay * costs.trip_rig
            terms.append((0.0, opens + rig * self._times[0], closes + rig * self._times[1]))
        if costs.average_daily_credit:
            first, last = (days - self._days[base][0][0] for days in self._days[base])
            daily = pay * costs.average_daily_credit
            terms.append((0.0, opens - daily * first, closes + daily * (last + 1)))
        weights, all_opens, all_closes = (np.array(values, float) for values in zip(*terms, strict=True))
        nothing = np.empty(0, np.int64), np.empty(0)
        return Prices(
            tariff.duals.copy(), np.ones(len(tariff.duals)), tariff.rides, weights, all_opens, all_closes, *nothing
        )
