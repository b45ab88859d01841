"""A plan as pandas frames. pandas is slow to load, so import this module only when a frame is asked for."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from cpop_engine.model.planned_legs import planned_legs

if TYPE_CHECKING:
    from cpop_engine.model.report import Report

_INSTANT = "instant"  # minutes since 1970, which become timestamps. A column has one zone, so they are in UTC
_LEG_COLUMNS = {
    "pairing": "string",
    "base": "string",
    "duty": "int64",
    "flight_id": "string",
    "flight": "string",
    "origin": "string",
    "destination": "string",
    "departure": _INSTANT,
    "arrival": _INSTANT,
    "role": "string",
    "tail": "string",
    "block_minutes": "int64",
    "fleet": "string",
    "pilots": "int64",
    "extension": "string",
    "assumed": "string",
}
_PAIRING_COLUMNS = {
    "pairing": "string",
    "base": "string",
    "start": _INSTANT,
    "end": _INSTANT,
    "duties": "int64",
    "legs": "int64",
    "deadheads": "int64",
    "hotel_nights": "int64",
    "block_minutes": "int64",
    "credit_minutes": "float64",
    "time_away_minutes": "int64",
    "cost": "float64",
    "legal": "bool",
}


def legs_frame(report: "Report") -> pd.DataFrame:
    """One row for each leg, with the columns of the plan CSV."""
    rows = []
    for planned in planned_legs(report):
        flight = planned.leg.flight
        place = planned.pairing, planned.base, planned.duty
        route = flight.id, flight.number, flight.origin, flight.destination, flight.departure, flight.arrival
        flying = planned.leg.role, flight.tail or None, flight.block, flight.fleet or None
        rows.append((*place, *route, *flying, planned.pilots, *planned.marks))
    return typed_frame(_LEG_COLUMNS, rows)


def pairings_frame(report: "Report") -> pd.DataFrame:
    """One row for each pairing, with its figures."""
    rows = []
    for priced in report.pairings:
        trip = priced.pairing.name, priced.base, priced.start, priced.end
        counts = len(priced.duties), len(priced.pairing.legs), priced.deadheads, priced.hotel_nights
        minutes = priced.block, priced.credit, priced.time_away
        rows.append((*trip, *counts, *minutes, priced.cost, not priced.broken))
    return typed_frame(_PAIRING_COLUMNS, rows)


def typed_frame(columns: Mapping[str, str], rows: Sequence[Sequence[Any]]) -> pd.DataFrame:
    """A frame whose columns have these types, by name, even if it has no rows. None is a missing value."""
    series = {}
    for place, (name, kind) in enumerate(columns.items()):
        values = [row[place] for row in rows]
        if kind == _INSTANT:
            series[name] = pd.to_datetime(60 * pd.Series(values, dtype="int64"), unit="s", utc=True)
        else:
            series[name] = pd.Series(values, dtype=kind)
    return pd.DataFrame(series)
