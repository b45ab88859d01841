"""IATA's Standard Schedules Information Manual, chapter 7: fixed-width records of 200 characters."""

import re
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.listing import Listing
from cpop_engine.formats.schedule.times import read_offset, read_stamp
from cpop_engine.formats.tables import Source
from cpop_engine.formats.tables.progress import LOADING, checked
from cpop_engine.formats.tables.table import MAX_ROWS, Row, too_large
from cpop_engine.model.clocks import DAY


def _field(first: int, last: int = 0) -> slice:
    """A field by its positions in the standard, which count from 1 and include both ends."""
    return slice(first - 1, last or first)


# Record type 2, which begins an airline's legs.
_TIME_MODE = _field(2)
_SEASON_START = _field(15, 21)
_SEASON_END = _field(22, 28)
# Record type 3, one leg.
_SUFFIX = _field(2)
_AIRLINE = _field(3, 5)
_NUMBER = _field(6, 9)
_ITINERARY = _field(2, 11)  # what all the legs of one version of a flight share
_ITINERARY_OVERFLOW = _field(128)
_SEQUENCE = _field(12, 13)
_FIRST_DAY = _field(15, 21)
_LAST_DAY = _field(22, 28)
_WEEKDAYS = _field(29, 35)
_FREQUENCY_RATE = _field(36)
_ORIGIN = _field(37, 39)
_PASSENGER_DEPARTURE = _field(40, 43)
_AIRCRAFT_DEPARTURE = _field(44, 47)
_DEPARTURE_OFFSET = _field(48, 52)
_DESTINATION = _field(55, 57)
_AIRCRAFT_ARRIVAL = _field(58, 61)
_PASSENGER_ARRIVAL = _field(62, 65)
_ARRIVAL_OFFSET = _field(66, 70)
_AIRCRAFT_TYPE = _field(73, 75)
_AIRCRAFT_OWNER = _field(129, 131)
_COCKPIT_EMPLOYER = _field(132, 134)
_CABIN_EMPLOYER = _field(135, 137)
_ONWARD_AIRLINE = _field(138, 140)
_ONWARD_NUMBER = _field(141, 144)
_ONWARD_LAYOVER = _field(145)
_ONWARD_SUFFIX = _field(146)
_DISCLOSURE = _field(149)  # L or Z for a code-share, S or X for a wet lease
_DEPARTURE_DAY = _field(193)  # days after the flight's first leg leaves
# Record type 4, a detail of the leg before it.
_LEG_NAME = _field(2, 13)
_DATA_ELEMENT = _field(31, 33)
_OPERATING_AIRLINE = _field(40, 42)  # in data element 050, which names the flight that this leg duplicates

_RECORD = 200  # characters
_OPEN = "00XXX00"  # the date of a period's open end
_LEG = re.compile(r"3.{13}(\d\d[A-Z]{3}\d\d){2}[ 1-7]{7}", re.IGNORECASE)
_DAYS_LATER = {"A": -1, "J": -1} | {str(days): days for days in range(10)}  # by date variation
_UNNAMED = "ANOTHER AIRLINE"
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
    "operator": "Cockpit crew",
    "onward": "Onward flight",
    "code_share": "Code-share",
}


class _Leg(NamedTuple):
    """A record of type 3. Times are minutes after the midnight that begins a day of its period, on local clocks."""

    line: int
    record: str
    header: str  # the record of type 2 that it stands under
    departure: int
    departure_offset: int
    arrival: int
    arrival_offset: int
    duplicate: bool = False  # whether a record of type 4 says that another flight operates it
    operator: str = ""  # the airline of that flight

    @property
    def dates(self) -> tuple[str, str]:
        return self.record[_FIRST_DAY], self.record[_WEEKDAYS]

    @property
    def variation(self) -> int:
        return _DAYS_LATER.get(self.record[_DEPARTURE_DAY], 0)

    @property
    def daily(self) -> bool:
        return " " not in self.record[_WEEKDAYS]

    @property
    def itinerary(self) -> tuple[str, str, str]:
        """What it shares with the other legs of its flight."""
        return self.header, self.record[_ITINERARY], self.record[_ITINERARY_OVERFLOW]


def read_ssim(source: Source) -> Listing | None:
    """The legs of an SSIM file as rows, or None for any other file."""
    if source.path.is_dir() or source.is_workbook:
        return None
    head = source.text[:20_000]
    if not head.lstrip().upper().startswith("1AIRLINE STANDARD") and not any(map(_LEG.match, _records(head))):
        return None
    if max(map(source.text.count, "\r\n")) > 4 * MAX_ROWS:  # most legs bring a few records of details
        raise too_large(source.name)
    legs, bad_rows, closed = _legs(_records(source.text))
    flights = list(map(_with_shared_weekdays, _flights(legs)))
    legs = [leg for flight in flights for leg in flight]
    # In a file that gives any later leg a period of its own, a daily flight's legs may share theirs by chance.
    own_periods = any(leg.dates != flight[0].dates for flight in flights for leg in flight[1:])
    shifts = [shift for flight in checked(flights) for shift in _days_later(flight, own_periods)]
    following = [after for flight in flights for after in (*flight[1:], None)]
    rows = [_row(*parts) for parts in checked(zip(legs, shifts, following, strict=True))]
    notes = [f"Read as SSIM: {len(rows):,} legs, each repeated over its period, with the file's UTC offsets."]
    if moved := sum(map(bool, shifts)):
        notes.append(f"Later legs that have their first leg's period are put after the leg before them: {moved:,}.")
    if hired := sum(_employer(leg, _COCKPIT_EMPLOYER) != _employer(leg, _CABIN_EMPLOYER) for leg in legs):
        notes.append(
            f"Where cockpit and cabin crew have different employers, the cockpit's counts: {hired:,} of the legs."
        )
    if not closed:
        notes.append("The file ends without its closing record, so it may have been cut short.")
    roles = {role: index for index, role in enumerate(_COLUMNS)}
    lines = [leg.line for leg in legs]
    layout = Layout(source.name, tuple(_COLUMNS.values()), rows, lines, roles, row_word="line", inferred=False)
    in_utc = frozenset(leg.line for leg in legs if leg.header[_TIME_MODE] == "U")
    return Listing([layout], tuple(notes), bad_rows, utc_rows=in_utc)


def _records(text: str) -> list[str]:
    lines = re.split(r"\r{0,2}\n|\r", text.rstrip())
    if len(lines) == 1 and len(lines[0]) > _RECORD:  # as written to tape, with no line ends
        return [lines[0][start : start + _RECORD] for start in range(0, len(lines[0]), _RECORD)]
    return lines


def _legs(records: list[str]) -> tuple[list[_Leg], dict[int, str], bool]:
    """The legs, the faults by line, and whether the last airline's legs end with their closing record."""
    legs: list[_Leg] = []
    bad_rows = {}
    header = ""
    closed = True
    for line, text in enumerate(checked(records, LOADING), 1):
        record = text.upper().ljust(_RECORD)
        if record[0] == "2":
            header = record
            closed = False
        elif record[0] == "3":
            try:
                legs.append(_leg(line, record, header))
            except ValueError as fault:
                bad_rows[line] = str(fault)
        elif record[0] == "4":
            if record[_DATA_ELEMENT] == "050" and legs and legs[-1].record[_LEG_NAME] == record[_LEG_NAME]:
                legs[-1] = legs[-1]._replace(duplicate=True, operator=record[_OPERATING_AIRLINE].strip())
        elif record[0] == "5":
            closed = True
        elif record[0] not in "01" and text.strip():
            bad_rows[line] = "it is no SSIM record"
    return legs, bad_rows, closed


def _leg(line: int, record: str, header: str) -> _Leg:
    mode = header[_TIME_MODE]
    if mode not in ("L", "U"):
        raise ValueError("no record of type 2 before it says whether times are local or UTC")
    if not _LEG.match(record) or not record[_AIRCRAFT_TYPE].strip():
        raise ValueError("the leg is cut short, or its fields are out of place")
    leaves = record[_AIRCRAFT_DEPARTURE].strip() or record[_PASSENGER_DEPARTURE]
    lands = record[_AIRCRAFT_ARRIVAL].strip() or record[_PASSENGER_ARRIVAL]
    departure = _local_time(leaves, record[_DEPARTURE_OFFSET], mode)
    arrival = _local_time(lands, record[_ARRIVAL_OFFSET], mode)
    return _Leg(line, record, header, *departure, *arrival)


def _local_time(time: str, offset: str, mode: str) -> tuple[int, int]:
    """Local minutes after the midnight that begins the record's date, and the offset."""
    stamp = read_stamp(time)
    ahead = read_offset(offset)
    if stamp is None or ahead is None or not re.fullmatch(r"\d{4}[+-]\d{4}", time + offset):
        raise ValueError(f"{time + offset!r} is not a time and its UTC offset")
    return stamp.minute + (ahead if mode == "U" else 0), ahead


def _flights(legs: list[_Leg]) -> list[list[_Leg]]:
    """The legs, grouped by flight and in their flight's order, wherever they stand in the file.

    Some writers number every version of a flight alike. A leg number that comes again then begins another version.
    """
    flights: list[dict[str, _Leg]] = []
    latest: dict[tuple[str, str, str], dict[str, _Leg]] = {}
    for leg in legs:
        sequence = leg.record[_SEQUENCE].replace(" ", "0")
        if leg.itinerary not in latest or sequence in latest[leg.itinerary]:
            latest[leg.itinerary] = {}
            flights.append(latest[leg.itinerary])
        latest[leg.itinerary][sequence] = leg
    return [[flight[sequence] for sequence in sorted(flight)] for flight in flights]


def _with_shared_weekdays(flight: list[_Leg]) -> list[_Leg]:
    """Some writers move a later leg's weekdays on by a day, but not its period. Such a leg takes the first leg's."""
    first = flight[0].record
    next_days = {str(int(day) % 7 + 1) for day in first[_WEEKDAYS].replace(" ", "")}
    legs = flight[:1]
    for leg in flight[1:]:
        same_period = all(leg.record[end] == first[end] != _OPEN for end in (_FIRST_DAY, _LAST_DAY))
        if same_period and not leg.daily and set(leg.record[_WEEKDAYS].replace(" ", "")) == next_days:
            record = leg.record[: _WEEKDAYS.start] + first[_WEEKDAYS] + leg.record[_WEEKDAYS.stop :]
            if _days_later([*legs, leg._replace(record=record)], own_periods=False)[-1] == 1:
                leg = leg._replace(record=record)
        legs.append(leg)
    return legs


def _days_later(flight: list[_Leg], own_periods: bool) -> list[int]:
    """How many days after the days of its period each leg of a flight leaves.

    By the standard it is none, since each leg has its own period. Some systems give every leg the first leg's. Then
    the date variation counts the days, and a leg never leaves before the one before it has landed.
    """
    first = flight[0]
    shifts = [0]
    for before, leg in pairwise(flight):
        by_chance = leg.daily and (own_periods or leg.record[_FIRST_DAY] == _OPEN)
        if leg.dates != first.dates or by_chance:
            shifts.append(0)
            continue
        left = before.departure + DAY * shifts[-1] - before.departure_offset
        landed = left + (before.arrival - before.arrival_offset - left) % DAY
        in_order = -((leg.departure - leg.departure_offset - landed) // DAY)
        shifts.append(max(in_order, leg.variation - first.variation) if leg.variation else in_order)
    return shifts


def _employer(leg: _Leg, field: slice) -> str:
    """The airline that employs a crew. A blank field means the aircraft's owner, and a blank owner the airline."""
    employer = leg.record[field].strip() or leg.record[_AIRCRAFT_OWNER].strip() or leg.operator
    if employer == "X" or (not employer and leg.record[_DISCLOSURE] in "LZSX"):  # it has no code, or is not named
        return _UNNAMED
    return employer or leg.record[_AIRLINE].strip()


def _onward(leg: _Leg, after: _Leg | None) -> str:
    """The aircraft's next flight, as in XX42 or XX42/1 after a day's layover. It stays for its flight's next leg."""
    record = leg.record
    if record[_ONWARD_NUMBER].strip():
        airline = record[_ONWARD_AIRLINE].strip() or record[_AIRLINE].strip()
        number = airline + _flight_number(record[_ONWARD_NUMBER], record[_ONWARD_SUFFIX])
        return f"{number}/{record[_ONWARD_LAYOVER]}" if record[_ONWARD_LAYOVER].isdigit() else number
    return record[_AIRLINE].strip() + _flight_number(record[_NUMBER], record[_SUFFIX]) if after else ""


def _flight_number(digits: str, suffix: str) -> str:
    return (digits.strip().lstrip("0") or "0") + suffix.strip()


def _period_end(leg: _Leg, field: slice, season_field: slice) -> str:
    """An open end is that of the whole file's validity."""
    return (leg.header[season_field].strip() or _OPEN) if leg.record[field] == _OPEN else leg.record[field]


def _row(leg: _Leg, days_later: int, after: _Leg | None) -> Row:
    """The leg's cells, in the order of `_COLUMNS`. The two offsets settle the day of the arrival."""
    record = leg.record
    departure = leg.departure + DAY * days_later
    return (
        record[_AIRLINE].strip(),
        record[_AIRLINE].strip() + _flight_number(record[_NUMBER], record[_SUFFIX]),
        _period_end(leg, _FIRST_DAY, _SEASON_START),
        _period_end(leg, _LAST_DAY, _SEASON_END),
        record[_WEEKDAYS].replace(" ", "."),
        record[_FREQUENCY_RATE].strip(),
        record[_ORIGIN].strip(),
        f"{_time_text(departure, leg.departure_offset)} {departure // DAY:+}",
        record[_DESTINATION].strip(),
        _time_text(leg.arrival, leg.arrival_offset),
        record[_AIRCRAFT_TYPE].strip(),
        _employer(leg, _COCKPIT_EMPLOYER),
        _onward(leg, after),
        "yes" if leg.duplicate or record[_DISCLOSURE] in "LZ" else "",
    )


def _time_text(minutes: int, offset: int) -> str:
    minute = minutes % DAY
    zone = f"{'-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}"
    return f"{minute // 60:02}:{minute % 60:02}{zone}"
