"""The change list to its file, as CSV or as a workbook, and the older of its two plans from one."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.formats.files import atomic_write, check_writable
from cpop_engine.formats.formulas import escape
from cpop_engine.formats.plan import read_plan
from cpop_engine.formats.plan.sheets import Cell, Sheet
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import PairingReport, Report, check
from cpop_engine.publishing.changes import Booking, ChangeList
from cpop_engine.publishing.wording import flight_title, local_times
from cpop_engine.workbench.plan_files import with_own_flights

COUNT_LABELS = {
    "kept": "Pairings kept",
    "changed": "Pairings changed",
    "dropped": "Pairings dropped",
    "new": "Pairings new",
    "hotel_nights_to_book": "Hotel nights to book",
    "hotel_nights_to_cancel": "Hotel nights to cancel",
    "seats_to_book": "Deadhead seats to book",
    "seats_to_cancel": "Deadhead seats to cancel",
}
_CSV_COLUMNS = "what", "change", "date", "place", "crews", "old", "new", "details"


def check_old_plan(path: str | Path, problem: Problem) -> Report:
    """A plan as its file has it, with its own times, so that it needs no copy of the schedule that it was made for."""
    plan = None if problem.rules.period.cycle else with_own_flights(path)
    return check(problem, plan or read_plan(path, problem))


def check_changes_path(path: str | Path) -> None:
    if Path(path).suffix.lower() not in (".csv", ".xlsx"):
        raise CpopError(f"{path}: end a change list's name in .csv or .xlsx.")
    check_writable(path)


def write_changes(changes: ChangeList, path: str | Path) -> None:
    """Save a change list: as a workbook if the name ends in .xlsx, or as one table if it ends in .csv."""
    check_changes_path(path)
    if Path(path).suffix.lower() == ".xlsx":
        from cpop_engine.formats.plan.workbook import sheets_bytes  # XlsxWriter is slow to load

        content = sheets_bytes("Change list", _sheets(changes))
    else:
        text = io.StringIO()
        rows = ([escape(str(cell)) for cell in row] for row in _csv_rows(changes))
        csv.writer(text, lineterminator="\n").writerows([_CSV_COLUMNS, *rows])
        # Excel reads UTF-8 only behind a byte-order mark, which scripts are better off without.
        content = text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
    with atomic_write(path) as file:
        file.write(content)


def action(booking: Booking) -> str:
    return "Book" if booking.change > 0 else "Cancel"


def _name(priced: PairingReport | None) -> str:
    return priced.pairing.name if priced else ""


def _names(booking: Booking) -> tuple[str, str]:
    return ", ".join(booking.old), ", ".join(booking.new)


def _csv_rows(changes: ChangeList) -> Iterator[tuple[Cell, ...]]:
    for warning in changes.warnings:
        yield "warning", "", "", "", "", "", "", warning
    for kind, pairings in changes.by_kind.items():
        for each in pairings:
            names = _name(each.old), _name(each.new)
            yield "pairing", kind.lower(), each.date, each.priced.base, 1, *names, " ".join(each.how)
    for booking in (*changes.hotels, *changes.seats):
        flight = booking.flight
        what = "seat" if flight else "hotel"
        details = f"{flight_title(flight)} {local_times(flight)}" if flight else ""
        crews = abs(booking.change)
        yield what, action(booking).lower(), booking.date, booking.airport, crews, *_names(booking), details


def _sheets(changes: ChangeList) -> list[Sheet]:
    summary: list[tuple[Cell, ...]] = [("Warning", warning) for warning in changes.warnings]
    summary += [(COUNT_LABELS[key], number) for key, number in changes.counts.items()]
    pairings: list[tuple[Cell, ...]] = [
        (kind, each.date, each.priced.base, _name(each.old), _name(each.new), each.priced.route, " ".join(each.how))
        for kind, listed in changes.by_kind.items()
        for each in listed
    ]
    hotels: list[tuple[Cell, ...]] = [(action(each), each.airport, each.date, *_crews(each)) for each in changes.hotels]
    seats: list[tuple[Cell, ...]] = [
        (action(each), flight.number, flight.origin, flight.destination, flight.local_departure, *_crews(each))
        for each in changes.seats
        if (flight := each.flight)
    ]
    crews = "Crews, Crews before, Crews now, Pairings before, Pairings now"
    return [
        Sheet("Summary", "Figure, Value", summary, filtered=False),
        Sheet("Pairings", "Change, Date, Base, Old name, New name, Route, How", pairings),
        Sheet("Hotels", f"Action, Airport, Night of, {crews}", hotels),
        Sheet("Deadheads", f"Action, Flight, Origin, Destination, Departure (local), {crews}", seats),
    ]


def _crews(booking: Booking) -> tuple[Cell, ...]:
    return abs(booking.change), len(booking.old), len(booking.new), *_names(booking)
