"""Which of a problem's open flights each practice covers. What one search finds serves all later ones."""

from collections import defaultdict
from collections.abc import Set
from dataclasses import replace
from typing import NamedTuple

from cpop_engine.fit.levers import Lever, Levers, Practice, allows
from cpop_engine.fit.witnesses import WitnessSearch
from cpop_engine.model.clocks import DAY
from cpop_engine.model.edges import original_id
from cpop_engine.model.long_flights import limit_past
from cpop_engine.model.plan import Pairing
from cpop_engine.model.practice import EDGES
from cpop_engine.model.problem import Problem

_Needs = frozenset[tuple[Lever, int]]  # a practice, as a key


class _Witness(NamedTuple):
    """The open flights that a pairing operates, and those that must have a crew for it to ride them."""

    operates: frozenset[str]
    rides: frozenset[str]


class Coverage:
    """`open` holds the ids of the flights that have no pairing under the given rules."""

    def __init__(self, problem: Problem, levers: Levers, search: WitnessSearch, open_flights: Set[str]) -> None:
        self._problem = problem
        self._levers = levers
        self._search = search
        self.open = frozenset(open_flights)
        self._witnesses: dict[_Needs, set[_Witness]] = defaultdict(set)
        self._known: dict[_Needs, frozenset[str]] = {}  # until there are new witnesses
        self._failures: list[tuple[Practice, Set[str]]] = [({}, self.open)]

    def known(self, practice: Practice) -> frozenset[str]:
        """The open flights that the witnesses so far cover under a practice."""
        key = frozenset(practice.items())
        if key not in self._known:
            allowed = (needs for needs in self._witnesses if allows(practice, dict(needs)))
            self._known[key] = _covered_by([witness for needs in allowed for witness in self._witnesses[needs]])
        return self._known[key]

    def failed(self, practice: Practice) -> frozenset[str]:
        """The flights for which a search under this practice, or under a looser one, has found no witness."""
        inside = {lever: value for lever, value in practice.items() if lever.key not in EDGES}
        far_from_edges = self._far_from_edges(practice)
        failed = set[str]()
        for tried, names in self._failures:
            if allows(tried, inside):
                failed |= names if allows(tried, practice) else names & far_from_edges
        return frozenset(failed - self.known(practice))

    def search(self, practice: Practice, among: Set[str]) -> frozenset[str]:
        """The open flights that a practice covers, after a search for those `among` that nothing is known of."""
        known = self.known(practice)
        wanted = among - known - self.failed(practice)
        if not wanted:
            return known
        problem = replace(self._problem, rules=self._levers.rules(practice))
        flights = [problem.schedule.by_id[name] for name in sorted(wanted)]
        for pairing in self._search.pairings(problem, flights, crewless=self.open - known - wanted):
            legs = [leg for leg in pairing.legs if leg.flight.id in self.open]
            rides = frozenset(leg.flight.id for leg in legs if not leg.operated) | self._long_originals(pairing)
            operates = frozenset(leg.flight.id for leg in legs if leg.operated)
            self._witnesses[frozenset(self._levers.needs(problem, pairing).items())].add(_Witness(operates, rides))
        self._known.clear()
        known = self.known(practice)
        self._failures.append((practice, wanted - known))
        return known

    def _far_from_edges(self, practice: Practice) -> set[str]:
        """The open flights that no pairing can join to an assumed one."""
        schedule = self._problem.schedule
        away = practice.get(Lever("max_time_away"), self._problem.rules.max_time_away)
        days = schedule.edges.whole_days
        first = (days.start + 1) * DAY + away  # a local date is less than a day from UTC's
        last = (days.stop - 1) * DAY - away
        return {name for name in self.open if first < schedule.by_id[name].departure < last}

    def _long_originals(self, pairing: Pairing) -> set[str]:
        """The open flights whose assumed copies it rides, if those are there only under a looser practice."""
        ridden = (leg.flight for leg in pairing.legs if leg.flight.assumed and not leg.operated)
        too_long = [flight for flight in ridden if limit_past(self._problem.rules, flight.block)]
        return {original_id(flight) for flight in too_long} & self.open


def _covered_by(witnesses: list[_Witness]) -> frozenset[str]:
    """The flights that these witnesses operate, once those that ride a flight with no crew have dropped out."""
    while True:
        covered = frozenset[str]().union(*(witness.operates for witness in witnesses))
        sound = [witness for witness in witnesses if witness.rides <= covered]
        if len(sound) == len(witnesses):
            return covered
        witnesses = sound
