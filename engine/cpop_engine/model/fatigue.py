"""A regulation's limits, measured on one pairing. The crew starts it rested, with no history."""

from collections.abc import Iterator

from cpop_engine.model.acclimatisation import BodyClock, apart, body_clocks
from cpop_engine.model.clocks import DAY, Clocks
from cpop_engine.model.duty import Duty
from cpop_engine.model.measure import Measure
from cpop_engine.model.problem import Problem
from cpop_engine.model.regulation import Regulation

# A local night is any 8 hours between 22:00 and 08:00 (ORO.FTL.105).
LOCAL_NIGHT_START, LOCAL_NIGHT_SPAN, LOCAL_NIGHT_LENGTH = 22 * 60, 10 * 60, 8 * 60


def fatigue_measures(problem: Problem, duties: tuple[Duty, ...]) -> Iterator[Measure]:
    regulation, clocks = problem.rules.regulation, problem.schedule.clocks
    bodies = body_clocks(regulation, clocks, problem.base_of(duties[0].origin), duties)
    for number, (duty, body) in enumerate(zip(duties, bodies, strict=True), 1):
        time_of_day = None if body.unknown else (duty.report + clocks.offset(body.airport, duty.report)) % DAY
        max_fdp = regulation.max_fdp(time_of_day, len(duty.operated))
        max_fdp = max_fdp and max_fdp - body.cut
        where = f"in duty {number}"
        if max_fdp is not None and duty.operated:
            yield Measure("fdp", "Flight duty", where, duty.fdp_end - duty.report, max_fdp)
        if (most := regulation.max_flight_time(time_of_day)) is not None:
            yield Measure("flight_time", "Flight time", where, sum(flight.block for flight in duty.operated), most)
        if number < len(duties):
            rest = duties[number].report - duty.release
            for rule, least in _rests_earned(regulation, duty, max_fdp):
                yield Measure(rule, "Rest", f"after duty {number}", rest, least, at_least=True)
    yield from _nights(regulation, clocks, duties, bodies)
    yield from _cumulative(regulation, duties)
    yield from _weekly_rest(regulation, clocks, duties)


def _rests_earned(regulation: Regulation, duty: Duty, max_fdp: int | None) -> Iterator[tuple[str, int]]:
    if regulation.rest_matches_duty:
        yield "rest_matches_duty", duty.length
    if regulation.deadhead_rest and duty.ridden and max_fdp is not None and duty.length > max_fdp:
        yield "deadhead_rest", duty.length
    if regulation.long_duty is not None and duty.length > regulation.long_duty:
        yield "long_duty_rest", regulation.long_duty_rest
    if regulation.zone_crossing is not None and duty.operated:
        crossed = apart(duty.legs[0].flight.origin_offset, duty.operated[-1].destination_offset, DAY)
        if crossed >= regulation.zone_crossing:
            yield "zone_crossing_rest", regulation.zone_crossing_rest


def _touches_night(regulation: Regulation, clocks: Clocks, airport: str, start: int, end: int) -> bool:
    """Whether any minute of work, from `start` up to but not including `end`, lies in the night."""
    first, last = (minute + clocks.offset(airport, minute) - regulation.night_start for minute in (start, end - 1))
    return first % DAY <= (regulation.night_end - regulation.night_start) % DAY or first // DAY < last // DAY


def _nights(
    regulation: Regulation, clocks: Clocks, duties: tuple[Duty, ...], bodies: list[BodyClock]
) -> Iterator[Measure]:
    in_a_row, legs_before = 0, 0
    for number, (duty, body) in enumerate(zip(duties, bodies, strict=True), 1):
        end = duty.fdp_end if regulation.night_applies_to == "fdp" else duty.release
        if end == duty.report:
            continue  # a day of deadheads is no flight duty, and does not part two of them either
        in_a_row = in_a_row + 1 if _touches_night(regulation, clocks, body.airport, duty.report, end) else 0
        legs, where = len(duty.operated), f"by duty {number}"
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


def _local_nights(start: int, end: int) -> int:
    evenings = range(start // DAY * DAY - DAY + LOCAL_NIGHT_START, end, DAY)
    return sum(min(end, dusk + LOCAL_NIGHT_SPAN) - max(start, dusk) >= LOCAL_NIGHT_LENGTH for dusk in evenings)


def _weekly_rest(regulation: Regulation, clocks: Clocks, duties: tuple[Duty, ...]) -> Iterator[Measure]:
    if regulation.weekly_rest is None:
        return
    rested = duties[0].report
    for index, duty in enumerate(duties):
        if index and duty.report - duties[index - 1].release >= regulation.weekly_rest:
            start, end = (t + clocks.offset(duty.origin, t) for t in (duties[index - 1].release, duty.report))
            if _local_nights(start, end) >= regulation.weekly_rest_nights:
                rested = duty.report
        at_release = regulation.weekly_rest_checked_at == "release"
        if at_release or duty.operated:
            since, limit = (duty.release if at_release else duty.report) - rested, regulation.max_since_weekly_rest
            yield Measure("max_since_weekly_rest", "Time since a weekly rest", f"at duty {index + 1}", since, limit)
