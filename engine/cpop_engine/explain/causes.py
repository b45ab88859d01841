"""The flights that a plan leaves open, grouped by cause, with one remedy for each group."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from cpop_engine.formats.rules.text import hours_text
from cpop_engine.model.clocks import DAY
from cpop_engine.model.contract.bans import FORBIDDEN_BY
from cpop_engine.model.law import law_of, with_max_pilots
from cpop_engine.model.long_flights import limit_past
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.model.rules import MONTH
from cpop_engine.model.schedule import Flight
from cpop_engine.model.uncovered import reasons as why
from cpop_engine.model.uncovered.search import NO_WAY_BACK, NO_WAY_OUT, NO_WAY_TO_THE_SAME, TOO_MANY_DUTIES
from cpop_engine.run.reasons import NOT_REACHED, UNKNOWN, UNSETTLED

_MOST = 0.9  # of a group's flights
_MUCH_LESS = 60  # minutes: a smaller difference is not worth a second figure
_SEATS = "Add other airlines' flights for crews to ride (positioning)."


class Cause(NamedTuple):
    """What keeps some flights, given by their ids, from having a crew."""

    cause: str
    remedy: str
    flights: tuple[str, ...]


class _Finding(NamedTuple):
    """One flight's cause. If a limit must rise to `minutes` for it, the remedy has a place for the group's most."""

    cause: str
    remedy: str
    minutes: int = 0


def uncovered_causes(report: Report, reasons: Mapping[str, str] | None = None) -> list[Cause]:
    """The causes of a plan's open flights, the commonest first. Give a result's `reasons` to spare finding them."""
    reasons = why.reasons(report.problem, report.uncovered) if reasons is None else reasons
    return causes_of(report.problem, {name: reasons[name] for name in report.uncovered if name in reasons})


def causes_of(problem: Problem, reasons: Mapping[str, str]) -> list[Cause]:
    """The causes of the flights that have these reasons."""
    classifier = _Classifier(problem)
    groups: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for name, reason in reasons.items():
        cause, remedy, minutes = classifier.finding(problem.schedule.by_id[name], reason)
        groups[cause, remedy][name] = minutes
    causes = [
        Cause(cause, _with_amounts(remedy, list(needs.values())), tuple(needs))
        for (cause, remedy), needs in groups.items()
    ]
    return sorted(causes, key=lambda cause: -len(cause.flights))


def _with_amounts(remedy: str, minutes: list[int]) -> str:
    """A few flights can need far more than the others, so the remedy also says what is enough for most."""
    most = sorted(minutes)[int(_MOST * (len(minutes) - 1))]
    enough = f" For most of them {hours_text(most)} is enough." if most + _MUCH_LESS <= max(minutes) else ""
    return remedy.format(hours_text(max(minutes))) + enough


class _Classifier:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._rules = problem.rules
        self._law_alone = replace(problem.rules, max_block=MONTH, max_duty=MONTH, max_time_away=MONTH)

    def finding(self, flight: Flight, reason: str) -> _Finding:
        if why.at_an_edge(reason):
            return self._edge()
        if past := limit_past(self._law_alone, flight.block) or limit_past(self._rules, flight.block):
            return self._too_long(past.rule, past.minutes)
        if reason.startswith((NO_WAY_OUT, NO_WAY_BACK)):
            no_chain = _Finding("No chain of legal sits and rests joins it to a base.", self._unless_fitted(_SEATS))
            return self._at_one_end(flight, outward=reason.startswith(NO_WAY_OUT)) or no_chain
        if reason.startswith(NO_WAY_TO_THE_SAME):
            return _Finding("A crew that can reach the flight cannot get back to its own base.", _SEATS)
        if reason.startswith(TOO_MANY_DUTIES):
            remedy = f"Allow more than {self._rules.max_duties} duties in a trip (max_duties), and the time for them."
            return _Finding("The way from a base and back takes too many duties.", remedy)
        if reason in (why.NO_RIDE, why.NO_RIDE_FOUND):
            return _Finding("The crew would have to ride a flight that has no crew itself.", "Cover that flight first.")
        if reason in (why.LEFT_OUT, NOT_REACHED):
            return _Finding("A legal pairing can hold the flight, but this plan does not.", "Run again, for longer.")
        if reason in (UNSETTLED, UNKNOWN):
            return _Finding("The run ended before it knew whether a legal pairing exists.", "Run again, for longer.")
        if FORBIDDEN_BY in reason:
            rule = reason.partition(FORBIDDEN_BY)[2]
            cause = f"The contract forbids a pairing that would hold the flight, in {rule}"
            return _Finding(cause, "Ease that rule, or give it a price in place of the ban.")
        for airport, outward in (flight.origin, True), (flight.destination, False):
            if airport not in self._problem.home and (finding := self._at_one_end(flight, outward)):
                return finding
        remedy = "Ask Why? about one of them (cpop why --flight), which finds the least change of each rule."
        return _Finding("No pairing that holds it was found to keep all limits at once.", self._unless_fitted(remedy))

    def _edge(self) -> _Finding:
        cause = "The trip would run over the beginning or the end of the schedule."
        if self._problem.assumed:
            return _Finding(cause, "Assume more days outside the file (assume_before, assume_after).")
        return _Finding(cause, "Assume that the schedule goes on, as fitting does (assume_before, assume_after).")

    def _too_long(self, rule: str, minutes: int) -> _Finding:
        rules = self._rules
        law = law_of(rules)
        if rule.startswith("max_") and not (rule == "max_duty" and law and law.max_duty):
            return _Finding(f"The flight alone is longer than {rule} allows.", f"Raise {rule} to {{}}.", minutes)
        cause = "The flight alone is longer than the law allows this crew."
        if rule == "max_duty":
            return _Finding(cause, "Raise max_duty to {}, if the law allows that with more attendants.", minutes)
        if rules.regulation.largest_crew < 4 and with_max_pilots(rules, rules.regulation.largest_crew + 1):
            return _Finding(cause, "Allow more pilots on such duties (max_pilots).")
        return _Finding(cause, "Check its times. If they are right, it needs an approval that these rules lack.")

    def _at_one_end(self, flight: Flight, outward: bool) -> _Finding | None:
        """What keeps a crew from a layover before the flight or, if not `outward`, after it."""
        rules = self._rules
        airport = flight.origin if outward else flight.destination
        times = self._times[airport, outward]
        moment = -flight.departure if outward else flight.arrival
        on_duty = rules.debrief + rules.brief
        rested = moment + on_duty + rules.min_rest
        if airport in rules.no_layover:
            return _Finding("The crew would have to rest where it may not.", "Allow layovers there (no_layover).")
        inside = times[bisect_left(times, rested) :][:1]
        if not (waits := inside or self._in_a_later_cycle(times, rested, outward)):
            return _Finding("No flight that has a crew brings this one's crew out, or takes it home.", _SEATS)
        if (rest := min(waits) - moment - on_duty) > rules.max_rest:
            cause = "The crew would have to wait for its flight longer than the longest layover."
            return _Finding(cause, "Allow layovers of up to {} hours (max_rest), and trips that hold them.", rest)
        return None if inside or rules.period.cycle else self._edge()

    def _in_a_later_cycle(self, times: list[int], earliest: int, outward: bool) -> list[int]:
        """When the flights of the schedule's last day or week would next leave, if the timetable went on."""
        schedule = self._problem.schedule
        cycle = self._rules.period.cycle or schedule.edges.cycle * DAY
        end = -schedule.flights[0].departure if outward else schedule.flights[-1].departure
        recent = times[bisect_left(times, end - cycle - 2 * DAY) :]  # an arrival can be two days from the file's end
        return [earliest + (time - earliest) % cycle for time in recent]

    def _unless_fitted(self, remedy: str) -> str:
        """Fitting is the first thing to try, when several limits may be in the way together."""
        return remedy if self._rules.provenance.fitted else "Fit the rules, which eases several limits together."

    @cached_property
    def _times(self) -> dict[tuple[str, bool], list[int]]:
        """Each airport's departures in order and, under True, its arrivals negated, of flights that a crew can fly."""
        times: dict[tuple[str, bool], list[int]] = defaultdict(list)
        flights = self._problem.rideable.values()
        too_long = {block for block in {flight.block for flight in flights} if limit_past(self._rules, block)}
        for flight in (flight for flight in flights if flight.block not in too_long):
            times[flight.origin, False].append(flight.departure)
            times[flight.destination, True].append(-flight.arrival)
        for moments in times.values():
            moments.sort()
        return times
