"""Covering and partitioning problems in the layouts of Beasley's OR-Library."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpop_engine.errors import CpopError
from cpop_engine.formats.tables.source import Source

Longs = NDArray[np.int64]


class CoverFile(NamedTuple):
    """Column j costs `costs[j]` and covers `sizes[j]` rows, which follow one another in `rows`, numbered from 0."""

    row_count: int
    costs: NDArray[np.float64]
    sizes: Longs
    rows: Longs


def read_cover(path: Path) -> CoverFile:
    """Read either layout, plain or gzipped: the one whose counts come out even is the file's."""
    try:
        numbers = np.array(Source(path).text.split(), float)
    except ValueError as error:
        raise CpopError(f"{path} holds something other than numbers. Give an OR-Library file.") from error
    if (
        len(numbers) < 2
        or not np.all((numbers >= 0) & (numbers < 1e15))
        or not all(_whole(n, numbers) for n in numbers[:2])
    ):
        raise CpopError(f"{path} must start with its counts of rows and columns, and hold no negative number.")
    rows = int(numbers[0])
    columns = int(numbers[1])
    readings = [found for read in (_by_column, _by_row) if (found := read(numbers[2:], rows, columns)) is not None]
    if not readings:
        raise CpopError(
            f"{path} says {rows:,} rows and {columns:,} columns, but what follows fits neither OR-Library layout. "
            "Check that the file is whole."
        )
    if len(readings) > 1 and not all(np.array_equal(a, b) for a, b in zip(*readings, strict=True)):
        readings = [found for found in readings if len(np.unique(found.rows)) == rows] or readings[:1]
        if len(readings) > 1:
            raise CpopError(f"{path} reads as two different problems, by rows and by columns. Reorder its columns.")
    if bare := np.setdiff1d(np.arange(rows), readings[0].rows).tolist():
        raise CpopError(f"{path}: no column covers row {bare[0] + 1}, so there is no solution. Check the file.")
    return readings[0]


def _whole(count: float, numbers: NDArray[np.float64]) -> bool:
    return count == int(count) and 0 < count <= len(numbers)


def _lists(numbers: NDArray[np.float64], count: int, lead: int, most: int) -> tuple[Longs, Longs, Longs] | None:
    """So many lists, each after `lead` numbers and its length: where each starts, and each entry's list and value."""
    values = numbers.tolist()
    at = 0
    heads = []
    for _ in range(count):
        if at + lead >= len(values) or values[at + lead] % 1:
            return None
        heads.append(at)
        at += lead + 1 + int(values[at + lead])
    if at != len(values):
        return None
    starts = np.array(heads)
    is_entry = np.ones(at, bool)
    is_entry[starts] = is_entry[starts + lead] = False
    entries = numbers[is_entry]
    if not np.all((entries >= 1) & (entries <= most) & (entries % 1 == 0)):
        return None
    return starts, np.repeat(np.arange(count), numbers[starts + lead].astype(np.int64)), entries.astype(np.int64) - 1


def _problem(row_count: int, costs: NDArray[np.float64], columns: Longs, rows: Longs) -> CoverFile:
    entries = np.unique(columns * row_count + rows)
    return CoverFile(row_count, costs, np.bincount(entries // row_count, minlength=len(costs)), entries % row_count)


def _by_column(numbers: NDArray[np.float64], rows: int, columns: int) -> CoverFile | None:
    """`rail` and `spp`: each column's cost, how many rows it covers, and which."""
    found = _lists(numbers, columns, 1, rows)
    return found and _problem(rows, numbers[found[0]], found[1], found[2])


def _by_row(numbers: NDArray[np.float64], rows: int, columns: int) -> CoverFile | None:
    """`scp`: all the costs, then for each row how many columns cover it, and which."""
    found = _lists(numbers[columns:], rows, 0, columns)
    return found and _problem(rows, numbers[:columns], found[2], found[1])
