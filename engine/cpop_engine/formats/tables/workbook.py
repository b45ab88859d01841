"""The sheets of an xlsx, xlsb, xls or ods workbook."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

from cpop_engine.errors import CpopError
from cpop_engine.formats.tables.source import Source
from cpop_engine.formats.tables.table import MAX_CELLS, Table, gather

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>')


def workbook_tables(source: Source) -> list[Table]:
    from python_calamine import CalamineWorkbook

    try:
        _refuse_sprawl(source)
        with CalamineWorkbook.from_filelike(io.BytesIO(source.data)) as book:
            sheets = (
                (name, book.get_sheet_by_name(name).to_python(skip_empty_area=False)) for name in book.sheet_names
            )
            return [gather(source.name, name, (map(_text, row) for row in rows)) for name, rows in sheets]
    except (CpopError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a damaged file can make the Rust reader panic, which is no Exception
        raise CpopError(f"{source.name} is damaged, locked by a password, or no workbook. Save it again.") from None


def _refuse_sprawl(source: Source) -> None:
    """The reader allocates a sheet's whole rectangle, so one stray cell far away would exhaust the memory."""
    if not source.data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        for part in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", part):
                letters, last_row = _extent(archive.read(part))
                columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
                if columns * last_row > MAX_CELLS // 2:
                    raise CpopError(
                        f"{source.name} has a sheet that reaches to cell {letters.decode()}{last_row}. "
                        "Clear the cells beyond the table, or save it as CSV."
                    )


def _extent(sheet: bytes) -> tuple[bytes, int]:
    widest, last = b"", b"0"
    for cell in _FILLED_CELL.finditer(sheet):
        letters, last = cell.groups()
        if (len(letters), letters) > (len(widest), widest):
            widest = letters
    return widest, int(last)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, date):
        return f"{cell} 00:00:00"  # the reader gives a midnight departure as a bare date
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        return f"{'-' * (cell < timedelta())}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
