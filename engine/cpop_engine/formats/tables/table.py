"""Rows of text cells, and the limits on how many there may be."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import dropwhile
from operator import not_

from cpop_engine.errors import CpopError
from cpop_engine.formats.tables.progress import LOADING, checked

Row = tuple[str, ...]
MAX_ROWS = 2_000_000  # about twenty months of the largest airline; the limits keep a wrong file from filling the memory
MAX_CELLS = 80_000_000  # the most rows, at forty columns each
MAX_COLUMNS = 1_000  # no schedule is so wide, so cells further right are strays, and are not read


@dataclass(frozen=True, slots=True)
class Table:
    """`rows[i]` is what a spreadsheet calls row i + 1: empty rows are kept, and rows may differ in length.

    Cells are trimmed text. A workbook's dates and times are in ISO form, and its whole numbers have no decimals.
    """

    file: str
    sheet: str  # empty for a text file
    rows: list[Row]
    hidden: bool = False  # whether the workbook hides this sheet
    too_wide: bool = False  # whether there were filled cells beyond `MAX_COLUMNS`
    first_number: int = 1  # what messages call `rows[0]`
    instants: bool = False  # whether times are instants, whose UTC offsets say nothing of the airports' own clocks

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
    table = Table(file, sheet, [])
    trimmed = _Trimmed().__getitem__
    cells = 0
    too_wide = False
    for row in checked(rows, LOADING, expected):
        kept = tuple(map(trimmed, row))
        if len(kept) > MAX_COLUMNS:
            too_wide |= any(kept[MAX_COLUMNS:])
            kept = tuple(dropwhile(not_, reversed(kept[:MAX_COLUMNS])))[::-1]
        table.rows.append(kept)
        cells += len(kept)
        if len(table.rows) > MAX_ROWS or cells > MAX_CELLS:
            raise too_large(table.place)
    return replace(table, too_wide=too_wide)


def too_large(place: str) -> CpopError:
    return CpopError(
        f"{place} has more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. Save a part of it, and open that."
    )
