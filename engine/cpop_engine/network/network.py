"""A problem, made ready for the compiled searches."""

import threading
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cpop_engine.model.clocks import DAY, TICK
from cpop_engine.model.plan import Leg, Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.network.columns import Bools, Columns, Floats, Longs, Ragged
from cpop_engine.network.evaluation import costs_and_credits, hashes
from cpop_engine.network.graph import Graph, build_graph
from cpop_engine.network.nodes import favoured_legs, node_flights
from cpop_engine.network.surplus import surplus_cost
from cpop_engine.network.tariff import tariff

# A usual duty. These figures give only the duals that a run starts from, so they need not be exact.
_FILLED = 0.8  # the share of its limit on block time that it flies
_NIGHTS_A_DUTY = 0.6  # a trip of two or three duties has one rest fewer
_HOURS_AWAY_A_DUTY = 16  # the duty itself, and its share of a rest
_CHANGES_A_LEG = 0.25  # most connections stay with the aircraft


class Days(NamedTuple):
    """Calendar days at a base."""

    first: Longs  # by coded leg: on which a pairing would begin with it
    last: Longs  # by node: on which a pairing would end with it
    last_paid: Longs  # by node: the same, as pay counts days


class Network:
    """A node is a flight or a piece of positioning. A row is a flight, by its place in `problem.flights`.

    `needed` marks the rows that a plan must cover: at first all that are required, and once `find_witnesses` has run,
    those that a legal pairing is known to hold. `unsettled` marks the others that are not proven uncoverable either.
    `surplus` is the cost of each cover of a row beyond its first, which then becomes a deadhead.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.flights = node_flights(problem)
        self.graph, self.contract = build_graph(problem, self.flights)
        self.node_rows: Longs = self.graph.nodes["row"].astype(np.int64)
        self.row_count = len(problem.flights)
        self.operable: Bools = np.array([flight.id in problem.operable for flight in problem.flights])
        self.required: Bools = np.array([flight.id in problem.required for flight in problem.flights])
        self.needed = self.required.copy()
        self.unsettled: Bools = np.zeros(self.row_count, bool)
        self.surplus = surplus_cost(problem.rules, self.graph, self.unit)
        self.verdicts: dict[int, float] = {}  # what the airline's own rule has said, by the pairing's hash
        self.workspaces = threading.local()
        self._days: dict[int, Days] = {}

    @cached_property
    def roles_matter(self) -> bool:
        """If not, searches treat every leg as operated, and the second crew on a flight becomes a deadhead later."""
        return self.problem.roles_matter

    @property
    def caps_deadheads(self) -> bool:
        return self.problem.caps_deadheads

    @cached_property
    def reports(self) -> Longs:
        """By coded leg: when a duty that starts with it reports."""
        briefs = [self.problem.rules.brief_before(operated) for operated in (True, False)]
        return np.asarray(self.graph.nodes["departure"].astype(np.int64)[:, None] - briefs).ravel()

    @cached_property
    def families(self) -> list[Bools]:
        """For each family of fleets that is kept apart, or else for all as one: the rows that its crews can operate."""
        if not self.problem.rules.keeps_fleets_apart:
            return [np.ones(self.row_count, bool)]
        own = self.node_rows >= 0
        by_row = np.zeros(self.row_count, np.int64)
        by_row[self.node_rows[own]] = self.graph.nodes["family"][own]
        return [by_row == family for family in np.unique(by_row[self.operable]).tolist() or [0]]

    @cached_property
    def blocks(self) -> Floats:
        """By row: the flight's block minutes."""
        return np.array([flight.block for flight in self.problem.flights], float)

    @cached_property
    def usual_costs(self) -> Floats:
        """By row: roughly what the flight costs to crew, if duties are well filled."""
        rules = self.problem.rules
        costs = rules.costs
        legs = min(rules.max_legs, max(1.0, _FILLED * min(rules.max_block, rules.max_duty) / self.blocks.mean()))
        by_duty = _NIGHTS_A_DUTY * costs.hotel_night + _HOURS_AWAY_A_DUTY * costs.per_diem_per_hour
        by_leg = by_duty / legs + _CHANGES_A_LEG * costs.aircraft_change
        return np.asarray(costs.pay_per_hour / 60 * self.blocks + by_leg)

    @cached_property
    def unit(self) -> float:
        """The usual cost of covering one flight. It is the scale of every tolerance and step, so it is never 0."""
        rules = self.problem.rules
        prices = [max(price for _, price in rule.points) if rule.by else rule.price for rule in rules.contract]
        by_contract = float(np.median([price for price in prices if price] or 0.0)) / 4
        return max(max(float(self.usual_costs.mean()), rules.costs.deadhead / 4) or by_contract, 1e-3)

    @cached_property
    def seats(self) -> Floats:
        """How many crews may ride each row, beside the locked ones."""
        problem = self.problem
        cap = self.problem.rules.max_deadheads_per_flight
        if cap is None:
            return np.full(self.row_count, np.inf)
        return np.array([max(0, cap - problem.seats_taken[flight.id]) for flight in problem.flights], float)

    @cached_property
    def _discounts(self) -> tuple[Longs, Floats]:
        """The sorted hashes of the favoured pairings, and their discounts."""
        favoured = favoured_legs(self.problem)
        names = np.append(hashes(Ragged.of([legs for legs, _ in favoured])), np.iinfo(np.int64).max)
        order = np.argsort(names)
        return names[order], np.array([*(discount for _, discount in favoured), 0.0])[order]

    def discounts(self, legs: Ragged) -> Floats:
        """What a repair takes off each coded pairing: nothing, unless it is an old one with every role unchanged."""
        if not self.problem.favoured:
            return np.zeros(legs.size)
        known, discounts = self._discounts
        names = hashes(legs)
        places = np.searchsorted(known, names)
        return np.where(known[places] == names, discounts[places], 0.0)

    def by_node(self, by_row: Floats | Bools, otherwise: float) -> Floats:
        """A value of each row, given to its nodes. Positioning has no row, and gets `otherwise`."""
        return np.append(by_row, otherwise)[self.node_rows]

    def ride_prices(self, open_rows: Bools) -> Floats:
        """What a deadhead costs on each node, when only `open_rows` may be operated; infinite where it is pointless."""
        crewed = self.needed | ~self.required
        allowed = self.by_node(crewed if self.roles_matter else crewed & ~open_rows, 1.0) > 0
        if self.problem.rules.max_deadheads_per_flight is not None:
            allowed &= self.by_node(self.seats, 1.0) > 0
        return np.where(allowed, self.graph.nodes["ride"], np.inf)

    def days(self, base: int) -> Days:
        if base not in self._days:
            limits = self.graph.limits
            rules = self.problem.rules
            offsets = limits.offsets[limits.base_airports[base]]
            first_tick = limits.scalars[0]["first_tick"]
            last = self.graph.nodes["arrival"].astype(np.int64) + rules.debrief - 1
            start, end = (minute + offsets[minute // TICK - first_tick] for minute in (self.reports, last))
            self._days[base] = Days(start // DAY, end // DAY, (end - rules.costs.pay_day_ends) // DAY)
        return self._days[base]

    def priced_graph(self, counters: Floats, graph: Graph | None = None) -> Graph:
        """The graph, or a part of it, with these prices added to those of the contract's counters."""
        graph = graph or self.graph
        return graph._replace(contract=tariff(self.contract, counters)) if counters.any() else graph

    def columns(self, legs: Ragged) -> Columns:
        """Coded pairings, priced. An illegal one costs infinity."""
        columns = self.judged(self.priced(legs, *costs_and_credits(self.graph, legs)))
        foreign = (legs.items & 1 == 0) & (self.by_node(self.operable, 0.0)[legs.items >> 1] == 0)
        columns.costs[legs.sums(foreign) > 0] = np.inf
        return columns

    def priced(self, legs: Ragged, costs: Floats, credits: Floats) -> Columns:
        """Columns of these true costs, less a repair's discounts."""
        if self.problem.favoured:
            costs = costs - self.discounts(legs)
        operated = legs.where(legs.items & 1 == 0)
        rows = Ragged(operated.starts, self.graph.nodes["row"][operated.items >> 1])
        return Columns(legs, rows, costs, credits)

    def judged(self, columns: Columns) -> Columns:
        """The same columns, with the cost of the airline's own rule added."""
        if self.problem.hook is None:
            return columns
        costs = columns.costs.copy()
        for index, name in enumerate(hashes(columns.legs).tolist()):
            if costs[index] < np.inf:
                if name not in self.verdicts:
                    legs = tuple(Leg(self.flights[code >> 1], not code & 1) for code in columns.legs.at(index).tolist())
                    self.verdicts[name] = self.problem.hook.extra_cost(Pairing("", legs))
                costs[index] += self.verdicts[name]
        return columns._replace(costs=costs)


def legal(columns: Columns) -> Columns:
    return columns.take(np.flatnonzero(columns.costs < np.inf))
