"""What a column can mean, and how well a given column fits each meaning, by its heading and its values."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from cpop_engine.formats.schedule import cells
from cpop_engine.formats.schedule.cells import Column
from cpop_engine.formats.schedule.dates import month_named
from cpop_engine.formats.schedule.times import read_duration
from cpop_engine.formats.schedule.vocabulary import fold
from cpop_engine.formats.schedule.weekdays import read_weekdays


class Role(NamedTuple):
    """One thing that a column can hold, such as the origin.

    A heading fits if it has all the ideas of one alternative in `needs`, and beyond those only ideas in `may`.
    `may` gives each idea's score, and `fit` the score of the values, or None if they rule the role out. Scores have
    no unit: they only rank the columns that compete for a role.
    """

    label: str
    needs: str
    may: Mapping[str, float]
    fit: Callable[[Column], float | None] = lambda column: 0


def _when(holds: Callable[[Column], object]) -> Callable[[Column], float | None]:
    return lambda column: 0 if holds(column) else None


def _airport_fit(column: Column) -> float | None:
    if "runway" in column.ideas and not (column.codes or column.ideas & {"airport", "city"}):
        return None
    if column.places:
        return 5 if column.matches("[A-Za-z]{3}") else 4 * column.codes
    if column.numeric and column.ideas & {"airport", "city", "from", "to"}:
        return -3
    return -9 if "airport" in column.ideas and column.cells else None


def _time_fit(column: Column) -> float | None:
    if (
        column.ideas & {"gate", "runway"}
        and "time" not in column.ideas
        and column.matches(r"[A-Za-z]?\d{1,2}[A-Za-z]?")
    ):
        return None  # the number of a gate or of a runway
    if column.numeric and re.search(r"(?i)gate\W*(no|nr|number)?\W*$", column.heading):
        return -9  # as likely the number of a gate, so any other time wins
    if column.ideas & {"aircraft", "passenger"} and "time" not in column.ideas:
        return None  # a count of them
    if not column.times:
        # Scheduled times that cannot be read must come out as bad rows, not give way to the actual ones.
        score = -4 if "planned" in column.ideas else -9
        return score if "time" in column.ideas and column.cells and not column.bare_dates else None
    if "minute" in column.ideas and "hour" not in column.ideas and column.within(0, 59):
        return None
    if column.numeric and "time" not in column.ideas and column.ideas & {"airport", "from", "to", "day", "date"}:
        return 0 if column.dates else None
    return 1 if column.stamps else -2 * column.within(0, 24)


def _date_fit(column: Column) -> float | None:
    if column.dates:
        return 0 if column.bare_dates or "date" in column.ideas else None
    # Dates that cannot be read must come out as bad rows, not as a timetable with no dates.
    unreadable = "date" in column.ideas and column.cells and not column.ideas & {"time", "unknown"}
    return -8 if unreadable and not column.within(0, 31) and not column.mostly(read_weekdays) else None


def _tail_fit(column: Column) -> float | None:
    if "tail" in column.ideas:
        return 4
    return 0 if column.ideas & {"id", "number"} or not column.matches(cells.AIRCRAFT_TYPE) else None


def _fleet_fit(column: Column) -> float | None:
    return 2 if column.ideas & {"fleet", "type"} else 0 if column.matches(cells.AIRCRAFT_TYPE) else None


def _number_fit(column: Column) -> float | None:
    if "number" in column.ideas:
        return 0
    if column.numeric and _could_be_flight_level(column):
        return None
    return None if column.whole_dates and not column.numeric else -2 * (set(column.cells) == {"1"})


def _could_be_flight_level(column: Column) -> bool:
    """FL is short for both flight and flight level, and levels are flown in tens."""
    abbreviated = bool(re.search(r"(?i)(?<![a-z])fl(?![a-z])", column.heading))
    qualified = "unknown" in column.ideas
    in_tens = column.matches(r"0?[1-5]?\d0") and len(column.cells) > 1
    return abbreviated + qualified + in_tens >= 2


def _day_fit(column: Column) -> float | None:
    """Some files count on past the end of the month."""
    return 0 if column.within(1, 99) else None


def _period_fit(column: Column) -> float | None:
    return 0 if column.period_ends or (column.dates and "valid" in column.ideas) else None


def _carrier_fit(column: Column) -> float | None:
    if "carrier" not in column.ideas and (column.ideas != {"marketing"} or column.numeric):
        return None
    return 3 * column.matches(r"\w{2,3}") - 4 * column.numeric


def _operator_fit(column: Column) -> float | None:
    if column.yes_or_no:
        return None
    if "carrier" in column.ideas:
        return _carrier_fit(column)
    named = column.places and not column.mostly(read_weekdays)
    return 0 if named and re.search(r"(?i)(by|as)$|^(op(erating)?|metal)$", column.heading) else None


def _stops_fit(column: Column) -> float | None:
    return 0 if not column.cells or column.mostly(lambda cell: cells.read_stops(cell) is not None) else None


# What each idea in a heading adds to its fit. Only the order matters: scheduled beats estimated, which beats actual,
# and a time at the gate beats one on the runway.
_PLAN = {"planned": 6, "estimated": -3, "actual": -6, "local": 0.5, "utc": 0}
# The same for each kind of role. A negative score marks an idea that is allowed but makes the fit doubtful.
_DATE = _PLAN | {"flight": 0.5, "date": 1, "day": 0, "time": -1, "operating": 0, "leg": 0, "planned": 2}
_MOVEMENT = {"gate": 1, "runway": -4}
_TIME = _PLAN | {"time": 2, "hour": 0, "minute": -1, "date": 0, "day": -1, "flight": 0, "airport": -1, "leg": 0}
_TIME |= {"aircraft": 0, "passenger": -2}  # SSIM has both, and crews keep the aircraft's
_PLACE = {"airport": 1, "code": 1, "id": -1, "city": -1, "name": -1, "flight": 0, "planned": 1, "actual": -6, "leg": 0}
_ZONE = {"utc": 0, "time": 0, "airport": 0, "local": 0, "hour": 0, "minute": 0, "shift": 0}
_SHIFT = {"day": 0, "days": 0, "date": 0, "offset": 0, "shift": 0, "arr": 1}
_PERIOD = {"valid": 2, "date": 1, "day": 0, "operating": 0, "flight": 0, "planned": 0}
_PART = {"flight": 0, "dep": 1, "planned": 0, "local": 0}
_CARRIER = {"code": 1, "name": -1, "id": -2, "flight": 0, "aircraft": -1}
_zones = _when(
    lambda column: column.mostly(lambda cell: cells.read_zone(cell) is not None) or column.matches(r"[+-]?\d+")
)
_minutes = _when(lambda column: column.within(0, 59))
_shifts = _when(lambda column: not column.cells or column.matches(r"(?i)[+-]?[0-3](\.0)?|true|false|yes|no|y|n"))

ROLES = {
    "id": Role("Flight id", "id|leg number", {"flight": 3, "leg": 2, "code": 0}),
    "carrier": Role("Carrier", "carrier|marketing", _CARRIER | {"marketing": 0, "planned": 0}, _carrier_fit),
    "operator": Role("Operated by", "carrier operating|operating", _CARRIER | {"actual": 0}, _operator_fit),
    "flight": Role(
        "Flight number",
        "flight|number",
        {"flight": 3, "number": 2, "code": 1, "carrier": -0.5, "operating": 1, "marketing": -1, "name": -1},
        lambda column: _number_fit(column) if "flight" in column.ideas or column.matches(cells.FLIGHT_NUMBER) else None,
    ),
    "origin": Role("From", "dep|from", _PLACE | {"dep": 1, "from": 0, "runway": 0}, _airport_fit),
    "destination": Role("To", "arr|to", _PLACE | {"arr": 1, "to": 0, "runway": 0}, _airport_fit),
    "route": Role(
        "From and to", "route|leg|from to|dep arr", _PLACE, _when(lambda c: c.mostly(lambda x: cells.read_route(x)[1]))
    ),
    "date": Role("Date", "date|day|dep", _DATE | _MOVEMENT | {"dep": 2}, _date_fit),
    "year": Role("Year", "year", _PART, _when(lambda column: column.numeric)),
    "month": Role(
        "Month", "month", _PART, _when(lambda c: c.within(1, 12) or c.mostly(lambda x: month_named(fold(x))))
    ),
    "day": Role("Day of month", "day|date", _PART | {"month": 2, "number": 0}, _day_fit),
    "departure": Role("Departure", "dep|from", _TIME | _MOVEMENT | {"dep": 2, "from": 0}, _time_fit),
    "departure_minute": Role("Departure minute", "dep minute", _PLAN | {"time": 0}, _minutes),
    "departure_zone": Role("Departure UTC offset", "dep offset|from offset|dep utc shift", _ZONE, _zones),
    "departure_shift": Role("Departure days later", "dep day shift|dep day offset|dep date offset", _SHIFT, _shifts),
    "arrival_date": Role("Arrival date", "arr", _DATE | _MOVEMENT, _date_fit),
    "arrival": Role("Arrival", "arr|to", _TIME | _MOVEMENT | {"arr": 2, "to": 0}, _time_fit),
    "arrival_minute": Role("Arrival minute", "arr minute", _PLAN | {"time": 0}, _minutes),
    "arrival_zone": Role("Arrival UTC offset", "arr offset|to offset|arr utc shift", _ZONE, _zones),
    "arrival_shift": Role("Arrival days later", "day shift|day offset|date offset|arr shift", _SHIFT, _shifts),
    "clock": Role("Local or UTC", "utc local", {"time": 0}, _when(lambda column: column.clocks)),
    "duration": Role(
        "Block time",
        "duration|flight time|planned time|flight minute|flight hour",
        _PLAN | {"time": 0, "flight": 0, "minute": 0, "hour": -1, "second": 0, "duration": 1},
        _when(lambda column: column.mostly(lambda cell: read_duration(cell, "hours"))),
    ),
    "days": Role(
        "Days of week",
        "days|day week|day",
        {"operating": 1, "flight": 0, "week": 1, "day": 0, "days": 1, "dep": 0, "planned": 0, "name": 0, "valid": 0},
        _when(lambda column: column.cells and (column.mostly(read_weekdays) or not column.bare_dates)),
    ),
    "every_weeks": Role("Every so many weeks", "week shift", {}, _when(lambda column: column.within(1, 9))),
    "valid_from": Role("Valid from", "from|valid|valid dep", _PERIOD | {"from": 1}, _period_fit),
    "valid_to": Role("Valid until", "to", _PERIOD, _period_fit),
    "except_dates": Role(
        "Not on these dates",
        "except",
        {"date": 1, "day": 0, "days": 0, "flight": 0, "operating": 0},
        _when(lambda column: not column.patterns and column.mostly(cells.read_date_list)),
    ),
    "tail": Role("Tail", "tail|aircraft", {"aircraft": 0, "number": 0, "id": 0, "code": 0, "name": -1}, _tail_fit),
    "fleet": Role(
        "Fleet",
        "fleet|aircraft|type",
        {"aircraft": 1, "type": 1, "code": 1, "name": -1, "id": -1, "planned": 1},
        lambda column: _fleet_fit(column) if column.ideas != {"type"} or column.matches(cells.AIRCRAFT_TYPE) else None,
    ),
    "onward": Role(
        "Aircraft's next flight",
        "onward|flight shift",
        {"flight": 1, "number": 1, "aircraft": 0, "leg": 0},
        _when(lambda column: column.matches(cells.FLIGHT_NUMBER) or (column.numeric and not column.within(0, 1))),
    ),
    "stops": Role("Stops", "stops", {"number": 1, "flight": 0, "airport": 0, "code": 0}, _stops_fit),
    "distance": Role("Distance", "distance", {"flight": 0, "route": 0, "leg": 0}, _when(lambda c: c.numeric)),
    "cancelled": Role("Cancelled", "cancelled|status", {"cancelled": 2, "status": 0, "flight": 1}),
    "code_share": Role("Code-share", "codeshare", {"status": 0, "flight": 0}),
}
# Among a hundred columns, one strange word too easily turns these into something else.
_STRICT = {
    "id",
    "year",
    "month",
    "day",
    "days",
    "tail",
    "duration",
    "cancelled",
    "arrival_shift",
    "valid_from",
    "valid_to",
    "onward",
}


def fit_score(name: str, column: Column) -> float | None:
    """How well a column fits a role, or None if it does not."""
    role = ROLES[name]
    # A period or pattern that was overlooked would make flights that do not exist.
    sure = "valid" in column.ideas or (name == "days" and "days" in column.ideas and column.mostly(read_weekdays))
    may = role.may if name in _STRICT and not sure else {**role.may, "unknown": -4}
    for needed in role.needs.split("|"):
        ideas = set(needed.split())
        if ideas <= column.ideas and column.ideas - ideas <= may.keys():
            fit = role.fit(column)
            return None if fit is None else 10 + fit + len(ideas) + sum(may.get(idea, 0) for idea in column.ideas)
    return None


def by_heading(columns: list[Column]) -> dict[str, int]:
    """Each role's best column, best fits first, with no column used twice."""
    fits = [(score, name, c.index) for name in ROLES for c in columns if (score := fit_score(name, c)) is not None]
    found: dict[str, int] = {}
    for _, name, index in sorted(fits, key=lambda fit: -fit[0]):
        if name not in found and index not in found.values():
            found[name] = index
    return found
