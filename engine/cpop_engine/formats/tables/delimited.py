"""Text with commas, semicolons, tabs, bars or spaces between its cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from cpop_engine.errors import CpopError
from cpop_engine.formats.tables.source import Source
from cpop_engine.formats.tables.table import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Table, gather, too_large

_SEPARATORS = "\t;,|"
_LINE = re.compile(r"[^\r\n]*+(?:\r{0,2}\n|\r)|[^\r\n]+")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)
_LONGEST_LINE = MAX_COLUMNS * 200  # characters: 200 to a cell is more than any schedule needs
_SAMPLED_LINES = 300  # enough that titles and remarks are a minority
# A row as a program prints a list, such as ['XX1', 'JFK'], or just its items in single quotes.
_LIST = re.compile(r"""\s*(?:"?[\[(]+\s*(?:u?['"]|\d).*,.*[\])]"?|'.*', ?'.*),?\s*""")
_LIST_ITEM = re.compile(r"""u?'((?:[^'\\]|\\.)*)'|u?"((?:[^"\\]|\\.)*)"|([^\s,\[\]()][^,\[\]()]*)|(?<=,)\s*(?=,)""")
# A cell as ="0715", which keeps a spreadsheet from dropping the zero, or as a program prints bytes or a list of one.
_WRAPPED = re.compile(r"""="([^"]*)"|\bb'([^']*)'|\['([^']*)'\]""")


def delimited_table(source: Source) -> Table:
    """The rows of a text file, cut at the separator that it uses."""
    text = source.text
    line_count = max(text.count("\n"), text.count("\r") // 2)
    if line_count > MAX_ROWS:
        raise too_large(source.name)
    sample = [line for line in islice(_lines(source), _SAMPLED_LINES) if line.strip()]
    if 2 * sum(bool(_LIST.fullmatch(line)) for line in sample) > len(sample):
        return gather(source.name, "", map(_list_items, _lines(source)), line_count)
    hint = _EXCEL_HINT.match(sample[0]) if sample else None
    separator = hint[1] if hint and hint[1] not in '"\r' else _separator(sample)
    if separator != " " and text.count(separator) > MAX_CELLS:
        raise too_large(source.name)
    lines = _lines(source)
    if hint:
        lines = ("" if _EXCEL_HINT.match(line) else line for line in lines)
    if separator == " ":
        lines = (" ".join(line.split()) for line in lines)
    records: Iterable[Iterable[str]] = _records(lines, separator, source.name)
    if 2 * sum(bool(_WRAPPED.search(line)) for line in sample) >= len(sample):
        records = (map(_unwrapped, record) for record in records)
    return gather(source.name, "", records, line_count)


def with_cells_split(table: Table) -> Table:
    """The table cut into cells, if each row is one cell that holds a whole line of delimited text.

    A spreadsheet that opens a CSV file with the wrong separator leaves it so, and saves it so again.
    """
    sample = [row for row in table.rows[:_SAMPLED_LINES] if any(row)]
    if not sample or any(any(row[1:]) for row in sample):
        return table
    separator = _separator([row[0] for row in sample])
    if 2 * sum(row[0].count(separator) > 1 for row in sample) <= len(sample) or separator == " ":
        return table
    lines = (separator.join(filter(None, row)).replace("\n", " ").replace("\r", " ") for row in table.rows)
    split = gather(table.file, table.sheet, _records(lines, separator, table.place), len(table.rows))
    return replace(split, hidden=table.hidden)


def _unwrapped(cell: str) -> str:
    match = _WRAPPED.fullmatch(cell)
    return "".join(match.groups("")) if match else cell


def _lines(source: Source) -> Iterator[str]:
    for match in _LINE.finditer(source.text):
        if match.end() - match.start() > _LONGEST_LINE:
            raise CpopError(f"{source.name} has a line of over {_LONGEST_LINE:,} characters. Save it as CSV or xlsx.")
        yield match[0]


def _list_items(line: str) -> list[str]:
    """The cells of a row that is written as a list, without its brackets and quotes."""
    line = line.strip()
    if line.startswith(('"[', '"(')):  # the whole list was saved as one cell
        line = line[1:].removesuffix('"').replace('""', '"')
    return [re.sub(r"\\(['\"\\])", r"\1", "".join(item)) for item in _LIST_ITEM.findall(line)]


def _separator(sample: list[str]) -> str:
    """The one that cuts the most lines into the same number of cells. Spaces count only where no other is used."""

    def evenness(separator: str) -> int:
        widths = Counter(re.sub(r'"[^"]*"', "", line).count(separator) for line in sample)
        del widths[0]
        width, lines = max(widths.items(), key=lambda seen: (seen[1], seen[0]), default=(0, 0))
        return (widths.total() + lines) * min(width, 2)

    best = max(_SEPARATORS, key=evenness)
    if 4 * sum(best in line for line in sample) >= len(sample):
        return best
    return " " if any(len(line.split()) > 2 for line in sample) else best


def _records(lines: Iterable[str], separator: str, name: str) -> Iterator[list[str]]:
    """A quote that is never closed would swallow the rows after it, so it is refused."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for record in reader:
            if reader.line_num > done + 1 and any(_holds_later_rows(cell, separator) for cell in record):
                raise csv.Error
            done = reader.line_num
            yield record
    except csv.Error:
        raise CpopError(f'{name}, line {done + 1}: a quote (") is never closed. Close it or remove it.') from None


def _holds_later_rows(cell: str, separator: str) -> bool:
    """Whether a cell of several lines has taken in rows that follow it."""
    return any(line.count(separator) >= 3 and re.search(r"\d", line) for line in cell.splitlines()[1:])
