"""Our own schedule CSV."""

import csv
import io
from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.formats.files import atomic_write
from cpop_engine.formats.formulas import escape
from cpop_engine.model.schedule import Schedule

OWN_HEADINGS = ("flight_id", "flight", "origin", "destination", "departure", "arrival", "tail", "fleet")


def write_schedule(schedule: Schedule, path: str | Path) -> None:
    """Write dated flights with their UTC offsets. There is a `fleet` column only if some flight has one."""
    if Path(path).suffix.lower() in (".xlsx", ".xls", ".ods", ".gz", ".zip"):
        raise CpopError(f"A schedule is written as CSV. Give {Path(path).name} the ending .csv.")
    width = len(OWN_HEADINGS) - (not any(flight.fleet for flight in schedule.flights))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(OWN_HEADINGS[:width])
    for f in schedule.flights:
        times = (when.isoformat(timespec="minutes") for when in (f.local_departure, f.local_arrival))
        writer.writerow(map(escape, (f.id, f.number, f.origin, f.destination, *times, f.tail, f.fleet)[:width]))
    with atomic_write(path) as file:
        file.write(text.getvalue().encode())
