"""A schedule in a pandas frame. pandas is slow to load, so import this module only once a frame is at hand."""

import functools
from bisect import bisect_right
from dataclasses import replace
from datetime import datetime
from operator import itemgetter

import pandas as pd

from cpop_engine.errors import CpopError
from cpop_engine.formats.formulas import escape
from cpop_engine.formats.schedule.layout import find_layout
from cpop_engine.formats.schedule.listing import Listing
from cpop_engine.formats.schedule.writing import OWN_HEADINGS
from cpop_engine.formats.schedule.zones import offset_at, real_zone
from cpop_engine.formats.tables import Table
from cpop_engine.formats.tables.frame import frame_table
from cpop_engine.formats.tables.progress import checked
from cpop_engine.model.schedule import minute_of, moment

_NAME = "DataFrame"  # what messages call it


def read_frame(frame: object) -> tuple[Listing, str]:
    """The frame's rows, and the schedule's name."""
    if not isinstance(frame, pd.DataFrame):
        raise CpopError(f"A schedule cannot be read from a {type(frame).__name__}. Give a file's path or a DataFrame.")
    table = frame_table(frame, _NAME)
    kept = frame.attrs.get("cpop")  # what `Schedule.to_frame` could not put in the columns
    kept = kept if isinstance(kept, dict) else {}
    if "offsets" in kept and table.instants:
        table = _on_local_clocks(table, kept["offsets"])
    layout = find_layout(table)
    if not layout.rows:
        raise CpopError(f"The {_NAME} holds no flights. Give one with at least one row.")
    return Listing([layout], bases=tuple(kept.get("bases", ()))), kept.get("name", _NAME)


def _on_local_clocks(table: Table, offsets: dict[str, list[list[int]]]) -> Table:
    """A frame of our own as the schedule CSV would have it, with each time on its airport's clock."""
    headings = table.rows[0]
    if not set(OWN_HEADINGS[2:6]) <= set(headings):
        return table

    @functools.cache
    def local(airport: str, text: str) -> str:
        try:
            instant = datetime.fromisoformat(text)
        except ValueError:
            return text  # the importer names the row
        if instant.tzinfo is None:
            return text
        minute = minute_of(instant)
        if changes := offsets.get(airport):
            offset = changes[max(0, bisect_right(changes, minute, key=itemgetter(0)) - 1)][1]
        elif zone := real_zone(airport):
            offset = offset_at(zone, minute)
        else:
            return text
        return moment(minute, offset).isoformat(timespec="minutes")

    origin, destination, departure, arrival = map(headings.index, OWN_HEADINGS[2:6])
    names = [index for index, heading in enumerate(headings) if heading in OWN_HEADINGS]
    rows = [headings]
    for row in checked(table.rows[1:]):
        cells = list(row)
        cells[departure] = local(row[origin], row[departure])
        cells[arrival] = local(row[destination], row[arrival])
        for index in names:
            cells[index] = escape(cells[index])
        rows.append(tuple(cells))
    return replace(table, rows=rows, instants=False)
