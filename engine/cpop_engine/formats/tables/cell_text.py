"""A typed cell, of a workbook or a frame, as the text that a CSV file would hold."""

from datetime import date, datetime, time, timedelta


def cell_text(cell: object) -> str:
    """Dates and times are in ISO form, and whole numbers have no decimals."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        rounded = cell + timedelta(milliseconds=500)
        ends_day = rounded.day != cell.day and cell.microsecond < 999_500  # 23:59:59.999 is no rounding error
        return (cell if ends_day else rounded).isoformat(" ", "seconds")
    if isinstance(cell, date):
        return f"{cell} 00:00:00"  # the reader gives a midnight departure as a bare date
    if isinstance(cell, time) and cell.tzinfo is None:
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        return f"{'-' * (cell < timedelta())}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
