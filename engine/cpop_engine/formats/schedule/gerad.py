"""The monthly instances of Kasirzadeh, Saddoune and Soumis (2017): a folder with one file of legs for each day."""

import functools
import re
from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.formats.names import read_airport, read_name
from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.listing import Listing
from cpop_engine.formats.tables import Source, read_tables
from cpop_engine.model.plan import Leg, Pairing, Plan
from cpop_engine.model.schedule import Schedule

_BASES = "listOfBases.csv"
_PAIRINGS = "initialSolution.in"
_ROLES = ("id", "origin", "date", "departure", "destination", "arrival_date", "arrival")
_HEADINGS = ("Leg", "From", "Date", "Departure", "To", "Arrival date", "Arrival", "File")
_DEADHEAD = "TDH_"


def read_gerad(source: Source) -> Listing | None:
    """The whole instance, from its folder, its list of bases or its pairings. One day's file opens as just that day."""
    folder = source.path if source.path.is_dir() else source.path.parent
    one_day = source.path.match("day_*.csv") and (folder / _BASES).is_file()
    if not (source.path.is_dir() or one_day or source.name in (_BASES, _PAIRINGS)):
        return None
    days = [source.path] if one_day else sorted(folder.glob("day_*.csv"), key=lambda path: (len(path.name), path.name))
    if not days:
        raise CpopError(f"{folder} is a folder with no day_1.csv of a GERAD instance. Open the schedule's own file.")
    legs = ((row, day.name) for day in days for row in read_tables(day)[0].rows if any(row) and row[0][:1] != "#")
    rows = [(*row[: len(_ROLES)], file) for row, file in legs]
    roles = {role: index for index, role in enumerate(_ROLES)}
    name = source.name if one_day else folder.resolve().name
    layout = Layout(name, _HEADINGS, rows, list(range(1, len(rows) + 1)), roles, row_word="leg", inferred=False)
    note = f"Read as a GERAD instance of {len(days)} days, with all times on one clock."
    if one_day:
        note = f"This is one day of a GERAD instance, on one clock. Open its folder or {_BASES} for the whole month."
    plan = functools.partial(_plan, folder / _PAIRINGS)
    return Listing([layout], (note,), clock="one", bases=_bases(folder / _BASES), plan=plan)


def _bases(path: Path) -> tuple[str, ...]:
    """The airports whose status is 1."""
    if not path.is_file():
        return ()
    rows = [row for row in read_tables(path)[0].rows if any(row)]
    headings = next((names for row in rows if "status" in (names := [cell.lower() for cell in row])), [])
    airport, status = (headings.index("airport"), headings.index("status")) if "airport" in headings else (0, 1)
    based = [row[airport] for row in rows if len(row) > max(airport, status) and read_name(row[status]) == "1"]
    if not any(based):
        raise CpopError(f"{path} names no base. It needs the columns airport and status, with 1 for a base.")
    return tuple(sorted(map(read_airport, based)))


def _plan(path: Path, schedule: Schedule) -> Plan | None:
    """The published pairings, unless some of their legs are not in the schedule."""
    pairings = []
    text = Source(path).text if path.is_file() else ""
    for name, listed in re.findall(r"Pairing\s+(\w+)\s*:\s*Base\s+\w+\s*:([^;]*);", text):
        legs = re.findall(r"[^\s,]+", listed)
        flights = [schedule.by_id.get(leg.removeprefix(_DEADHEAD)) for leg in legs]
        if not flights or None in flights:
            return None
        flown = (Leg(f, not leg.startswith(_DEADHEAD)) for f, leg in zip(flights, legs, strict=True) if f)
        pairings.append(Pairing(name, tuple(sorted(flown, key=lambda leg: leg.flight.departure))))
    return Plan(tuple(pairings)) if pairings else None
