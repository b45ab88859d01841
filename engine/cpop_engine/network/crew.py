"""The compiled twin of `model.crew` and `model.in_flight_rest`: how a duty past the basic limits is flown."""

from typing import Any

import numpy as np

from cpop_engine.jit import inner
from cpop_engine.network.columns import Longs
from cpop_engine.network.graph import Records
from cpop_engine.network.limits import BASIC, EXTENDED, Limits


@inner
def max_fdp(limits: Limits, crew: int, row: int, legs: int) -> int:
    return int(limits.crew_fdp[crew, row, min(legs, limits.crew_fdp.shape[2] - 1)])


@inner
def _within(limits: Limits, crew: int, row: int, fdp: int, legs: int, flight_time: int) -> bool:
    """Whether a flight duty keeps one crew's table. An augmented crew's is at its number of pilots."""
    return bool(fdp <= max_fdp(limits, crew, row, legs) and flight_time <= limits.crew_flight_time[crew, row])


@inner
def _counted_fdp(nodes: Records, step: Any, day: Any) -> int:
    """The flight duty as the tables must allow it: a cut of their limits counts as time worked."""
    return int(nodes[step.last_operated].arrival - day.report + day.cut)


@inner
def _keeps_basic(limits: Limits, nodes: Records, step: Any, day: Any) -> bool:
    if not step.operated:
        return True
    if limits.scalars[0].always_augmented:
        return False
    return _within(limits, BASIC, day.row, _counted_fdp(nodes, step, day), step.operated, step.flight_time)


@inner
def recent_extensions(limits: Limits, days: Records, number: int) -> int:
    """The extensions of earlier duties in the window that ends with this duty's report."""
    rules = limits.scalars[0]
    count = 0
    for earlier in range(0 if rules.no_history else number):
        count += days[earlier].extended and days[number].report - days[earlier].report < rules.extension_window
    return count


@inner
def _may_extend(limits: Limits, nodes: Records, step: Any, days: Records) -> bool:
    day = days[step.day]
    if not _within(limits, EXTENDED, day.row, _counted_fdp(nodes, step, day), step.operated, step.flight_time):
        return False
    return bool(recent_extensions(limits, days, step.day) < limits.scalars[0].max_extensions)


@inner
def _fewest_augmented(limits: Limits, nodes: Records, steps: Records, day: Any, depth: int) -> int:
    """The smallest augmented crew that may fly the duty, or 0 if none may."""
    rules = limits.scalars[0]
    step = steps[depth]
    if step.operated > rules.augmented_max_legs:
        return 0
    fdp = _counted_fdp(nodes, step, day)
    if step.operated <= rules.long_leg_max_legs:
        longest = 0
        for index in range(day.first, depth + 1):
            leg = nodes[steps[index].node]
            longest = max(longest, 0 if steps[index].rides else leg.arrival - leg.departure)
        fdp -= rules.long_leg_extra if longest > rules.long_leg else 0
    for pilots in range(max(rules.pilots, 3), rules.largest_crew + 1):
        if not _within(limits, pilots, day.row, fdp, step.operated, step.flight_time):
            continue
        if rules.every_pilot_rests:
            if _room_for_every_pilot(rules, nodes, steps, day.first, depth, pilots):
                return pilots
        elif _room_for_landing_crew(rules, nodes, steps, day, depth, pilots):
            return pilots
    return 0


@inner
def _cruise(rules: Any, leg: Any) -> int:
    return int(max(0, leg.arrival - leg.departure - 2 * rules.climb_and_descent))


@inner
def _room_for_landing_crew(rules: Any, nodes: Records, steps: Records, day: Any, depth: int, pilots: int) -> bool:
    midpoint = (day.report + nodes[steps[depth].last_operated].arrival + 1) // 2
    taken = rules.landing_pilot_rest if pilots == 3 else 0
    for landing in range(day.first, depth + 1):
        leg = nodes[steps[landing].node]
        late = max(0, min(_cruise(rules, leg), leg.arrival - rules.climb_and_descent - midpoint))
        if steps[landing].rides or late < rules.landing_pilot_rest:
            continue
        for index in range(day.first, depth + 1):
            left = _cruise(rules, nodes[steps[index].node]) - (taken if index == landing else 0)
            if not steps[index].rides and left >= rules.monitoring_pilot_rest:
                return True
    return False


@inner
def _room_for_every_pilot(rules: Any, nodes: Records, steps: Records, first: int, depth: int, pilots: int) -> bool:
    """Put the monitoring pilot's rest on each leg in turn, and count the landing pilots' rests that still fit."""
    turns = 2 if pilots == 3 else 1
    for monitoring in range(first, depth + 1):
        if steps[monitoring].rides or _cruise(rules, nodes[steps[monitoring].node]) < rules.monitoring_pilot_rest:
            continue
        if not rules.landing_pilot_rest:
            return True
        fitting = 0
        for index in range(first, depth + 1):
            taken = rules.monitoring_pilot_rest if index == monitoring else 0
            if not steps[index].rides:
                fitting += (_cruise(rules, nodes[steps[index].node]) - taken) // rules.landing_pilot_rest
        if fitting >= turns:
            return True
    return False


@inner
def _cost(rules: Any, pilots: int, length: int) -> float:
    return float(rules.extra_pilot * (pilots - rules.pilots) * length / 60)


@inner
def assign_crew(
    limits: Limits, nodes: Records, steps: Records, days: Records, depth: int, earned: int, rest_after: int
) -> int:
    """Give a crew to the duty that ends at this step, which has `earned` a rest whatever its crew.

    It returns the rest due, or -1 if no crew may fly the duty. It sets the duty's `extended`, `added` and `surcharge`,
    which is what its pilots cost beyond `least_crew_cost` because the rest that follows is too short for an extension.
    """
    rules = limits.scalars[0]
    step = steps[depth]
    day = days[step.day]
    day.surcharge = 0.0
    day.extended = 0
    if day.owed:  # it only rides, and an extension's addition is still due on top of the longest rest
        return int(max(earned, day.owed - day.added) + day.added)
    day.added = 0
    if _keeps_basic(limits, nodes, step, day):
        return earned
    pilots = _fewest_augmented(limits, nodes, steps, day, depth)
    after_augmented = max(earned, rules.augmented_rest)
    if _may_extend(limits, nodes, step, days):
        added = rules.extension_rest * (1 if day.rested_for_extension else 2)
        after_extension = max(earned, rules.min_rest) + added
        if rules.no_history:  # the cost and the rest of whichever is lower, since the true choice depends on the past
            return int(min(after_extension, after_augmented) if pilots else after_extension)
        if pilots == rules.pilots:
            extends = after_extension <= rest_after < after_augmented
        else:
            extends = not pilots or not after_augmented <= rest_after < after_extension
        if extends:
            day.extended = 1
            day.added = added
            return int(after_extension)
        day.surcharge = _cost(rules, pilots, day.release - day.report)
    return int(after_augmented) if pilots else -1


@inner
def least_crew_cost(limits: Limits, nodes: Records, steps: Records, days: Records, depth: int) -> float:
    """The least that extra pilots cost if the duty ends at this step, whatever rest follows. Infinite if it may not."""
    rules = limits.scalars[0]
    step = steps[depth]
    day = days[step.day]
    if _keeps_basic(limits, nodes, step, day) or _may_extend(limits, nodes, step, days):
        return 0.0
    pilots = _fewest_augmented(limits, nodes, steps, day, depth)
    return _cost(rules, pilots, nodes[step.node].arrival + rules.debrief - day.report) if pilots else np.inf


@inner
def likely_crew_cost(limits: Limits, rows: Longs, fdp: int, legs: int, flight_time: int, length: int) -> float:
    """An estimate of a duty's extra pilots, from the tables alone and at the most favourable of these rows."""
    rules = limits.scalars[0]
    addition = rules.long_leg_extra if legs <= rules.long_leg_max_legs and flight_time > rules.long_leg else 0
    pilots = rules.largest_crew
    for row in rows:
        for crew in BASIC, EXTENDED:
            if _within(limits, crew, row, fdp, legs, flight_time):
                return 0.0
        if _within(limits, 3, row, fdp - addition, legs, flight_time):
            pilots = 3
    return _cost(rules, pilots, length)
