"""The compiled twin of `model.fatigue` and `model.acclimatisation`, a duty at a time."""

from typing import Any

from cpop_engine.jit import inner
from cpop_engine.model.clocks import DAY, TICK
from cpop_engine.model.fatigue import LOCAL_NIGHT_LENGTH, LOCAL_NIGHT_SPAN, LOCAL_NIGHT_START
from cpop_engine.network.crew import assign_crew, max_fdp, recent_extensions
from cpop_engine.network.graph import Records
from cpop_engine.network.limits import (
    BASIC,
    DUTY,
    FDP,
    FLIGHT_TIME,
    LOOSEST,
    NONE,
    THEATER,
    UNKNOWN,
    ZONES,
    Limits,
)


@inner
def local(limits: Limits, airport: int, minute: int) -> int:
    return minute + int(limits.offsets[airport, minute // TICK - limits.scalars[0].first_tick])


@inner
def _apart(a: float, b: float, circle: float) -> float:
    return min((a - b) % circle, (b - a) % circle)


@inner
def _time_difference(limits: Limits, one: int, other: int, minute: int) -> int:
    shift = (local(limits, one, minute) - local(limits, other, minute)) % DAY
    return min(shift, DAY - shift)


@inner
def report(limits: Limits, days: Records, number: int, origin: int, base: int, alone: bool) -> None:
    """Set a new duty's body clock and row of the tables. A duty taken `alone` gets the loosest that it could have."""
    rules = limits.scalars[0]
    day = days[number]
    day.origin = origin
    day.cut = day.unknown = 0
    alone = alone or (number > 0 and rules.no_history > 0)
    day.added = days[number - 1].added if day.owed and number > 0 else 0
    day.rested_for_extension = 1
    if number == 0 or alone:
        day.settled = day.visiting = limits.base_airports[base]
        day.since = day.rested = day.report
    else:
        before = days[number - 1]
        day.settled = before.settled
        day.visiting = before.visiting
        day.since = before.since
        day.rested = day.report if _is_weekly_rest(limits, origin, before.release, day.report) else before.rested
        day.rested_for_extension = day.report - before.release >= before.rest_due + rules.extension_rest
        if rules.drifts and rules.clock == THEATER:
            _by_theater(limits, before, day)
    if rules.clock == ZONES:
        if not rules.drifts:
            day.settled = origin
        elif number == 0 or alone:
            _by_zones(limits, day, False)
        else:
            before = days[number - 1]
            if _acclimatisation_row(limits, _time_difference(limits, before.origin, origin, before.release)) >= 0:
                day.visiting = before.origin
            _by_zones(limits, day, before.unknown > 0)
    day.row = UNKNOWN if day.unknown else local(limits, day.settled, day.report) % DAY
    if alone and rules.drifts:
        on_base_clock = rules.clock == THEATER and not rules.returns_unacclimated
        if not (on_base_clock and _same_theater(limits, origin, day.settled)):
            day.row = LOOSEST


@inner
def _same_theater(limits: Limits, one: int, other: int) -> bool:
    return bool(_apart(limits.longitudes[one], limits.longitudes[other], 360.0) <= limits.scalars[0].theater_degrees)


@inner
def _by_theater(limits: Limits, before: Any, day: Any) -> None:
    """`settled` is where the crew is acclimated, `visiting` where it entered its present theater, and `since` when."""
    rules = limits.scalars[0]
    if _same_theater(limits, day.origin, day.settled):
        day.visiting = day.settled
        return
    if not _same_theater(limits, day.origin, day.visiting):
        day.visiting = day.origin
        day.since = before.release - rules.debrief
    if day.report - day.since >= rules.theater_stay or day.report - before.release >= rules.theater_rest:
        day.settled = day.visiting = day.origin
    else:
        day.cut = rules.unacclimated_cut


@inner
def _acclimatisation_row(limits: Limits, difference: int) -> int:
    """The row for a time difference, or -1 if it is too small to have one."""
    found = -1
    for row in range(len(limits.acclimatisation)):
        if limits.acclimatisation[row, 0] <= difference:
            found = row
    return found


@inner
def _by_zones(limits: Limits, day: Any, was_unknown: bool) -> None:
    """`settled` is the reference, `since` the last report there, and `visiting` the start of the last crossing."""
    difference = _time_difference(limits, day.settled, day.origin, day.report)
    if was_unknown:
        difference = max(difference, _time_difference(limits, day.visiting, day.origin, day.report))
    row = _acclimatisation_row(limits, difference)
    if row >= 0 and day.report - day.since < limits.acclimatisation[row, 2]:
        day.unknown = day.report - day.since >= limits.acclimatisation[row, 1]
    else:
        day.settled = day.visiting = day.origin
        day.since = day.report


@inner
def _is_weekly_rest(limits: Limits, airport: int, start: int, end: int) -> bool:
    rules = limits.scalars[0]
    if end - start < rules.weekly_rest:
        return False
    ahead = local(limits, airport, start) - start
    nights = 0
    for dusk in range((start + ahead - LOCAL_NIGHT_START) // DAY * DAY + LOCAL_NIGHT_START, end + ahead, DAY):
        falls = _instant(limits, airport, dusk, ahead)
        lifts = _instant(limits, airport, dusk + LOCAL_NIGHT_SPAN, ahead)
        nights += min(end, lifts) - max(start, falls) >= LOCAL_NIGHT_LENGTH
    return bool(nights >= rules.weekly_rest_nights)


@inner
def _instant(limits: Limits, airport: int, clock: int, ahead: int) -> int:
    """When an airport's clock shows this time, given its offset at some time near it."""
    guess = clock - ahead
    return clock - (local(limits, airport, guess) - guess)


@inner
def release(limits: Limits, nodes: Records, steps: Records, days: Records, depth: int, rest_after: int) -> int:
    """End the duty at this step: the rest due before the next flight duty, or -1 if the pairing so far is illegal.

    The duty's crew can depend on `rest_after`, the minutes until the next report.
    """
    rules = limits.scalars[0]
    step = steps[depth]
    day = days[step.day]
    length = day.release - day.report
    day.fdp_end = day.report if step.last_operated < 0 else nodes[step.last_operated].arrival
    if rules.weekly_at_release or step.operated:
        until = day.release if rules.weekly_at_release else day.report
        if until - day.rested > rules.max_since_weekly_rest:
            return -1
    if not _nights_allowed(limits, days, step):
        return -1
    for row in range(len(limits.cumulative)):
        if not _within_cumulative(limits, row, nodes, steps, days, depth):
            return -1
    rest = length if rules.rest_matches_duty else 0
    if rules.deadhead_rest and step.rides:
        rest = max(rest, _deadhead_rest(limits, nodes, steps, day, depth))
    if length > rules.long_duty:
        rest = max(rest, rules.long_duty_rest)
    if step.operated and rules.zone_crossing != NONE:
        crossed = _time_difference(limits, day.origin, nodes[step.last_operated].destination, day.report)
        if crossed >= rules.zone_crossing:
            rest = max(rest, rules.zone_crossing_rest)
    if not rules.costly_duties:
        return int(max(rest, day.owed))
    rest = assign_crew(limits, nodes, steps, days, depth, rest, rest_after)
    day.rest_due = max(rest, rules.min_rest)
    return int(rest)


@inner
def _deadhead_rest(limits: Limits, nodes: Records, steps: Records, day: Any, depth: int) -> int:
    """The rest earned by a duty that ends in a deadhead."""
    basic = max_fdp(limits, BASIC, day.row, steps[depth].operated) - day.cut
    if limits.scalars[0].deadhead_rest_is_duty:
        return int(day.release - day.report) if day.release - day.report > basic else 0
    landed = nodes[steps[depth].node].arrival
    first = depth
    while first > day.first and steps[first - 1].rides:
        first -= 1
    return int(landed - nodes[steps[first].node].departure) if landed - day.report > basic else 0


@inner
def _nights_before(days: Records, number: int) -> int:
    """The night duties in a row that this duty follows. A weekly rest ends the run."""
    return 0 if number == 0 or days[number].rested == days[number].report else int(days[number - 1].nights)


@inner
def _nights_allowed(limits: Limits, days: Records, step: Any) -> bool:
    rules = limits.scalars[0]
    day = days[step.day]
    day.nights = _nights_before(days, step.day)
    day.night_legs = days[step.day - 1].night_legs if day.nights else 0
    end = day.fdp_end if rules.night_is_fdp else day.release
    if end == day.report or day.row == LOOSEST:  # no flight duty, or no known clock to place the night on
        return True
    first = local(limits, day.settled, day.report) - rules.night_start
    last = local(limits, day.settled, end - 1) - rules.night_start
    if first % DAY > (rules.night_end - rules.night_start) % DAY and first // DAY >= last // DAY:
        day.nights = day.night_legs = 0
        return True
    most = max(day.night_legs, step.operated)
    day.nights += 1
    day.night_legs = step.operated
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
    measure = limits.cumulative[row, 0]
    window = limits.cumulative[row, 1]
    limit = limits.cumulative[row, 2]
    day = days[steps[depth].day]
    for index in range(day.first if measure == FLIGHT_TIME else depth, depth + 1):
        until = day.release if measure == DUTY else day.fdp_end if measure == FDP else nodes[steps[index].node].arrival
        if _worked(measure, nodes, steps, days, index, until - window) > limit:
            return False
    return True


@inner
def history(limits: Limits, nodes: Records, steps: Records, days: Records, depth: int) -> int:
    """A hash of all in a pairing's past that can still matter, at the first step of a later duty."""
    rules = limits.scalars[0]
    number = steps[depth].day
    day = days[number]
    nights = _nights_before(days, number)
    state = mix(0, -2 - day.owed) if day.owed else 0
    if rules.extensions:
        state = _with_extensions(state, limits, days, number)
    if nights + rules.max_duties - number > rules.max_consecutive_nights:
        state = mix(state, nights)
    if rules.max_legs_consecutive_nights != NONE and nights:
        state = mix(state, -1 - (days[number - 1].night_legs > rules.max_legs_consecutive_nights))
    # Until its first weekly rest, a pairing that started later has the more time left, as it has for its time away.
    if rules.max_since_weekly_rest != NONE and day.rested != days[0].report:
        state = mix(state, day.rested)
    if rules.drifts:
        settling = day.visiting != day.settled or rules.clock == ZONES
        state = mix(mix(mix(state, 2 * day.settled + day.unknown), day.visiting), day.since if settling else 0)
    for row in range(len(limits.cumulative)):
        worked = _worked(limits.cumulative[row, 0], nodes, steps, days, depth - 1, -NONE)
        if worked + (rules.max_duties - number) * limits.cumulative[row, 3] > limits.cumulative[row, 2]:
            whole = limits.cumulative[row, 1] >= rules.max_time_away  # then only the total matters, not when
            state = mix(mix(state, row), worked if whole else legs_hash(steps, depth - 1))
    return state


@inner
def _with_extensions(state: int, limits: Limits, days: Records, number: int) -> int:
    """The hash of a history, with all in it that bears on further extensions."""
    rules = limits.scalars[0]
    day = days[number]
    state = mix(state, 2 * day.added + day.rested_for_extension)
    recent = recent_extensions(limits, days, number)
    if not recent or recent + rules.max_duties - number <= rules.max_extensions:
        return state
    if rules.extension_window >= rules.max_time_away:  # then only their number matters, not when they were
        return mix(state, recent)
    for earlier in range(number):
        if days[earlier].extended and day.report - days[earlier].report < rules.extension_window:
            state = mix(state, days[earlier].report)
    return state


@inner
def mix(state: int, value: int) -> int:
    mixed = (state + value + 0x2545F4914F6CDD1D) * 0x5851F42D4C957F2D
    return mixed ^ (mixed >> 29)


@inner
def legs_hash(steps: Records, depth: int) -> int:
    state = 0
    for index in range(depth + 1):
        state = mix(state, 2 * steps[index].node + steps[index].rides)
    return state
