"""A regulation's limits, measured on one pairing. The crew starts it rested, with no history."""

from collections.abc import Iterator
from itertools import pairwise

from cpop_engine.model.acclimatisation import BodyClock
from cpop_engine.model.clocks import DAY, Clocks
from cpop_engine.model.crew import duty_crews
from cpop_engine.model.duty import Duty
from cpop_engine.model.measure import Measure
from cpop_engine.model.problem import Problem
from cpop_engine.model.regulation import Regulation

# A local night is any 8 hours between 22:00 and 08:00 (ORO.FTL.105).
LOCAL_NIGHT_START = 22 * 60  # minutes after midnight
LOCAL_NIGHT_SPAN = 10 * 60  # minutes from 22:00 to 08:00
LOCAL_NIGHT_LENGTH = 8 * 60  # minutes


def fatigue_measures(problem: Problem, duties: tuple[Duty, ...]) -> Iterator[Measure]:
    regulation = problem.rules.regulation
    clocks = problem.schedule.clocks
    crews = duty_crews(problem, duties)
    for crew in crews:
        yield from crew.measures
    bodies = [crew.clock for crew in crews]
    rested = _weekly_rests(regulation, clocks, duties)
    yield from _nights(regulation, clocks, duties, bodies, rested)
    yield from _cumulative(regulation, duties)
    yield from _since_weekly_rest(regulation, duties, rested)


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
