"""A regulation's limits, measured on one pairing. The crew starts it rested, with no history."""

from collections.abc import Iterator
from itertools import pairwise, takewhile

from cpop_engine.model.acclimatisation import BodyClock, body_clocks, time_difference
from cpop_engine.model.clocks import DAY, Clocks
from cpop_engine.model.duty import Duty
from cpop_engine.model.measure import Measure
from cpop_engine.model.problem import Problem
from cpop_engine.model.regulation import DutyLimits, Regulation

# A local night is any 8 hours between 22:00 and 08:00 (ORO.FTL.105).
LOCAL_NIGHT_START = 22 * 60  # minutes after midnight
LOCAL_NIGHT_SPAN = 10 * 60  # minutes from 22:00 to 08:00
LOCAL_NIGHT_LENGTH = 8 * 60  # minutes


def fatigue_measures(problem: Problem, duties: tuple[Duty, ...]) -> Iterator[Measure]:
    regulation = problem.rules.regulation
    clocks = problem.schedule.clocks
    bodies = body_clocks(regulation, clocks, problem.base_of(duties[0].origin), duties)
    owed: dict[str, int] = {}  # the rest due before the next flight duty, by rule
    for number, (duty, body) in enumerate(zip(duties, bodies, strict=True), 1):
        if number > 1:
            rest = duty.report - duties[number - 2].release
            if duty.operated or not regulation.position_before_rest:
                for rule, least in owed.items():
                    yield Measure(rule, "Rest", f"after duty {number - 1}", rest, least, at_least=True)
                owed = {}
            owed = {rule: least for rule, least in owed.items() if rest < least}
        time_of_day = None if body.unknown else (duty.report + clocks.offset(body.airport, duty.report)) % DAY
        basic = _less(regulation.basic_limits(time_of_day, len(duty.operated)), body.cut)
        augmented = _less(regulation.augmented_limits(time_of_day), body.cut) if regulation.pilots > 2 else None
        yield from _daily(regulation, duty, basic, augmented, number)
        for rule, least in _rests_earned(regulation, clocks, duty, basic.fdp):
            owed[rule] = max(least, owed.get(rule, 0))
    rested = _weekly_rests(regulation, clocks, duties)
    yield from _nights(regulation, clocks, duties, bodies, rested)
    yield from _cumulative(regulation, duties)
    yield from _since_weekly_rest(regulation, duties, rested)


def _less(limits: DutyLimits, cut: int) -> DutyLimits:
    return limits._replace(fdp=limits.fdp - cut) if cut and limits.fdp else limits


def _daily(
    regulation: Regulation, duty: Duty, basic: DutyLimits, augmented: DutyLimits | None, number: int
) -> list[Measure]:
    """A duty that keeps the basic limits is legal with any crew. Only one that does not must meet the augmented."""
    where = f"in duty {number}"
    as_basic = list(_against_tables(duty, basic, where))
    if augmented is None or not duty.operated:
        return as_basic
    legs = Measure("augmented_max_legs", "Legs", where, len(duty.operated), regulation.augmented_max_legs, "legs")
    as_augmented = [*_against_tables(duty, augmented, where), legs, *_in_flight_rest(regulation, duty, number)]
    keeps_basic = not regulation.always_augmented and not any(measure.broken for measure in as_basic)
    return as_basic if keeps_basic and any(measure.broken for measure in as_augmented) else as_augmented


def _against_tables(duty: Duty, limits: DutyLimits, where: str) -> Iterator[Measure]:
    if limits.fdp is not None and duty.operated:
        yield Measure("fdp", "Flight duty", where, duty.fdp_end - duty.report, limits.fdp)
    if limits.flight_time is not None:
        flown = sum(flight.block for flight in duty.operated)
        yield Measure("flight_time", "Flight time", where, flown, limits.flight_time)


def _in_flight_rest(regulation: Regulation, duty: Duty, number: int) -> Iterator[Measure]:
    """14 CFR 117.17(c): each rest is unbroken, so it must fit into the cruise of one operated leg."""
    margin = regulation.climb_and_descent
    midpoint = (duty.report + duty.fdp_end + 1) // 2
    cruises = [max(0, flight.block - 2 * margin) for flight in duty.operated]
    late = [max(0, min(f.block - 2 * margin, f.arrival - margin - midpoint)) for f in duty.operated]
    landing = regulation.landing_pilot_rest
    label = "Room for in-flight rest"
    yield Measure("landing_pilot_rest", label, f"late in duty {number}", max(late), landing, at_least=True)
    if max(late) >= landing:
        taken = landing if regulation.pilots == 3 else 0  # four pilots rest in pairs, and three one at a time
        left = max(
            cruise - (taken if leg == landing_leg else 0)
            for landing_leg, room in enumerate(late)
            if room >= landing
            for leg, cruise in enumerate(cruises)
        )
        least = regulation.monitoring_pilot_rest
        yield Measure("monitoring_pilot_rest", label, f"left in duty {number}", left, least, at_least=True)


def _rests_earned(
    regulation: Regulation, clocks: Clocks, duty: Duty, basic_fdp: int | None
) -> Iterator[tuple[str, int]]:
    """Each rule that asks for a rest after this duty, with its minutes."""
    if regulation.rest_matches_duty:
        yield "rest_matches_duty", duty.length
    if regulation.deadhead_rest and basic_fdp is not None and not duty.legs[-1].operated:
        landed = duty.legs[-1].flight.arrival
        if regulation.deadhead_rest_matches == "duty":
            if duty.length > basic_fdp:
                yield "deadhead_rest", duty.length
        elif landed - duty.report > basic_fdp:
            closing = list(takewhile(lambda leg: not leg.operated, reversed(duty.legs)))
            yield "deadhead_rest", landed - closing[-1].flight.departure
    if regulation.long_duty is not None and duty.length > regulation.long_duty:
        yield "long_duty_rest", regulation.long_duty_rest
    if regulation.zone_crossing is not None and duty.operated:
        crossed = time_difference(clocks, duty.origin, duty.operated[-1].destination, duty.report)
        if crossed >= regulation.zone_crossing:
            yield "zone_crossing_rest", regulation.zone_crossing_rest


def _touches_night(regulation: Regulation, clocks: Clocks, airport: str, start: int, end: int) -> bool:
    """Whether any minute of work, from `start` up to but not including `end`, lies in the night."""
    first, last = (minute + clocks.offset(airport, minute) - regulation.night_start for minute in (start, end - 1))
    return first % DAY <= (regulation.night_end - regulation.night_start) % DAY or first // DAY < last // DAY


def _nights(
    regulation: Regulation, clocks: Clocks, duties: tuple[Duty, ...], bodies: list[BodyClock], rested: list[bool]
) -> Iterator[Measure]:
    in_a_row = 0
    legs_before = 0
    for number, (duty, body) in enumerate(zip(duties, bodies, strict=True), 1):
        if rested[number - 1]:
            in_a_row = 0
        end = duty.fdp_end if regulation.night_applies_to == "fdp" else duty.release
        if end == duty.report:
            continue  # a day of deadheads is no flight duty, and does not part two of them either
        in_a_row = in_a_row + 1 if _touches_night(regulation, clocks, body.airport, duty.report, end) else 0
        legs = len(duty.operated)
        where = f"by duty {number}"
        if in_a_row and (cap := regulation.max_consecutive_nights) is not None:
            yield Measure("max_consecutive_nights", "Nights in a row", where, in_a_row, cap, "nights")
        if in_a_row > 1 and (cap := regulation.max_legs_consecutive_nights) is not None:
            label = "Legs on nights in a row"
            yield Measure("max_legs_consecutive_nights", label, where, max(legs, legs_before), cap, "legs")
        legs_before = legs


def _cumulative(regulation: Regulation, duties: tuple[Duty, ...]) -> Iterator[Measure]:
    kinds = {
        "duty": ("Duty time", [(duty.report, duty.release) for duty in duties]),
        "fdp": ("Flight duty", [(duty.report, duty.fdp_end) for duty in duties]),
        "flight_time": ("Flight time", [(f.departure, f.arrival) for duty in duties for f in duty.operated]),
    }
    for row in regulation.cumulative:
        label, spells = kinds[row.measure]
        totals = [
            sum(max(0, min(end, until) - max(start, until - row.window)) for start, end in spells)
            for _, until in spells
        ]
        yield Measure("cumulative", label, f"in {row.window / 60:g} hours", max(totals, default=0), row.limit)


def _local_nights(clocks: Clocks, airport: str, start: int, end: int) -> int:
    """The local nights in a rest. Their 8 hours are real ones, also on a night when the clocks change."""
    ahead = clocks.offset(airport, start)

    def instant(local: int) -> int:
        return local - clocks.offset(airport, local - ahead)

    nights = 0
    first_dusk = (start + ahead - LOCAL_NIGHT_START) // DAY * DAY + LOCAL_NIGHT_START
    for dusk in range(first_dusk, end + ahead, DAY):
        nights += min(end, instant(dusk + LOCAL_NIGHT_SPAN)) - max(start, instant(dusk)) >= LOCAL_NIGHT_LENGTH
    return nights


def _weekly_rests(regulation: Regulation, clocks: Clocks, duties: tuple[Duty, ...]) -> list[bool]:
    """For each duty, whether it follows a weekly rest. The first one does."""
    return [True] + [
        regulation.weekly_rest is not None
        and duty.report - before.release >= regulation.weekly_rest
        and _local_nights(clocks, duty.origin, before.release, duty.report) >= regulation.weekly_rest_nights
        for before, duty in pairwise(duties)
    ]


def _since_weekly_rest(regulation: Regulation, duties: tuple[Duty, ...], rested: list[bool]) -> Iterator[Measure]:
    if regulation.weekly_rest is None:
        return
    at_release = regulation.weekly_rest_checked_at == "release"
    limit = regulation.max_since_weekly_rest
    for number, (duty, fresh) in enumerate(zip(duties, rested, strict=True), 1):
        if fresh:
            rest_ended = duty.report
        if at_release or duty.operated:
            since = (duty.release if at_release else duty.report) - rest_ended
            yield Measure("max_since_weekly_rest", "Time since a weekly rest", f"at duty {number}", since, limit)
