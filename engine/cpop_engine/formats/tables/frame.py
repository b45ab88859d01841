"""A pandas frame as rows of text cells. pandas is slow to load, so import this module only once a frame is at hand."""

import re
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from cpop_engine.formats.tables.cell_text import cell_text
from cpop_engine.formats.tables.progress import checked
from cpop_engine.formats.tables.table import MAX_CELLS, MAX_ROWS, Table, gather, too_large


def frame_table(frame: pd.DataFrame, name: str) -> Table:
    """The frame's cells under its column names. Rows are numbered from 0, as `iloc` counts them.

    Each level of the index is one more column, unless it is just unnamed row numbers.
    """
    if len(frame) > MAX_ROWS or frame.size > MAX_CELLS:
        raise too_large(name)
    levels = (frame.index.get_level_values(level) for level in range(frame.index.nlevels))
    data_levels = [level for level in levels if level.name is not None or not pd.api.types.is_integer_dtype(level)]
    columns = [level.to_series() for level in data_levels if level.name not in frame.columns]
    columns += [frame.iloc[:, index] for index in range(frame.shape[1])]
    headings = [_heading(column.name) for column in columns]
    rows = list(zip(*map(_texts, columns), strict=True))
    numbered = pd.api.types.is_integer_dtype(frame.columns)  # read with no header, so its rows may hold the headings
    table = gather(name, "", rows if numbered else [headings, *rows], len(rows))
    instants = any(isinstance(column.dtype, pd.DatetimeTZDtype) for column in columns)
    return replace(table, first_number=0 if numbered else -1, instants=instants)


def _heading(label: object) -> str:
    if isinstance(label, tuple):
        return " ".join(filter(None, map(_heading, label)))
    text = "" if label is None else _text(label)
    return "" if re.fullmatch(r"Unnamed: \d+(_level_\d+)?", text) else text  # what pandas calls a blank heading


def _texts(column: "pd.Series[object]") -> list[str]:  # type: ignore[type-var]
    if column.dtype == object:  # equal values may differ in meaning, as one instant on two clocks does
        return list(map(_text, checked(column.tolist())))
    codes, values = column.factorize()
    texts = [*map(_text, checked(values)), ""]  # a missing value has the code -1
    return [texts[code] for code in codes.tolist()]


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, np.datetime64):
        return _text(pd.Timestamp(value))
    if isinstance(value, np.timedelta64):
        return _text(pd.Timedelta(value))
    if isinstance(value, np.floating):
        return _text(float(str(value)))  # by its shortest text, since 8.05 in single precision is 8.0500002
    if isinstance(value, float) and np.isnan(value):
        return ""
    if isinstance(value, pd.Timestamp):
        value = value.to_pydatetime(warn=False)
    if isinstance(value, datetime) and value.tzinfo:
        return value.isoformat(timespec="seconds")
    if isinstance(value, timedelta) and timedelta(days=1) < value < timedelta(days=10):
        return f"{cell_text(value % timedelta(days=1))} +{value.days}"
    if isinstance(value, list | tuple | set):
        return ",".join(map(_text, value))
    return value.decode(errors="replace") if isinstance(value, bytes) else cell_text(value)
