"""Which rows of a table are its headings."""

import re
from itertools import zip_longest

from cpop_engine.formats.schedule.vocabulary import ideas_of
from cpop_engine.formats.tables.table import Row


def possible_headings(rows: list[Row]) -> list[tuple[Row, int]]:
    """Headings, each with the row at which its flights start."""
    known = [len({ideas for cell in row if (ideas := _heading_ideas(cell))}) for row in rows]
    best = max(range(len(rows)), key=lambda index: known[index], default=0)
    if not rows or known[best] < 2 or not _is_mostly_words(rows[best]):
        filled = [sum(map(bool, row)) for row in rows]
        usual = sorted(filled)[len(filled) // 2] if rows else 0
        start = next((i for i, row in enumerate(rows) if not _is_mostly_words(row) and 2 * filled[i] > usual), 0)
        return [(rows[start - 1] if start and filled[start - 1] > 2 else (), start)]
    possible = [(rows[best], best + 1)]
    if all(len(row) == len(rows[best]) + 1 for row in rows[best + 1 :]):
        possible.append((("", *rows[best]), best + 1))  # R writes no heading over its row names
    for upper in (best - 1, best):
        pair = rows[max(upper, 0) : upper + 2]
        if len(pair) == 2 and all(sum(map(bool, row)) > 1 and not re.search(r"\d", "".join(row)) for row in pair):
            possible.append((_stacked(*pair), upper + 2))
    return possible


def _heading_ideas(cell: str) -> frozenset[str]:
    return frozenset() if re.search(r"\d\d", cell) else ideas_of(cell) - {"unknown"}


def _is_mostly_words(row: Row) -> bool:
    """Whether a row has too few numbers to be a flight."""
    return 5 * sum(bool(re.match(r"\d|.*\d:\d", cell)) for cell in row) < max(6, len(row))


def _stacked(upper: Row, lower: Row) -> Row:
    """Headings on two rows, where a merged cell such as "Departure" spans "Airport" and "Time"."""
    headings = []
    spanning = ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        continues = not above and ideas_of(below) <= {"airport", "city", "code", "time", "date", "local", "utc"}
        spanning = spanning if continues else above
        headings.append(f"{spanning} {below}".strip())
    return tuple(headings)
