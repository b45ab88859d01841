"""The sheets of an xlsx, xlsb, xls or ods workbook."""

import io
import re
import zipfile
from concurrent.futures import CancelledError
from dataclasses import replace

from cpop_engine.errors import CpopError
from cpop_engine.formats.tables.cell_text import cell_text
from cpop_engine.formats.tables.progress import checked
from cpop_engine.formats.tables.source import Source
from cpop_engine.formats.tables.table import MAX_CELLS, MAX_COLUMNS, Table, gather

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>')
_FAR_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{3})\d{1,7}"[^>/]*>.*?</(?:\w+:)?c>', re.DOTALL)
_ODS_PART = re.compile(rb"<table:(?:covered-)?table-(row|cell)\b([^>]*)>")
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,12})"')
_ODS_TIME = re.compile(r"PT(\d\d+)H(\d\d)M(\d\d)S")
_MOST_CELLS = MAX_CELLS // 4  # the reader's own cells are four times the size of ours
_NARROWED_FROM = 1_000_000  # cells: a smaller sheet is simply read whole, and its strays dropped afterwards


def workbook_tables(source: Source) -> list[Table]:
    """One table for each sheet."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        data, had_strays = _within_limits(source)
        tables = []
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            for sheet in book.sheets_metadata:
                rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                table = gather(source.name, sheet.name, (map(_text, row) for row in rows), len(rows))
                hidden = sheet.visible != SheetVisibleEnum.Visible
                tables.append(replace(table, hidden=hidden, too_wide=table.too_wide or had_strays))
        return tables
    except (CpopError, CancelledError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a damaged file can make the Rust reader panic, which is no Exception
        raise CpopError(f"{source.name} is damaged, locked by a password, or no workbook. Save it again.") from None


def _within_limits(source: Source) -> tuple[bytes, bool]:
    """The workbook, and whether stray cells had to be taken out of it.

    The reader allocates a sheet's whole rectangle, so one cell far from the table could exhaust the memory.
    """
    if not source.data.startswith(b"PK"):
        return source.data, False
    narrowed = {}
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        for part in archive.namelist():
            if part == "content.xml":
                columns, rows = _ods_extent(archive.read(part))
            elif re.fullmatch(r"xl/worksheets/[^/]+\.xml", part):
                columns, rows = _extent(archive.read(part))
                if columns > MAX_COLUMNS and columns * rows > _NARROWED_FROM:
                    narrowed[part] = _FAR_CELL.sub(_unless_too_far, archive.read(part))
                    columns, rows = _extent(narrowed[part])
            else:
                continue
            if columns * rows > _MOST_CELLS:
                raise CpopError(
                    f"{source.name} reaches to row {rows:,} and column {columns:,}, more than {_MOST_CELLS:,} cells. "
                    "Clear the cells beyond the table, or save it as CSV."
                )
        return (_repacked(archive, narrowed), True) if narrowed else (source.data, False)


def _unless_too_far(cell: re.Match[bytes]) -> bytes:
    return cell[0] if _column_number(cell[1]) <= MAX_COLUMNS else b""


def _repacked(archive: zipfile.ZipFile, replaced: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for part in archive.namelist():
            copy.writestr(part, replaced.get(part) or archive.read(part))
    return packed.getvalue()


def _column_number(letters: bytes) -> int:
    """1 for column A."""
    return sum((letter - 64) * int(26**power) for power, letter in enumerate(reversed(letters)))


def _ods_extent(content: bytes) -> tuple[int, int]:
    """The widest filled column and the filled height, of all sheets together."""
    widest = height = 0
    for sheet in content.split(b"</table:table>"):
        row = column = last = 0
        for part in checked(_ODS_PART.finditer(sheet)):
            times = int(repeat[1]) if (repeat := _ODS_REPEAT.search(part[2])) else 1
            row, column = (row + times, 0) if part[1] == b"row" else (row, column + times)
            if b"value-type" in part[2]:
                widest = max(widest, column)
                last = row
        height += last
    return widest, height


def _extent(sheet: bytes) -> tuple[int, int]:
    """The last filled column and row of an xlsx sheet."""
    widest = b""
    last = b"0"
    for cell in checked(_FILLED_CELL.finditer(sheet)):
        letters, last = cell.groups()
        if (len(letters), letters) > (len(widest), widest):
            widest = letters
    return _column_number(widest), int(last)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        ods_time = cell.startswith("PT") and _ODS_TIME.fullmatch(cell)  # the reader leaves 24:00 and beyond as written
        return ":".join(ods_time.groups()) if ods_time else cell
    return cell_text(cell)
