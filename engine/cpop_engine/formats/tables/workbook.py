"""The sheets of an xlsx, xlsb, xls or ods workbook."""

import io
import re
import zipfile
from concurrent.futures import CancelledError
from datetime import date, datetime, time, timedelta

from cpop_engine.errors import CpopError
from cpop_engine.formats.tables.progress import checked
from cpop_engine.formats.tables.source import Source
from cpop_engine.formats.tables.table import MAX_CELLS, Table, gather

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>')
_ODS_PART = re.compile(rb"<table:(?:covered-)?table-(row|cell)\b([^>]*)>")
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,12})"')
_ODS_TIME = re.compile(r"PT(\d\d+)H(\d\d)M(\d\d)S")
_MOST_CELLS = MAX_CELLS // 4  # the reader's own cells are four times the size of ours


def workbook_tables(source: Source) -> list[Table]:
    from python_calamine import CalamineWorkbook

    try:
        _refuse_sprawl(source)
        with CalamineWorkbook.from_filelike(io.BytesIO(source.data)) as book:
            sheets = (
                (name, book.get_sheet_by_name(name).to_python(skip_empty_area=False)) for name in book.sheet_names
            )
            return [gather(source.name, name, (map(_text, row) for row in rows), len(rows)) for name, rows in sheets]
    except (CpopError, CancelledError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a damaged file can make the Rust reader panic, which is no Exception
        raise CpopError(f"{source.name} is damaged, locked by a password, or no workbook. Save it again.") from None


def _refuse_sprawl(source: Source) -> None:
    """The reader allocates a sheet's whole rectangle, so one stray cell far away would exhaust the memory."""
    if not source.data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        for part in archive.namelist():
            if part == "content.xml":
                columns, rows = _ods_extent(archive.read(part))
            elif re.fullmatch(r"xl/worksheets/[^/]+\.xml", part):
                columns, rows = _extent(archive.read(part))
            else:
                continue
            if columns * rows > _MOST_CELLS:
                raise CpopError(
                    f"{source.name} reaches to row {rows:,} and column {columns:,}, more than {_MOST_CELLS:,} cells. "
                    "Clear the cells beyond the table, or save it as CSV."
                )


def _ods_extent(content: bytes) -> tuple[int, int]:
    """The widest filled column and the filled height, of all sheets together."""
    widest = height = 0
    for sheet in content.split(b"</table:table>"):
        row = column = last = 0
        for part in checked(_ODS_PART.finditer(sheet)):
            times = int(repeat[1]) if (repeat := _ODS_REPEAT.search(part[2])) else 1
            row, column = (row + times, 0) if part[1] == b"row" else (row, column + times)
            if b"value-type" in part[2]:
                widest, last = max(widest, column), row
        height += last
    return widest, height


def _extent(sheet: bytes) -> tuple[int, int]:
    widest, last = b"", b"0"
    for cell in checked(_FILLED_CELL.finditer(sheet)):
        letters, last = cell.groups()
        if (len(letters), letters) > (len(widest), widest):
            widest = letters
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(widest))), int(last)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        ods_time = cell.startswith("PT") and _ODS_TIME.fullmatch(cell)  # the reader leaves 24:00 and beyond as written
        return ":".join(ods_time.groups()) if ods_time else cell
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
