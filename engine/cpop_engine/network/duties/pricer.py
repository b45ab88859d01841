"""Quick pricing, with a table of duties for each family of fleets that is kept apart."""

import copy

import numpy as np

from cpop_engine.network.columns import Bools, Columns
from cpop_engine.network.duties.family_pricer import FamilyPricer
from cpop_engine.network.duties.family_pricer import Search as Search
from cpop_engine.network.network import Network, legal
from cpop_engine.network.pricing import DualPrices
from cpop_engine.network.threads import ONE_THREAD, Threads


class DutyPricer:
    """It keeps its tables from one round to the next. Its threads never change a result."""

    def __init__(self, network: Network, rng: np.random.Generator, threads: Threads = ONE_THREAD) -> None:
        self._network = network
        self._pricers = [FamilyPricer(network, rng, threads) for _ in network.families]
        apart = network.families if len(network.families) > 1 else []  # a single family may ride on any flight
        self._near = [_between_own_airports(network, family) for family in apart]

    def copy(self, rng: np.random.Generator) -> "DutyPricer":
        """Another pricer, which starts from this one's tables."""
        other = copy.copy(self)
        other._pricers = [pricer.copy(rng) for pricer in self._pricers]
        return other

    def price(self, dual_prices: DualPrices, search: Search, cutoff: float) -> Columns:
        """Some legal pairings with a reduced cost below `-cutoff`, spread over many flights."""
        found = [pricer.price(own, search, cutoff) for pricer, own in self._by_family(dual_prices)]
        return self._at_own_prices(found, dual_prices)

    def price_as_held(self, dual_prices: DualPrices, search: Search, cutoff: float) -> Columns:
        """The same from the tables as they stand. This changes nothing, so several threads may do it at once."""
        found = [pricer.price_as_held(own, search, cutoff) for pricer, own in self._by_family(dual_prices)]
        return self._at_own_prices(found, dual_prices)

    def _by_family(self, dual_prices: DualPrices) -> list[tuple[FamilyPricer, DualPrices]]:
        if len(self._pricers) == 1:
            return [(self._pricers[0], dual_prices)]
        own = []
        for pricer, family, near in zip(self._pricers, self._network.families, self._near, strict=True):
            duals = np.where(family, dual_prices.duals, -np.inf)
            if (duals > -np.inf).any():
                own.append((pricer, dual_prices._replace(duals=duals, rides=np.where(near, dual_prices.rides, np.inf))))
        return own

    def _at_own_prices(self, found: list[Columns], dual_prices: DualPrices) -> Columns:
        columns = found[0] if len(found) == 1 else Columns.joined(found)
        return legal(self._network.columns(columns.legs)) if dual_prices.counters.any() else columns


def _between_own_airports(network: Network, family: Bools) -> Bools:
    """By node: whether it joins two airports that are bases or served by this family. Other rides seldom help it."""
    nodes = network.graph.nodes
    own = nodes[network.by_node(family, 0.0) > 0]
    airports = np.concatenate([own["origin"], own["destination"], network.graph.limits.base_airports])
    return np.isin(nodes["origin"], airports) & np.isin(nodes["destination"], airports)
