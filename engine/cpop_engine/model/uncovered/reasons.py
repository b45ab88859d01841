"""Why a flight is uncovered, in a planner's words.

A reason is proven, or rests on a pairing that the legality check has passed. Any other says only that none was found.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from cpop_engine.model.clocks import DAY
from cpop_engine.model.plan import Pairing
from cpop_engine.model.practice import EDGES, with_values
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.model.uncovered.search import PairingSearch, too_long
from cpop_engine.model.uncovered.timetable import Timetable, other_rounds
from cpop_engine.system.cancellation import cancellation_point

# Effort is the number of flights that one search may go on from.
_TOTAL_EFFORT = 20_000  # shared by all the flights at their first try
_LEAST_EFFORT = 3  # enough for a flight and the one that brings its crew home
_SHORT_EFFORT = 25  # for a first try once the pass has done its work: it settles nearly all that a longer search does
_MOST_EFFORT = 200  # for one flight alone, where the planner is waiting for the answer
_GROWTH = 3  # times the effort of the pass before, for the flights that it left unsettled
# Connections tried in a pass: a few seconds, even if the law refuses every pairing that is found.
_PASS_WORK = 1_000_000
_NOT_FOUND = "No pairing within the limits was found that holds it."
LEFT_OUT = "A legal pairing can hold it, but this plan does not."
_NONE = "Every pairing that holds it breaks a limit."
NO_RIDE = "Every legal pairing that operates it needs a deadhead on a flight that has no crew, or no seat for one."
NO_RIDE_FOUND = "The legal pairings that were found for it all need a deadhead on a flight that has no crew."
_BEGINS = (
    "The schedule begins too late for a crew to reach it. Add the days before and set the period's first day, or "
    "carry in the last period's plan."
)
_ENDS = "The schedule ends too soon for its crew to get home. Add the days after and set the period's last day."
_BOTH = (
    "The schedule begins too late and ends too soon for a pairing to hold it. Add the days before and after, and set "
    "the period's first and last day."
)
_FEW_DAYS_ASSUMED = "Its trip would need more days outside the schedule than are assumed. Assume more, under Period."
_REPEATS = " If this timetable repeats, say so under Period."


def reasons(problem: Problem, flight_ids: Iterable[str], *, uncoverable: bool = False) -> dict[str, str]:
    """One sentence or two for each of these uncovered flights, by id. Say if they are known to be `uncoverable`."""
    flights = [problem.schedule.by_id[name] for name in flight_ids]
    explainer = _Explainer(problem)
    effort = min(_MOST_EFFORT, max(_LEAST_EFFORT, _TOTAL_EFFORT // (len(flights) or 1)))
    first = problem.schedule.flights[0].departure
    last = problem.schedule.flights[-1].departure
    # Near an end of the file, a longer search most often finds a better reason.
    in_turn = sorted(flights, key=lambda flight: min(flight.departure - first, last - flight.departure))
    answers = {}
    for flight in in_turn:
        answers[flight] = explainer.reason(
            flight, effort if explainer.work < _PASS_WORK else min(effort, _SHORT_EFFORT)
        )
    while effort < _MOST_EFFORT:
        effort = min(_MOST_EFFORT, _GROWTH * effort)
        limit = explainer.work + _PASS_WORK
        for flight, (_, settled) in answers.items():
            if not settled and explainer.work < limit:
                answers[flight] = explainer.reason(flight, effort)
    proven = {_NOT_FOUND: _NONE, LEFT_OUT: NO_RIDE, NO_RIDE_FOUND: NO_RIDE} if uncoverable else {}
    bans = {flight: explainer.ban(flight) for flight, (reason, _) in answers.items() if reason == _NOT_FOUND}
    return {flight.id: proven.get(answers[flight][0], answers[flight][0]) + bans.get(flight, "") for flight in flights}


def at_an_edge(reason: str) -> bool:
    """Whether a reason blames only the schedule's beginning or end."""
    return reason.startswith((_BEGINS, _ENDS, _BOTH, _FEW_DAYS_ASSUMED))


class _Explainer:
    """Finds the reason of one flight after another, and shares its searches between them."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._searches: list[PairingSearch] = []

    @property
    def work(self) -> int:
        """The work of its searches so far, counted in connections tried."""
        return sum(search.work for search in self._searches)

    def reason(self, flight: Flight, effort: int) -> tuple[str, bool]:
        """The reason, and whether it is settled. If not, a longer search might find another."""
        cancellation_point()
        if reason := too_long(self._problem, flight):
            return reason, True
        obstacle = self._as_given.obstacle(flight)
        reason = obstacle or _NOT_FOUND
        for pairing in () if obstacle else self._as_given.legal_pairings(flight, effort):
            if self._as_given.rides_have_crews(pairing, effort):
                return LEFT_OUT, True
            reason = NO_RIDE_FOUND
        rules = self._problem.rules
        near_an_edge = not rules.period.cycle and self._timetable.near_an_edge(flight, rules.max_time_away)
        if not near_an_edge or self._extended.obstacle(flight):
            return reason, obstacle is not None
        for pairing in self._extended.legal_pairings(flight, effort):
            if self._extended.rides_have_crews(pairing, effort):
                return self._edge_reason(flight, pairing), True
        return reason, False

    def ban(self, flight: Flight) -> str:
        return self._as_given.bans.get(flight, "")

    def _edge_reason(self, flight: Flight, pairing: Pairing) -> str:
        """Which end of the file lacks the flights of a pairing that was found in the extended schedule."""
        added = [leg.flight for leg in pairing.legs if self._problem.rideable.get(leg.flight.id) != leg.flight]
        if added:
            before = any(other.departure < flight.departure for other in added)
            after = any(other.departure > flight.departure for other in added)
        elif self._as_given.rides_have_crews(pairing, _MOST_EFFORT):
            return LEFT_OUT
        else:  # it rides a flight that is itself open for the sake of the nearer end
            flights = self._problem.schedule.flights
            before = flight.departure - flights[0].departure < flights[-1].departure - flight.departure
            after = not before
        if self._problem.assumed:
            return _FEW_DAYS_ASSUMED
        reason = _BOTH if before and after else _BEGINS if before else _ENDS
        return reason + _REPEATS if self._timetable.could_repeat else reason

    @cached_property
    def _timetable(self) -> Timetable:
        return Timetable(self._problem.schedule)

    @cached_property
    def _as_given(self) -> PairingSearch:
        rules = self._problem.rules
        flights = list(self._problem.rideable.values())
        if rules.period.cycle:
            flights += other_rounds(flights, rules.period.cycle, rules.max_time_away)
        return self._search(self._problem, flights)

    @cached_property
    def _extended(self) -> PairingSearch:
        """The schedule with its timetable carried on before and after it, as far as a pairing can reach."""
        problem = self._problem
        rules = problem.rules
        if problem.assumed:
            days = -(-rules.max_time_away // DAY)
            wider = replace(problem, rules=with_values(rules, dict.fromkeys(EDGES, days)))
            return self._search(wider, list(wider.rideable.values()))
        return self._search(problem, [*problem.rideable.values(), *self._timetable.outside(rules.max_time_away)])

    def _search(self, problem: Problem, flights: list[Flight]) -> PairingSearch:
        self._searches.append(PairingSearch(problem, flights))
        return self._searches[-1]
