"""The rules and costs as plain numbers and tables, for kernels."""

import functools
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpop_engine.model.acclimatisation import apart
from cpop_engine.model.clocks import DAY, TICK
from cpop_engine.model.problem import Problem
from cpop_engine.model.regulation import Regulation
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Flight
from cpop_engine.network.columns import Floats, Ints
from cpop_engine.setting import settings_of

NONE = 100_000_000  # a limit that is switched off
UNKNOWN, LOOSEST = DAY, DAY + 1  # the rows of the tables after those for each minute of the day
BASE, THEATER, ZONES = range(3)
DUTY, FDP, FLIGHT_TIME = range(3)

_RULES = [each.name for each in settings_of(Rules) if each.kind in (int, bool) and not each.many]
_REGULATION = [
    "active",
    "theater_stay",
    "theater_rest",
    "unacclimated_cut",
    "rest_matches_duty",
    "deadhead_rest",
    "long_duty",
    "long_duty_rest",
    "zone_crossing",
    "zone_crossing_rest",
    "night_start",
    "night_end",
    "max_consecutive_nights",
    "max_legs_consecutive_nights",
    "weekly_rest",
    "weekly_rest_nights",
    "max_since_weekly_rest",
]
_DERIVED = ["clock", "drifts", "night_is_fdp", "weekly_at_release", "cycle", "first_tick", "longest_chain"]
_COSTS = [
    "pay_per_hour",
    "per_diem_per_hour",
    "duty_rig",
    "trip_rig",
    "min_duty_credit",
    "deadhead_credit",
    "average_daily_credit",
]
SCALARS = np.dtype(
    [(name, "f8") for name in [*_COSTS, "theater_degrees"]] + [(name, "i8") for name in _RULES + _REGULATION + _DERIVED]
)


class Limits(NamedTuple):
    scalars: NDArray[Any]  # one record
    fdp: Ints  # [minute of report, operated legs]; the last column serves any more legs
    flight_time: Ints  # [minute of report]
    acclimatisation: Ints  # rows of difference, unknown after, adapted after; by difference
    cumulative: Ints  # rows of measure, window, limit, and the most that one duty can add
    offsets: Ints  # [airport, tick since first_tick]
    longitudes: Floats
    base_airports: Ints


def compile_limits(problem: Problem, flights: list[Flight], airports: list[str]) -> Limits:
    rules, regulation = problem.rules, problem.rules.regulation
    scalars = np.zeros(1, SCALARS)
    for section, names in (rules, _RULES), (regulation, [*_REGULATION, "theater_degrees"]), (rules.costs, _COSTS):
        for name in names:
            value = getattr(section, name)
            scalars[name] = NONE if value is None else value
    if rules.max_time_away <= regulation.max_since_weekly_rest:
        scalars["weekly_rest"] = NONE  # out of any pairing's reach
    ticks = np.arange((flights[0].departure - DAY) // TICK, (max(f.arrival for f in flights) + DAY) // TICK + 1)
    offsets, longitudes = _clocks(problem, airports, ticks * TICK)
    scalars["first_tick"] = ticks[0]
    scalars["clock"] = ["base", "theater", "zones"].index(regulation.clock)
    scalars["drifts"] = regulation.active and _drifts(regulation, offsets, longitudes)
    scalars["night_is_fdp"] = regulation.night_applies_to == "fdp"
    scalars["weekly_at_release"] = regulation.weekly_rest_checked_at == "release"
    scalars["cycle"] = rules.period.cycle
    chain = rules.max_legs if rules.deadheads_count else rules.max_duty // min(f.block for f in flights) + 1
    scalars["longest_chain"] = min(chain * rules.max_duties, len(flights))
    fdp, flight_time = _tables(regulation)
    drift = sorted((row.difference, row.unknown_after, row.adapted_after) for row in regulation.acclimatisation)
    return Limits(
        scalars,
        fdp,
        flight_time,
        np.array(drift, np.int32).reshape(-1, 3),
        _cumulative(rules, int(fdp.max()), int(flight_time.max())),
        offsets,
        longitudes,
        np.array([airports.index(base) for base in rules.bases], np.int32),
    )


def _clocks(problem: Problem, airports: list[str], minutes: NDArray[np.int64]) -> tuple[Ints, Floats]:
    rules = problem.rules
    if not (rules.regulation.active or rules.costs.average_daily_credit or rules.capacity.bases):
        return np.zeros((len(airports), len(minutes)), np.int32), np.zeros(len(airports))  # spares loading airports
    clocks = [problem.schedule.clocks.clock(airport) for airport in airports]
    offsets = [np.array(clock.offsets)[np.searchsorted(clock.changes, minutes, "right")] for clock in clocks]
    return np.array(offsets, np.int32), np.array([clock.longitude for clock in clocks])


def _drifts(regulation: Regulation, offsets: Ints, longitudes: Floats) -> bool:
    """Whether two airports lie far enough apart for a crew's body clock to depend on its past."""
    if regulation.clock == "theater":
        return any(apart(a, b, 360) > regulation.theater_degrees for a, b in combinations(longitudes.tolist(), 2))
    least = min((row.difference for row in regulation.acclimatisation), default=NONE)
    return regulation.clock == "zones" and int(offsets.max() - offsets.min()) >= least


@functools.lru_cache(maxsize=4)
def _tables(regulation: Regulation) -> tuple[Ints, Ints]:
    """The regulation's own look-ups, for every minute at which their answer can change."""
    columns = max([len(regulation.unknown_fdp), *(len(row.limits) for row in regulation.fdp_table)]) + 2
    fdp, flight_time = np.empty((DAY + 2, columns), np.int32), np.empty(DAY + 2, np.int32)
    edges = {0, *(row.report for row in regulation.fdp_table), *(row.report for row in regulation.flight_time_table)}
    for minute in [*sorted(edges), None]:
        row = UNKNOWN if minute is None else minute
        limits = [regulation.max_flight_time(minute), *(regulation.max_fdp(minute, legs) for legs in range(columns))]
        filled = [NONE if limit is None else limit for limit in limits]
        flight_time[row:], fdp[row:] = filled[0], filled[1:]
    fdp[LOOSEST], flight_time[LOOSEST] = fdp.max(axis=0), flight_time.max()
    return fdp, flight_time


def _cumulative(rules: Rules, longest_fdp: int, longest_flight_time: int) -> Ints:
    most = rules.max_duty, min(rules.max_duty, longest_fdp), min(rules.max_block, longest_flight_time)
    rows = [(["duty", "fdp", "flight_time"].index(r.measure), r.window, r.limit) for r in rules.regulation.cumulative]
    reachable = [(*row, most[row[0]]) for row in rows if most[row[0]] * rules.max_duties > row[2]]
    return np.array(reachable, np.int32).reshape(-1, 4)
