"""Each duty's crew, and the daily limits that it flies under.

A duty that keeps the basic limits is judged by them. Any other takes a planned extension or an augmented crew,
whichever needs fewer pilots and is followed by the rest that it earns. Duties are settled in order of time.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from cpop_engine.model.acclimatisation import BodyClock, body_clocks
from cpop_engine.model.clocks import DAY
from cpop_engine.model.duty import Duty
from cpop_engine.model.in_flight_rest import in_flight_rest_measures
from cpop_engine.model.measure import Measure
from cpop_engine.model.problem import Problem
from cpop_engine.model.regulation import DutyLimits, Regulation
from cpop_engine.model.required_rest import RequiredRest, rests_earned


class DutyCrew(NamedTuple):
    """The crew of one duty, and the duty against its limits. Durations are minutes."""

    pilots: int
    extension: bool  # the duty uses a planned extension
    augmented: bool  # the duty is past the basic limits, and its pilots rest in flight
    fdp: int  # from report to the last operated arrival: 0 for a duty of deadheads alone
    fdp_limit: int | None  # None if no table limits it, or if nothing is operated
    flight_time: int
    flight_time_limit: int | None
    rest_after: int  # the least rest before the next flight duty
    clock: BodyClock
    measures: tuple[Measure, ...]  # of the rest before the duty, and of the duty's own limits

    @property
    def remark(self) -> str:
        """What is unusual about the crew, such as "3 pilots" or "extension". It is empty if nothing is."""
        return ", ".join([f"{self.pilots} pilots"] * (self.pilots > 2) + ["extension"] * self.extension)


class _Option(NamedTuple):
    """One way to fly a duty."""

    pilots: int
    limits: DutyLimits
    measures: list[Measure]
    rest: RequiredRest  # after it
    extension: bool = False
    augmented: bool = False

    @property
    def legal(self) -> bool:
        return not any(measure.broken for measure in self.measures)

    @property
    def excess(self) -> float:
        """The minutes by which it breaks its limits. No number of minutes makes up for too many legs."""
        broken = [measure for measure in self.measures if measure.broken]
        return sum(math.inf if measure.unit == "legs" else -measure.slack for measure in broken)


class _Report(NamedTuple):
    """A duty with all that its limits depend on, as the crew reports for it."""

    duty: Duty
    number: int
    time_of_day: int | None  # on the crew's body clock, or None in an unknown state
    cut: int  # minutes off the longest flight duty
    extensions: int  # planned in the window that ends with this report
    rested_for_extension: bool  # the rest before it has an extension's addition to spare

    def less_cut(self, limits: DutyLimits) -> DutyLimits:
        return limits._replace(fdp=limits.fdp - self.cut) if self.cut and limits.fdp else limits


def duty_crews(problem: Problem, duties: tuple[Duty, ...]) -> tuple[DutyCrew, ...]:
    """The crew and limits of each duty of one pairing. A duty that no crew may fly gets the one that comes closest."""
    regulation = problem.rules.regulation
    if not regulation.active:
        return tuple(_unregulated(problem, duties))
    return tuple(_regulated(problem, duties))


def extra_pilot_minutes(problem: Problem, duties: tuple[Duty, ...]) -> int:
    """The duty time of the pilots beyond the regulation's `pilots`, each for the whole of the duties that need them."""
    regulation = problem.rules.regulation
    if regulation.largest_crew == regulation.pilots:
        return 0
    crews = duty_crews(problem, duties)
    return sum((crew.pilots - regulation.pilots) * duty.length for duty, crew in zip(duties, crews, strict=True))


def _unregulated(problem: Problem, duties: tuple[Duty, ...]) -> Iterator[DutyCrew]:
    rules = problem.rules
    only = _Option(rules.regulation.pilots, DutyLimits(None, None), [], RequiredRest(rules.min_rest))
    clock = BodyClock(problem.base_of(duties[0].origin))
    return (_crew(duty, only, clock, []) for duty in duties)


def _regulated(problem: Problem, duties: tuple[Duty, ...]) -> Iterator[DutyCrew]:
    regulation = problem.rules.regulation
    clocks = problem.schedule.clocks
    bodies = body_clocks(regulation, clocks, problem.base_of(duties[0].origin), duties)
    required = RequiredRest(problem.rules.min_rest)
    extended: list[int] = []  # the reports of the duties that had an extension
    for number, (duty, body) in enumerate(zip(duties, bodies, strict=True), 1):
        rest_measures: list[Measure] = []
        spare = math.inf  # a pairing starts rested
        if number > 1:
            rest = duty.report - duties[number - 2].release
            spare = rest - required.minutes
            if duty.operated or not regulation.position_before_rest:
                rest_measures = list(required.measures(rest, f"after duty {number - 1}"))
                required = RequiredRest(required.min_rest)
            required = required.left_after(rest)
        time_of_day = None if body.unknown else (duty.report + clocks.offset(body.airport, duty.report)) % DAY
        recent = sum(duty.report - report < regulation.extension_window for report in extended)
        reported = _Report(duty, number, time_of_day, body.cut, recent, spare >= regulation.extension_rest)
        rest_after = duties[number].report - duty.release if number < len(duties) else math.inf
        option = _choose(problem, reported, required, rest_after)
        required = option.rest
        if option.extension:
            extended.append(duty.report)
        yield _crew(duty, option, body, rest_measures)


def _crew(duty: Duty, option: _Option, clock: BodyClock, rest_measures: list[Measure]) -> DutyCrew:
    operated = duty.operated
    return DutyCrew(
        pilots=option.pilots,
        extension=option.extension,
        augmented=option.augmented,
        fdp=duty.fdp_end - duty.report,
        fdp_limit=option.limits.fdp if operated else None,
        flight_time=sum(flight.block for flight in operated),
        flight_time_limit=option.limits.flight_time,
        rest_after=option.rest.minutes,
        clock=clock,
        measures=(*rest_measures, *option.measures),
    )


def _choose(problem: Problem, reported: _Report, required: RequiredRest, rest_after: float) -> _Option:
    """The way to fly a duty, given the rest that is still `required` from earlier ones and the rest that follows."""
    regulation = problem.rules.regulation
    duty = reported.duty
    limits = reported.less_cut(regulation.basic_limits(reported.time_of_day, len(duty.operated)))
    rest = required.including(list(rests_earned(regulation, problem.schedule.clocks, duty, limits.fdp)))
    basic = _Option(regulation.pilots, limits, _against_tables(reported, limits), rest)
    if not duty.operated:
        return basic
    if basic.legal and not regulation.always_augmented:
        return _with_whole_crew(regulation, reported, basic)
    options = [_augmented(regulation, reported, pilots, rest) for pilots in regulation.augmented_crews]
    if regulation.extensions:
        options.append(_extended(regulation, reported, rest))
    options.sort(key=lambda option: option.pilots)
    if legal := [option for option in options if option.legal]:
        return next((option for option in legal if option.rest.minutes <= rest_after), legal[0])
    return min(options if regulation.pilots > 2 else [basic, *options], key=lambda option: option.excess)


def _with_whole_crew(regulation: Regulation, reported: _Report, basic: _Option) -> _Option:
    """Pilots who are aboard in any case give a duty the slack of their own table, where it keeps that too."""
    if regulation.pilots == 2:
        return basic
    augmented = _augmented(regulation, reported, regulation.pilots, basic.rest)
    return basic._replace(limits=augmented.limits, measures=augmented.measures) if augmented.legal else basic


def _extended(regulation: Regulation, reported: _Report, rest: RequiredRest) -> _Option:
    """ORO.FTL.205(d): the rests on both sides grow, or else the one after grows twice as much."""
    limits = reported.less_cut(regulation.extended_limits(reported.time_of_day, len(reported.duty.operated)))
    where = f"by duty {reported.number}"
    count = Measure(
        "max_extensions", "Extensions", where, reported.extensions + 1, regulation.max_extensions, "extensions"
    )
    added = regulation.extension_rest * (1 if reported.rested_for_extension else 2)
    measures = [*_against_tables(reported, limits), count]
    return _Option(regulation.pilots, limits, measures, rest._replace(added=added), extension=True)


def _augmented(regulation: Regulation, reported: _Report, pilots: int, rest: RequiredRest) -> _Option:
    blocks = [flight.block for flight in reported.duty.operated]
    table = regulation.augmented_limits(reported.time_of_day, pilots)
    addition = regulation.long_leg_addition(len(blocks), max(blocks))
    limits = reported.less_cut(table._replace(fdp=(table.fdp or 0) + addition))
    where = f"in duty {reported.number}"
    measures = [
        *_against_tables(reported, limits),
        Measure("augmented_max_legs", "Legs", where, len(blocks), regulation.augmented_max_legs, "legs"),
        *in_flight_rest_measures(regulation, reported.duty, pilots, reported.number),
    ]
    if regulation.augmented_rest:
        rest = rest.including([("augmented_rest", regulation.augmented_rest)])
    return _Option(pilots, limits, measures, rest, augmented=True)


def _against_tables(reported: _Report, limits: DutyLimits) -> list[Measure]:
    duty = reported.duty
    where = f"in duty {reported.number}"
    measures = []
    if limits.fdp is not None and duty.operated:
        measures.append(Measure("fdp", "Flight duty", where, duty.fdp_end - duty.report, limits.fdp))
    if limits.flight_time is not None:
        flown = sum(flight.block for flight in duty.operated)
        measures.append(Measure("flight_time", "Flight time", where, flown, limits.flight_time))
    return measures
