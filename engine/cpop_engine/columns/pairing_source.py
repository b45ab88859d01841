"""Crew pairing as a source of columns."""

import numpy as np

from cpop_engine.columns.augmented_lagrangian import Rows
from cpop_engine.columns.patterns.copies import Copies
from cpop_engine.columns.side_constraints import SideConstraints
from cpop_engine.columns.source import Pricing, ProofEffort, Proven, Scope
from cpop_engine.network.columns import Bools, Columns, Floats, Ragged
from cpop_engine.network.duties.pricer import DutyPricer, Search
from cpop_engine.network.network import Network
from cpop_engine.network.pricing import DualPrices, Pricer, SearchLimits
from cpop_engine.network.roles import as_deadheads, mended, settle
from cpop_engine.network.threads import ONE_THREAD, Threads
from cpop_engine.network.witnesses import find_witnesses, prizes

_EXACT_LEVEL = 3  # from this level of effort on, pricing searches leg by leg instead of over the table of duties
_WANTED = 1e-5  # usual costs of a flight: a smaller saving is not worth a column
_TOLERANCE = 1e-7  # usual costs of a flight: a proof overlooks a smaller saving, and takes it off the bound
# Fines, in usual costs of a flight and in the dearest witness's cost. No plan gains by paying one.
_FINE_UNITS = 100
_FINE_PAIRINGS = 10
_OPEN_FLIGHT_FINES = 5  # a flight with no crew is worse than a missed side row
# The share of first legs whose duties a round makes anew. In a dive, duties lose their flights, and so age sooner.
_RENEWED = 0.25
_RENEWED_IN_A_DIVE = 0.4
_LEAST_RENEWED = 1500  # first legs: renewing fewer saves no time worth having
_STEPS_FROM_A_START = 60, 250  # at the first level, where any start soon gives a pairing, and at the later ones
_STEPS_UNDER_A_CONTRACT = 180, 300  # whose prices on whole pairings make more of the estimates too hopeful
# Limits on pricing leg by leg, in steps of search at the first level: for one completion bound, and for one start.
_DUTY_STEPS = 20
_START_STEPS = 600
_PAIRINGS_A_START = 5  # more from one start are much alike
# The same for a proof. They are far above what settled duals need, and only end a search that would never end.
_PROOF_DUTY_STEPS = 50_000
_PROOF_START_STEPS = 20_000_000
_PROOF_PAIRINGS_A_START = 100_000
_PROOF_PASSES = 100
_MANY_NODES = 3000  # from here on, the first proofs leave out a regulation's history, which can make them take minutes
_HISTORY_PASSES = 20  # for one window, before any proof does so: one that needs more seldom ends within its limit


class PairingSource:
    """A row for each flight of the schedule.

    With no `witnesses` given, making one finds the coverable flights, and narrows `network.needed` to them. The coded
    pairings that are `known` from an earlier run spare most of that search.
    """

    cost_step = 0.0

    def __init__(
        self,
        network: Network,
        threads: Threads = ONE_THREAD,
        witnesses: Columns | None = None,
        known: Ragged | None = None,
    ) -> None:
        self.network = network
        self.threads = threads
        self._duties = DutyPricer(network, np.random.default_rng(0), threads)
        self.first = find_witnesses(network, self._duties, known) if witnesses is None else witnesses
        self.cover_rows = network.row_count
        self.strict = network.roles_matter
        self.unit = network.unit
        rules = network.problem.rules
        costs = rules.costs
        self.copies = Copies(network) if costs.pattern else None
        self.floor = (costs.pay_per_hour + costs.per_diem_per_hour) / 60 * float(network.blocks[network.needed].sum())
        dear = _FINE_UNITS * self.unit + _FINE_PAIRINGS * float(self.first.costs.max(initial=0.0))
        self.side_rows = SideConstraints(network, dear)
        coverable = network.needed | (network.operable & ~network.required)
        # A second cover becomes a deadhead later. Where that may be illegal, deadheads must be priced as such.
        surplus = dear if network.caps_deadheads or network.problem.hook else network.surplus
        surplus = max(surplus, 1e-6 * self.unit * self.strict)  # a free one would not be kept out of an exact search
        cover = coverable * 1.0, np.full(self.cover_rows, -surplus), network.needed * _OPEN_FLIGHT_FINES * dear
        self.rows = Rows(*(np.append(own, side) for own, side in zip(cover, self.side_rows.rows, strict=True)))
        self.hard = np.append(network.needed, self.side_rows.hard)
        self._whole = Scope(coverable, np.ones(self.cover_rows, bool))
        self._pricers = [Pricer(network, each, _TOLERANCE * self.unit) for each in (threads, ONE_THREAD)]
        longest = rules.max_duties * rules.max_duty + (rules.max_duties - 1) * rules.max_rest
        # Where the other limits leave room for trips far longer than that on time away, searches need shorter windows.
        self._cuts = 2 if longest > 1.5 * rules.max_time_away else 0

    def prepare_mending(self) -> None:
        """Fill the table of duties that `mended` draws on. Finding the witnesses does so, unless they were given."""
        if self.strict:
            self._duties.price(prizes(self.network, self.network.needed, 1.0), Search(0), 0.0)

    def guess(self) -> Floats:
        return np.append(self.network.usual_costs * self.network.needed, np.zeros(len(self.side_rows.hard)))

    def sides(self, columns: Columns) -> tuple[Ragged, Floats]:
        return self.side_rows.of(columns)

    def _dual_prices(self, duals: Floats, scope: Scope) -> tuple[Floats, DualPrices]:
        duals = np.clip(duals, self.rows.low, self.rows.high)
        pay, by_day, counters, seats = self.side_rows.charges(duals)
        rides = self.network.ride_prices(scope.open) + seats
        rides[self.network.by_node(scope.open | scope.spare, 1.0) == 0] = np.inf
        return duals, DualPrices(np.where(scope.open, duals[: self.cover_rows], -np.inf), rides, pay, by_day, counters)

    def price(self, duals: Floats, scope: Scope, level: int) -> Columns:
        effort = SearchLimits(
            _DUTY_STEPS * (level + 1), _START_STEPS * 2 ** min(level, 10), _PAIRINGS_A_START, self._cuts
        )
        found = self._pricers[scope.alone].price(self._dual_prices(duals, scope)[1], effort, _WANTED * self.unit)
        return Columns.joined([self._listed(duals, scope), found])

    def _listed(self, duals: Floats, scope: Scope) -> Columns:
        """The attractive columns that no search can find, because they are known only from a list."""
        return Columns.joined([])

    def pricing(self, rng: np.random.Generator, scope: Scope) -> Pricing:
        if self.network.problem.hook:  # only the search leg by leg can steer clear of what the airline's rule forbids
            return self.price
        duties = DutyPricer(self.network, rng) if scope.alone else self._duties.copy(rng)

        rules = self.network.problem.rules
        steps = _STEPS_UNDER_A_CONTRACT if rules.contract or rules.costs.average_daily_credit else _STEPS_FROM_A_START

        def price(duals: Floats, scope: Scope, level: int) -> Columns:
            if level >= _EXACT_LEVEL:
                return self.price(duals, scope, level - _EXACT_LEVEL + 1)
            closed = bool((self._whole.open & ~scope.open).any())
            share = (_RENEWED_IN_A_DIVE if closed else _RENEWED) * (1 + level)
            renewed = min(1.0, max(share, _LEAST_RENEWED / scope.open.sum()))
            search = Search(renewed, most_closed=1 + level, steps=steps[level > 0])
            found = duties.price(self._dual_prices(duals, scope)[1], search, _WANTED * self.unit)
            return Columns.joined([self._listed(duals, scope), found])

        return price

    def prove(self, duals: Floats, effort: ProofEffort) -> Proven:
        duals, dual_prices = self._dual_prices(duals, self._whole)
        patience = 2 ** min(effort.level, 6)
        quick = effort.level == 0 and len(self.network.flights) >= _MANY_NODES
        limits = SearchLimits(
            duty_steps=_PROOF_DUTY_STEPS,
            start_steps=_PROOF_START_STEPS * patience,
            per_start=_PROOF_PAIRINGS_A_START,
            cuts=self._cuts if quick else 2 * self._cuts,
            bound_passes=_PROOF_PASSES * patience,
            overdue=effort.overdue,
            history_passes=-1 if quick else _HISTORY_PASSES * patience,
        )
        proof = self._pricers[0].prove(dual_prices, limits)
        duals[: self.cover_rows] = np.where(self._whole.open, proof.duals, 0.0)
        # Some best plan has no pairing that operates nothing, and so no more pairings than flights.
        bound = float((duals * self.rows.demand).sum()) - proof.slack * self._whole.open.sum()
        return Proven(bound, duals, proof.columns)

    def within(self, duals: Floats, cutoff: float, limit: int) -> Columns | None:
        dual_prices = self._dual_prices(duals, self._whole)[1]
        dual_prices = dual_prices._replace(duals=np.where(self._whole.open, duals[: self.cover_rows], -np.inf))
        columns = self._pricers[0].within(dual_prices, cutoff, limit)
        return columns and columns.take(np.flatnonzero(columns.rows.sizes > 0))

    def settle(self, columns: Columns) -> Columns:
        return settle(self.network, columns)

    def plan_cost(self, columns: Columns) -> float:
        return self.copies.charge(columns.legs) if self.copies else 0.0

    def mended(self, columns: Columns) -> Columns:
        return mended(self.network, columns, self._duties) if self.strict else columns

    def closing(self, columns: Columns, closed: Bools) -> Columns:
        return self.network.columns(as_deadheads(self.network, columns.legs, closed))

    def opening(self, columns: Columns, opened: Bools) -> Columns:
        legs = columns.legs
        rows = self.network.node_rows[columns.legs.items >> 1]
        riding = np.flatnonzero((legs.items & 1 == 1) & np.append(opened, False)[rows])
        if not len(riding):
            return columns
        codes = legs.items.copy()
        codes[riding[np.unique(rows[riding], return_index=True)[1]]] -= 1
        taken_over = self.network.columns(Ragged(legs.starts, codes))
        better = taken_over.costs <= columns.costs
        return Columns.joined([taken_over.take(np.flatnonzero(better)), columns.take(np.flatnonzero(~better))])
