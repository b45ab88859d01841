"""Why a flight is uncovered, in a planner's words.

A reason is proven, or rests on a pairing that the legality check has passed. Any other says only that none was found.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

from cpop_engine.model.clocks import DAY
from cpop_engine.model.legality import measures
from cpop_engine.model.plan import Leg, Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.model.why_reach import Reach
from cpop_engine.turns import stand_aside

_EFFORT = 20_000  # flights that searches may go on from, shared by all the flights to explain
_NOT_FOUND = "No pairing within the limits was found that holds it."
_LEFT_OUT = "A legal pairing can hold it, but this plan does not."
_NONE = "Every pairing that holds it breaks a limit."
_NO_RIDE = "Every legal pairing that operates it needs a deadhead on a flight that has no crew, or no seat for one."
_BEGINS = (
    "The schedule begins too late for a crew to reach it. Add the days before and set the period's first day, or "
    "carry in the last period's plan."
)
_ENDS = "The schedule ends too soon for its crew to get home. Add the days after and set the period's last day."
_BOTH = (
    "The schedule begins too late and ends too soon for a pairing to hold it. Add the days before and after, and set "
    "the period's first and last day."
)
_REPEATS = " If this timetable repeats, say so under Period."


def reasons(problem: Problem, flight_ids: Iterable[str], *, uncoverable: bool = False) -> dict[str, str]:
    """One sentence or two for each of these uncovered flights, by id. Say if they are known to be `uncoverable`."""
    flights = [problem.schedule.by_id[name] for name in flight_ids]
    explainer = _Explainer(problem, effort=min(200, max(3, _EFFORT // (len(flights) or 1))))
    found = {flight.id: _too_long(problem, flight) or explainer.reason(flight) for flight in flights}
    known = {_NOT_FOUND: _NONE, _LEFT_OUT: _NO_RIDE} if uncoverable else {}
    return {name: known.get(reason, reason) for name, reason in found.items()}


def at_an_edge(reason: str) -> bool:
    """Whether a reason blames only the schedule's beginning or end."""
    return reason.startswith((_BEGINS, _ENDS, _BOTH))


def _too_long(problem: Problem, flight: Flight) -> str | None:
    rules, regulation = problem.rules, problem.rules.regulation
    duty = rules.brief + flight.block + rules.debrief
    fdp = [row.limits[0] for row in regulation.fdp_table]
    flight_time = [row.limit for row in regulation.flight_time_table]
    for need, value, rule, limits in (
        ("It flies for", flight.block, "max_block", [rules.max_block]),
        ("With brief and debrief it takes", duty, "max_duty", [rules.max_duty]),
        ("With brief and debrief it takes", duty, "max_time_away", [rules.max_time_away]),
        ("It flies for", flight.block, "the regulation's flight_time table", flight_time),
        (
            "With its brief it takes",
            rules.brief + flight.block,
            "the regulation's fdp table",
            fdp and fdp + list(regulation.unknown_fdp),
        ),
    ):
        if limits and value > max(limits):
            return f"Too long for a duty. {need} {value} min, but {rule} allows at most {max(limits)}."
    return None


class _Network:
    """Flights, with the ways out to each from the bases and back home."""

    def __init__(self, problem: Problem, flights: list[Flight]) -> None:
        self._problem, self._flights = problem, flights
        self._index = {flight: index for index, flight in enumerate(flights)}
        self._out, self._home = Reach(problem, flights, backward=True), Reach(problem, flights, backward=False)

    def obstacle(self, flight: Flight) -> str | None:
        """What proves that no pairing of these flights holds this one, if anything does."""
        bases, most = self._problem.rules.bases, self._problem.rules.max_duties
        out, home = self._rests(self._out, flight), self._rests(self._home, flight)
        if not out:
            return f"No way from a base: no chain of legal sits and rests brings a crew to {flight.origin} in time."
        if not home:
            return (
                f"No way back to a base: no chain of legal sits and rests takes its crew on from {flight.destination}."
            )
        if not out.keys() & home.keys():
            origins, ends = (" or ".join(bases[base] for base in side) for side in (out, home))
            return f"No way back to the same base: only a crew from {origins} can reach it, and go on only to {ends}."
        duties = 1 + min(out[base] + home[base] for base in out.keys() & home.keys())
        if duties > most:
            return f"The way from a base and back takes at least {duties} duties, but max_duties is {most}."
        return None

    def legal_pairing(self, flight: Flight, effort: int) -> Pairing | None:
        """A legal pairing that operates the flight, if a short search finds one."""
        operable = self._problem.operable
        for chain in self._chains(flight, effort):
            stand_aside()
            for flies_all in True, False:
                legs = tuple(Leg(f, f == flight or (flies_all and f.id in operable)) for f in chain)
                if not any(measure.broken for measure in measures(self._problem, Pairing("", legs))):
                    return Pairing("", legs)
        return None

    def _rests(self, side: Reach, flight: Flight) -> dict[int, int]:
        rests = (side.fewest_rests(self._index[flight], base) for base in range(len(self._problem.rules.bases)))
        return {base: count for base, count in enumerate(rests) if count is not None}

    def _chains(self, flight: Flight, effort: int) -> Iterator[list[Flight]]:
        """The flight's duty is shared by the way out and the way home, so each in turn gets first call on it."""
        out, home = self._rests(self._out, flight), self._rests(self._home, flight)
        tries = 1 + effort // 25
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


class _Explainer:
    def __init__(self, problem: Problem, effort: int) -> None:
        self._problem, self._effort = problem, effort
        self._first, self._last = problem.schedule.flights[0].departure, problem.schedule.flights[-1].departure
        self._days = (self._last - self._first) // DAY + 1

    def reason(self, flight: Flight) -> str:
        stand_aside()
        obstacle = self._as_given.obstacle(flight)
        if obstacle is None and self._as_given.legal_pairing(flight, self._effort):
            return _LEFT_OUT
        return self._edge(flight) or obstacle or _NOT_FOUND

    def _edge(self, flight: Flight) -> str | None:
        """The reason, if the flight would have a legal pairing were the timetable to carry on past the file."""
        rules = self._problem.rules
        inside = self._first + rules.max_time_away < flight.departure < self._last - rules.max_time_away
        if inside or rules.period.cycle or self._carried_on.obstacle(flight):
            return None
        pairing = self._carried_on.legal_pairing(flight, self._effort)
        if pairing is None:
            return None
        added = [leg.flight for leg in pairing.legs if self._problem.rideable[leg.flight.id] != leg.flight]
        before = any(other.departure < flight.departure for other in added)
        after = any(other.departure > flight.departure for other in added)
        if not added:
            return _LEFT_OUT
        reason = _BOTH if before and after else _BEGINS if before else _ENDS
        return reason + _REPEATS * (self._days in (1, 7))

    @cached_property
    def _as_given(self) -> _Network:
        cycle = self._problem.rules.period.cycle
        flights = list(self._problem.rideable.values())
        return _Network(self._problem, flights + self._copies(flights, cycle) if cycle else flights)

    @cached_property
    def _carried_on(self) -> _Network:
        """The schedule with its first and last week, or all of it if shorter, repeated outside it."""
        copies = self._copies(list(self._problem.schedule.flights), min(self._days, 7) * DAY)
        outside = [flight for flight in copies if not self._first <= flight.departure <= self._last]
        return _Network(self._problem, [*self._problem.rideable.values(), *outside])

    def _copies(self, flights: list[Flight], cycle: int) -> list[Flight]:
        """Other rounds of the first and last `cycle` minutes, as far as a pairing can reach."""
        reach = self._problem.rules.max_time_away
        repeating = bool(self._problem.rules.period.cycle)
        early = [flight for flight in flights if repeating or flight.departure < self._first + cycle]
        late = [flight for flight in flights if repeating or flight.departure > self._last - cycle]
        shifts = range(cycle, reach + 3 * cycle, cycle)
        copies = [f.shifted(-shift) for shift in shifts for f in early if f.departure - shift >= self._first - reach]
        return copies + [
            f.shifted(shift) for shift in shifts for f in late if f.departure + shift <= self._last + reach
        ]
