"""The pattern of a coded pairing, and its copies: the same trip on other dates."""

import numpy as np

from cpop_engine.model.clocks import DAY
from cpop_engine.model.patterns import pattern_of
from cpop_engine.model.plan import Leg, Pairing
from cpop_engine.network.columns import Floats, Ints, Longs, Ragged
from cpop_engine.network.evaluation import hashes
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import encode


class Copies:
    """A service is a flight number on a route at its local times. Its nodes differ in date, and perhaps in tail.

    `price` is that of one pattern, and `locked` names the patterns that the locked pairings have.
    """

    def __init__(self, network: Network) -> None:
        numbers: dict[object, int] = {}
        alone = (pattern_of(Pairing("", (Leg(flight),))) for flight in network.flights)
        self.services: Longs = np.array([numbers.setdefault(key, len(numbers)) for key in alone], np.int64)
        nodes = network.graph.nodes
        days = (nodes["departure"].astype(np.int64) + nodes["origin_offset"]) // DAY
        self.days: Longs = days - days.min()
        self.day_count = int(self.days.max()) + 1
        # By service and day. The days go on as long again, with no nodes, for copies that would end too late.
        self._nodes = np.full((len(numbers), 2 * self.day_count), -1, np.int32)
        self._nodes[self.services, self.days] = np.arange(len(nodes))
        self._may_start = np.append(nodes["starts"] > 0, False)
        self.price = network.problem.rules.costs.pattern
        self.locked: Longs = np.unique(self.patterns(encode(network.problem, network.problem.locked)))

    def _days_in(self, legs: Ragged) -> Longs:
        """For each leg, the days since its pairing's first. Across the date line that can be less than none."""
        days = self.days[legs.items >> 1]
        return np.asarray(days - np.repeat(days[legs.starts[:-1]], legs.sizes))

    def patterns(self, legs: Ragged) -> Longs:
        """A 64-bit name for each pairing's pattern: the compiled twin of `pattern_of`."""
        services = 2 * self.services[legs.items >> 1] + (legs.items & 1)
        pairs = np.stack([services, self._days_in(legs)], axis=1)
        return hashes(Ragged(2 * legs.starts, pairs.astype(np.int32).ravel()))

    def charge(self, legs: Ragged) -> float:
        """What these pairings pay for their patterns. Those of the locked pairings are paid for already."""
        return self.price * len(np.setdiff1d(self.patterns(legs), self.locked))

    def _moved(self, legs: Ragged, first_days: Longs) -> Ints:
        """Each leg's node, or -1, if its pairing began on these days. They have one row, or a row for each leg."""
        services = self.services[legs.items >> 1]
        return np.asarray(self._nodes[services[:, None], self._days_in(legs)[:, None] + first_days])

    def sums_by_day(self, legs: Ragged, by_code: Floats) -> Floats:
        """For each pairing and first day, the total of a value of each coded leg, or infinity with no copy."""
        nodes = self._moved(legs, np.arange(self.day_count)[None, :])
        values = np.append(by_code, [np.inf, np.inf])[2 * nodes + (legs.items & 1)[:, None]]
        sums = np.add.reduceat(values, legs.starts[:-1], axis=0)
        return np.where(self._may_start[nodes[legs.starts[:-1]]], sums, np.inf)

    def on_days(self, legs: Ragged, first_days: Longs) -> Ragged:
        """Each pairing's copy that begins on its day. The flights must exist, but the copy may be illegal."""
        nodes = self._moved(legs, np.repeat(first_days, legs.sizes)[:, None])[:, 0]
        return Ragged(legs.starts, 2 * nodes + (legs.items & 1))
