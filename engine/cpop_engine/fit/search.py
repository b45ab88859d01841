"""The search for the least change of practice.

Several rules can stand in one flight's way together, so it first loosens all of them at once, in stages, for as long as
that gains flights. It then takes back each change in turn, wholly or in part, as far as that loses none.
"""

from bisect import bisect_left
from collections.abc import Callable, Set
from statistics import median_low
from typing import NamedTuple

from cpop_engine.fit.coverage import Coverage
from cpop_engine.fit.levers import Lever, Levers, Practice, with_lever
from cpop_engine.fit.new_bases import candidate_bases
from cpop_engine.fit.witnesses import WitnessSearch
from cpop_engine.model.clocks import DAY
from cpop_engine.model.edges import WEEK
from cpop_engine.model.practice import EDGES
from cpop_engine.model.problem import Problem

_HOUR = 60  # minutes


class _Stage(NamedTuple):
    """How far one stage loosens, beside the stages before it, and the share of a large schedule that it must gain."""

    days_assumed: int
    values: dict[str, int]
    least_gain: float = 0.0


_LONG_DUTIES = {"max_pilots": 4, "extensions": 1, "max_duty": 20 * _HOUR, "max_block": 19 * _HOUR, "max_legs": 8}
_USUAL_STAGES = (
    _Stage(1, {}),
    _Stage(2, {"max_rest": 36 * _HOUR}),  # until the next day's flight
    _Stage(3, {"max_rest": 2 * DAY, **_LONG_DUTIES}),  # the longest flights that are flown
    _Stage(5, {"max_rest": 3 * DAY + 6 * _HOUR, "max_time_away": 6 * DAY, "max_duties": 6}, 0.0005),  # three a week
    _Stage(8, {"max_rest": 5 * DAY + 6 * _HOUR, "max_time_away": 9 * DAY}, 0.001),  # two a week
)
# One flight a week, with a second stop at which the crew must wait a week again.
_LAST_STAGE = _Stage(15, {"max_rest": 8 * DAY, "max_time_away": 16 * DAY, "max_duties": 8}, 0.002)
_SMALL_SCHEDULE = 5000  # flights. Long trips slow a larger one's run so much that a few flights do not pay for them
_BASE_SHARE = 0.001  # of the flights: what a new base must gain
_BASE_FLIGHTS = 2  # and at least so many: one way out and back
# Changes are taken back in this order, so that those which ask most of an airline go first.
_RELUCTANCE = (
    *("bases", "max_pilots", "extensions", "max_duty", "max_block", "max_legs"),
    *("max_duties", "max_time_away", "max_rest", *EDGES),
)
# Work, in flights of the networks searched, after which only the witnesses found so far are used.
_TIGHTENING_WORK = 150_000  # about six seconds: a long-haul season needs it, and a short-haul month a quarter of it
_COUNTING_WORK = 70_000  # half as long, to count what each change gains
_TIGHTENING_STEPS = 5e5  # of each exact search. One that is cut short only leaves a change larger than it need be


class Fitter:
    """Call `loosen`, and then `tighten` and `gain_of`. `covered` is the open flights that `practice` covers."""

    def __init__(self, problem: Problem, search: WitnessSearch, open_flights: Set[str]) -> None:
        self._problem = problem
        self._search = search
        self.levers = Levers(problem)
        self._coverage = Coverage(problem, self.levers, search, open_flights)
        self.practice: Practice = {}
        self.covered = frozenset[str]()
        self._tried_bases: list[str] = []
        self._base_gain = max(_BASE_FLIGHTS, _BASE_SHARE * len(problem.required))
        self._longer_trips_failed = False  # on a large schedule, where each further try would take a second
        self._work_limit = 0.0
        self._hurried: Callable[[], bool] = bool

    def loosen(self) -> None:
        values: dict[str, int] = {}
        for stage in _USUAL_STAGES:
            values |= stage.values
            self._try_stage(stage._replace(values=values))
        self._try_bases(self.levers.raised(values | dict.fromkeys(EDGES, _USUAL_STAGES[-1].days_assumed)), hubs=True)
        values |= _LAST_STAGE.values
        self._try_stage(_LAST_STAGE._replace(values=values))
        self._try_bases(self.levers.raised(values | dict.fromkeys(EDGES, _LAST_STAGE.days_assumed)), hubs=False)

    def tighten(self, hurried: Callable[[], bool] = bool) -> None:
        """Once it is `hurried()`, it makes do with the witnesses that it has."""
        self._hurried = hurried
        self._search.exact_steps = _TIGHTENING_STEPS
        self._work_limit = self._search.work + _TIGHTENING_WORK
        in_turn = sorted(self.practice, key=lambda lever: _RELUCTANCE.index(lever.key))
        for lever in in_turn:
            if self._covers(without := with_lever(self.practice, lever, None)):
                self.practice = without
        for lever in in_turn:
            if lever in self.practice:
                self._lower(lever)
        self._work_limit = self._search.work + _COUNTING_WORK

    def gain_of(self, levers: list[Lever]) -> frozenset[str]:
        """The flights that are lost if these levers alone are put back."""
        without = {lever: value for lever, value in self.practice.items() if lever not in levers}
        return self.covered - self._within_work_limit(without, self.covered)

    def _try_stage(self, stage: _Stage) -> None:
        least = stage.least_gain * max(0, len(self._problem.required) - _SMALL_SCHEDULE)
        if len(self._coverage.open) - len(self.covered) > least and not self._longer_trips_failed:
            values = stage.values | dict.fromkeys(EDGES, stage.days_assumed)
            practice = self.practice | self._usable(self.levers.raised(values))
            covered = self._coverage.search(practice, self._coverage.open)
            self._longer_trips_failed = least > 0 and covered == self.covered
            if len(covered) - len(self.covered) > least:
                self.practice = practice
                self.covered = covered

    def _try_bases(self, loosest: Practice, hubs: bool) -> None:
        """Open bases, under the present practice or else the loosest, for as long as one of them gains enough."""
        small = len(self._problem.required) <= _SMALL_SCHEDULE
        practice = self.practice | self._usable(loosest) if small else self.practice
        while self.levers.is_free("bases") and len(left := self._coverage.open - self.covered) >= self._base_gain:
            flights = [self._problem.schedule.by_id[name] for name in left]
            airports = candidate_bases(self._problem, flights, self._tried_bases, hubs)
            self._tried_bases += airports
            new = [Lever("bases", airport) for airport in airports]
            trial = practice | dict.fromkeys(new, 1)
            covered = self._coverage.search(trial, self._coverage.open) if new else self.covered
            for lever in reversed(new):
                without = self._coverage.known(with_lever(trial, lever, None))
                if len(covered) - len(without) < self._least_gain_at(lever.airport, hubs):
                    trial = with_lever(trial, lever, None)
                    covered = without
            if trial == practice:
                return
            self.practice = practice = trial
            self.covered = covered

    def _least_gain_at(self, airport: str, hub: bool) -> float:
        """An outstation is no base for the sake of a route's first and last flight: half its flights must need one."""
        return max(self._base_gain, 0 if hub else self._problem.schedule.departures[airport])

    def _usable(self, practice: Practice) -> Practice:
        """The practice, with no more days assumed than a pairing can span."""
        days = -(-self.levers.rules(practice).max_time_away // DAY)
        limited = {lever: min(value, days) if lever.key in EDGES else value for lever, value in practice.items()}
        return {lever: value for lever, value in limited.items() if value > self.levers.given(lever.key)}

    def _lower(self, lever: Lever) -> None:
        """Bisect for the lever's least value. The witnesses of each search that succeeds bring the upper end down."""
        values = self.levers.values_up_to(lever, self.practice[lever])

        def is_known(value: int) -> bool:
            return self.covered <= self._coverage.known(with_lever(self.practice, lever, value))

        low = 0
        high = bisect_left(values, True, hi=len(values) - 1, key=is_known)
        halving = False
        while low < high:
            # What the witnesses need is often the answer already, so every other try only asks whether it is.
            middle = (low + high) // 2 if halving else high - 1
            halving = not halving
            if self._covers(with_lever(self.practice, lever, values[middle])):
                high = bisect_left(values, True, low, middle, key=is_known)
            else:
                low = middle + 1
        self.practice = with_lever(self.practice, lever, values[high])
        if self.covered <= self._coverage.known(without := with_lever(self.practice, lever, None)):
            self.practice = without

    def _covers(self, practice: Practice) -> bool:
        if not self.covered.isdisjoint(self._coverage.failed(practice)):
            return False
        if not (sample := self._one_week(self.covered - self._coverage.known(practice))):
            return True
        # Weeks are alike, so one week's flights show at little cost that a practice will not do.
        return all(among <= self._within_work_limit(practice, among) for among in (sample, self.covered))

    def _one_week(self, ids: frozenset[str]) -> frozenset[str]:
        """The flights in the middle week of these or, if that is a large part of them, all."""
        departures = {name: self._problem.schedule.by_id[name].departure for name in ids}
        middle = median_low(departures.values()) if ids else 0
        week = frozenset(name for name in ids if abs(departures[name] - middle) <= WEEK * DAY / 2)
        return week if 2 * len(week) < len(ids) else ids

    def _within_work_limit(self, practice: Practice, among: frozenset[str]) -> frozenset[str]:
        if self._search.work < self._work_limit and not self._hurried():
            return self._coverage.search(practice, among)
        return self._coverage.known(practice)
