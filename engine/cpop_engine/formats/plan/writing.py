"""A plan to its file, as CSV or as a workbook."""

import csv
import io
from collections.abc import Iterator, Mapping
from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.formats.files import atomic_write, check_writable
from cpop_engine.formats.formulas import escape
from cpop_engine.model.law import law_notice
from cpop_engine.model.planned_legs import planned_legs
from cpop_engine.model.report import Report

_COLUMNS = (
    "pairing,base,duty,flight_id,flight,origin,destination,departure,arrival,role,tail,block_minutes,"
    "fleet,pilots,extension,assumed"
)
_NOT_WRITTEN = (".xls", ".xlsm", ".xlsb", ".ods", ".pdf", ".gz", ".zip")


def check_plan_path(path: str | Path) -> None:
    """Refuse, before a run, a name that `write_plan` would refuse after it."""
    if (suffix := Path(path).suffix.lower()) in _NOT_WRITTEN:
        raise CpopError(f"{path}: a plan cannot be saved as {suffix}. End the name in .csv or .xlsx.")
    check_writable(path)


def write_plan(report: Report, path: str | Path, reasons: Mapping[str, str] | None = None) -> None:
    """Save a plan: as a workbook if the name ends in .xlsx, or else as CSV.

    A workbook says why each uncovered flight is. It works that out unless given a run's `reasons`.
    """
    check_plan_path(path)
    if Path(path).suffix.lower() == ".xlsx":
        from cpop_engine.formats.plan.workbook import workbook_bytes  # XlsxWriter is slow to load

        content = workbook_bytes(report, reasons)
    else:
        text = io.StringIO()
        rows = [_COLUMNS.split(","), *_csv_rows(report)]
        if notice := law_notice(report.problem.rules):  # on every row, so that no sorting or filter loses it
            rows = [[*rows[0], "warning"], *([*row, notice] for row in rows[1:])]
        csv.writer(text, lineterminator="\n").writerows(rows)
        # Excel reads UTF-8 only behind a byte-order mark, which scripts are better off without.
        content = text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
    with atomic_write(path) as file:
        file.write(content)


def _csv_rows(report: Report) -> Iterator[list[str]]:
    for planned in planned_legs(report):
        flight = planned.leg.flight
        place = planned.pairing, planned.base, planned.duty
        route = flight.id, flight.number, flight.origin, flight.destination
        times = (when.isoformat(timespec="minutes") for when in (flight.local_departure, flight.local_arrival))
        flying = planned.leg.role, flight.tail, flight.block, flight.fleet
        cells = *place, *route, *times, *flying, planned.pilots, *planned.marks
        yield ["" if cell is None else escape(str(cell)) for cell in cells]
