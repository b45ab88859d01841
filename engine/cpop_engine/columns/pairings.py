"""Crew pairing as a source of columns."""

from concurrent.futures import Executor

import numpy as np

from cpop_engine.columns.descent import Rows
from cpop_engine.columns.sides import SideRows
from cpop_engine.columns.source import Care, Proven, Scope
from cpop_engine.network.columns import Bools, Columns, Floats, Ragged
from cpop_engine.network.coverage import witnesses
from cpop_engine.network.network import Network
from cpop_engine.network.pricing import Effort, Pricer, Tariff
from cpop_engine.network.settle import as_deadheads, mended, settle


class PairingSource:
    """A row for each flight of the schedule. Making one finds the coverable flights, and narrows `network.needed`."""

    grain = 0.0

    def __init__(self, network: Network, threads: Executor | None = None) -> None:
        self.network = network
        self.first = witnesses(network)
        self.cover_rows, self.strict = network.row_count, network.roles_matter
        self._blocks = np.array([flight.block for flight in network.problem.schedule.flights], float)
        self.unit = max(float(np.mean(self._share_of_costs())), network.surplus / 4, 1e-3)
        costs = network.problem.rules.costs
        self.floor = (costs.pay_per_hour + costs.per_diem_per_hour) / 60 * float(self._blocks[network.needed].sum())
        dear = 100 * self.unit + 10 * float(self.first.costs.max(initial=0.0))
        self._sides = SideRows(network, dear)
        coverable = network.needed | (network.operable & ~network.required)
        # A second cover becomes a deadhead later. Where that may be illegal, deadheads must be priced as such.
        surplus = dear if network.caps_deadheads or network.problem.hook else network.surplus
        surplus = max(surplus, 1e-6 * self.unit * self.strict)  # a free one would not be kept out of an exact search
        cover = coverable * 1.0, np.full(self.cover_rows, -surplus), network.needed * 5 * dear
        self.rows = Rows(*(np.append(own, side) for own, side in zip(cover, self._sides.rows, strict=True)))
        self.hard = np.append(network.needed, self._sides.hard)
        self._whole = Scope(coverable, np.ones(self.cover_rows, bool))
        self._pricers = Pricer(network, threads, 1e-7 * self.unit), Pricer(network, None, 1e-7 * self.unit)
        rules = network.problem.rules
        longest = rules.max_duties * rules.max_duty + (rules.max_duties - 1) * rules.max_rest
        self._cuts = 2 if longest > 1.5 * rules.max_time_away else 0

    def _share_of_costs(self) -> Floats:
        """Roughly what each flight costs to crew, if duties are well filled."""
        rules, costs = self.network.problem.rules, self.network.problem.rules.costs
        legs = min(rules.max_legs, max(1.0, 0.8 * min(rules.max_block, rules.max_duty) / self._blocks.mean()))
        overhead = (0.6 * costs.hotel_night + 16 * costs.per_diem_per_hour) / legs + costs.aircraft_change / 4
        return np.asarray(costs.pay_per_hour / 60 * self._blocks + overhead)

    def guess(self) -> Floats:
        return np.append(self._share_of_costs() * self.network.needed, np.zeros(len(self._sides.hard)))

    def sides(self, columns: Columns) -> tuple[Ragged, Floats]:
        return self._sides.of(columns)

    def _tariff(self, duals: Floats, scope: Scope) -> tuple[Floats, Tariff]:
        duals, pay, by_day, seats = self._sides.charges(np.clip(duals, self.rows.low, self.rows.high))
        rides = self.network.ride_prices(scope.open) + seats
        rides[self.network.by_node(scope.open | scope.spare, 1.0) == 0] = np.inf
        return duals, Tariff(np.where(scope.open, duals[: self.cover_rows], -np.inf), rides, pay, by_day)

    def price(self, duals: Floats, scope: Scope, level: int) -> Columns:
        effort = Effort(20 * (level + 1), 600 * 2 ** min(level, 10), 5, self._cuts)
        return self._pricers[scope.alone].price(self._tariff(duals, scope)[1], effort, 1e-5 * self.unit)

    def prove(self, duals: Floats, care: Care) -> Proven:
        duals, tariff = self._tariff(duals, self._whole)
        patience = 2 ** min(care.level, 6)
        effort = Effort(50_000, 20_000_000 * patience, 100_000, 4 if self._cuts else 0, 100 * patience, care.overdue)
        proof = self._pricers[0].prove(tariff, effort)
        duals[: self.cover_rows] = np.where(self._whole.open, proof.duals, 0.0)
        # Some best plan has no pairing that operates nothing, and so no more pairings than flights.
        bound = float((duals * self.rows.demand).sum()) - proof.slack * self._whole.open.sum()
        return Proven(bound, duals, proof.columns)

    def within(self, duals: Floats, cutoff: float, limit: int) -> Columns | None:
        tariff = self._tariff(duals, self._whole)[1]
        tariff = tariff._replace(duals=np.where(self._whole.open, duals[: self.cover_rows], -np.inf))
        columns = self._pricers[0].within(tariff, cutoff, limit)
        return columns and columns.take(np.flatnonzero(columns.rows.sizes > 0))

    def settle(self, columns: Columns) -> Columns:
        return settle(self.network, columns)

    def mended(self, columns: Columns) -> Columns:
        return mended(self.network, columns) if self.strict else columns

    def closing(self, columns: Columns, closed: Bools) -> Columns:
        return self.network.columns(as_deadheads(self.network, columns.legs, closed))

    def opening(self, columns: Columns, opened: Bools) -> Columns:
        legs, rows = columns.legs, self.network.node_rows[columns.legs.items >> 1]
        riding = np.flatnonzero((legs.items & 1 == 1) & np.append(opened, False)[rows])
        if not len(riding):
            return columns
        codes = legs.items.copy()
        codes[riding[np.unique(rows[riding], return_index=True)[1]]] -= 1
        taken_over = self.network.columns(Ragged(legs.starts, codes))
        better = taken_over.costs <= columns.costs
        return Columns.joined([taken_over.take(np.flatnonzero(better)), columns.take(np.flatnonzero(~better))])
