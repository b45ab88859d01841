"""IATA's Standard Schedules Information Manual, chapter 7: fixed-width records of 200 characters."""

import re

from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.listing import Listing
from cpop_engine.formats.schedule.times import read_offset, read_stamp
from cpop_engine.formats.tables import Source
from cpop_engine.formats.tables.progress import LOADING, checked
from cpop_engine.formats.tables.table import MAX_ROWS, too_large
from cpop_engine.model.clocks import DAY

_RECORD = 200
_LEG = re.compile(r"3.{13}(\d\d[A-Z]{3}\d\d){2}[ 1-7]{7}", re.IGNORECASE)
_COLUMNS = {
    "carrier": "Airline",
    "flight": "Flight",
    "valid_from": "Period from",
    "valid_to": "Period to",
    "days": "Days",
    "every_weeks": "Frequency rate",
    "origin": "From",
    "departure": "Departure",
    "destination": "To",
    "arrival": "Arrival",
    "fleet": "Aircraft type",
    "code_share": "Code-share",
}
_DAYS_LATER = {"A": -1, "J": -1} | {str(days): days for days in range(10)}


def read_ssim(source: Source) -> Listing | None:
    if source.path.is_dir() or source.is_workbook:
        return None
    head = source.text[:20_000]
    if not head.lstrip().upper().startswith("1AIRLINE STANDARD") and not any(map(_LEG.match, _records(head))):
        return None
    if max(map(source.text.count, "\r\n")) > 4 * MAX_ROWS:  # most legs bring a few records of details
        raise too_large(source.name)
    rows: list[tuple[str, ...]] = []
    numbers, bad_rows, notes = [], {}, []
    mode, season_end, closed, leg = "", "", True, ""
    for number, line in enumerate(checked(_records(source.text), LOADING), 1):
        record = line.upper().ljust(_RECORD)
        if record[0] == "2":
            mode, season_end, closed = record[1], record[21:28], False
        elif record[0] == "3":
            try:
                rows.append(_row(record, mode, season_end, rows[-1] if leg[1:11] == record[1:11] else None))
                numbers.append(number)
                leg = record
            except ValueError as fault:
                bad_rows[number], leg = str(fault), ""
        elif record[0] == "4" and record[30:33] == "050" and leg[1:13] == record[1:13]:
            rows[-1] = (*rows[-1][:-1], "yes")  # data element 050 names the flight that really operates this leg
        elif record[0] not in "0145" and line.strip():
            bad_rows[number] = "it is no SSIM record"
        closed |= record[0] == "5"
    if not closed:
        notes.append("The file ends without its closing record, so it may have been cut short.")
    roles = {role: index for index, role in enumerate(_COLUMNS)}
    layout = Layout(source.name, tuple(_COLUMNS.values()), rows, numbers, roles, row_word="line", inferred=False)
    notes.insert(0, f"Read as SSIM: {len(rows):,} legs, each repeated over its period, with the file's UTC offsets.")
    return Listing([layout], tuple(notes), bad_rows)


def _records(text: str) -> list[str]:
    lines = re.split(r"\r{0,2}\n|\r", text.rstrip())
    if len(lines) == 1 and len(lines[0]) > _RECORD:  # as written to tape, with no line ends
        return [lines[0][start : start + _RECORD] for start in range(0, len(lines[0]), _RECORD)]
    return lines


def _row(record: str, mode: str, season_end: str, previous_leg: tuple[str, ...] | None) -> tuple[str, ...]:
    if mode not in ("L", "U"):
        raise ValueError("no record of type 2 before it says whether times are local or UTC")
    if not _LEG.match(record) or not record[72:75].strip():
        raise ValueError("the leg is cut short, or its fields are out of place")
    leaves = _minutes(record[43:47].strip() or record[39:43], record[47:52], mode)
    lands = _minutes(record[57:61].strip() or record[61:65], record[65:70], mode)
    days = _DAYS_LATER.get(record[192])
    if days is None and previous_leg and record[11:13] != "01":
        days = _days_after(previous_leg, leaves, record[14:35])
    departure = leaves[0] + DAY * (days or 0)
    arrival = lands[0] + DAY * _DAYS_LATER[record[193]] if record[193] in _DAYS_LATER else None
    if arrival is not None and arrival - lands[1] <= departure - leaves[1] and record[192:194] == "00":
        arrival = None  # some systems fill the date variation with zeros
    last = season_end if record[21:28] == "00XXX00" and season_end.strip() else record[21:28]
    return (
        record[2:5].strip(),
        (record[5:9].strip().lstrip("0") or "0") + record[1].strip(),
        record[14:21],
        last,
        record[28:35].replace(" ", "."),
        record[35].strip(),
        record[36:39].strip(),
        _written(departure, leaves[1], True),
        record[54:57].strip(),
        _written(lands[0] if arrival is None else arrival, lands[1], arrival is not None),
        record[72:75].strip(),
        "yes" if record[148] in "LZ" else "",
    )


def _minutes(time: str, offset: str, mode: str) -> tuple[int, int]:
    """Local minutes after the midnight that begins the record's date, and the offset."""
    stamp, ahead = read_stamp(time), read_offset(offset)
    if stamp is None or ahead is None or not re.fullmatch(r"\d{4}[+-]\d{4}", time + offset):
        raise ValueError(f"{time + offset!r} is not a time and its UTC offset")
    return stamp.minute + (ahead if mode == "U" else 0), ahead


def _days_after(previous_leg: tuple[str, ...], leaves: tuple[int, int], dates: str) -> int:
    """With no date variation, a later leg that has the same dates as the one before leaves after that one lands."""
    left, landed = read_stamp(previous_leg[7]), read_stamp(previous_leg[9])
    if not left or not landed or (previous_leg[2], previous_leg[4]) != (dates[:7], dates[14:].replace(" ", ".")):
        return 0
    start = left.minute + DAY * (left.shift or 0) - (left.offset or 0)
    arrival = start + (landed.minute - (landed.offset or 0) - start) % DAY
    return -((leaves[0] - leaves[1] - arrival) // DAY)


def _written(minutes: int, offset: int, day_known: bool) -> str:
    days, minute = divmod(minutes, DAY)
    zone = f"{'-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}"
    return f"{minute // 60:02}:{minute % 60:02}{zone}" + (f" {days:+}" if day_known else "")
