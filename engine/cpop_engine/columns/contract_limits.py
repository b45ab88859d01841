"""The contract's counts and shares as side rows. Each row is a weighted sum of the matches of a few counters."""

import numpy as np

from cpop_engine.model.report import assemble
from cpop_engine.network.columns import Floats, Ragged
from cpop_engine.network.contract import counters_of
from cpop_engine.network.evaluation import match_counts
from cpop_engine.network.network import Network


class ContractLimits:
    """`rows` has each row's rule, the key of its limit, and what the locked pairings leave of that limit."""

    def __init__(self, network: Network) -> None:
        self._network = network
        problem = network.problem
        contract = problem.rules.contract
        counters = counters_of(contract)
        limited = [index for index, rule in enumerate(contract) if rule.limited]
        locked = assemble(problem, ()).contract if limited else ()  # a report counts the locked pairings in
        self._places = np.unique([places[index] for index in limited for places in counters[:2] if places[index] >= 0])
        self._slots = np.full(len(network.contract.counters), -1)
        self._slots[self._places.astype(int)] = np.arange(len(self._places))
        self.rows: list[tuple[str, str, float]] = []
        self._shares: list[tuple[int, int]] = []  # by row: the slot of which its rule has a share, and the locked count
        factors = []
        for index in limited:
            rule = contract[index]
            matches = locked[index].matches
            among = locked[index].among
            whole = self._slots[counters.among[index]] if counters.among[index] >= 0 else -1
            for key, sign in ("max_count", 1), ("max_percent", 1), ("min_percent", -1):
                if (limit := getattr(rule, key)) is None:
                    continue
                share = 0.0 if key == "max_count" else limit / 100
                row = np.zeros(len(self._places))
                row[self._slots[counters.matches[index]]] += sign
                row[whole] -= sign * share
                factors.append(row)
                used = sign * (matches - share * among)
                self.rows.append((rule.name, key, (limit if key == "max_count" else 0) - used))
                self._shares.append((whole, among))
        self._factors = np.array(factors).reshape(len(factors), len(self._places))

    def weights(self, legs: Ragged) -> Floats:
        """[pairing, row]"""
        return np.asarray(np.einsum("ps,rs->pr", self._counts(legs), self._factors))

    def prices(self, duals: Floats) -> Floats:
        """By counter: what these rows' duals add to the price of a match."""
        prices = np.zeros(len(self._slots))
        prices[self._slots >= 0] = -duals @ self._factors
        return prices

    def units(self, legs: Ragged) -> Floats:
        """By row: the matches in one percentage point of this plan, or 1 for a rule that has no share."""
        totals = self._counts(legs).sum(axis=0) if self.rows else np.empty(0)
        return np.array([1.0 if whole < 0 else max(totals[whole] + locked, 1) / 100 for whole, locked in self._shares])

    def _counts(self, legs: Ragged) -> Floats:
        return match_counts(self._network.graph, self._network.contract, legs, self._slots).astype(float)
