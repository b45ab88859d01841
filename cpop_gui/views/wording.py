"""Flights, rules and outcomes as the window says them."""

import math
from collections.abc import Iterable
from datetime import date
from itertools import groupby

from cpop_engine import Document
from cpop_engine.model.law import law_notice
from cpop_engine.model.measure import Measure
from cpop_engine.model.patterns import Pattern
from cpop_engine.model.plan import Leg
from cpop_engine.model.report import Report
from cpop_engine.model.schedule import Flight, Schedule, moment
from cpop_engine.workbench import Revision
from cpop_engine.workbench.pattern_index import UNNUMBERED
from cpop_gui.widgets.text import count, hours

STOPPED_BY = {
    "gap": "Finished",
    "done": "Finished",
    "time": "Reached the time limit",
    "generations": "Reached the generation limit",
    "stall": "Stopped improving",
    "user": "Stopped",
}


def when(minute: int, offset: int) -> str:
    return f"{moment(minute, offset):%a %d %b %H:%M}"


def route_of(flight: Flight) -> str:
    return f"{flight.origin}–{flight.destination}"


def flight_title(flight: Flight) -> str:
    return f"{flight.number} {route_of(flight)}"


def local_times(flight: Flight) -> str:
    """Departure and arrival on the airports' own clocks, with the days between them."""
    days = (flight.local_arrival.date() - flight.date).days
    return f"{flight.local_departure:%H:%M}–{flight.local_arrival:%H:%M}" + (f"{days:+}" if days else "")


def day_and_times(flight: Flight) -> str:
    return f"{flight.date:%a %d %b}, {local_times(flight)}"


def role(leg: Leg) -> str:
    if leg.flight.kind == "ground":
        return "Ground transfer"
    if leg.flight.assumed:
        return "Assumed" if leg.operated else "Assumed deadhead"
    return "Operated" if leg.operated else "Deadhead"


def pattern_name(pattern: Pattern) -> str:
    return "new" if pattern.number == UNNUMBERED else f"#{pattern.number}"


def date_runs(dates: Iterable[date]) -> str:
    """Dates as a planner writes them: 29–31 Jan; 2, 5–7 Feb."""
    months = []
    for month, together in groupby(sorted(set(dates)), lambda day: f"{day:%b}"):
        runs = groupby(enumerate(day.day for day in together), lambda counted: counted[1] - counted[0])
        days = [[day for _, day in run] for _, run in runs]
        months.append(", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in days) + f" {month}")
    return "; ".join(months)


def amount(value: float, measure: Measure) -> str:
    """A rule's value, limit or slack."""
    return hours(value) if measure.unit == "min" else f"{round(value, 2):,.10g}"


def closeness(gap: float) -> str:
    """A proven gap in per cent, rounded up so that the words never claim more than the proof."""
    if gap == 0:
        return "proven the best possible"
    digits = 2 if gap < 0.1 else 1
    return f"within {max(math.ceil(gap * 10**digits - 1e-9), 1) / 10**digits:,.10g}% of the best possible"


def revision_summary(revision: Revision) -> str:
    added, cancelled, retimed = map(len, revision.changes)
    flights = f"{count(added, 'flight')} added, {cancelled:,} cancelled and {retimed:,} retimed."
    return f"{flights} {count(len(revision.broken), 'pairing')} broke."


def plan_law_notice(report: Report | None) -> str:
    """Where a plan's rules are looser than the regulation, or nothing."""
    return law_notice(report.problem.rules) if report else ""


def plan_warning(document: Document) -> str:
    """What the planner must know before relying on the plan on screen, or nothing."""
    report = document.report
    if report is None:
        return ""
    warnings = []
    if report.problem.schedule != document.schedule:
        warnings.append("This plan is for another issue of the schedule. Its figures are for that one.")
    elif document.outdated:
        warnings.append("This plan was made under other rules than those at the side. Its figures are under its own.")
    if report.violations:
        warnings.append(f"This plan is not legal: it breaks a rule in {count(len(report.violations), 'place')}.")
    return " ".join(warnings)


def outline(schedule: Schedule) -> str:
    first = schedule.flights[0].date
    last = schedule.flights[-1].date
    days = f"{first.day} {first:%b %Y}" + (f" to {last.day} {last:%b %Y}" if last != first else "")
    return f"{count(len(schedule), 'flight')} between {count(len(schedule.airports), 'airport')}, {days}"
