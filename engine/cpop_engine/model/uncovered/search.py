"""A short search, in plain Python, for a legal pairing that operates one flight."""

from collections.abc import Iterator
from itertools import islice

from cpop_engine.model.contract.bans import ban_sentence
from cpop_engine.model.legality import measures
from cpop_engine.model.long_flights import limit_past
from cpop_engine.model.plan import Leg, Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.model.uncovered.reach import Reach
from cpop_engine.system.cancellation import cancellation_point

_EFFORT_PER_TRY = 25  # flights gone on from: a search with this much more effort tries one more way out and home
_CHECK_WORK = 50  # connections that can be tried in the time that checking one pairing takes
_RIDE_DEPTH = 2  # a ridden flight's own crew may ride too; each further step of that multiplies the search

# How each proven obstacle begins.
NO_WAY_OUT = "No way from a base"
NO_WAY_BACK = "No way back to a base"
NO_WAY_TO_THE_SAME = "No way back to the same base"
TOO_MANY_DUTIES = "The way from a base and back takes"


def too_long(problem: Problem, flight: Flight) -> str | None:
    """The reason, if the flight alone is past a limit on a duty."""
    past = limit_past(problem.rules, flight.block)
    return past and f"Too long for a duty. {past.need} {past.minutes} min, but {past.rule} allows at most {past.limit}."


class PairingSearch:
    """Searches these flights, which may include copies of the problem's own on other days.

    `effort` is how many flights each search may go on from.
    """

    def __init__(self, problem: Problem, flights: list[Flight]) -> None:
        self._problem = problem
        self._flights = flights
        self._index = {flight: index for index, flight in enumerate(flights)}
        self._out = Reach(problem, flights, backward=True)
        self._home = Reach(problem, flights, backward=False)
        self._pairings_checked = 0
        self.bans: dict[Flight, str] = {}  # a sentence for each flight of which only the contract forbade a pairing
        self._crewed: dict[tuple[str, int, int], bool] = {}  # by a flight's id, the effort and the depth

    @property
    def work(self) -> int:
        """The work of all searches so far, counted in connections tried."""
        return self._out.connections_tried + self._home.connections_tried + _CHECK_WORK * self._pairings_checked

    def obstacle(self, flight: Flight) -> str | None:
        """What proves that no pairing of these flights holds this one, if anything does."""
        bases = self._problem.rules.bases
        most = self._problem.rules.max_duties
        out = self._rests(self._out, flight)
        home = self._rests(self._home, flight)
        if not out:
            return f"{NO_WAY_OUT}: no chain of legal sits and rests brings a crew to {flight.origin} in time."
        if not home:
            return f"{NO_WAY_BACK}: no chain of legal sits and rests takes its crew on from {flight.destination}."
        if not out.keys() & home.keys():
            origins, ends = (" or ".join(bases[base] for base in side) for side in (out, home))
            return f"{NO_WAY_TO_THE_SAME}: only a crew from {origins} can reach it, and go on only to {ends}."
        duties = 1 + min(out[base] + home[base] for base in out.keys() & home.keys())
        if duties > most:
            return f"{TOO_MANY_DUTIES} at least {duties} duties, but max_duties is {most}."
        return None

    def legal_pairings(self, flight: Flight, effort: int) -> Iterator[Pairing]:
        """Some of the legal pairings that operate the flight, short ones first."""
        problem = self._problem
        family = problem.family_of(flight)

        def may_operate(other: Flight) -> bool:
            return other.id in problem.operable and problem.family_of(other) == family

        for chain in self._chains(flight, effort):
            cancellation_point()
            for operates_all in True, False:
                self._pairings_checked += 1
                legs = tuple(Leg(f, f == flight or (operates_all and may_operate(f))) for f in chain)
                broken = (measure for measure in measures(self._problem, Pairing("", legs)) if measure.broken)
                if (first := next(broken, None)) is None:
                    yield Pairing("", legs)
                    break
                if first.rule == "contract" and not self.bans.get(flight):
                    self.bans[flight] = ban_sentence([first, *broken])

    def rides_have_crews(self, pairing: Pairing, effort: int, depth: int = _RIDE_DEPTH) -> bool:
        """Whether a crew is found for each flight that the pairing rides: nobody can ride a flight that has none."""
        problem = self._problem
        for flight, operated in pairing.legs:
            if operated or flight.id not in problem.required:
                continue
            original = problem.schedule.by_id[flight.id]
            in_this_plan = flight == original or problem.rules.period.cycle
            if too_long(problem, flight):
                return False
            if in_this_plan and not self._has_a_crew(original, effort, depth):
                return False
        return True

    def _has_a_crew(self, flight: Flight, effort: int, depth: int) -> bool:
        if not depth:
            return True
        key = flight.id, effort, depth
        if key not in self._crewed:
            pairings = self.legal_pairings(flight, effort)
            self._crewed[key] = any(self.rides_have_crews(pairing, effort, depth - 1) for pairing in pairings)
        return self._crewed[key]

    def _rests(self, side: Reach, flight: Flight) -> dict[int, int]:
        """The fewest rests between the flight and each base that it is joined to, by the base's number."""
        rests = (side.fewest_rests(self._index[flight], base) for base in range(len(self._problem.rules.bases)))
        return {base: count for base, count in enumerate(rests) if count is not None}

    def _chains(self, flight: Flight, effort: int) -> Iterator[list[Flight]]:
        """Flights from a base and back. The way out and the way home share a duty, so each is tried first in turn."""
        out = self._rests(self._out, flight)
        home = self._rests(self._home, flight)
        tries = 1 + effort // _EFFORT_PER_TRY
        touched = {self._problem.base_of(flight.origin), self._problem.base_of(flight.destination)}
        bases = self._problem.rules.bases
        nearest = sorted(
            out.keys() & home.keys(), key=lambda base: (out[base] + home[base], bases[base] not in touched)
        )
        for base in nearest[: tries + 1]:
            for first, second in (self._out, self._home), (self._home, self._out):
                for half in islice(first.ways([self._index[flight]], base, effort), tries):
                    for whole in islice(second.ways(half[::-1], base, effort), tries):
                        yield sorted((self._flights[index] for index in whole), key=lambda leg: leg.departure)
