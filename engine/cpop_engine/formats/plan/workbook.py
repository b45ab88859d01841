"""A plan as an Excel workbook, with real dates, durations and numbers. Text is always written as text."""

import io
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from typing import Any

import xlsxwriter

from cpop_engine.errors import CpopError
from cpop_engine.formats.formulas import escape
from cpop_engine.formats.plan.sheets import Cell, Sheet, sheets_of
from cpop_engine.model.report import Report
from cpop_engine.model.uncovered.reasons import reasons as find_reasons
from cpop_engine.system.cancellation import cancellation_point

_NUMBER_FORMATS: dict[type, tuple[str, int]] = {  # with the width that each needs
    str: ("@", 0),
    int: ("#,##0", 8),
    float: ("#,##0.00", 13),
    date: ("yyyy-mm-dd", 11),
    datetime: ("yyyy-mm-dd hh:mm", 16),
    timedelta: ("[h]:mm", 8),
}
_MAX_ROWS = 1_048_575  # as many as an Excel sheet holds under its headings
_WIDEST = 90  # characters: a wider column would not fit a screen


def workbook_bytes(report: Report, reasons: Mapping[str, str] | None = None) -> bytes:
    """The whole xlsx file. Its Legs sheet reads back as the plan."""
    sheets = sheets_of(report, find_reasons(report.problem, report.uncovered) if reasons is None else reasons)
    return sheets_bytes(f"Crew pairings for {report.problem.schedule.name}", sheets)


def sheets_bytes(title: str, sheets: Iterable[Sheet]) -> bytes:
    """An xlsx file of any sheets."""
    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True, "remove_timezone": True})
    book.set_properties({"title": title})
    looks = {kind: book.add_format({"num_format": code}) for kind, (code, _) in _NUMBER_FORMATS.items()}
    left = {kind: book.add_format({"num_format": code, "align": "left"}) for kind, (code, _) in _NUMBER_FORMATS.items()}
    warning = book.add_format({"num_format": "@", "bold": True, "font_color": "#b3261e", "text_wrap": True})
    heading = book.add_format({"bold": True, "font_color": "#ffffff", "bg_color": "#0068a5"})
    for sheet in sheets:
        if len(sheet.rows) > _MAX_ROWS:
            raise CpopError(f"The plan's {sheet.name} take more rows than a workbook has. Save it as CSV.")
        page = book.add_worksheet(sheet.name)
        page.write_row(0, 0, sheet.heading.split(", "), heading)
        mixed = sheet.name in ("Summary", "Rules")  # text and numbers in one column line up on the left
        for row, cells in enumerate(sheet.rows, 1):
            cancellation_point()
            warns = sheet.name == "Summary" and cells[0] == "Warning"
            for column, cell in enumerate(cells):
                _write(page, row, column, cell, {str: warning} if warns else left if mixed else looks)
        _lay_out(page, sheet)
    book.close()
    return content.getvalue()


def _write(page: Any, row: int, column: int, cell: Cell, looks: dict[type, Any]) -> None:
    if isinstance(cell, str):
        if cell.startswith("<r>") and cell.endswith("</r>"):  # XlsxWriter would take it for its own rich text
            page.write_rich_string(row, column, cell[:1], cell[1:2], cell[2:], looks[str])
        elif cell:  # a text cell needs no apostrophe, but one that is there must outlive reading back
            page.write_string(row, column, escape(cell) if cell.startswith("'") else cell, looks[str])
    elif isinstance(cell, timedelta):
        page.write_number(row, column, cell / timedelta(days=1), looks[timedelta])
    elif isinstance(cell, date):
        page.write_datetime(row, column, cell, looks[type(cell)])
    elif cell is not None:
        page.write_number(row, column, cell, looks[type(cell)])


def _lay_out(page: Any, sheet: Sheet) -> None:
    names = sheet.heading.split(", ")
    for column, name in enumerate(names):
        cells = (row[column] for row in sheet.rows if row[column] is not None)
        needed = max((len(c) if isinstance(c, str) else _NUMBER_FORMATS[type(c)][1] for c in cells), default=0)
        page.set_column(column, column, min(_WIDEST, max(needed, len(name) + 2) + 2))
    page.freeze_panes(1, 0)
    if sheet.filtered and sheet.rows:
        page.autofilter(0, 0, len(sheet.rows), len(names) - 1)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
