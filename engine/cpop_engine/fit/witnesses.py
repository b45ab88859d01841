"""A quick search for witnesses: legal pairings that show that given flights can be covered.

A flight that it covers can be covered. One that it leaves out may yet have a pairing, which a run then finds.
"""

from collections.abc import Collection

import numpy as np

from cpop_engine.fit.parts import flights_around, part_of
from cpop_engine.model.plan import Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.network.columns import Bools, Columns
from cpop_engine.network.coverage import covered_rows, ride_only_crewed, search_exactly
from cpop_engine.network.duties.pricer import DutyPricer, Search
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import decode
from cpop_engine.network.reachability import reachable
from cpop_engine.network.threads import Threads
from cpop_engine.network.witnesses import prizes

_EXACT_STEPS = 1.5e6  # for the flights that quick pricing leaves: under half a second
_STEPS_A_FLIGHT = 100  # steps of exact search that take as long as one flight of a network does to build and price
_MOSTLY_WANTED = 0.1  # of the rows: while more are wanted, any duty is likely to hold one
_SHRINKS = 2  # the last flights get a network of their own if it is so many times smaller


class WitnessSearch:
    """`work` is the flights of all networks so far, with exact search counted alike. It is the same on any computer."""

    def __init__(self, threads: Threads) -> None:
        self._threads = threads
        self.work = 0.0
        self.exact_steps = _EXACT_STEPS

    def left_open(self, problem: Problem) -> set[str]:
        """The flights that need a crew, and for which no witness is found."""
        wanted = [flight for flight in problem.flights if flight.id in problem.required]
        return self._search(problem, problem.flights, wanted, frozenset(), None)

    def pairings(self, problem: Problem, wanted: Collection[Flight], crewless: Collection[str]) -> list[Pairing]:
        """Witnesses for as many of the wanted flights as it can find. None of them holds a `crewless` flight."""
        found: list[Pairing] = []
        self._search(problem, flights_around(problem, wanted), wanted, frozenset(crewless), found)
        return found

    def _search(
        self,
        problem: Problem,
        flights: Collection[Flight],
        wanted: Collection[Flight],
        crewless: frozenset[str],
        found: list[Pairing] | None,
    ) -> set[str]:
        """Gives the wanted flights that are left open, and adds the others' witnesses to `found`."""
        self.work += len(flights)
        part = part_of(problem, list(flights))
        network = Network(part)
        network.needed &= ~_rows(part, crewless)
        asked = _rows(part, {flight.id for flight in wanted})
        _rule_out(network, asked)
        pricer = DutyPricer(network, np.random.default_rng(0), self._threads)
        columns = Columns.joined([])
        later: list[Flight] = []
        while True:
            columns = columns if problem.hook else _quickly(network, asked, columns, pricer)
            left = asked & network.needed & ~covered_rows(network, columns)
            later = [part.flights[row] for row in np.flatnonzero(left)]
            if later and _SHRINKS * len(flights_around(problem, later)) < len(flights):
                break
            later = []
            columns = Columns.joined([columns, self._exactly(network, left)])
            network.needed &= ~left | covered_rows(network, columns)
            if (sound := ride_only_crewed(network, columns)).all():
                break
            columns = columns.take(np.flatnonzero(sound))
        if found is not None and columns.size:
            useful = np.flatnonzero(columns.rows.sums(asked[columns.rows.items]) > 0)
            found += decode(part, columns.take(useful).legs).pairings
        lost = {part.flights[row].id for row in np.flatnonzero(asked & ~network.needed)}
        if later:
            lost |= self._search(problem, flights_around(problem, later), later, crewless | lost, found)
        return lost

    def _exactly(self, network: Network, wanted: Bools) -> Columns:
        witnesses, settled = search_exactly(network, wanted, self.exact_steps)
        self.work += 0 if settled else self.exact_steps / _STEPS_A_FLIGHT
        return witnesses


def _rows(problem: Problem, ids: Collection[str]) -> Bools:
    return np.array([flight.id in ids for flight in problem.flights], bool)


def _rule_out(network: Network, asked: Bools) -> None:
    """Drop the asked flights that no pairing reaches. Nobody can ride those, so each may take others along."""
    while (asked & network.needed).any():
        usable = network.by_node(network.needed | ~network.required, 1.0) > 0
        rows = network.node_rows[reachable(network.graph, usable) & usable]
        dropped = asked & network.needed & ~np.isin(np.arange(network.row_count), rows)
        if not dropped.any():
            return
        network.needed = network.needed & ~dropped


def _quickly(network: Network, asked: Bools, found: Columns, pricer: DutyPricer) -> Columns:
    """Add witnesses by quick pricing, for as long as that reaches new flights."""
    while (wanted := asked & network.needed & ~covered_rows(network, found)).any():
        broad = wanted.mean() > _MOSTLY_WANTED and network.row_count * _STEPS_A_FLIGHT > _EXACT_STEPS
        aimed = Search(0, most_closed=network.problem.rules.max_legs, claims=True, sought=wanted)
        for search in (Search(0, claims=True, per_start=1), aimed) if broad else (aimed,):
            offers = pricer.price(prizes(network, wanted), search, 0.0)
            offers = offers.take(np.flatnonzero(offers.rows.sums(wanted[offers.rows.items]) > 0))
            if offers.size:
                break
        else:
            break
        found = Columns.joined([found, offers])
    return found
