"""The master problem's side rows: each base's share of credit, its crews by day, and seats for deadheads."""

from collections import Counter

import numpy as np

from cpop_engine.columns.augmented_lagrangian import Rows
from cpop_engine.model.capacity import crew_days, crews_carried_in, locked_trips
from cpop_engine.model.clocks import DAY
from cpop_engine.network.columns import Bools, Columns, Floats, Longs, Ragged
from cpop_engine.network.network import Network

_CREDIT_UNIT = 600.0  # minutes: keeps a pairing's weight in a share row near 1


class SideConstraints:
    """Every side row says "at most", so its dual is 0 or less. They are numbered after the network's own rows."""

    def __init__(self, network: Network, dear: float) -> None:
        self._network = network
        rules = network.problem.rules
        capacity = rules.capacity
        self._locked = list(locked_trips(network.problem)) if capacity.bases else []
        self._entries: list[tuple[float, float, bool]] = []  # demand, penalty, hard
        self._shares: list[tuple[int, Floats]] = []  # a row, and its weight for a minute of credit at each base
        self._crews: dict[int, tuple[Longs, Longs, Longs]] = {}  # by base: each day's row; each node's first, last day
        for limit in capacity.bases:
            base = rules.bases.index(limit.base)
            penalty = dear if capacity.hard else capacity.share_penalty * _CREDIT_UNIT / 60
            for sign, share in (-1, limit.min_share), (1, limit.max_share):
                if share is not None:
                    other, own = sign * (np.arange(2) - share / 100) / _CREDIT_UNIT
                    weights = np.where(np.arange(len(rules.bases)) == base, own, other)
                    used = sum(credit * (own if home == limit.base else other) for home, _, credit in self._locked)
                    self._shares.append((self._add(0.0 - used, penalty, capacity.hard), weights))
            if limit.max_crews is not None:
                self._add_crews(base, limit.max_crews, dear if capacity.hard else capacity.crew_penalty)
        self._seats = network.row_count + len(self._entries)
        if rules.max_deadheads_per_flight:
            self._entries += [(seats, dear, True) for seats in network.seats]
        demand, penalties, hard = np.array(self._entries, float).reshape(-1, 3).T
        self.rows = Rows(demand, -penalties, np.zeros(len(demand)))
        self.hard: Bools = hard > 0

    def _add(self, demand: float, penalty: float, hard: bool) -> int:
        self._entries.append((demand, penalty, hard))
        return self._network.row_count + len(self._entries) - 1

    def _add_crews(self, base: int, most: int, penalty: float) -> None:
        problem = self._network.problem
        rules = problem.rules
        carried = crews_carried_in(problem)
        (first, last) = self._network.days(base)
        cycle = rules.period.cycle // DAY
        zero = int(first.min())
        days = [day % cycle if cycle else day for day in range(zero, int(last.max()) + 1)]
        own = (duties for home, duties, _ in self._locked if home == rules.bases[base])
        locked = Counter(day for duties in own for day in crew_days(problem, duties))
        free = {day: max(0, most - carried[rules.bases[base], day]) - locked[day] for day in days}
        rows = {day: self._add(crews, penalty, rules.capacity.hard) for day, crews in free.items()}
        self._crews[base] = np.array([rows[day] for day in days]), first - zero, last - zero

    def of(self, columns: Columns) -> tuple[Ragged, Floats]:
        """The side rows of each column, and its weights in them."""
        if not self._entries:
            return Ragged(np.zeros(columns.size + 1, np.int64), np.empty(0, np.int32)), np.empty(0)
        legs = columns.legs
        network = self._network
        first_nodes = legs.items[legs.starts[:-1]] >> 1
        last_nodes = legs.items[legs.starts[1:] - 1] >> 1
        bases = network.graph.nodes["home_from"][first_nodes]
        every = np.arange(columns.size)
        parts = [(every, np.full(columns.size, row), weights[bases] * columns.credits) for row, weights in self._shares]
        for base, (rows, first, last) in self._crews.items():
            own = np.flatnonzero(bases == base)
            begins = first[first_nodes[own]]
            ends = last[last_nodes[own]]
            for day in range(int((ends - begins).max(initial=0)) + 1):
                out = begins + day <= ends
                parts.append((own[out], rows[begins[out] + day], np.ones(out.sum())))
        if network.problem.rules.max_deadheads_per_flight:
            flights = network.node_rows[legs.items >> 1]
            riding = (legs.items & 1 == 1) & (flights >= 0)
            parts.append((legs.owners[riding], self._seats + flights[riding], np.ones(riding.sum())))
        owners, sides, weights = (np.concatenate(values) for values in zip(*parts, strict=True))
        order = np.argsort(owners, kind="stable")
        return Ragged.from_sizes(np.bincount(owners, minlength=columns.size), sides[order]), weights[order]

    def charges(self, duals: Floats) -> tuple[Floats, Floats, dict[int, tuple[Floats, Floats]], Floats]:
        """The duals as pricing can use them, and what they make of pay by base, of days out, and of a ride by node.

        Pricing takes more credit never to be a gain, so share duals that would outweigh pay are scaled back.
        """
        network = self._network
        duals = duals.copy()
        wage = network.problem.rules.costs.pay_per_hour / 60
        extra = sum(
            (-duals[row] * weights for row, weights in self._shares), np.zeros(len(network.problem.rules.bases))
        )
        scale = wage / -extra.min() if extra.min() < -wage else 1.0
        duals[[row for row, _ in self._shares]] *= scale
        by_day = {}
        for base, (rows, first, last) in self._crews.items():
            until = np.concatenate([[0.0], np.cumsum(-duals[rows])])
            by_day[base] = -until[first], until[last + 1]
        seats = network.by_node(-duals[self._seats :], 0.0) if len(duals) > self._seats else np.zeros(1)
        return duals, np.maximum(wage + scale * extra, 0.0), by_day, seats
