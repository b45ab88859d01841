"""The delays that really happened, from a schedule file that has columns for them."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.formats.names import BLANKS, plain_number
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.formats.schedule.importer import Importer
from cpop_engine.formats.schedule.vocabulary import fold, ideas_of
from cpop_engine.model.schedule import Flight
from cpop_engine.studies.replay import Recorded

_DELAY = re.compile(r"delay|verspatung|retard|retraso|atraso|ritardo|rotar|задержк|延误")
_NOT_MINUTES = re.compile(r"group|code|reason|cause|delayed|flag|indicator|sec|hour|hrs|\d")
_NUMBER = re.compile(r"[+-]?[0-9]{1,5}(?:([.,])[0-9]+)?")
_NEGATIVE = re.compile(r"^(?:[−–](.+)|\((.+)\)|(.+)-)$")  # as spreadsheets and accounting systems write one
_THOUSANDS = re.compile(r"[1-9][.,][0-9]{3}")  # or else a number with three decimals


def read_delays(path: str | Path, options: ImportOptions | None = None) -> dict[Flight, Recorded]:
    """Each flight that has a record. With one of the two delays alone, it is taken to have kept its block time."""
    options = options or ImportOptions()
    draft = Importer(path, options.encoding).draft(options)
    if draft.error:
        raise draft.error
    layout = draft.layout
    columns = [_column(layout.headings, side) for side in ("dep", "arr")]
    if columns == [None, None]:
        raise CpopError(f"{layout.place} records no delays. It needs minutes under DepDelay and ArrDelay.")
    cells = {
        number: [_signed(row[column]) for column in columns if column is not None and column < len(row)]
        for number, row in zip(layout.numbers, layout.rows, strict=True)
    }
    marks = _decimal_marks({cell for row in cells.values() for cell in row})
    recorded = {}
    for flight, entry in draft.flights:
        place = f"{layout.place}, {layout.row_word} {entry.row}"
        known = [_minutes(cell, marks, place) for cell in cells[entry.row] if cell not in BLANKS]
        if known and not entry.cancelled:
            recorded[flight] = Recorded(known[0], known[-1])
    if not recorded:
        raise CpopError(f"{layout.place} has columns for delays, but they are empty. Choose another file.")
    return recorded


def matched(recorded: Mapping[Flight, Recorded], flights: Iterable[Flight]) -> dict[Flight, Recorded]:
    """The records of these flights. Files name flights differently, so route and time tell which is which."""
    by_time = {(f.origin, f.destination, f.departure): late for f, late in recorded.items()}
    by_number = {(f.origin, f.destination, f.departure, f.number): late for f, late in recorded.items()}
    return {
        flight: by_number.get((*when, flight.number), by_time[when])
        for flight in flights
        if (when := (flight.origin, flight.destination, flight.departure)) in by_time
    }


def _column(headings: Iterable[str], side: str) -> int | None:
    """The column with the plainest heading: DepDelay, rather than DepDelayMinutes, which hides early flights."""
    fitting = [
        (len(heading), index)
        for index, heading in enumerate(headings)
        if _DELAY.search(fold(heading))
        and ideas_of(heading) & {"dep", "arr"} == {side}
        and not _NOT_MINUTES.search(fold(heading))
    ]
    return min(fitting)[1] if fitting else None


def _signed(cell: str) -> str:
    return cell if cell in BLANKS else _NEGATIVE.sub(r"-\1\2\3", plain_number(cell))


def _decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell shows to be a decimal one."""
    certain = (_NUMBER.fullmatch(cell) for cell in cells if not _THOUSANDS.fullmatch(cell))
    return {number[1] for number in certain if number and number[1]}


def _minutes(cell: str, decimal_marks: set[str], place: str) -> float:
    if not _NUMBER.fullmatch(cell):
        raise CpopError(f"{place}: the delay {cell!r:.40} is no number of minutes. Correct it, or leave it empty.")
    if _THOUSANDS.fullmatch(cell) and cell[1] not in decimal_marks:
        raise CpopError(
            f"{place}: the delay {cell!r} could be about {cell[0]} min or {cell[0]}{cell[2:]} min. "
            "Save the delays as whole minutes, with no separator."
        )
    return float(cell.replace(",", "."))
