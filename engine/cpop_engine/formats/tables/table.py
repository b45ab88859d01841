"""Rows of text cells, and the limits on how many there may be."""

from collections.abc import Iterable
from dataclasses import dataclass

from cpop_engine.errors import CpopError
from cpop_engine.formats.tables.progress import LOADING, checked

MAX_ROWS = 2_000_000
MAX_CELLS = 80_000_000
MAX_COLUMNS = 1_000


@dataclass(frozen=True, slots=True)
class Table:
    """`rows[i]` is what a spreadsheet calls row i + 1: empty rows are kept, and rows may differ in length.

    Cells are trimmed text. A workbook's dates and times are in ISO form, and its whole numbers have no decimals.
    """

    file: str
    sheet: str  # empty for a text file
    rows: list[tuple[str, ...]]

    @property
    def place(self) -> str:
        """How a message names this table."""
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file


class _Trimmed(dict[str, str]):
    """Equal cells share one string, which is most of a large schedule's memory."""

    def __missing__(self, cell: str) -> str:
        trimmed = self[cell] = cell.strip().strip("\ufeff\u200b\u200e\u200f\x1a").strip()
        return trimmed


def gather(file: str, sheet: str, rows: Iterable[Iterable[str]], expected: int = 0) -> Table:
    """A table of these rows, refused as soon as it passes a limit. `expected` is roughly how many there are."""
    table, trimmed, cells = Table(file, sheet, []), _Trimmed().__getitem__, 0
    for row in checked(rows, LOADING, expected):
        table.rows.append(tuple(map(trimmed, row)))
        cells += len(table.rows[-1])
        if len(table.rows) > MAX_ROWS or cells > MAX_CELLS:
            raise too_large(table.place)
    return table


def too_large(place: str) -> CpopError:
    return CpopError(
        f"{place} has more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. Save a part of it, and open that."
    )
