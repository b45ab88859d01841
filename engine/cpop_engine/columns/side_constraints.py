"""The master problem's side rows: bases' shares of credit and crews by day, the contract's limits, and seats."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from cpop_engine.columns.augmented_lagrangian import Rows
from cpop_engine.columns.contract_limits import ContractLimits
from cpop_engine.model.capacity import crew_days, crews_carried_in, locked_trips
from cpop_engine.model.clocks import DAY
from cpop_engine.model.rules import BaseLimit
from cpop_engine.network.columns import Bools, Columns, Floats, Longs, Ragged
from cpop_engine.network.network import Network

_CREDIT_UNIT = 600.0  # minutes: keeps a pairing's weight in a share row near 1
_SEATS = "max_deadheads_per_flight"


class Limit(NamedTuple):
    """A side row: at most `demand`, or else `penalty` for each unit over. `key` is its name in a rules file."""

    name: str
    key: str
    demand: float
    penalty: float
    hard: bool


class Charges(NamedTuple):
    """What the side rows' duals add to a pairing's cost. The fields are those of `DualPrices`."""

    pay: Floats
    by_day: dict[int, tuple[Floats, Floats]]
    counters: Floats
    seats: Floats  # by node


class _Crews(NamedTuple):
    base: int
    rows: Longs  # by day
    first: Longs  # by coded leg: the day on which a pairing would begin with it
    last: Longs  # by node: and would end with it


class SideConstraints:
    """Every side row says "at most", so its dual is 0 or less. They are numbered after the network's own rows."""

    def __init__(self, network: Network, dear: float) -> None:
        self._network = network
        rules = network.problem.rules
        capacity = rules.capacity
        self.limits: list[Limit] = []
        self._locked = list(locked_trips(network.problem)) if capacity.bases else []
        self._shares: list[tuple[int, Floats]] = []  # a row, and its weight for a minute of credit at each base
        self._crews: list[_Crews] = []
        for limit in capacity.bases:
            self._add_shares(limit, dear if capacity.hard else capacity.share_penalty * _CREDIT_UNIT / 60)
            if limit.max_crews is not None:
                self._add_crews(limit, limit.max_crews, dear if capacity.hard else capacity.crew_penalty)
        self._contract = ContractLimits(network)
        self._first_of_contract = network.row_count + len(self.limits)
        self.limits += [Limit(name, key, demand, dear, True) for name, key, demand in self._contract.rows]
        self._seats = network.row_count + len(self.limits)
        if rules.max_deadheads_per_flight:
            self.limits += [Limit(_SEATS, _SEATS, seats, dear, True) for seats in network.seats]
        demand, penalties, hard = np.array([limit[2:] for limit in self.limits], float).reshape(-1, 3).T.copy()
        self.rows = Rows(demand, -penalties, np.zeros(len(demand)))
        self.hard: Bools = hard > 0

    def _add(self, limit: BaseLimit, key: str, demand: float, penalty: float) -> int:
        hard = self._network.problem.rules.capacity.hard
        self.limits.append(Limit(f"{limit.name}: {key}", key, demand, penalty, hard))
        return self._network.row_count + len(self.limits) - 1

    def _add_shares(self, limit: BaseLimit, penalty: float) -> None:
        bases = self._network.problem.rules.bases
        for key, sign, share in ("min_share", -1, limit.min_share), ("max_share", 1, limit.max_share):
            if share is not None:
                other, own = sign * (np.arange(2) - share / 100) / _CREDIT_UNIT
                weights = np.where(np.isin(bases, limit.bases), own, other)
                used = sum(credit * (own if home in limit.bases else other) for home, _, credit in self._locked)
                self._shares.append((self._add(limit, key, 0.0 - used, penalty), weights))

    def _add_crews(self, limit: BaseLimit, most: int, penalty: float) -> None:
        problem = self._network.problem
        rules = problem.rules
        carried = crews_carried_in(problem)
        calendars = {base: self._network.days(base) for base in map(rules.bases.index, limit.bases)}
        cycle = rules.period.cycle // DAY
        zero = min(int(calendar.first.min()) for calendar in calendars.values())
        end = max(int(calendar.last.max()) for calendar in calendars.values())
        days = [day % cycle if cycle else day for day in range(zero, end + 1)]
        own = (duties for home, duties, _ in self._locked if home in limit.bases)
        locked = Counter(day for duties in own for day in crew_days(problem, duties))
        free = {day: max(0, most - sum(carried[base, day] for base in limit.bases)) - locked[day] for day in days}
        rows = {day: self._add(limit, "max_crews", crews, penalty) for day, crews in free.items()}
        by_day = np.array([rows[day] for day in days])
        self._crews += [_Crews(base, by_day, each.first - zero, each.last - zero) for base, each in calendars.items()]

    def of(self, columns: Columns) -> tuple[Ragged, Floats]:
        """The side rows of each column, and its weights in them."""
        if not self.limits:
            return Ragged(np.zeros(columns.size + 1, np.int64), np.empty(0, np.int32)), np.empty(0)
        legs = columns.legs
        network = self._network
        first_codes = legs.items[legs.starts[:-1]]
        last_nodes = legs.items[legs.starts[1:] - 1] >> 1
        bases = network.graph.nodes["home_from"][first_codes >> 1]
        every = np.arange(columns.size)
        parts = [(every, np.full(columns.size, row), weights[bases] * columns.credits) for row, weights in self._shares]
        for base, rows, first, last in self._crews:
            own = np.flatnonzero(bases == base)
            begins = first[first_codes[own]]
            ends = last[last_nodes[own]]
            for day in range(int((ends - begins).max(initial=0)) + 1):
                out = begins + day <= ends
                parts.append((own[out], rows[begins[out] + day], np.ones(out.sum())))
        if self._contract.rows:
            table = self._contract.weights(legs)
            owners, sides = np.nonzero(table)
            parts.append((owners, self._first_of_contract + sides, table[owners, sides]))
        if network.problem.rules.max_deadheads_per_flight:
            flights = network.node_rows[legs.items >> 1]
            riding = (legs.items & 1 == 1) & (flights >= 0)
            parts.append((legs.owners[riding], self._seats + flights[riding], np.ones(riding.sum())))
        owners, sides, weights = (np.concatenate(values) for values in zip(*parts, strict=True))
        order = np.argsort(owners, kind="stable")
        return Ragged.from_sizes(np.bincount(owners, minlength=columns.size), sides[order]), weights[order]

    def charges(self, duals: Floats) -> Charges:
        network = self._network
        rules = network.problem.rules
        wage = np.full(len(rules.bases), rules.costs.pay_per_hour / 60)
        pay = sum((-duals[row] * weights for row, weights in self._shares), wage)
        by_day: dict[int, tuple[Floats, Floats]] = {}
        for base, rows, first, last in self._crews:
            until = np.concatenate([[0.0], np.cumsum(-duals[rows])])
            opens, closes = by_day.get(base, (0.0, 0.0))
            by_day[base] = opens - until[first], closes + until[last + 1]
        counters = self._contract.prices(duals[self._first_of_contract : self._seats])
        seats = network.by_node(-duals[self._seats :], 0.0) if len(duals) > self._seats else np.zeros(1)
        return Charges(pay, by_day, counters, seats)

    def units(self, plan: Columns) -> Floats:
        """By side row: how much of it is one match or crew, or in a plan like this one percentage point of a share."""
        units = np.ones(len(self.limits))
        credit = plan.credits.sum() + sum(credit for _, _, credit in self._locked)
        first = self._network.row_count
        units[[row - first for row, _ in self._shares]] = max(credit, 1.0) / _CREDIT_UNIT / 100
        units[self._first_of_contract - first : self._seats - first] = self._contract.units(plan.legs)
        return units

    def limit_prices(self, duals: Floats, plan: Columns) -> dict[str, float]:
        """By name: what the LP would save if a limit were eased by one of its `units`."""
        prices = defaultdict[str, float](float)
        savings = -duals[self._network.row_count :] * self.units(plan)
        for limit, saving in zip(self.limits, savings.tolist(), strict=True):
            prices[limit.name] += saving
        return dict(prices)
