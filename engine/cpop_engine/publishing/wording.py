"""Durations, dates and counts as the book and the change list write them, whatever the computer's language."""

from datetime import date

from cpop_engine.model.clocks import DAY
from cpop_engine.model.report import Report
from cpop_engine.model.schedule import Flight, date_of

MONTHS = "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"
WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"


def count(number: int, thing: str, things: str = "") -> str:
    return f"{number:,} {thing if number == 1 else things or thing + 's'}"


def hours(minutes: float) -> str:
    """A duration to the nearest minute, such as 1,026:05."""
    whole = round(abs(minutes))
    return f"{'-' if minutes < 0 and whole else ''}{whole // 60:,}:{whole % 60:02}"


def clock_time(local_minute: int) -> str:
    return f"{local_minute % DAY // 60:02}:{local_minute % 60:02}"


def day_and_month(day: date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]}"


def weekday_and_date(day: date) -> str:
    return f"{WEEKDAYS[day.weekday()]} {day_and_month(day)}"


def date_and_time(local_minute: int) -> str:
    return f"{day_and_month(date_of(local_minute // DAY))} {clock_time(local_minute)}"


def flight_title(flight: Flight) -> str:
    return f"{flight.number} {flight.origin}-{flight.destination}"


def local_times(flight: Flight) -> str:
    departure = clock_time(flight.departure + flight.origin_offset)
    return f"{departure}-{clock_time(flight.arrival + flight.destination_offset)}"


def plan_warnings(report: Report) -> tuple[str, ...]:
    """What anyone who is handed this plan must know."""
    illegal = f"This plan is not legal: it breaks a rule in {count(len(report.violations), 'place')}."
    return (illegal, *report.law_warnings) if report.violations else report.law_warnings
