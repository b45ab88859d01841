"""The exact search for pairings that operate given flights. It can be given a limit, and then says what it left."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cpop_engine.network.columns import Bools, Columns, Floats, Ragged
from cpop_engine.network.completion_bounds import fill_completion_bounds
from cpop_engine.network.network import Network, legal
from cpop_engine.network.pricing_pass import price_starts
from cpop_engine.network.workspace import free_prices, kept, room_for, whole, with_verdicts, workspace

# The airline's own rule can only be asked pairing by pairing, so under it the search gives up at these limits.
_HOOK_ROUNDS = 60
_HOOK_STEPS = 50_000  # from one start
_FIRST_STEPS = 50  # from one start: enough for a flight that is easy to reach. Each round allows four times as many
_DUTY_STEPS = 100, 10_000  # the least and the most for each completion bound, which grow with the steps from a start
_STEPS_A_NODE = 100  # a node's completion bounds take about as long as this many steps of search
_STARTS_AT_ONCE = 64  # between two looks at the limit


class Reached(NamedTuple):
    witnesses: Columns
    settled: bool  # whether it is proven that no legal pairing operates a wanted row that these leave out


def ride_only_crewed(network: Network, columns: Columns) -> Bools:
    """The pairings that hold no flight which has dropped out of `network.needed`."""
    crewed = network.by_node(network.needed | ~network.required, 1.0)
    return np.asarray(columns.legs.sums(crewed[columns.legs.items >> 1] == 0) == 0)


def as_offered(network: Network, legs: Ragged) -> Columns:
    """The legal ones of a given plan's pairings, in the form that searches give theirs.

    A repair's favoured pairings keep their roles, since their discounts depend on them.
    """
    crewed = network.needed | ~network.required
    if not network.roles_matter:
        operated = network.by_node(network.operable & crewed, 0.0)[legs.items >> 1] > 0
        operated &= network.discounts(legs)[legs.owners] == 0
        legs = Ragged(legs.starts, legs.items & ~operated.astype(np.int32))
    columns = legal(network.columns(legs))
    return columns.take(np.flatnonzero(ride_only_crewed(network, columns) & (columns.rows.sizes > 0)))


def covered_rows(network: Network, columns: Columns) -> Bools:
    return np.bincount(columns.rows.items, minlength=network.row_count) > 0


def search_exactly(
    network: Network, wanted: Bools, steps: float, stopped: Callable[[], bool] = bool, apart: bool = False
) -> Reached:
    """Pairings that operate as many of the wanted rows as so many steps of search can reach.

    If `apart`, they operate no other row and none twice, and ride instead. That needs a network where roles matter.
    """
    return _Search(network, wanted.copy(), steps, stopped, apart).run()


class _Search:
    def __init__(self, network: Network, wanted: Bools, steps: float, stopped: Callable[[], bool], apart: bool) -> None:
        self._network = network
        self._wanted = wanted
        self._steps_left = steps
        self._stopped = stopped
        self._apart = apart

    def run(self) -> Reached:
        network = self._network
        hook = network.problem.hook
        open_bases = list(range(len(network.problem.rules.bases)))
        parts = []
        budget = _FIRST_STEPS
        for _ in range(_HOOK_ROUNDS if hook else 2**31):
            for base in list(open_bases):
                if self._wanted.any() and not self._spent():
                    columns, settled = self._pass(base, budget)
                    parts.append(legal(network.judged(columns)))
                    self._wanted &= ~covered_rows(network, parts[-1])
                    if settled and parts[-1].size == columns.size:
                        open_bases.remove(base)
            if not (open_bases and self._wanted.any()) or self._spent():
                break
            budget = min(budget * 4, _HOOK_STEPS if hook else 2**30)
        return Reached(Columns.joined(parts), not (open_bases and self._wanted.any()))

    def _spent(self) -> bool:
        return self._steps_left <= 0 or self._stopped()

    def _near(self) -> Bools:
        """The nodes that are close enough in time to share a pairing with a wanted row."""
        network = self._network
        departures = network.graph.nodes["departure"]
        away = network.problem.rules.max_time_away
        wanted = departures[network.by_node(self._wanted, 0.0) > 0]
        return np.asarray(np.searchsorted(wanted, departures - away) < np.searchsorted(wanted, departures + away))

    def _leg_prices(self) -> tuple[Floats, Floats, int]:
        """The duals and the prices of rides, and how many nodes they leave usable."""
        network = self._network
        near = self._near()
        allowed = self._wanted if self._apart else network.operable & (network.needed | ~network.required)
        allowed = allowed & np.isin(np.arange(network.row_count), network.node_rows[near])
        rides = np.where(near, network.ride_prices(network.operable), np.inf)
        return np.where(allowed, self._wanted.astype(float), -np.inf), rides, int(near.sum())

    def _pass(self, base: int, budget: int) -> tuple[Columns, bool]:
        """Each wanted row is worth 1, and every pairing is free. Also whether this base can reach no other."""
        network = self._network
        duals, rides, usable = self._leg_prices()
        self._steps_left -= _STEPS_A_NODE * usable
        if self._steps_left <= 0:
            return Columns.joined([]), False
        prices = with_verdicts(network, free_prices(network, duals, rides, base))
        prices.verdicts[prices.verdicts < np.inf] = 0.0  # a dearer pairing covers its flights as well as any
        space = workspace(network, whole(network, base), len(prices.weights), 0.0)
        query = space.search_state.query
        query["exact"] = 1
        query["claims"] = self._apart
        query["no_dominance"] = network.problem.hook is not None
        count = int(self._wanted.sum())
        found = room_for(count, count * len(space.partial.steps))
        start_bounds = np.zeros(len(network.flights))
        fill_completion_bounds(network.graph, prices, *space, int(np.clip(budget, *_DUTY_STEPS)))
        for last in range(len(network.flights), 0, -_STARTS_AT_ONCE):
            if self._spent():
                return kept(network, found), False
            query["first"] = max(0, last - _STARTS_AT_ONCE)
            query["last_start"] = last
            price_starts(network.graph, prices, *space, found, -0.5, 0.0, budget, count + 1, np.inf, start_bounds)
            self._steps_left -= float(query["visits"][0])
        return kept(network, found), not start_bounds.any()
