"""The rows of a plan file, and what a spreadsheet may have done to their cells."""

import contextlib
import re
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.formats.formulas import unescape
from cpop_engine.formats.tables import Table, read_tables

ROLES = {"operate": True, "deadhead": False}
_KEYS = ("pairing", "flight_id", "role")
_WRITTEN_TIME = re.compile(r"(\d{1,4})[./-](\d{1,2})[./-](\d{1,4}),?\s+(\d{1,2}):(\d\d)(?::\d\d)?\s*([ap]m)?", re.I)
_SERIAL = re.compile(r"\d{5}([.,]\d+)?")
_SERIAL_ZERO = datetime(1899, 12, 30)


class Row(NamedTuple):
    """One leg as its file has it. A cell is empty where the file has no such column."""

    place: str
    pairing: str
    flight_id: str
    role: str
    flight: str
    origin: str
    destination: str
    departure: str
    arrival: str
    departure_utc: str
    arrival_utc: str
    tail: str
    fleet: str
    assumed: str

    @property
    def is_assumed(self) -> bool:
        """Whether the row says that its flight is in no schedule, and was only assumed to fly."""
        return self.assumed.strip().lower() == "yes"


def read_rows(path: str | Path) -> list[Row]:
    """The legs of a plan in any delimited text or workbook, past titles, empty rows, totals and repeated headings."""
    table, start = _plan_table(path)
    heading = [_column_name(cell) for cell in table.rows[start]]
    for name in _KEYS:
        if heading.count(name) > 1:
            raise CpopError(f"{table.place} has two columns called {name}. Keep one.")
    columns = [heading.index(name) if name in heading else -1 for name in Row._fields[1:]]
    rows = [
        Row(f"{table.place}, row {number}", *(unescape(cells[c]) if 0 <= c < len(cells) else "" for c in columns))
        for number, cells in enumerate(table.rows[start + 1 :], start + 2)
        if cells != table.rows[start]
    ]
    pairings = {row.pairing for row in rows if row.flight_id} - {""}
    return [row for row in rows if row.flight_id or row.role or row.pairing in pairings]


def _plan_table(path: str | Path) -> tuple[Table, int]:
    found = []
    nearest = set[str]()
    for table in read_tables(path):
        for index, cells in enumerate(table.rows[:50]):
            present = set(map(_column_name, cells)).intersection(_KEYS)
            nearest = max(nearest, present, key=len)
            if len(present) == len(_KEYS):
                found.append((table, index))
                break
    if not found:
        missing = next(name for name in _KEYS if name not in nearest)
        raise CpopError(
            f"{path} has no column called {missing}. A plan needs the headings pairing, flight_id and role."
        )
    if len({tuple(table.rows) for table, _ in found}) > 1:
        sheets = " and ".join(table.sheet for table, _ in found)
        raise CpopError(f"{path} holds different plans on the sheets {sheets}. Keep one.")
    return found[0]


def _column_name(cell: str) -> str:
    return re.sub(r"[\W_]+", "_", cell.lower()).strip("_").replace("flightid", "flight_id").removesuffix("_local")


def readings(cell: str) -> set[datetime]:
    """Every time that a cell could mean: one for ISO or a serial number, and up to two for 03/04/2026 08:00."""
    with contextlib.suppress(ValueError):
        return {datetime.fromisoformat(cell.upper())}
    if _SERIAL.fullmatch(cell):
        return {_SERIAL_ZERO + timedelta(minutes=round(float(cell.replace(",", ".")) * 1440))}
    if not (match := _WRITTEN_TIME.fullmatch(cell)):
        return set()
    a, b, c, hour, minute = map(int, match.groups()[:5])
    if match[6]:
        hour = hour % 12 + 12 * (match[6].lower() == "pm")
    year = c + 2000 * (c < 100)
    found = set()
    for day in [(a, b, c)] if a > 31 else [(year, a, b), (year, b, a)]:
        with contextlib.suppress(ValueError):
            found.add(datetime(*day, hour, minute))
    return found
