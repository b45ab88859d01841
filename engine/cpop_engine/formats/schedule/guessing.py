"""What columns mean where their headings do not say, or say something that their values contradict."""

from collections import defaultdict
from itertools import combinations, pairwise
from statistics import median

from cpop_engine.formats.names import BLANKS
from cpop_engine.formats.schedule import cells
from cpop_engine.formats.schedule.cells import Column
from cpop_engine.formats.schedule.dates import ORDERS, written_date
from cpop_engine.formats.schedule.times import read_stamp
from cpop_engine.formats.schedule.weekdays import read_weekdays
from cpop_engine.model.clocks import DAY

_NEVER_GUESSED = {"other", "passenger", "actual", "distance", "stops", "onward"}
_NOT_OF_THE_FLIGHT = {"other", "tail", "aircraft", "fleet"}  # a date under such a heading is not the day of a flight
_VERSIONS = {"actual", "estimated", "utc", "local"}  # times that differ in one of these are not a taxi apart
_LONGEST_TAXI = 60  # minutes: even at a crowded hub, few taxis take longer
_SEASON = 183  # days: the flights of one file follow each other more closely than this
LONGEST_FLIGHT_DAYS = 2  # days between the local dates of a departure and its arrival, across the date line


def by_values(columns: list[Column], found: dict[str, int], sources: frozenset[int]) -> dict[str, int]:
    """The needed roles that no heading names, where the values leave one choice. Departure is taken to come first."""
    taken = sources.union(found.values())
    free = [c for c in columns if c.index not in taken and c.cells and not c.ideas & _NEVER_GUESSED]
    guessed: dict[str, int] = {}

    def take(names: list[str], fitting: list[Column]) -> None:
        missing = [name for name in names if name not in found]
        if len(fitting) == len(missing):
            for name, column in zip(missing, fitting, strict=True):
                guessed[name] = column.index
                free.remove(column)

    if "route" not in found:
        take(["origin", "destination"], _airport_pair(free) or [column for column in free if column.codes])
    written = [column for column in free if column.times and not column.numeric and "duration" not in column.ideas]
    written = [column for column in written if not column.period_ends]
    take(["departure", "arrival"], written or [column for column in free if _could_be_hhmm(column)])
    if not found:  # the table has no headings
        take(["tail"], [column for column in free if column.matches(cells.REGISTRATION)])
        take(["flight"], [column for column in free if column.matches(cells.FLIGHT_NUMBER)][:1])
        take(["id"], [column for column in free if column.index == 0 and len(set(column.cells)) == len(column.cells)])
    take(["days"], [column for column in free if column.patterns or column.mostly(_names_weekdays)])
    if not found.keys() & {"departure_zone", "arrival_zone"}:
        take(["clock"], [column for column in free if column.clocks])
    take(["operator"], [column for column in free if any(map(cells.operator_in_remark, column.cells))])
    guessed |= _date_roles(free, found | guessed, columns)
    return guessed


def gate_times(columns: list[Column], found: dict[str, int]) -> dict[str, int]:
    """The columns that hold the times at the gate, where headings led to a take-off or a landing instead.

    An aircraft leaves the gate a taxi before it takes off, and reaches it a taxi after it lands.
    """
    if not found.keys() >= {"departure", "arrival"}:
        return {}
    used = {side: columns[found[side]] for side in ("departure", "arrival")}
    free = [c for c in columns if c.index not in found.values() and c.times and not c.ideas & {"other", "duration"}]
    marked = any(column.ideas & {"runway", "gate"} for column in used.values())
    if not marked:  # the plain headings may be the runway's, if other columns say that they are the gate's
        free = [column for column in free if "gate" in column.ideas]
    outer = {}
    for side, column in used.items():
        versions = [c for c in free if c.ideas & _VERSIONS <= column.ideas and "runway" not in c.ideas]
        pairs = {c.index: (c, column) if side == "departure" else (column, c) for c in versions}
        fitting = [index for index, pair in pairs.items() if _a_taxi_apart(*pair)]
        if len(fitting) == 1 and "gate" not in column.ideas:
            outer[side] = fitting[0]
    return outer if marked or len(outer) == len(used) else {}


def _a_taxi_apart(first: Column, second: Column) -> bool:
    """Whether the second column's time is a little after the first's, in nine rows of ten."""
    pairs = zip(map(read_stamp, first.by_row), map(read_stamp, second.by_row), strict=True)
    gaps = [(after.minute - before.minute) % DAY for before, after in pairs if before and after]
    return bool(gaps) and 10 * sum(0 < gap <= _LONGEST_TAXI for gap in gaps) >= 9 * len(gaps)


def _names_weekdays(cell: str) -> bool:
    return len(cell) > 3 and not cell[0].isdigit() and read_weekdays(cell) is not None


def _airport_pair(columns: list[Column]) -> list[Column]:
    """Two columns that hold much the same names, but never in the same row."""
    places = [column for column in columns if column.places and len(column.cells) > 1][:30]
    for a, b in combinations(sorted(places, key=lambda column: not column.codes), 2):
        same_row = sum(x == y for x, y in zip(a.cells, b.cells, strict=False))
        if _overlap([a, b]) and 10 * same_row < len(a.cells):
            return sorted([a, b], key=lambda column: column.index)
    return []


def _overlap(columns: list[Column]) -> bool:
    sets = [set(column.cells) for column in columns]
    return len(sets) < 2 or 3 * len(sets[0] & sets[1]) >= min(len(sets[0]), len(sets[1]))


def _could_be_hhmm(column: Column) -> bool:
    clocks = column.within(0, 2400) and not column.within(0, 99) and len(set(column.cells)) > 1
    return clocks and all(cell[-2:] < "60" for cell in column.cells if len(cell) > 1) and not column.within(1900, 2100)


def could_date_flights(column: Column, tails: Column | None) -> bool:
    """Whether a column holds whole dates that could be the flights' own, and not such as an aircraft's delivery."""
    if column.ideas & _NOT_OF_THE_FLIGHT or not (column.period_ends and column.whole_dates):
        return False
    if column.numeric and "date" not in column.ideas and not column.matches(r"(19|20)\d{6}"):
        return False
    return not is_scattered(column, tails)


def is_scattered(column: Column, tails: Column | None) -> bool:
    """Whether dates lie seasons apart, or months apart and one to each aircraft, however day and month are ordered."""
    dates_by_tail = defaultdict(set)
    if tails:
        for tail, cell in zip(tails.by_row, column.by_row, strict=True):
            dates_by_tail[tail].add(cell)
    per_aircraft = len(dates_by_tail) > 1 and all(len(dates) == 1 for dates in dates_by_tail.values())
    gaps = []
    for order in _orders(column):
        days = sorted({day for day in _days(column, order) if day is not None})
        gaps.append(median([after - before for before, after in pairwise(days)] or [0]))
    return min(gaps) > (_SEASON / 6 if per_aircraft else _SEASON)


def _date_roles(free: list[Column], found: dict[str, int], columns: list[Column]) -> dict[str, int]:
    """The flights' date, or the ends of their period, among the columns of dates that have no role yet."""
    if "day" in found or ("departure" in found and columns[found["departure"]].stamps):
        return {}
    tails = columns[found["tail"]] if "tail" in found else None
    patterned = "days" in found
    # The ends of periods may lie far apart, and only days of operation show that the rows have periods.
    dated = [
        column for column in free if could_date_flights(column, tails) or (patterned and _could_end_period(column))
    ]
    start = found.get("valid_from", found.get("date"))
    if "valid_to" in found:
        earlier = [column for column in dated if days_between(column, columns[found["valid_to"]]) is not None]
        return {"valid_from": earlier[0].index} if start is None and len(earlier) == 1 else {}
    if start is not None:
        if columns[start].numeric:  # a spreadsheet's serial numbers, which alone could be anything
            dated += [column for column in free if column.serials and column not in dated]
        later = [(column, days) for column in dated if (days := days_between(columns[start], column)) is not None]
        is_period = len(later) == 1 and ("valid_from" in found or (patterned and later[0][1] > LONGEST_FLIGHT_DAYS))
        return {"valid_to": later[0][0].index} if is_period else {}
    if len(dated) == 1 and could_date_flights(dated[0], tails):
        return {"date": dated[0].index}
    if len(dated) == 2:
        for first, last in (dated, dated[::-1]):
            if (days := days_between(first, last)) is None:
                continue
            if days <= LONGEST_FLIGHT_DAYS and _overlap([first, last]):
                return {"date": first.index, "arrival_date": last.index}
            if patterned:
                return {"valid_from": first.index, "valid_to": last.index}
    return {}


def _could_end_period(column: Column) -> bool:
    return column.period_ends and column.whole_dates and not column.numeric and not column.ideas & _NOT_OF_THE_FLIGHT


def days_between(first: Column, last: Column) -> int | None:
    """The most days by which one column follows another in a row, or None if it often comes before it."""
    readings = []
    for order in _orders(first, last):
        pairs = zip(_days(first, order), _days(last, order), strict=True)
        steps = [after - before for before, after in pairs if before is not None and after is not None]
        if steps and 10 * sum(step < 0 for step in steps) <= len(steps):
            readings.append(max(steps))
    return min(readings, default=None)


def _orders(*columns: Column) -> list[str]:
    """The orders of day, month and year that make the most of these columns' cells real dates."""
    failures = {order: sum(_days(column, order).count(None) for column in columns) for order in ORDERS}
    return [order for order in ORDERS if failures[order] == min(failures.values())]


def _days(column: Column, order: str) -> list[int | None]:
    written = (None if cell in BLANKS else written_date(cells.date_text(cell)) for cell in column.by_row)
    return [date.day(order, 2000) if date else None for date in written]
