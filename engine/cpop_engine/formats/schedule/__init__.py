"""Schedules in, as planners have them, and out in our own CSV."""

import csv
import io
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from cpop_engine.formats.schedule.options import ImportOptions
from cpop_engine.formats.tables import read_tables
from cpop_engine.model.plan import Plan
from cpop_engine.model.schedule import Flight, Schedule, minute_of

__all__ = ["ImportOptions", "Imported", "import_schedule", "read_schedule", "write_schedule"]


@dataclass(frozen=True)
class Imported:
    schedule: Schedule
    notes: tuple[str, ...] = ()
    plan: Plan | None = None


def import_schedule(path: str | Path, options: ImportOptions | None = None) -> Imported:
    header, *rows = read_tables(path)[0].rows
    flights = []
    for row in filter(any, rows):
        cell = dict(zip(header, row, strict=False))
        times = [datetime.fromisoformat(cell[name]) for name in ("departure", "arrival")]
        departure, arrival = map(minute_of, times)
        here, there = (minute_of(datetime.fromisoformat(f"{t:%Y-%m-%dT%H:%M}Z")) - minute_of(t) for t in times)
        names = cell["flight_id"], cell["flight"], cell["origin"], cell["destination"]
        flights.append(Flight(*names, departure, arrival, here, there, cell.get("tail", ""), cell.get("fleet", "")))
    return Imported(Schedule(tuple(flights), Path(path).name))


def read_schedule(path: str | Path, options: ImportOptions | None = None) -> Schedule:
    return import_schedule(path, options).schedule


def write_schedule(schedule: Schedule, path: str | Path) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["flight_id", "flight", "origin", "destination", "departure", "arrival", "tail", "fleet"])
    for f in schedule.flights:
        times = [when.isoformat(timespec="minutes") for when in (f.local_departure, f.local_arrival)]
        writer.writerow([f.id, f.number, f.origin, f.destination, *times, f.tail, f.fleet])
    Path(path).write_bytes(text.getvalue().encode())
