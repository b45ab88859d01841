"""The compiled twin of `model.fatigue` and `model.acclimatisation`, a duty at a time."""

from typing import Any

from cpop_engine.jit import inner
from cpop_engine.model.clocks import DAY, TICK
from cpop_engine.model.fatigue import LOCAL_NIGHT_LENGTH, LOCAL_NIGHT_SPAN, LOCAL_NIGHT_START
from cpop_engine.network.graph import Records
from cpop_engine.network.limits import DUTY, FDP, FLIGHT_TIME, LOOSEST, NONE, THEATER, UNKNOWN, ZONES, Limits


@inner
def local(limits: Limits, airport: int, minute: int) -> int:
    return minute + int(limits.offsets[airport, minute // TICK - limits.scalars[0].first_tick])


@inner
def _apart(a: float, b: float, circle: float) -> float:
    return min((a - b) % circle, (b - a) % circle)


@inner
def report(limits: Limits, days: Records, number: int, origin: int, base: int, alone: bool) -> None:
    """Set a new duty's body clock and row of the tables. A duty taken `alone` gets the loosest that it could have."""
    rules, day = limits.scalars[0], days[number]
    day.cut, day.unknown = 0, 0
    if number == 0:
        day.settled = day.visiting = limits.base_airports[base]
        day.since = day.rested = day.report
    else:
        before = days[number - 1]
        day.settled, day.visiting, day.since, day.rested = before.settled, before.visiting, before.since, before.rested
        if day.report - before.release >= rules.weekly_rest:
            nights = _local_nights(local(limits, origin, before.release), local(limits, origin, day.report))
            if nights >= rules.weekly_rest_nights:
                day.rested = day.report
        if rules.drifts and rules.clock == THEATER:
            _by_theater(limits, before, day, origin)
    day.body = day.settled
    if rules.clock == ZONES:
        _by_zones(limits, day, origin)
    day.row = UNKNOWN if day.unknown else local(limits, day.body, day.report) % DAY
    if alone and rules.drifts:
        day.row = LOOSEST


@inner
def _by_theater(limits: Limits, before: Any, day: Any, here: int) -> None:
    rules, east = limits.scalars[0], limits.longitudes
    if _apart(east[here], east[day.settled], 360.0) <= rules.theater_degrees:
        day.visiting = day.settled
        return
    if _apart(east[here], east[day.visiting], 360.0) > rules.theater_degrees:
        day.visiting, day.since = here, before.release - rules.debrief
    if day.report - day.since >= rules.theater_stay or day.report - before.release >= rules.theater_rest:
        day.settled = day.visiting = here
    else:
        day.cut = rules.unacclimated_cut


@inner
def _by_zones(limits: Limits, day: Any, here: int) -> None:
    table, found = limits.acclimatisation, -1
    shift = float(local(limits, here, day.report) - local(limits, day.settled, day.report))
    for row in range(len(table)):
        if table[row, 0] <= _apart(shift, 0.0, float(DAY)):
            found = row
    if found >= 0 and day.report - day.since < table[found, 2]:
        day.unknown = day.report - day.since >= table[found, 1]
        return
    if found >= 0:
        day.settled = day.visiting = here
    day.body, day.since = here, day.report


@inner
def _local_nights(start: int, end: int) -> int:
    nights = 0
    for dusk in range(start // DAY * DAY - DAY + LOCAL_NIGHT_START, end, DAY):
        nights += min(end, dusk + LOCAL_NIGHT_SPAN) - max(start, dusk) >= LOCAL_NIGHT_LENGTH
    return nights


@inner
def release(limits: Limits, nodes: Records, steps: Records, days: Records, depth: int) -> int:
    """End the duty at this step: the rest that it earns, or -1 if it breaks a limit on the pairing so far."""
    rules, step = limits.scalars[0], steps[depth]
    day = days[step.day]
    length = day.release - day.report
    day.fdp_end = day.report if step.last_operated < 0 else nodes[step.last_operated].arrival
    if rules.weekly_rest != NONE and (rules.weekly_at_release or step.operated):
        until = day.release if rules.weekly_at_release else day.report
        if until - day.rested > rules.max_since_weekly_rest:
            return -1
    if not _nights_allowed(limits, days, step):
        return -1
    for row in range(len(limits.cumulative)):
        if not _within_cumulative(limits, row, nodes, steps, days, depth):
            return -1
    max_fdp = limits.fdp[day.row, min(step.operated, limits.fdp.shape[1] - 1)]
    rest = 0
    if rules.rest_matches_duty or (rules.deadhead_rest and step.ridden and length > max_fdp - day.cut):
        rest = length
    if length > rules.long_duty:
        rest = max(rest, rules.long_duty_rest)
    if step.operated:
        shift = nodes[steps[day.first].node].origin_offset - nodes[step.last_operated].destination_offset
        if _apart(float(shift), 0.0, float(DAY)) >= rules.zone_crossing:
            rest = max(rest, rules.zone_crossing_rest)
    return rest


@inner
def _nights_allowed(limits: Limits, days: Records, step: Any) -> bool:
    rules, day = limits.scalars[0], days[step.day]
    day.nights, day.night_legs = 0, 0
    if step.day:
        day.nights, day.night_legs = days[step.day - 1].nights, days[step.day - 1].night_legs
    end = day.fdp_end if rules.night_is_fdp else day.release
    if end == day.report:
        return True
    first = local(limits, day.body, day.report) - rules.night_start
    last = local(limits, day.body, end - 1) - rules.night_start
    if first % DAY > (rules.night_end - rules.night_start) % DAY and first // DAY >= last // DAY:
        day.nights, day.night_legs = 0, 0
        return True
    most = max(day.night_legs, step.operated)
    day.nights, day.night_legs = day.nights + 1, step.operated
    return bool(
        day.nights <= rules.max_consecutive_nights and (day.nights < 2 or most <= rules.max_legs_consecutive_nights)
    )


@inner
def _worked(measure: int, nodes: Records, steps: Records, days: Records, depth: int, since: int) -> int:
    """The minutes of one measure from `since` up to the given step, or for duties up to the end of that step's."""
    total = 0
    if measure == FLIGHT_TIME:
        for index in range(depth + 1):
            node = nodes[steps[index].node]
            if not steps[index].rides:
                total += max(0, node.arrival - max(node.departure, since))
        return total
    for number in range(steps[depth].day + 1):
        day = days[number]
        total += max(0, (day.release if measure == DUTY else day.fdp_end) - max(day.report, since))
    return total


@inner
def _within_cumulative(limits: Limits, row: int, nodes: Records, steps: Records, days: Records, depth: int) -> bool:
    measure, window, limit = limits.cumulative[row, 0], limits.cumulative[row, 1], limits.cumulative[row, 2]
    day = days[steps[depth].day]
    for index in range(day.first if measure == FLIGHT_TIME else depth, depth + 1):
        until = day.release if measure == DUTY else day.fdp_end if measure == FDP else nodes[steps[index].node].arrival
        if _worked(measure, nodes, steps, days, index, until - window) > limit:
            return False
    return True


@inner
def history(limits: Limits, nodes: Records, steps: Records, days: Records, depth: int) -> int:
    """A hash of all in a pairing's past that can still matter, at the first step of a later duty."""
    rules, number = limits.scalars[0], steps[depth].day
    day, before = days[number], days[number - 1]
    state = 0
    if before.nights + rules.max_duties - number > rules.max_consecutive_nights:
        state = mix(state, before.nights)
    if rules.max_legs_consecutive_nights != NONE and before.nights:
        state = mix(state, -1 - (before.night_legs > rules.max_legs_consecutive_nights))
    if rules.weekly_rest != NONE:
        state = mix(state, day.rested)
    if rules.drifts:
        settling = day.visiting != day.settled or rules.clock == ZONES
        state = mix(mix(mix(state, day.settled), day.visiting), day.since if settling else 0)
    for row in range(len(limits.cumulative)):
        worked = _worked(limits.cumulative[row, 0], nodes, steps, days, depth - 1, -NONE)
        if worked + (rules.max_duties - number) * limits.cumulative[row, 3] > limits.cumulative[row, 2]:
            whole = limits.cumulative[row, 1] >= rules.max_time_away  # then only the total matters, not when
            state = mix(mix(state, row), worked if whole else trail_hash(steps, depth - 1))
    return state


@inner
def mix(state: int, value: int) -> int:
    mixed = (state + value + 0x2545F4914F6CDD1D) * 0x5851F42D4C957F2D
    return mixed ^ (mixed >> 29)


@inner
def trail_hash(steps: Records, depth: int) -> int:
    state = 0
    for index in range(depth + 1):
        state = mix(state, 2 * steps[index].node + steps[index].rides)
    return state
