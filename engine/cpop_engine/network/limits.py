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
# The tables have a row for each minute of the day, and then these two.
UNKNOWN = DAY  # an unknown state of acclimatisation
LOOSEST = DAY + 1  # the highest limits of any row
BASIC, EXTENDED = range(2)  # the tables of the usual crew; an augmented crew's is at its number of pilots
_CREWS = 5  # tables, since the last is that of four pilots
BASE, THEATER, ZONES = range(3)
DUTY, FDP, FLIGHT_TIME = range(3)

_RULES = [each.name for each in settings_of(Rules) if each.kind in (int, bool) and not each.many]
_REGULATION = [
    "active",
    "pilots",
    "largest_crew",
    "always_augmented",
    "augmented_max_legs",
    "landing_pilot_rest",
    "monitoring_pilot_rest",
    "climb_and_descent",
    "long_leg",
    "long_leg_extra",
    "long_leg_max_legs",
    "augmented_rest",
    "extensions",
    "max_extensions",
    "extension_window",
    "extension_rest",
    "position_before_rest",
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
_DERIVED = [
    "clock",
    "drifts",  # a crew's clock can depend on its past
    "returns_unacclimated",  # a crew can acclimate to another theater and still have a duty left after that one
    "no_history",  # each duty gets the loosest limits that any past could give it
    "every_pilot_rests",
    "night_is_fdp",
    "weekly_at_release",
    "deadhead_rest_is_duty",
    "cycle",
    "first_tick",
    "longest_chain",
    "shortest_brief",
    "costly_duties",  # a duty may go past the basic limits, with extra pilots or an extension
    "must_operate",  # a pairing of deadheads alone is illegal, since it would only pad a share
    "by_family",  # a crew operates one family of fleets
    "pay_day_ends",
    "rig_night_start",
    "rig_night_length",
]
_COSTS = [
    "pay_per_hour",
    "per_diem_per_hour",
    "duty_rig",
    "trip_rig",
    "min_duty_credit",
    "deadhead_credit",
    "average_daily_credit",
    "extra_pilot",
]
_REAL = [*_COSTS, "theater_degrees", "night_rig_rise"]
SCALARS = np.dtype([(name, "f8") for name in _REAL] + [(name, "i8") for name in _RULES + _REGULATION + _DERIVED])


class Limits(NamedTuple):
    scalars: NDArray[Any]  # one record
    fdp: Ints  # [minute of report, operated legs]: the most that any crew may fly; the last column serves more legs
    flight_time: Ints  # [minute of report]: likewise
    crew_fdp: Ints  # [BASIC, EXTENDED, 3 or 4, minute of report, operated legs]
    crew_flight_time: Ints  # [BASIC, EXTENDED, 3 or 4, minute of report]
    acclimatisation: Ints  # rows of difference, unknown after, adapted after; by difference
    cumulative: Ints  # rows of measure, window, limit, and the most that one duty can add
    offsets: Ints  # [airport, tick since first_tick]
    longitudes: Floats
    base_airports: Ints


def compile_limits(problem: Problem, flights: list[Flight], airports: list[str]) -> Limits:
    rules = problem.rules
    regulation = rules.regulation
    scalars = np.zeros(1, SCALARS)
    for section, names in (rules, _RULES), (regulation, [*_REGULATION, "theater_degrees"]), (rules.costs, _COSTS):
        for name in names:
            value = getattr(section, name)
            scalars[name] = NONE if value is None else value
    if regulation.weekly_rest is None or rules.max_time_away <= regulation.max_since_weekly_rest:
        scalars["max_since_weekly_rest"] = NONE  # out of any pairing's reach
    margin = 2 * DAY  # for a brief or debrief of up to a day, and the night that a rest begins or ends in
    ticks = np.arange((flights[0].departure - margin) // TICK, (max(f.arrival for f in flights) + margin) // TICK + 1)
    offsets, longitudes = _clocks(problem, airports, ticks * TICK)
    scalars["first_tick"] = ticks[0]
    scalars["clock"] = ["base", "theater", "zones"].index(regulation.clock)
    scalars["drifts"] = regulation.active and _drifts(regulation, offsets, longitudes)
    scalars["returns_unacclimated"] = _returns_unacclimated(rules, flights, airports, longitudes)
    scalars["deadhead_rest_is_duty"] = regulation.deadhead_rest_matches == "duty"
    scalars["costly_duties"] = regulation.largest_crew > 2 or regulation.extensions
    scalars["every_pilot_rests"] = regulation.in_flight_rest == "every_pilot"
    scalars["night_is_fdp"] = regulation.night_applies_to == "fdp"
    scalars["weekly_at_release"] = regulation.weekly_rest_checked_at == "release"
    scalars["cycle"] = rules.period.cycle
    _add_agreement(scalars, rules)
    chain = rules.max_legs if rules.deadheads_count else rules.max_duty // min(f.block for f in flights) + 1
    scalars["longest_chain"] = min(chain * rules.max_duties, len(flights))
    crew_fdp, crew_flight_time = _tables(regulation)
    fdp = _longest_fdp(regulation, crew_fdp)
    flight_time = crew_flight_time.max(axis=0)
    drift = sorted((row.difference, row.unknown_after, row.adapted_after) for row in regulation.acclimatisation)
    return Limits(
        scalars,
        fdp,
        flight_time,
        crew_fdp,
        crew_flight_time,
        np.array(drift, np.int32).reshape(-1, 3),
        _cumulative(rules, int(fdp.max()), int(flight_time.max())),
        offsets,
        longitudes,
        np.array([airports.index(base) for base in rules.bases], np.int32),
    )


def _add_agreement(scalars: NDArray[Any], rules: Rules) -> None:
    """The report times and pay keys of a labour agreement. `night_rig_rise` is what the night adds to the duty rig."""
    scalars["brief_deadhead"] = rules.brief_before(operated=False)
    scalars["shortest_brief"] = rules.shortest_brief
    scalars["must_operate"] = rules.limits_shares
    scalars["by_family"] = rules.keeps_fleets_apart
    scalars["pay_day_ends"] = rules.costs.pay_day_ends
    if night := rules.costs.night_duty_rig:
        scalars["night_rig_rise"] = night.share - rules.costs.duty_rig
        scalars["rig_night_start"] = night.start
        scalars["rig_night_length"] = (night.end - night.start) % DAY + 1


def without_history(limits: Limits) -> Limits:
    """A relaxation in which no duty depends on the earlier ones, other than by its rest. Legal pairings keep it."""
    scalars = limits.scalars.copy()
    scalars["no_history"] = True
    return limits._replace(scalars=scalars, cumulative=limits.cumulative[:0])


def _clocks(problem: Problem, airports: list[str], minutes: NDArray[np.int64]) -> tuple[Ints, Floats]:
    rules = problem.rules
    if not (rules.regulation.active or rules.costs.average_daily_credit or rules.capacity.bases or rules.contract):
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


def _returns_unacclimated(rules: Rules, flights: list[Flight], airports: list[str], longitudes: Floats) -> bool:
    """Whether a crew can acclimate to another theater before its last duty, and so keep that clock near its base."""
    regulation = rules.regulation
    rests = rules.max_duties - 2  # before its last duty but one
    if rests <= 0 or regulation.clock != "theater":
        return False
    if rules.max_rest >= regulation.theater_rest:
        return True
    if rules.debrief + rests * rules.max_rest + (rests - 1) * rules.max_duty < regulation.theater_stay:
        return False
    # It must also have the time to get there, stay, and come home with a rest on the way.
    flying = _least_flying(flights, airports)
    briefs = 3 * rules.shortest_brief + 2 * rules.debrief
    spare = rules.max_time_away - regulation.theater_stay - rules.min_rest - briefs
    homes = [
        (base, *(a for group in rules.co_terminals if base in group.airports for a in group.airports))
        for base in rules.bases
    ]
    for home in homes:
        here = [airports.index(airport) for airport in home if airport in airports]
        far = np.array([apart(east, longitudes[here[0]], 360) > regulation.theater_degrees for east in longitudes])
        if far.any() and flying[here][:, far].min() + flying[far][:, here].min() <= spare:
            return True
    return False


def _least_flying(flights: list[Flight], airports: list[str]) -> Floats:
    """[from, to]: the fewest minutes of flying that join two airports, by Floyd and Warshall's algorithm."""
    index = {airport: number for number, airport in enumerate(airports)}
    minutes = np.full((len(airports), len(airports)), np.inf)
    routes = [index[flight.origin] for flight in flights], [index[flight.destination] for flight in flights]
    np.minimum.at(minutes, routes, [flight.block for flight in flights])
    for via in range(len(airports)):
        minutes = np.minimum(minutes, minutes[:, via, None] + minutes[via])
    return minutes


@functools.lru_cache(maxsize=4)
def _tables(regulation: Regulation) -> tuple[Ints, Ints]:
    """The regulation's limits for each kind of crew, looked up at every minute at which they can change.

    A table that does not apply, to these rules or to so many legs, allows no time at all.
    """
    columns = max([len(regulation.unknown_fdp), *(len(row.limits) for row in regulation.fdp_table)]) + 2
    fdp = np.zeros((_CREWS, DAY + 2, columns), np.int32)
    flight_time = np.zeros((_CREWS, DAY + 2), np.int32)
    edges = {row.report for row in (*regulation.fdp_table, *regulation.extended_fdp)}
    edges |= {row.report for row in regulation.flight_time_table}
    for minute in [*sorted({0, *edges}), None]:
        row = UNKNOWN if minute is None else minute
        by_crew = {BASIC: [regulation.basic_limits(minute, legs) for legs in range(columns)]}
        if regulation.extensions:
            by_crew[EXTENDED] = [regulation.extended_limits(minute, legs) for legs in range(columns)]
        for pilots in regulation.augmented_crews:
            by_crew[pilots] = [regulation.augmented_limits(minute, pilots)] * (regulation.augmented_max_legs + 1)
        for crew, by_legs in by_crew.items():
            fdp[crew, row:, : len(by_legs)] = [NONE if limits.fdp is None else limits.fdp for limits in by_legs]
            flight_time[crew, row:] = NONE if by_legs[0].flight_time is None else by_legs[0].flight_time
    fdp[:, LOOSEST] = fdp.max(axis=1)
    flight_time[:, LOOSEST] = flight_time.max(axis=1)
    return fdp, flight_time


def _longest_fdp(regulation: Regulation, crew_fdp: Ints) -> Ints:
    """[minute of report, operated legs]: the most that any crew may fly, were one of its legs a long one."""
    longest = crew_fdp.copy()
    if regulation.always_augmented:
        longest[BASIC] = 0
    for pilots in regulation.augmented_crews:
        for legs in range(regulation.augmented_max_legs + 1):
            longest[pilots, :, legs] += regulation.long_leg_addition(legs, NONE)
    most: Ints = longest.max(axis=0)
    return most


def _cumulative(rules: Rules, longest_fdp: int, longest_flight_time: int) -> Ints:
    most = rules.max_duty, min(rules.max_duty, longest_fdp), min(rules.max_block, longest_flight_time)
    rows = [(["duty", "fdp", "flight_time"].index(r.measure), r.window, r.limit) for r in rules.regulation.cumulative]
    reachable = [(*row, most[row[0]]) for row in rows if most[row[0]] * rules.max_duties > row[2]]
    return np.array(reachable, np.int32).reshape(-1, 4)
